package text

import (
	"encoding/binary"
	"errors"
	"io"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// unreadable is what a transcoder writes for input that it cannot read. It is
// never valid in UTF-8, so it becomes a stray byte.
const unreadable = 0xFF

var errHalfCharacter = errors.New("the file is cut short in the middle of a character")

// A wide transcodes UTF-16 or UTF-32. Unlike the decoders of x/text, it keeps
// damage apart from a U+FFFD that is really in the text.
type wide struct {
	transform.NopResetter
	unit  int // bytes in a code unit
	order binary.ByteOrder
}

// detectWide recognises UTF-16 and UTF-32 by a byte-order mark, or else by the
// ASCII that makes up much of every format.
func detectWide(head []byte) (wide, bool) {
	head = head[:min(len(head), 1024)]
	for _, w := range [...]wide{
		{unit: 4, order: binary.LittleEndian}, {unit: 4, order: binary.BigEndian},
		{unit: 2, order: binary.LittleEndian}, {unit: 2, order: binary.BigEndian},
	} {
		units := len(head) / w.unit
		ascii := 0
		for i := range units {
			if c := w.unitAt(head[i*w.unit:]); c >= '\t' && c < utf8.RuneSelf {
				ascii++
			}
		}
		hasMark := units > 0 && w.unitAt(head) == '\ufeff'
		isOverAThirdASCII := ascii >= 2 && ascii*3 > units
		if hasMark || isOverAThirdASCII {
			return w, true
		}
	}
	return wide{}, false
}

func (w wide) reader(in io.Reader) io.Reader { return transform.NewReader(in, w) }

func (w wide) unitAt(b []byte) rune {
	if w.unit == 2 {
		return rune(w.order.Uint16(b))
	}
	return rune(min(w.order.Uint32(b), utf8.MaxRune+1))
}

// Transform implements transform.Transformer.
func (w wide) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for len(src)-read >= w.unit {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		c, size := w.unitAt(src[read:]), w.unit
		if w.unit == 2 && utf16.IsSurrogate(c) {
			if len(src)-read < 4 {
				break
			}
			if pair := utf16.DecodeRune(c, w.unitAt(src[read+2:])); pair != utf8.RuneError {
				c, size = pair, 4
			}
		}
		if utf8.ValidRune(c) {
			written += utf8.EncodeRune(dst[written:], c)
		} else {
			dst[written] = unreadable
			written++
		}
		read += size
	}
	switch {
	case read == len(src):
		return written, read, nil
	case atEOF:
		return written, read, errHalfCharacter
	}
	return written, read, transform.ErrShortSrc
}
