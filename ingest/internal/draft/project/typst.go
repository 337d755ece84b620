package project

import (
	"cmp"
	"path"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/prose"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
)

const (
	typstKey = `[\pL\pN_](?:[\pL\pN_:.-]*[\pL\pN_])?`
	// typstValue matches a string, or content with up to one level of brackets in it.
	typstValue = `"(?:[^"\\]|\\.)*"|\[(?:[^\[\]]|\[[^\[\]]*\])*\]`
)

var (
	// typstItem matches the markup of Typst. Raw text, comments and links come first, so that
	// nothing within those is taken for a citation.
	typstItem = lazy.Pattern(`(?m)` + strings.Join([]string{
		"(?P<block>```(?s:.*?)(?:```|\\z))", "`(?P<literal>[^`]*)`", `(?P<literal>https?://[^\s\])"]*[^\s\])".,;])`,
		`//[^\n]*`, `/\*(?s:.*?)(?:\*/|\z)`, `(?P<text>\\.)`,
		`#?\binclude +"(?P<include>[^"\n]+)"`,
		`\bbibliography(?:-file)?(?:\(|: *")(?P<bibliography>[^)\n]*(?:\n[ \t]+[^)\n]*)*)`,
		`#?\bcite\(\s*(?:<|label\(")(?P<cite>[^>"\s]*)(?:>|"\))(?:[^()]*\))?`,
		`<(?P<label>` + typstKey + `)>`,
		`[\pL\pN"]@(?P<attached>` + typstKey + `)`, // an e-mail address, a package or a citation
		`@(?P<cite>` + typstKey + `|\?)(?:\[[^\[\]@]*\])?`,
		`\btitle(?::| =)\s*(?P<title>` + typstValue + `)`, `\b(?P<author>authors?(?::| =))\s*`,
		`(?:#abstract\(?|\babstract(?::| =))\s*(?P<abstract>` + typstValue + `)`,
		`(?P<display>\$\s(?:[^$\n]|\n[^$\n])*\n?\$)`, `\$(?P<maths>[^$\n]+(?:\n[^$\n]+)?)\$`,
		`(?P<heading>^[ \t]*=+ )`, `(?P<block>^[ \t]*(?:\n|[-+/] |\d+\. ))`, `(?P<note>#footnote\[)`, `(?P<code>#)`,
	}, "|"))
	typstStyling   = lazy.Pattern(`\b(?:upright|bold|italic|cal|bb|frak|lr|hat|tilde|overline|arrow)\b|["_^]`)
	typstName      = lazy.Pattern(`\bname: *(` + typstValue + `)`)
	typstText      = lazy.Pattern(`(` + typstValue + `)`)
	typstStatement = lazy.Pattern(`^(?:set|show|let|import|if|for|while|context)\b`)
	typstFileName  = lazy.Pattern(`([^"\n]+\.(?:bib|ya?ml|json))"`)
	typstFull      = lazy.Pattern(`\bfull: *true`)
	typstNoise     = lazy.Pattern(` ?@` + typstKey + `|#footnote\[[^\]]*\]|#[\w.-]+(?:\([^()]*\))?|[\[\]*_]|\\\s`)
)

func (d *draft) readTypst(source string) error {
	d.body.plain = func(b *body, source string) string { return plainMarkdownBody(b, strings.ReplaceAll(source, "~", " ")) }
	r := typstReader{labels: map[string]bool{}}
	if err := d.scan(typstItem(), d.start(), source, r.take); err != nil {
		return err
	}
	// The same @name refers to a figure or a section, if one has that label.
	for _, m := range d.citations {
		if r.labels[m.key] {
			m.doubtful, m.isOpen = true, false
		}
	}
	d.isComplete = len(d.bibliographies) > 0 || d.title != ""
	if !d.isComplete && !d.cites() && d.body.section == "" {
		return ErrNoDraft
	}
	return nil
}

// A typstReader holds what the files of a Typst draft share.
type typstReader struct {
	labels  map[string]bool
	bylines int // how many values named author were read; a template may have empty ones
}

