package xmlscan

import (
	"bytes"
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/format"
)

const (
	arenaBytes      = 4 << 10
	maxDeclarations = 10_000
)

// A decoder turns content into text.
type decoder struct {
	fault    error             // the first in this record
	declared map[string][]byte // the DOCTYPE's internal entities, undecoded
	lenient  bool              // control characters and unknown entities are no fault, as in an abstract
	expanded int               // bytes that declared entities have added to this record

	// arena packs the short strings of a few records into one allocation.
	arena   strings.Builder
	scratch []byte
}

var needsDecoding = func() (table [256]bool) {
	for c := range table {
		table[c] = c == '<' || c == '&' || isControl(rune(c))
	}
	return table
}()

func isControl(c rune) bool { return c < ' ' && c != '\n' && c != '\t' && c != '\r' }

func mayBeSpace(c byte) bool { return c <= ' ' || c >= utf8.RuneSelf }

func plainLength(s []byte) int {
	for i := range s {
		if needsDecoding[s[i]] {
			return i
		}
	}
	return len(s)
}

// isPlain reports whether s needs no decoding. It tests eight bytes at a time:
// the top bit of some byte in (word-n*ones)&^word is set if one of them is below n.
func isPlain(s []byte) bool {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	if len(s) < 8 {
		return plainLength(s) == len(s)
	}
	var suspect uint64
	for i := 0; i < len(s); i += 8 {
		word := binary.LittleEndian.Uint64(s[min(i, len(s)-8):])
		suspect |= ((word - ' '*ones) | ((word ^ '<'*ones) - ones) | ((word ^ '&'*ones) - ones)) &^ word
	}
	return suspect&tops == 0 || plainLength(s) == len(s)
}

func (d *decoder) decode(s []byte) string {
	if len(s) == 0 {
		return ""
	}
	if !isPlain(s) {
		d.scratch = d.scratch[:0]
		d.appendContent(s, false)
		s = d.scratch
	}
	if len(s) > 0 && (mayBeSpace(s[0]) || mayBeSpace(s[len(s)-1])) {
		s = bytes.TrimSpace(s)
	}
	if d.arena.Cap()-d.arena.Len() < len(s) {
		d.arena.Reset()
		d.arena.Grow(max(arenaBytes, len(s)))
	}
	start := d.arena.Len()
	d.arena.Write(s)
	return d.arena.String()[start:]
}

func (d *decoder) fail(err error) {
	if d.fault == nil {
		d.fault = err
	}
}

func (d *decoder) appendContent(s []byte, inEntity bool) {
	for {
		n := plainLength(s)
		d.scratch = append(d.scratch, s[:n]...)
		s = s[n:]
		if len(s) == 0 {
			return
		}
		switch s[0] {
		case '<':
			s = s[d.appendMarkup(s):]
		case '&':
			s = s[d.appendReference(s, inEntity):]
		default:
			d.appendRune(rune(s[0]))
			s = s[1:]
		}
	}
}

func (d *decoder) appendRune(c rune) {
	switch {
	case !isControl(c):
		d.scratch = utf8.AppendRune(d.scratch, c)
	case d.lenient:
		d.scratch = append(d.scratch, ' ')
	case d.fault == nil:
		d.fail(fmt.Errorf("text holds the control character %U", c))
	}
}

// appendMarkup keeps the text in the markup that starts s, and returns its size.
func (d *decoder) appendMarkup(s []byte) int {
	switch t := lexWhole(s); {
	case t.kind == short || t.kind == stray:
		d.scratch = append(d.scratch, '<')
		return 1
	case hasPrefix(s, cdataOpen):
		for _, c := range string(s[len(cdataOpen) : t.size-len("]]>")]) {
			d.appendRune(c)
		}
		return t.size
	case d.lenient && (hasPrefix(s, "</p>") || hasPrefix(s, "</tei:p>")):
		d.scratch = append(d.scratch, ' ')
		return t.size
	default:
		return t.size
	}
}

// appendReference resolves the reference that starts s, and returns its size.
// An ampersand that starts none, as in "AT&T", stands for itself.
func (d *decoder) appendReference(s []byte, inEntity bool) int {
	end := 1
	for end < len(s) && (nameByte[s[end]] || end == 1 && s[end] == '#') {
		end++
	}
	if end == 1 || end == len(s) || s[end] != ';' {
		d.scratch = append(d.scratch, '&')
		return 1
	}
	reference, name := s[:end+1], s[1:end]
	value, declared := d.declared[string(name)]
	switch text := builtIn(string(reference)); {
	case text != "":
		for _, c := range text {
			d.appendRune(c)
		}
	case d.fault != nil:
	case d.lenient && !declared:
		d.scratch = append(d.scratch, reference...)
	case !declared:
		d.fail(fmt.Errorf("entity &%.40s; is unknown or external", name))
	case inEntity:
		d.fail(fmt.Errorf("entity &%.40s; is used inside another, and is not expanded there", name))
	case d.expanded+len(value) > format.MaxRecordBytes:
		d.fail(format.ErrTooLarge)
	default:
		d.expanded += len(value)
		d.appendContent(value, true)
	}
	return len(reference)
}

// builtIn resolves a character reference or an entity of XML or HTML, which
// include all of DBLP's. It returns "" for any other.
func builtIn(reference string) string {
	name := reference[1 : len(reference)-1]
	if digits, numeric := strings.CutPrefix(name, "#"); numeric {
		base := 10
		if strings.HasPrefix(digits, "x") || strings.HasPrefix(digits, "X") {
			digits, base = digits[1:], 16
		}
		code, err := strconv.ParseInt(digits, base, 32)
		if err != nil || !utf8.ValidRune(rune(code)) {
			return ""
		}
		if code < 0x80 || code > 0x9f { // in between, writers mean Windows-1252, as HTML does
			return string(rune(code))
		}
	}
	if text, ok := xml.HTMLEntity[name]; ok {
		return text
	}
	// HTML also resolves a mere prefix of a name, which leaves the semicolon.
	if text := html.UnescapeString(reference); len(text) == 1 || !strings.HasSuffix(text, ";") {
		return text
	}
	return ""
}

// declaration is compiled on first use, since that takes milliseconds.
var declaration = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`<!ENTITY\s+([\w.-]+)\s+(?:"([^"]{0,1000})"|'([^']{0,1000})')\s*>`)
})

// declare takes the internal entities of a DOCTYPE in place of any earlier ones.
func (d *decoder) declare(doctype string) {
	d.declared = map[string][]byte{}
	for _, m := range declaration().FindAllStringSubmatch(doctype, maxDeclarations) {
		d.declared[m[1]] = []byte(m[2] + m[3])
	}
}
