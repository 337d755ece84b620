package bibtex

import (
	"errors"
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

var (
	fieldLine   = lazy.Pattern(`(?m)^[ \t]*,?[ \t]*[\w-]+[ \t]*=`)
	inlineField = lazy.Pattern(`,\s*([\w-]+)\s*=`)
	closingLine = lazy.Pattern(`\n[ \t]*[})][ \t]*\n`)
)

// salvage parses a broken entry again, taking each line that starts a field on
// its own. That is safe if the damage lies only in fields that we do not use, as
// it mostly does: in abstracts and file paths. Otherwise the entry keeps a fault,
// which now names the field.
func (r *reader) salvage(broken entry, text string) entry {
	if broken.kind == "string" {
		broken.key = "@string"
		return broken
	}
	if ends := closingLine().FindAllStringIndex(text, -1); ends != nil {
		text = text[:ends[len(ends)-1][0]]
	}
	starts := fieldLine().FindAllStringIndex(text, -1)
	if starts == nil {
		return r.closeEntry(broken, text)
	}
	p := parser{rest: text[:starts[0][0]] + "\n}", macros: r.macros, growth: &r.growth}
	e := p.entry()
	if e.fault != nil {
		return broken
	}
	e.line = broken.line
	for i, start := range starts {
		piece := text[start[0]:]
		if i+1 < len(starts) {
			piece = text[start[0]:starts[i+1][0]]
		}
		p = parser{rest: piece, macros: r.macros, growth: &r.growth, expanded: p.expanded}
		err := p.fields(&e, '}')
		if errors.Is(err, errUnclosed) && !p.inValue {
			// Words after the comma are a remark; before it, they are part of the value.
			parsed := strings.TrimSpace(piece[:len(piece)-len(p.rest)])
			if p.rest == "" || strings.HasSuffix(parsed, ",") && !strings.ContainsAny(p.rest, `{"`) {
				continue
			}
			err = errors.New("text stands outside the braces or quotes")
		}
		if err == nil && strings.Trim(p.rest, ", \t\n}") == "" {
			continue
		}
		if usedFields[p.field] && p.field != "note" || holdsUsedField(p.rest) {
			if err == nil {
				err = errors.New("a closing brace has no opening one")
			}
			broken.fault = fmt.Errorf("field %s: %w", p.field, err)
			return broken
		}
		if optionalFields[p.field] {
			delete(e.fields, p.field)
			r.out.Ignore("damaged " + p.field)
		}
	}
	return e
}

// closeEntry salvages an entry on one line that lacks only its last brace.
func (r *reader) closeEntry(broken entry, text string) entry {
	p := parser{rest: text + "}", macros: r.macros, growth: &r.growth}
	e := p.entry()
	e.line = broken.line
	if e.fault != nil || strings.TrimSpace(p.rest) != "" {
		return broken
	}
	// If the brace is missing further in, a value has swallowed the fields after it.
	for _, m := range inlineField().FindAllStringSubmatch(text, -1) {
		if name := strings.ToLower(m[1]); usedFields[name] && e.fields[name] == "" {
			return broken
		}
	}
	return e
}

func holdsUsedField(text string) bool {
	for _, m := range inlineField().FindAllStringSubmatch(text, -1) {
		if usedFields[strings.ToLower(m[1])] {
			return true
		}
	}
	return false
}
