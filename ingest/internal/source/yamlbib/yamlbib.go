// Package yamlbib reads the bibliographies that are written in YAML: CSL, as Pandoc
// and Quarto take it, and Typst's Hayagriva.
//
// The file is cut into entries by its indentation, and each is parsed alone, so
// that a fault costs one entry. An entry then becomes a CSL item for package csl.
package yamlbib

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/source/csl"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/lines"
	"github.com/citewalk/citewalk/ingest/record"
)

// CSL is a list of CSL items, alone or under the key "references".
var CSL = format.Format{Name: "csl-yaml", Detect: detectCSL, Read: read}

// Hayagriva is a mapping from citation keys to entries.
var Hayagriva = format.Format{Name: "hayagriva", Detect: detectHayagriva, Read: read}

// prologue matches the comments, directives, marks and Markdown fence before a file's content.
const prologue = `\A(?:\s*(?:[#%]|---|\x60{3}).*\n)*\s*`

var (
	cslStart       = lazy.Pattern(prologue + `(?:(?:[\w-]+:(?s:.*?)\n)?references:.*\n(?:\s*#.*\n)*\s*)?-\s+\{?[\w-]+:\s`)
	hayagrivaStart = lazy.Pattern(prologue + `\S.*:\s*(?:&\S+\s*)?(?:#.*)?(?:\{\s*|\n(?:\s*#.*\n)*\s+)[a-z-]+ *:\s`)
	idKey          = lazy.Pattern(`[\s{]id *:\s`)
	typeKey        = lazy.Pattern(`[\s{]type *:\s`)
	titleKey       = lazy.Pattern(`[\s{]title *:\s`)
	documentMark   = lazy.Pattern("^(?:---|\\.\\.\\.|%|```)")
	referencesKey  = lazy.Pattern(`^references *:\s*(?:#.*)?$`)
)

// noBreakSpace is what a web page leaves in the place of a space. YAML takes it for a letter.
const noBreakSpace = "\u00a0"

func detectCSL(head []byte) bool {
	head = bytes.ReplaceAll(head, []byte(noBreakSpace), []byte(" "))
	return cslStart().Match(head) && idKey().Match(head) && titleKey().Match(head)
}

func detectHayagriva(head []byte) bool {
	head = bytes.ReplaceAll(head, []byte(noBreakSpace), []byte(" "))
	return hayagrivaStart().Match(head) && typeKey().Match(head) && titleKey().Match(head)
}

// maxEntryBytes is far below the limit of other formats, because the parser takes
// hundreds of bytes for each one that it reads.
const maxEntryBytes = 512 << 10

var errTooLarge = fmt.Errorf("the entry is larger than the limit of %d KiB", maxEntryBytes>>10)

// A reader gathers the lines of each entry of one file, and decodes it.
type reader struct {
	out     format.Sink
	keys    citation.Keys
	decoder decoder

	entry strings.Builder // the lines of the current entry
	start int             // its first line, or zero if there is none

	topIndent  int  // of the outermost keys; negative until it is known
	inList     bool // whether a dash may start an entry
	listIndent int  // of those dashes; negative until it is known
}

func read(in io.Reader, out format.Sink) error {
	r := reader{out: out, keys: citation.Keys{}, topIndent: -1, inList: true, listIndent: -1}
	if err := lines.Each(in, r.line); err != nil {
		return err
	}
	return r.finishEntry()
}

// line adds a line to the current entry, or starts the next entry with it.
func (r *reader) line(number int, line string) error {
	line = strings.ReplaceAll(line, noBreakSpace, " ")
	text := strings.TrimLeft(line, " ")
	indent := len(line) - len(text)
	if documentMark().MatchString(line) {
		r.inList = true
		r.listIndent = -1
		return r.finishEntry()
	}
	if r.startsEntry(text, indent) {
		if err := r.finishEntry(); err != nil {
			return err
		}
		if referencesKey().MatchString(text) {
			r.inList = true
			return nil
		}
		r.start = number
	}
	if r.start != 0 && r.entry.Len() <= maxEntryBytes {
		r.entry.WriteString(line + "\n")
	}
	return nil
}

// startsEntry reports whether a line is an outermost key or an item of the list of
// references, and notes which.
func (r *reader) startsEntry(text string, indent int) bool {
	if strings.TrimSpace(text) == "" || text[0] == '#' {
		return false
	}
	if r.start != 0 && strings.ContainsAny(text[:1], "]}\t") { // it goes on with the current entry
		return false
	}
	if r.topIndent < 0 {
		r.topIndent = indent
	}
	if strings.HasPrefix(text+" ", "- ") {
		if r.inList && r.listIndent < 0 {
			r.listIndent = indent
		}
		return indent == r.listIndent
	}
	if indent > r.topIndent && r.start != 0 {
		return false
	}
	r.inList = false
	r.listIndent = -1
	return true
}

func (r *reader) finishEntry() error {
	text, line := r.entry.String(), r.start
	r.entry.Reset()
	r.start = 0
	if line == 0 {
		return nil
	}
	value, err := r.decoder.decode(text, line)
	if errors.Is(err, errAliases) {
		return fmt.Errorf("line %d: %w", line, err)
	}
	if err != nil {
		return r.out.Skip(line, keyOf(text), err)
	}
	items, ok := cslItems(value)
	if !ok {
		return r.out.Skip(line, "", errors.New("the text is neither a key with an entry nor an item of a list"))
	}
	if len(items) == 0 {
		r.out.Ignore("YAML key that holds no entry")
	}
	for _, item := range items {
		if err := r.readItem(line, item); err != nil {
			return err
		}
	}
	return nil
}

var entryKey = lazy.Pattern(`\A\s*["']?([^\s"'-][^\s"']*)["']?:\s|[\s{]id: *["']?([^\s"',]+)`)

// keyOf returns the key of an entry that could not be parsed, if it can be seen.
func keyOf(text string) string {
	m := entryKey().FindStringSubmatch(text)
	if m == nil {
		return ""
	}
	return m[1] + m[2]
}

var (
	// Pandoc takes a title for Markdown.
	markdownSpan     = lazy.Pattern(`\[([^\[\]]*)\]\{\.[\w-]+\}`)
	markdownEmphasis = lazy.Pattern(`\B\*+\b([^*]+)\b\*+\B`)
)

func (r *reader) readItem(line int, item any) error {
	fields, ok := item.(mapping)
	if !ok {
		return r.out.Skip(line, "", errors.New("the item has no fields"))
	}
	for _, name := range [...]string{"title", "container-title"} {
		if text, ok := fields[name].(string); ok {
			text = markdownSpan().ReplaceAllString(text, "$1")
			fields[name] = markdownEmphasis().ReplaceAllString(text, "$1")
		}
	}
	text, err := json.Marshal(fields)
	if err != nil {
		return r.out.Skip(line, "", err)
	}
	return csl.JSON.Read(bytes.NewReader(text), entrySink{r.out, line, r.keys})
}

// An entrySink reports what is read from one item at the line of its entry.
type entrySink struct {
	format.Sink
	line int
	keys citation.Keys
}

func (s entrySink) Record(_ int, r *record.Record) error {
	r.Key = s.keys.Distinct(r.Key)
	return s.Sink.Record(s.line, r)
}

func (s entrySink) Skip(_ int, key string, cause error) error { return s.Sink.Skip(s.line, key, cause) }
