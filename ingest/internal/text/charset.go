package text

import (
	"bytes"
	"encoding/binary"
	"io"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
)

// A charset decides between UTF-8 and a single-byte encoding as the text goes
// by. The bytes outweigh any declaration, because converters leave declarations
// stale, and text in a single-byte encoding is hardly ever valid UTF-8.
type charset struct {
	// legacy reads bytes that are not UTF-8. If it is nil, they are all stray.
	legacy *charmap.Charmap
	// votes is the characters seen in UTF-8 less those seen in legacy.
	votes int
	// lossy says that U+FFFD was put there by a decoder, for a byte it could not read.
	lossy bool
}

// maxVotes bounds what earlier chunks count for, so that files in two encodings
// can be joined.
const maxVotes = 8

var declaration = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']`)

// detect sets c up for a file that starts with head. If the file has to be
// transcoded first, it returns the transcoding of whole().
func (c *charset) detect(head []byte, whole func() io.Reader) io.Reader {
	if wide, ok := detectWide(head); ok {
		return wide.reader(whole())
	}
	c.legacy = charmap.Windows1252
	if bytes.HasPrefix(head, byteOrderMark) {
		c.votes = 1
		return nil
	}
	declared := declaration.FindSubmatch(head[:min(len(head), 512)])
	if declared == nil {
		return nil
	}
	encoding, err := htmlindex.Get(string(declared[1]))
	if err != nil {
		c.legacy = nil
		return nil
	}
	if table, ok := encoding.(*charmap.Charmap); ok {
		c.legacy, c.votes = table, -1
		return nil
	}
	switch name, _ := htmlindex.Name(encoding); name {
	case "utf-8", "utf-16le", "utf-16be", "replacement":
		c.votes = 1
		return nil
	}
	c.legacy = nil
	if head = head[:len(head)-partialRune(head)]; utf8.Valid(head) && utf8.RuneCount(head) < len(head) {
		return nil
	}
	c.lossy = true
	return encoding.NewDecoder().Reader(whole())
}

// decode returns chunk as UTF-8: itself, or a copy in scratch.
func (c *charset) decode(chunk []byte, scratch *[]byte) []byte {
	if c.lossy {
		chunk = bytes.ReplaceAll(chunk, []byte("\ufffd"), []byte{unreadable})
	}
	if utf8.Valid(chunk) {
		if c.votes < maxVotes && indexHigh(chunk) < len(chunk) {
			c.vote(chunk)
		}
		return chunk
	}
	isLegacy := c.vote(chunk)
	out := (*scratch)[:0]
	for {
		ascii := indexHigh(chunk)
		out, chunk = append(out, chunk[:ascii]...), chunk[ascii:]
		if len(chunk) == 0 {
			*scratch = out
			return out
		}
		_, size := utf8.DecodeRune(chunk)
		switch {
		case size > 1 && (!isLegacy || c.isPastedUTF8(chunk[0])):
			out = append(out, chunk[:size]...)
		case isLegacy && c.legacy.DecodeByte(chunk[0]) != utf8.RuneError:
			out, size = utf8.AppendRune(out, c.legacy.DecodeByte(chunk[0])), 1
		default:
			out, size = appendStray(out, chunk[0]), 1
		}
		chunk = chunk[size:]
	}
}

// vote counts the evidence in chunk, and reports whether it is in the legacy encoding.
func (c *charset) vote(chunk []byte) bool {
	if c.legacy == nil {
		return false
	}
	for chunk = chunk[indexHigh(chunk):]; len(chunk) > 0; chunk = chunk[indexHigh(chunk):] {
		_, size := utf8.DecodeRune(chunk)
		switch {
		case size > 1:
			c.votes++
		// As Latin-1, 0xFE and 0xFF are far rarer than they are as damage.
		case chunk[0] < 0xFE && c.legacy.DecodeByte(chunk[0]) != utf8.RuneError:
			c.votes--
		}
		chunk = chunk[size:]
	}
	c.votes = max(-maxVotes, min(c.votes, maxVotes))
	return c.votes < 0
}

// isPastedUTF8 reports whether a valid UTF-8 sequence that starts with lead is
// meant as such amid legacy text. Latin letters, punctuation and byte-order marks
// are; other sequences, like the "ß“" that ends a German quotation, are chance.
func (c *charset) isPastedUTF8(lead byte) bool {
	return c.legacy == charmap.Windows1252 && (lead <= 0xC5 || lead == 0xE2 || lead == 0xEF)
}

// indexHigh returns the index of the first byte that is not ASCII, or len(b).
func indexHigh(b []byte) int {
	rest := b
	for len(rest) >= 8 && binary.LittleEndian.Uint64(rest)&0x8080808080808080 == 0 {
		rest = rest[8:]
	}
	for len(rest) > 0 && rest[0] < utf8.RuneSelf {
		rest = rest[1:]
	}
	return len(b) - len(rest)
}
