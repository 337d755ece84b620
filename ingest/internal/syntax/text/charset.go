package text

import (
	"bytes"
	"encoding/binary"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// A charset decides between UTF-8 and a single-byte encoding as the text goes
// by. The bytes outweigh any declaration, because converters leave declarations
// stale, and text in a single-byte encoding is hardly ever valid UTF-8.
type charset struct {
	// legacy reads bytes that are not UTF-8. If it is nil, they are all stray.
	legacy *charmap.Charmap
	// declared says that the file names legacy, which is otherwise a guess.
	declared bool
	// votes is the characters seen in UTF-8 less those seen in legacy.
	votes int
	// lossy says that U+FFFD was put there by a decoder, for a byte it could not read.
	lossy bool
}

// maxVotes bounds what earlier chunks count for, so that files in two encodings
// can be joined.
const maxVotes = 8

var declaration = lazy.Pattern(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']`)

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
	declared := declaration().FindSubmatch(head[:min(len(head), 512)])
	if declared == nil {
		return nil
	}
	encoding, err := htmlindex.Get(string(declared[1]))
	if err != nil {
		c.legacy = nil
		return nil
	}
	if table, ok := encoding.(*charmap.Charmap); ok {
		c.legacy = table
		c.declared = true
		c.votes = -1
		return nil
	}
	switch name, _ := htmlindex.Name(encoding); name {
	case "utf-8", "utf-16le", "utf-16be", "replacement":
		c.votes = 1
		return nil
	}
	c.legacy = nil
	head = head[:len(head)-partialRune(head)]
	if utf8.Valid(head) && utf8.RuneCount(head) < len(head) {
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
	for len(chunk) > 0 {
		start := indexHigh(chunk)
		end := start
		for end < len(chunk) && chunk[end] >= utf8.RuneSelf {
			end++
		}
		out = append(out, chunk[:start]...)
		if run := chunk[start:end]; isLegacy && (c.declared || isWestern(run)) {
			out = c.appendLegacy(out, run)
		} else {
			out = appendUTF8(out, run)
		}
		chunk = chunk[end:]
	}
	*scratch = out
	return out
}

func appendUTF8(out, run []byte) []byte {
	for len(run) > 0 {
		_, size := utf8.DecodeRune(run)
		if size > 1 {
			out = append(out, run[:size]...)
		} else {
			out = appendStray(out, run[0])
		}
		run = run[size:]
	}
	return out
}

func (c *charset) appendLegacy(out, run []byte) []byte {
	for len(run) > 0 {
		_, size := utf8.DecodeRune(run)
		switch letter := c.legacy.DecodeByte(run[0]); {
		case size > 1 && c.isPastedUTF8(run[0]):
			out = append(out, run[:size]...)
		case letter != utf8.RuneError:
			out = utf8.AppendRune(out, letter)
			size = 1
		default:
			out = appendStray(out, run[0])
			size = 1
		}
		run = run[size:]
	}
	return out
}

// isWestern reports whether a run of bytes above ASCII can be Windows-1252. There
// they come a few at a time; in Cyrillic and East Asian code pages, by the word.
func isWestern(run []byte) bool {
	const noBreakSpace, mostInARow = 0xA0, 3
	changes := 0
	for i, b := range run {
		if b != noBreakSpace && (i == 0 || b != run[i-1]) {
			changes++
		}
	}
	return changes <= mostInARow
}

// vote counts the evidence in chunk, and reports whether it is in the legacy encoding.
func (c *charset) vote(chunk []byte) bool {
	if c.legacy == nil {
		return false
	}
	for chunk = chunk[indexHigh(chunk):]; len(chunk) > 0; chunk = chunk[indexHigh(chunk):] {
		_, size := utf8.DecodeRune(chunk)
		if size > 1 {
			c.votes++
		} else if !isLikelyDamage(c.legacy.DecodeByte(chunk[0])) {
			c.votes--
		}
		chunk = chunk[size:]
	}
	c.votes = max(-maxVotes, min(c.votes, maxVotes))
	return c.votes < 0
}

// isLikelyDamage reports whether the byte that decodes to c is more often junk,
// or what is left of a UTF-8 sequence, than that character.
func isLikelyDamage(c rune) bool { return strings.ContainsRune("ÂÃ€þÿ\ufffd", c) }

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
