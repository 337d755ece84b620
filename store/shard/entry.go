package shard

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/klauspost/compress/zstd"

	"github.com/citewalk/citewalk/store/internal/codec"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A shard is a zstd stream of entries. Each is a paper's id and then a value, both
// preceded by their lengths. The value is, in a shard of
//
//	papers  sketch terms:u32 {term:u32} paper, with its abstract
//	edges   the id of a paper that it cites

var le = binary.LittleEndian

const (
	sketchSize = 2 * (len(snapshot.Sketch{}.Words) + len(snapshot.Sketch{}.Authors))
	// maxField bounds what a damaged length can make a reader allocate.
	maxField = 1 << 28
)

func appendValue(b []byte, p *snapshot.Paper, terms []uint32, sketch snapshot.Sketch) []byte {
	for _, hash := range slices.Concat(sketch.Words[:], sketch.Authors[:]) {
		b = le.AppendUint16(b, hash)
	}
	b = le.AppendUint32(b, uint32(len(terms)))
	for _, term := range terms {
		b = le.AppendUint32(b, term)
	}
	return snapshot.AppendPaper(b, p)
}

// sketchIn needs a value that paperIn accepts.
func sketchIn(value []byte) (sketch snapshot.Sketch) {
	for _, list := range [...][]uint16{sketch.Words[:], sketch.Authors[:]} {
		for i := range list {
			list[i], value = le.Uint16(value), value[2:]
		}
	}
	return sketch
}

func paperIn(value []byte) (*snapshot.Paper, []uint32, error) {
	if len(value) < sketchSize+4 || int64(le.Uint32(value[sketchSize:])) > int64(len(value)-sketchSize-4)/4 {
		return nil, nil, codec.ErrDamaged
	}
	terms, rest := make([]uint32, le.Uint32(value[sketchSize:])), value[sketchSize+4:]
	for i := range terms {
		terms[i], rest = le.Uint32(rest), rest[4:]
	}
	p, err := snapshot.DecodePaper(rest)
	if err == nil && len(p.Members) == 0 {
		err = codec.ErrDamaged
	}
	return p, terms, err
}

// readFile calls visit with each entry of the shard at path, which should have so many.
func readFile(path string, items int, visit func(id, value []byte) error) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	unpacked, err := zstd.NewReader(f, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(window))
	if err != nil {
		return err
	}
	defer unpacked.Close()
	if err := readEntries(unpacked, items, visit); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// readEntries lends visit bytes that are valid only during the call.
func readEntries(stream io.Reader, items int, visit func(id, value []byte) error) error {
	in := bufio.NewReader(stream)
	var id, value []byte
	for n := 1; n <= items; n++ {
		var err error
		if id, err = readField(in, id); err == nil {
			if value, err = readField(in, value); err == nil {
				err = visit(id, value)
			}
		}
		if err != nil {
			return fmt.Errorf("entry %d of %d: %w", n, items, err)
		}
	}
	if _, err := in.ReadByte(); !errors.Is(err, io.EOF) {
		return errors.Join(fmt.Errorf("it does not end after the %d entries that the manifest lists", items), err)
	}
	return nil
}

func readField(in *bufio.Reader, b []byte) ([]byte, error) {
	size, err := binary.ReadUvarint(in)
	switch {
	case err == nil && size > maxField:
		return nil, codec.ErrDamaged
	case err == nil:
		b = slices.Grow(b[:0], int(size))[:size]
		_, err = io.ReadFull(in, b)
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return b, err
}
