package text

import (
	"bytes"
	"errors"
	"io"
	"unicode/utf16"
	"unicode/utf8"
)

// An Editable is a file's text with nothing cleaned away, so that it can be written back exactly.
type Editable struct {
	Text string
	// IsUnicode says that the encoding has every character. Otherwise the encoding is not known,
	// and each byte has become the character of that number.
	IsUnicode bool
	wide      wide // zero unless the file is in UTF-16 or UTF-32
}

// NewEditable decodes a whole file.
func NewEditable(content []byte) (*Editable, error) {
	if w, ok := detectWide(content); ok {
		decoded, err := io.ReadAll(w.reader(bytes.NewReader(content)))
		if err != nil || !utf8.Valid(decoded) {
			return nil, errors.New("its UTF-16 or UTF-32 is damaged")
		}
		return &Editable{Text: string(decoded), IsUnicode: true, wide: w}, nil
	}
	if utf8.Valid(content) {
		return &Editable{Text: string(content), IsUnicode: true}, nil
	}
	var decoded []byte
	for len(content) > 0 {
		decoded = utf8.AppendRune(decoded, rune(content[0]))
		content = content[1:]
	}
	return &Editable{Text: string(decoded)}, nil
}

// Encode returns s in the file's encoding. Unless that is Unicode, s may have only ASCII and
// characters of Text.
func (e *Editable) Encode(s string) []byte {
	var out []byte
	var unit [4]byte
	for _, c := range s {
		switch {
		case !e.IsUnicode:
			out = append(out, byte(c))
		case e.wide.unit == 4:
			e.wide.order.PutUint32(unit[:], uint32(c))
			out = append(out, unit[:]...)
		case e.wide.unit == 2:
			for _, half := range utf16.AppendRune(nil, c) {
				e.wide.order.PutUint16(unit[:], half)
				out = append(out, unit[:2]...)
			}
		default:
			out = utf8.AppendRune(out, c)
		}
	}
	return out
}
