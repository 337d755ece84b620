package text

import (
	"bytes"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// A stray byte b is replaced by the private-use rune placeholders+b, which every
// format takes as ordinary text.
const (
	placeholders     = 0x10FE00
	placeholderStart = "\xf4\x8f" // how each of them begins in UTF-8
)

// maxPendingStrays bounds the log when the text yields no records to drain it.
const maxPendingStrays = 1 << 16

// A Stray is a control character, or a byte that is not in the file's encoding.
type Stray struct {
	Line int // from 1; zero if unknown
	Byte byte
}

func (s Stray) String() string {
	if s.Byte < utf8.RuneSelf {
		return fmt.Sprintf("control character 0x%02X", s.Byte)
	}
	return fmt.Sprintf("undecodable byte 0x%02X", s.Byte)
}

func appendStray(out []byte, b byte) []byte { return utf8.AppendRune(out, placeholders+rune(b)) }

// Placeholder returns what stands for the stray byte b in decoded text.
func Placeholder(b byte) string { return string(appendStray(nil, b)) }

func isPlaceholder(c rune) bool { return c&^0xFF == placeholders }

// FindStray returns the first stray byte that decoded text s stands for.
func FindStray(s string) (Stray, bool) {
	if strings.Contains(s, placeholderStart) {
		for _, c := range s {
			if isPlaceholder(c) {
				return Stray{Byte: byte(c & 0xFF)}, true
			}
		}
	}
	return Stray{}, false
}

// Legible shows each stray byte in decoded text s as U+FFFD.
func Legible(s string) string {
	if !strings.Contains(s, placeholderStart) {
		return s
	}
	return strings.Map(func(c rune) rune {
		if isPlaceholder(c) {
			return utf8.RuneError
		}
		return c
	}, s)
}

// mend reads as Windows-1252 the stray bytes that make sense so, as when one
// entry was pasted in from an old file.
func mend(chunk []byte) []byte {
	runes := bytes.Runes(chunk)
	for i := 1; i < len(runes)-1; i++ {
		before, after := runes[i-1], runes[i+1]
		if isPlaceholder(runes[i]) && !isPlaceholder(before) && !isPlaceholder(after) {
			if c := charmap.Windows1252.DecodeByte(byte(runes[i] & 0xFF)); fitsBetween(before, c, after) {
				runes[i] = c
			}
		}
	}
	return []byte(string(runes))
}

// fitsBetween reports whether c is a dash, a quote, or a letter of a word. A
// capital inside a word is likelier to be the start of a broken UTF-8 sequence.
func fitsBetween(before, c, after rune) bool {
	inWord, startsWord := isLatin(before), !isLatin(before) && isLatin(after)
	switch {
	case isLikelyDamage(c):
		return false
	case c >= 'À' && c <= 'ÿ':
		return unicode.IsLetter(c) && startsWord || unicode.IsLower(c) && inWord
	}
	return strings.ContainsRune("–—‘’“”", c)
}

func isLatin(c rune) bool { return unicode.Is(unicode.Latin, c) }

// A strayLog counts lines, and queues the first stray byte of each.
type strayLog struct {
	lines    int // newlines scanned
	lastLine int // of the latest stray

	size    atomic.Int64 // len(pending), to spare clean files the lock
	mu      sync.Mutex
	pending []Stray
}

// scan reports whether chunk may hold a stray byte.
func (l *strayLog) scan(chunk []byte) (dirty bool) {
	for ; ; dirty = true {
		before, _, found := bytes.Cut(chunk, []byte(placeholderStart))
		l.lines += bytes.Count(before, []byte("\n"))
		if !found {
			return dirty
		}
		c, size := utf8.DecodeRune(chunk[len(before):])
		chunk = chunk[len(before)+size:]
		if line := l.lines + 1; isPlaceholder(c) && line > l.lastLine && l.size.Load() < maxPendingStrays {
			l.lastLine = line
			l.mu.Lock()
			l.pending = append(l.pending, Stray{line, byte(c & 0xFF)})
			l.size.Add(1)
			l.mu.Unlock()
		}
	}
}

func (l *strayLog) next(before int) (Stray, bool) {
	if l.size.Load() == 0 {
		return Stray{}, false
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	first := l.pending[0]
	if first.Line >= before {
		return Stray{}, false
	}
	l.pending = l.pending[1:]
	l.size.Add(-1)
	return first, true
}
