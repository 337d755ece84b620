package pdf

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"

	"github.com/edsrzf/mmap-go"
	"github.com/klippa-app/go-pdfium"
	"github.com/tetratelabs/wazero/experimental"
	"golang.org/x/sync/semaphore"
)

const (
	// sharedMemory is what the PDFs that are open may take together, with their files. The rest of a
	// GiB is left to the program, and to PDFium's code.
	sharedMemory = 768 << 20
	// PDFium gets baseMemory, and memoryFactor times the size of the file. So a small file that
	// unpacks to a great deal is refused early.
	baseMemory   = 192 << 20
	memoryFactor = 100

	mostAtOnce = 2
)

var unclaimed = semaphore.NewWeighted(sharedMemory)

// A memory is that of one instance of PDFium. It is mapped at its full size, of which the system
// provides only the pages that are used. A slice would be copied whenever it grew, and the
// copies would outlive the instance.
type memory struct {
	mapped  mmap.MMap
	claimed int64
	// exhausted says that the last request for more was refused.
	exhausted bool
}

// claimMemory waits until there is room to read a file of this size.
func claimMemory(ctx context.Context, fileSize int) (*memory, error) {
	size := int64(fileSize)
	limit := max(baseMemory, min(baseMemory+memoryFactor*size, sharedMemory-size))
	m := &memory{claimed: min(max(limit+size, sharedMemory/mostAtOnce), sharedMemory)}
	err := unclaimed.Acquire(ctx, m.claimed)
	if err != nil {
		return nil, err
	}
	m.mapped, err = mmap.MapRegion(nil, int(limit), mmap.COPY, mmap.ANON, 0)
	if err != nil {
		unclaimed.Release(m.claimed)
		return nil, err
	}
	return m, nil
}

// release may be called only once no call of PDFium is under way.
func (m *memory) release() {
	_ = m.mapped.Unmap() // it fails only for what is not mapped
	unclaimed.Release(m.claimed)
}

// Reallocate is called by wazero, to which nil means that there is no more.
func (m *memory) Reallocate(size uint64) []byte {
	m.exhausted = size > uint64(len(m.mapped))
	if m.exhausted {
		return nil
	}
	return m.mapped[:size]
}

// Free does nothing, since wazero calls it when an instance is killed, which may still be running.
func (*memory) Free() {}

func (m *memory) errExhausted() error {
	return fmt.Errorf("this PDF needs more memory than the limit of %d MiB for a file of its size", len(m.mapped)>>20)
}

// starting holds the memory of the instance that is being started. The pool has one allocator for
// all instances, and no way to pass it an argument.
var starting struct {
	sync.Mutex
	memory *memory
}

func allocate(_, _ uint64) experimental.LinearMemory { return starting.memory }

// start returns a new instance of PDFium, which runs in m.
func (m *memory) start(ctx context.Context) (pdfium.Pdfium, error) {
	started, err := pool()
	if err != nil {
		return nil, err
	}
	// Compiling PDFium, or reading a large file, leaves hundreds of megabytes of garbage.
	debug.FreeOSMemory()
	starting.Lock()
	defer starting.Unlock()
	starting.memory = m
	return started.GetInstanceWithContext(ctx)
}
