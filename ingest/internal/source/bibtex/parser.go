package bibtex

import (
	"errors"
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
)

// An entry is anything that starts with an @.
type entry struct {
	line   int
	kind   string // in lower case, like the names of fields
	key    string
	fields Fields
	fault  error

	// coauthors holds the repeats of the author field: some publishers give one for each.
	coauthors []string
}

var errUnclosed = errors.New("a brace or quote is never closed")

// A parser reads the fields of one entry.
type parser struct {
	rest   string
	macros map[string]string
	growth *growth
	// escapes makes \{ and \} not count as braces. BibTeX counts them, but
	// some exporters think it does not.
	escapes bool

	field    string // the last one begun
	inValue  bool
	expanded int

	// visit, unless it is nil, gets each field's name and value, and what was left to parse at its name.
	visit func(name, value, from string)
	// Of the last value, afterValue is what follows it, and undefined says that it has a macro of another file.
	afterValue string
	undefined  bool
	afterKey   string
}

func isLetter(c rune) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func isNameByte(c byte) bool { return isLetter(rune(c)) || '0' <= c && c <= '9' }

func isNumber(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// entry parses the entry at the start of p.rest.
func (p *parser) entry() entry {
	open := strings.IndexAny(p.rest, "{(")
	if open < 0 {
		return entry{fault: errUnclosed}
	}
	e := entry{kind: strings.ToLower(strings.TrimSpace(p.rest[1:open])), fields: Fields{}}
	closer := byte('}')
	if p.rest[open] == '(' {
		closer = ')'
	}
	p.rest = p.rest[open+1:]
	switch e.kind {
	case "comment", "preamble":
		_, e.fault = p.delimited(closer)
		return e
	case "string":
	default:
		e.key = p.key(closer)
		p.afterKey = p.rest
	}
	e.fault = p.fields(&e, closer)
	// One brace too many must not lose the fields after it.
	for e.fault == nil && p.moreFields() {
		e.fault = p.fields(&e, closer)
	}
	return e
}

func (p *parser) key(closer byte) string {
	p.skipSpace()
	depth, end := 0, 0
	for ; end < len(p.rest); end++ {
		c := p.rest[end]
		if c == ',' || c == '\n' || c == closer && depth == 0 {
			break
		}
		switch c {
		case '{':
			depth++
		case '}':
			depth--
		case '=':
			if value := strings.TrimLeft(p.rest[end+1:], " \t"); value != "" && (value[0] == '{' || value[0] == '"') {
				end = max(0, strings.LastIndexAny(strings.TrimRight(p.rest[:end], " \t"), " \t"))
				return p.cutKey(end)
			}
		}
	}
	return p.cutKey(end)
}

func (p *parser) cutKey(end int) string {
	key := strings.TrimSpace(p.rest[:end])
	p.rest = p.rest[end:]
	return strings.Clone(key)
}

func (p *parser) moreFields() bool {
	ahead := *p
	ahead.rest = strings.TrimLeft(ahead.rest, " \t\n")
	if !ahead.take(',') {
		return false
	}
	ahead.skipSpace()
	name, ok := ahead.name()
	return ok && !strings.Contains(name, " ")
}

// fields parses fields up to and including closer. Commas may be missing or doubled.
func (p *parser) fields(e *entry, closer byte) error {
	for {
		p.skipSpace()
		switch {
		case p.rest == "":
			return errUnclosed
		case p.take(closer):
			return nil
		case p.take(','):
			continue
		}
		from := p.rest
		name, ok := p.name()
		if !ok {
			if !strings.ContainsAny(p.rest, "=})") {
				return errUnclosed
			}
			found, _, _ := strings.Cut(p.rest, "\n")
			return fmt.Errorf("expected a field but found %.30q; is a brace or quote missing?", found)
		}
		p.field = name
		value, err := p.value(closer)
		if err != nil {
			return err
		}
		if p.visit != nil {
			p.visit(name, value, from)
		}
		switch old := e.fields[name]; {
		case e.kind == "string" || old == "" && (usedFields[name] || optionalFields[name]):
			e.fields[name] = value
		case name == "author" && value != old:
			e.coauthors = append(e.coauthors, value)
		}
	}
}

// name parses a field's name and its equals sign. Web of Science puts spaces in names.
func (p *parser) name() (string, bool) {
	end := strings.IndexAny(p.rest, "=,{}\"@\n")
	if end <= 0 {
		return "", false
	}
	rest, ok := strings.CutPrefix(strings.TrimLeft(p.rest[end:], " \t\n"), "=")
	if !ok {
		return "", false
	}
	name := strings.ToLower(strings.TrimSpace(p.rest[:end]))
	p.rest = rest
	return name, true
}

func (p *parser) value(closer byte) (string, error) {
	var parts []string
	p.undefined = false
	for {
		p.skipSpace()
		var (
			part string
			err  error
		)
		switch {
		case p.take('{'):
			part, err = p.delimited('}')
		case p.take('"'):
			part, err = p.delimited('"')
		default:
			part, err = p.bare(closer)
		}
		if err != nil {
			return "", err
		}
		parts = append(parts, part)
		p.afterValue = p.rest
		p.skipSpace()
		if !p.take('#') {
			return strings.Join(parts, ""), nil
		}
	}
}

// bare parses a number or a macro. A macro that another file defines stands for its name.
func (p *parser) bare(closer byte) (string, error) {
	end := strings.IndexAny(p.rest, ",# \t\n{}\""+string(closer))
	if end < 0 {
		end = len(p.rest)
	}
	name := p.rest[:end]
	p.rest = p.rest[end:]
	text, ok := p.macros[strings.ToLower(name)]
	if !ok {
		p.undefined = p.undefined || name != "" && !isNumber(name)
		return name, nil
	}
	p.growth.added += int64(len(text))
	p.expanded += len(text)
	if p.expanded > maxExpansion {
		return "", errExpansion
	}
	return text, nil
}

// delimited parses up to and including the first closer outside braces.
func (p *parser) delimited(closer byte) (string, error) {
	depth := 0
	for i := 0; i < len(p.rest); i++ {
		switch c := p.rest[i]; {
		case c == closer && depth == 0:
			text := p.rest[:i]
			p.rest = p.rest[i+1:]
			return text, nil
		case c == '\\' && (p.escapes || strings.HasPrefix(p.rest[i+1:], `"`)):
			i++
		case c == '{':
			depth++
			if depth > format.MaxDepth {
				return "", format.ErrTooDeep
			}
		case c == '}' && depth > 0:
			depth--
		}
	}
	p.inValue = true
	return "", errUnclosed
}

func (p *parser) take(c byte) bool {
	if p.rest == "" || p.rest[0] != c {
		return false
	}
	p.rest = p.rest[1:]
	return true
}

// skipSpace also skips comments, which Biber allows between fields.
func (p *parser) skipSpace() {
	for {
		p.rest = strings.TrimLeft(p.rest, " \t\n\u00a0")
		if !p.take('%') {
			return
		}
		_, p.rest, _ = strings.Cut(p.rest, "\n")
	}
}
