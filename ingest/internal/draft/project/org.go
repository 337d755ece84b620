package project

import (
	"cmp"
	"path"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/prose"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
)

var (
	orgItem = lazy.Pattern(`(?mi)` + strings.Join([]string{
		`(?P<block>^[ \t]*#\+begin_(?:src|example|comment|export)(?s:.*?)(?:^[ \t]*#\+end_\w+|\z))`,
		`^[ \t]*#\+(?P<keyword>(?:title|author|bibliography|include):[^\n]*)`,
		`^(?P<keyword>bibliography:[^\n]*)`, // org-ref's
		`^[ \t]*#\+(?P<abstract>begin|end)_abstract`,
		`(?P<float>^[ \t]*(?:#\+caption:|\|))`,
		`(?P<block>^[ \t]*(?:\n|#\+[^\n]*|:[\w-]*:[^\n]*|: [^\n]*|(?:[-+]|\d+[.)]) )|^\[fn:[\w-]+\])`,
		`^[ \t]*#(?: [^\n]*)?$`, `(?P<heading>^\*+ )`,
		`\[(?P<cites>(?:no)?cite(?:/[\w/-]*)?:[^\[\]]*)\]`,
		`\[\[[a-z]*cite[a-z]*\*?:(?P<keys>[^\[\]]*)\](?:\[[^\[\]]*\])?\]`, `\b[a-z]*cite[a-z]*:(?P<keys>&?\w(?:[\w:&,;-]*\w)?)`,
		`\\\((?P<formula>(?s:.*?))(?:\\\)|\z)`, `(?P<display>\\\[(?s:.*?)(?:\\\]|\z))`, `<<[^<>\n]*>>`,
		texCitation, texMaths, `(?P<note>\[fn:[\w-]*:)`, `\[fn:[\w-]+\]`,
		`\[\[[^\[\]]*\]\[`, `(?P<reference>\[\[[^\[\]]*\]\])`, `\B[=~](?P<literal>[^\s=~](?:[^\n=~]*[^\s=~])?)[=~]\B`,
	}, "|"))
	// orgEmphasis matches the slashes around italics.
	orgEmphasis = lazy.Pattern(`\B/([^\s/](?:[^/]*[^\s/])?)/\B`)
)

// readOrg reads a file of Org mode. Without a citation or a bibliography, it is a reading list.
func (d *draft) readOrg(source string) error {
	d.body.plain = func(b *body, source string) string {
		return plainMarkdownBody(b, orgEmphasis().ReplaceAllString(source, "$1"))
	}
	if err := d.scan(orgItem(), d.start(), source, takeOrg); err != nil {
		return err
	}
	d.isComplete = len(d.bibliographies) > 0 || d.cites()
	if !d.isComplete {
		return ErrNoDraft
	}
	return nil
}

func takeOrg(s *scan, m match) error {
	switch m.group {
	case "keyword":
		return s.readOrgKeyword(m)
	case "abstract":
		s.body.heading("")
		if strings.EqualFold(m.text, "begin") {
			s.body.heading(abstractHeading)
		}
	case "cites":
		s.citesAll = s.citesAll || strings.Contains(m.text, "@*")
		mentions := s.addPandocKeys(m.Place, m.text)
		if style, _, _ := strings.Cut(m.text, ":"); style != "cite/n" && style != "cite/nocite" {
			s.body.cite(m.Place, mentions, crossReferenceText)
		}
	case "keys":
		keys := strings.NewReplacer("&", "", ";", ",").Replace(m.text)
		s.body.cite(m.Place, s.addKeys(m.Place, keys, false), "")
	default:
		return takeMarkdown(s, m)
	}
	return nil
}

func (s *scan) readOrgKeyword(m match) error {
	keyword, value, _ := strings.Cut(m.text, ":")
	value = strings.TrimSpace(value)
	folders := []string{path.Dir(m.File), "."}
	switch strings.ToLower(keyword) {
	case "title":
		s.title = cmp.Or(s.title, plainMarkdown(value))
	case "author":
		s.addAuthors(prose.Byline(plainMarkdown(value)))
	case "bibliography":
		for name := range strings.SplitSeq(value, ",") {
			s.bibliographies = append(s.bibliographies, bibliography{m.Place, strings.Trim(name, `" `), folders})
		}
	case "include":
		wanted, _, _ := strings.Cut(strings.TrimPrefix(value, `"`), `"`)
		if extension(wanted) != ".org" { // code, or a part of a file
			return nil
		}
		if name, source, ok := s.include(m.Place, wanted, folders, ""); ok {
			return s.scan(orgItem(), tex.Place{File: name, Line: 1}, source, takeOrg)
		}
	}
	return nil
}
