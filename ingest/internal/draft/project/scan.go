package project

import (
	"regexp"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
)

// firstGroup returns the first group of the first match of pattern, if there is one.
func firstGroup(pattern *regexp.Regexp, text string) string {
	if m := pattern.FindStringSubmatch(text); m != nil {
		return m[1]
	}
	return ""
}

// A match is one piece of markup in Markdown, Org or Typst.
type match struct {
	tex.Place
	group, text string // the first named group that it fills, if any
	whole       string
	after       string // the rest of the text
}

// A scan reads a text in Markdown, Org or Typst. One pattern matches all the markup of the
// language, and what lies between the matches is running text.
type scan struct {
	*draft
	diverted int  // how many bytes the open diversion has left, from the end of the last match; -1 if there is none
	inList   bool // so an indented paragraph is no code
}

// scanned is the name of a scan's diversions.
const scanned = "scanned"

// scan reads a text that starts at a place. A match without a named group is dropped. The
// groups that all languages share are handled here, and the others by take.
func (d *draft) scan(pattern *regexp.Regexp, at tex.Place, text string, take func(*scan, match) error) error {
	s := &scan{draft: d, diverted: -1}
	done := 0
	// advance passes over the text up to end, and adds it to the body if it is running text.
	advance := func(end int, isText bool) {
		if isText {
			d.body.write(at, text[done:end])
		}
		at.Line += strings.Count(text[done:end], "\n")
		if s.diverted >= 0 {
			s.diverted = max(s.diverted-(end-done), 0)
		}
		if s.diverted == 0 {
			d.body.resume(scanned)
			s.diverted = -1
		}
		done = end
	}
	writeUpTo := func(end int) {
		if s.diverted >= 0 {
			advance(min(end, done+s.diverted), true)
		}
		advance(end, true)
	}
	for _, found := range pattern.FindAllStringSubmatchIndex(text, -1) {
		writeUpTo(found[0])
		m := match{Place: at, whole: text[found[0]:found[1]], after: text[found[1]:]}
		for i, group := range pattern.SubexpNames() {
			if group != "" && found[2*i] >= 0 && m.group == "" {
				m.group, m.text = group, text[found[2*i]:found[2*i+1]]
			}
		}
		advance(found[1], false)
		if !s.takeShared(m) {
			if err := take(s, m); err != nil {
				return err
			}
		}
	}
	writeUpTo(len(text))
	d.body.endParagraph()
	return nil
}

var (
	lineEnd      = lazy.Pattern(`\n`)
	paragraphEnd = lazy.Pattern(`\n[ \t]*\n`)
)

func (s *scan) takeShared(m match) bool {
	b := &s.body
	switch m.group {
	case "text":
		b.write(m.Place, m.whole)
	case "literal":
		b.writeAnchor(anchor{Place: m.Place, literal: m.text})
	case "formula":
		b.writeAnchor(anchor{Place: m.Place, literal: plainFormula("$" + m.text + "$")})
	case "display":
		b.write(m.Place, displayedFormula)
	case "reference":
		b.write(m.Place, crossReferenceText)
	case "block":
		b.endParagraph()
	case "heading":
		s.divertTo(lineEnd(), m, b.heading)
	case "float":
		s.divertTo(paragraphEnd(), m, discard)
	case "note":
		s.divert(closingBracket(m.after), b.note)
	default:
		return false
	}
	return true
}

// divert diverts as many bytes after the match as length says. Diversions do not nest, so that no
// text is measured twice.
func (s *scan) divert(length func() int, take func(source string)) {
	if s.diverted < 0 {
		s.diverted = length()
		s.body.divert(scanned, take)
	}
}

// divertTo diverts the text from a match up to the next match of end.
func (s *scan) divertTo(end *regexp.Regexp, m match, take func(source string)) {
	s.divert(func() int {
		if at := end.FindStringIndex(m.after); at != nil {
			return at[0]
		}
		return len(m.after)
	}, take)
}

// closingBracket measures text up to and with the bracket that closes one just before it, within the paragraph.
func closingBracket(text string) func() int {
	return func() int {
		depth := 1
		for i := range len(text) {
			switch text[i] {
			case '[':
				depth++
			case ']':
				depth--
			}
			if depth == 0 || strings.HasPrefix(text[i:], "\n\n") {
				return i + 1
			}
		}
		return len(text)
	}
}
