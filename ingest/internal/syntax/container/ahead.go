package container

import (
	"context"
	"io"
)

const (
	aheadBlocks     = 4
	aheadBlockBytes = 256 << 10
)

// A prefetcher reads a stream on a goroutine of its own, so that unpacking and
// parsing each get a core.
type prefetcher struct {
	ctx    context.Context
	cancel context.CancelFunc
	done   chan struct{}
	filled chan block
	free   chan []byte // both channels have room for every block

	current block
	offset  int
}

type block struct {
	data []byte
	err  error // follows data
}

// ReadStart returns up to n bytes of a stream that may block. Cancelling need not wait for it.
func ReadStart(ctx context.Context, in io.Reader, n int64) ([]byte, error) {
	ahead := readAhead(ctx, io.LimitReader(in, n))
	defer ahead.abandon()
	return io.ReadAll(ahead)
}

func readAhead(ctx context.Context, in io.Reader) *prefetcher {
	a := &prefetcher{done: make(chan struct{}), filled: make(chan block, aheadBlocks), free: make(chan []byte, aheadBlocks)}
	a.ctx, a.cancel = context.WithCancel(ctx)
	for range aheadBlocks {
		a.free <- nil // allocated on first use, as most members need only one
	}
	go a.run(in)
	return a
}

func (a *prefetcher) run(in io.Reader) {
	defer close(a.done)
	var err error
	for err == nil {
		var buf []byte
		select {
		case buf = <-a.free:
		case <-a.ctx.Done():
			return
		}
		if buf == nil {
			buf = make([]byte, aheadBlockBytes)
		}
		size := 0
		for size < len(buf) && err == nil {
			if a.ctx.Err() != nil {
				return
			}
			var n int
			n, err = in.Read(buf[size:])
			size += n
		}
		a.filled <- block{buf[:size], err}
	}
}

func (a *prefetcher) Read(p []byte) (int, error) {
	if a.offset == len(a.current.data) {
		if a.current.err != nil {
			return 0, a.current.err
		}
		if a.current.data != nil {
			a.free <- a.current.data
		}
		a.offset = 0
		select {
		case a.current = <-a.filled:
		case <-a.ctx.Done():
			a.current = block{err: a.ctx.Err()}
		}
		if len(a.current.data) == 0 {
			return 0, a.current.err
		}
	}
	n := copy(p, a.current.data[a.offset:])
	a.offset += n
	return n, nil
}

// abandon stops reading without waiting for a read that is under way.
func (a *prefetcher) abandon() { a.cancel() }

// stop stops reading, and returns when the stream is no longer in use.
func (a *prefetcher) stop() {
	a.cancel()
	<-a.done
}
