package core

import (
	"bufio"
	"io"

	"github.com/citewalk/citewalk/store/internal/mapped"
)

// The file holds a core as it lies in memory, so that a query can sweep it in place. Every number
// is a u32 in the machine's byte order, but for the senders, and a list is its length and its items.
//
//	file   magic sinks indexes[] degrees[] vertices[] counts[] pass pass
//	pass   slots level[]
//	level  contrary[] band[]
//	band   from to slice[] senders[]
//
// magic reads otherwise in another byte order. Raise it when the layout changes, or what New makes of a graph.
const magic = 0x63770002

// Write writes a core's file.
func Write(out io.Writer, c *Core) error {
	w := bufio.NewWriterSize(out, 1<<16)
	writeNumbers(w, magic, uint32(c.Sinks))
	writeList(w, c.Indexes)
	writeList(w, c.Degrees)
	writeList(w, c.Vertices)
	writeList(w, c.Counts)
	for _, pass := range []Pass{c.Up, c.Down} {
		writeNumbers(w, uint32(pass.Slots), uint32(len(pass.Levels)))
		for _, level := range pass.Levels {
			writeList(w, level.Contrary)
			writeNumbers(w, uint32(len(level.Bands)))
			for _, band := range level.Bands {
				writeNumbers(w, band.From, band.To)
				writeList(w, band.Slices)
				writeList(w, band.Senders)
			}
		}
	}
	return w.Flush()
}

func writeNumbers(w *bufio.Writer, numbers ...uint32) {
	_, _ = w.Write(mapped.BytesOf(numbers)) // Flush repeats the error
}

func writeList[T any](w *bufio.Writer, items []T) {
	writeNumbers(w, uint32(len(items)))
	_, _ = w.Write(mapped.BytesOf(items)) // Flush repeats the error
}

// Read returns the core in a file, whose memory it shares. It returns nil if the file is cut short, or
// was written by another version or in another byte order. It trusts the items, so the caller
// must have checked the file's checksum.
func Read(file []byte) *Core {
	r := &reader{rest: file, ok: true}
	if r.number() != magic {
		return nil
	}
	c := &Core{Sinks: int(r.number())}
	c.Indexes = readList[uint32](r)
	c.Degrees = readList[Degree](r)
	c.Vertices = readList[uint32](r)
	c.Counts = readList[Counts](r)
	c.Up = r.pass()
	c.Down = r.pass()
	if !r.ok || len(r.rest) > 0 {
		return nil
	}
	return c
}

// A reader gives zeros and empty lists once it has run out of bytes.
type reader struct {
	rest []byte
	ok   bool
}

func read[T any](r *reader, n int) (items []T) {
	if r.ok {
		items, r.rest, r.ok = mapped.View[T](r.rest, n)
	}
	return items
}

func (r *reader) number() uint32 {
	numbers := read[uint32](r, 1)
	if !r.ok {
		return 0
	}
	return numbers[0]
}

func readList[T any](r *reader) []T { return read[T](r, int(r.number())) }

func (r *reader) pass() Pass {
	pass := Pass{Slots: int(r.number())}
	for levels := r.number(); levels > 0 && r.ok; levels-- {
		level := Level{Contrary: readList[Contrary](r)}
		for bands := r.number(); bands > 0 && r.ok; bands-- {
			band := Band{From: r.number(), To: r.number()}
			band.Slices = readList[Slice](r)
			band.Senders = readList[[Lanes]uint16](r)
			level.Bands = append(level.Bands, band)
		}
		pass.Levels = append(pass.Levels, level)
	}
	return pass
}
