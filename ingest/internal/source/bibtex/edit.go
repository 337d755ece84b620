package bibtex

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/syntax/text"
	"github.com/citewalk/citewalk/ingest/record"
)

// An Editable is an entry that may be changed.
type Editable struct {
	Line int
	Type string // in lower case
	// Fields has the entry's own values, with macros expanded. It is empty if the entry is damaged.
	Fields map[string]string

	layout *layout // nil if the entry is damaged
	// locked says, for each field that cannot be changed safely, why not.
	locked map[string]string
	// takesUnicode says that the entry has characters beyond ASCII already, in a known encoding.
	takesUnicode bool
}

// blanker gives the parser the line ends that a text.Reader would, but moves no byte. The last
// mark is a byte-order mark in a file that was decoded byte by byte.
var blanker = strings.NewReplacer("\r\r\n", "  \n", "\r\n", " \n", "\r", "\n", "\f", " ", "\ufeff", "   ", "ï»¿", "      ")

// Edit is ingest.EditBibTeX for a file that is known to be BibTeX.
func Edit(content []byte, edit func(*Editable)) ([]byte, error) {
	file, err := text.NewEditable(content)
	if err != nil {
		return nil, err
	}
	blanked := blanker.Replace(file.Text)
	var out strings.Builder
	copied := 0
	var r reader
	r.visit = func(e entry, start, end int) {
		if e.kind == "xdata" && e.fault == nil {
			return
		}
		end = min(end, len(blanked)) // the reader ends the last line
		source := file.Text[start:end]
		editable := &Editable{Line: e.line, Type: e.kind, takesUnicode: file.IsUnicode && strings.ContainsFunc(source, isBeyondASCII)}
		editable.parse(source, blanked[start:end], r.macros)
		edit(editable)
		if editable.layout != nil {
			out.WriteString(file.Text[copied:start])
			out.WriteString(editable.layout.String())
			copied = end
		}
	}
	if err := r.read(strings.NewReader(blanked), discard{}); err != nil {
		return nil, err
	}
	out.WriteString(file.Text[copied:])
	return file.Encode(out.String()), nil
}

func isBeyondASCII(c rune) bool { return c > unicode.MaxASCII }

// discard is a format.Sink that keeps nothing.
type discard struct{}

func (discard) Record(int, *record.Record) error { return nil }
func (discard) Skip(int, string, error) error    { return nil }
func (discard) Ignore(string)                    {}

// parse finds the entry's fields and their layout, unless it is damaged.
func (e *Editable) parse(source, blanked string, macros map[string]string) {
	p := parser{rest: blanked, macros: macros, growth: new(growth)}
	offset := func(rest string) int { return len(blanked) - len(rest) }
	values, locked := map[string]string{}, map[string]string{}
	var spans []span
	p.visit = func(name, value, from string) {
		if _, isRepeated := values[name]; isRepeated {
			locked[name] = "is given twice"
			value = values[name]
		} else if p.undefined {
			locked[name] = "has a macro that this file does not define"
		}
		values[name] = value
		spans = append(spans, span{name, offset(from), offset(p.afterValue)})
	}
	if p.entry().fault != nil {
		return
	}
	e.layout = newLayout(source, blanked, offset(p.afterKey), spans)
	if e.layout != nil {
		e.Fields, e.locked = values, locked
	}
}

// Change sets the entry's type and some fields, given as a name and a value in turn. An empty
// value removes its field. If it fails, it has changed nothing.
func (e *Editable) Change(kind string, namesAndValues ...string) error {
	if e.layout == nil {
		return errors.New("the entry's syntax is damaged")
	}
	if kind == "" || !isOneWord(kind) || len(namesAndValues)%2 != 0 {
		return errors.New("a change needs a type, and a value for each name")
	}
	for pair := range slices.Chunk(namesAndValues, 2) {
		if err := e.checkChange(pair[0], pair[1]); err != nil {
			return err
		}
	}
	if kind != e.Type {
		e.Type = kind
		e.layout.setType(kind)
	}
	for pair := range slices.Chunk(namesAndValues, 2) {
		name, value := pair[0], pair[1]
		if value == "" {
			delete(e.Fields, name)
			e.layout.remove(name)
		} else if value != e.Fields[name] {
			e.Fields[name] = value
			e.layout.set(name, value)
		}
	}
	return nil
}

func (e *Editable) checkChange(name, value string) error {
	old := e.Fields[name]
	isUnwritable := func(c rune) bool {
		return (unicode.IsControl(c) && c != '\n' && c != '\t' || isBeyondASCII(c) && !e.takesUnicode) && !strings.ContainsRune(old, c)
	}
	switch {
	case name == "" || strings.TrimFunc(name, isLetter) != "":
		return fmt.Errorf("%q is no name for a field", name)
	case value == "" || value == old:
		return nil
	case e.locked[name] != "":
		return fmt.Errorf("the field %s %s", name, e.locked[name])
	case !isBalanced(value):
		return fmt.Errorf("the new %s has unbalanced braces", name)
	case strings.ContainsFunc(value, isUnwritable):
		return fmt.Errorf("the new %s has a character that this file may not be able to hold", name)
	}
	return nil
}

// isBalanced reports whether a value in braces would end at the last of them.
func isBalanced(value string) bool {
	p := parser{rest: value + "}"}
	_, err := p.delimited('}')
	return err == nil && p.rest == ""
}