func (r *typstReader) take(s *scan, m match) error {
	switch m.group {
	case "cite":
		s.body.cite(m.Place, []*mention{s.mention(m.Place, m.text, false)}, crossReferenceText)
	case "attached":
		before, address, _ := strings.Cut(m.whole, "@")
		s.body.write(m.Place, before)
		s.body.cite(m.Place, []*mention{s.mention(m.Place, m.text, true)}, "@"+address)
	case "maths":
		s.body.writeAnchor(anchor{Place: m.Place, literal: typstStyling().ReplaceAllLiteralString(m.text, "")})
	case "label":
		r.labels[m.text] = true
	case "title":
		s.title = cmp.Or(s.title, plainTypst(m.text))
	case "author":
		const mostBylines = 10
		if s.authors == nil && r.bylines < mostBylines && strings.IndexAny(m.after, `("[`) == 0 {
			r.bylines++
			s.addAuthors(typstAuthors(m.after[:codeLength(m.after, ",)\n")]))
		}
	case "abstract":
		s.abstract = cmp.Or(s.abstract, plainTypst(m.text))
		s.body.divert(abstractHeading, s.body.abstract)
		defer s.body.resume(abstractHeading)
		return s.scan(typstItem(), m.Place, m.text[1:len(m.text)-1], r.take)
	case "code":
		s.divert(func() int { return expressionLength(m.after) }, discard)
	case "include":
		wanted, folders := s.locateTypst(m.File, m.text)
		if name, source, ok := s.include(m.Place, wanted, folders, ""); ok {
			return s.scan(typstItem(), tex.Place{File: name, Line: 1}, source, r.take)
		}
	case "bibliography":
		s.citesAll = s.citesAll || typstFull().MatchString(m.text)
		for _, file := range typstFileName().FindAllStringSubmatch(m.text, -1) {
			wanted, folders := s.locateTypst(m.File, file[1])
			s.bibliographies = append(s.bibliographies, bibliography{m.Place, wanted, folders})
		}
	}
	return nil
}

// locateTypst returns where a file that another names is looked for. A path that starts with a
// slash is within the project.
func (d *draft) locateTypst(from, wanted string) (name string, folders []string) {
	if relative, ok := strings.CutPrefix(wanted, "/"); ok {
		return relative, []string{".", path.Dir(d.main)}
	}
	return wanted, []string{path.Dir(from)}
}

// expressionLength measures the code after a #. Content in brackets after a call is running text.
func expressionLength(code string) int {
	if typstStatement().MatchString(code) {
		return codeLength(code, "\n")
	}
	name := len(typstFunction().FindString(code))
	if !strings.HasPrefix(code[name:], "(") {
		if strings.HasPrefix(code[name:], "[") {
			return name + 1
		}
		return name
	}
	end := min(name+1+codeLength(code[name+1:], ")")+1, len(code))
	if strings.HasPrefix(code[end:], "[") {
		end++
	}
	return end
}

var typstFunction = lazy.Pattern(`^(?:\w(?:[\w.-]*\w)?)?`)

// codeLength measures code up to the first of the ends that is outside all brackets and strings.
func codeLength(code, ends string) int {
	depth, content := 0, 0 // the open brackets of code, and those of content, where only brackets count
	inString := false
	for i := 0; i < len(code); i++ {
		switch c := code[i]; {
		case c == '\\':
			i++
		case c == '"' && content == 0:
			inString = !inString
		case inString:
		case c == '[':
			content++
		case c == ']' && content > 0:
			content--
		case content > 0:
		case depth == 0 && (c == ']' || strings.IndexByte(ends, c) >= 0):
			return i
		case c == '(', c == '{':
			depth++
		case c == ')', c == '}':
			depth = max(depth-1, 0)
		}
	}
	return len(code)
}

// typstAuthors returns the names in a value: those under "name" if it has any, and else all its texts.
func typstAuthors(value string) []string {
	texts := typstName().FindAllStringSubmatch(value, -1)
	if texts == nil {
		texts = typstText().FindAllStringSubmatch(value, -1)
	}
	var names []string
	for _, text := range texts {
		names = append(names, prose.Byline(plainTypst(text[1]))...)
	}
	return names
}

func plainTypst(value string) string {
	return plainProse(typstNoise().ReplaceAllLiteralString(strings.Trim(value, `"`), ""))
}
