package project

import (
	"cmp"
	"html"
	"path"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
)

// markdownKey matches a key as pandoc does: punctuation counts only within it, unless it is in braces.
const markdownKey = `@(?:\{([^{}\s]+)\}|([\pL\pN_]+(?:(?:://|[:.#$%&+?<>~/-])[\pL\pN_]+)*))`

const (
	fenceEnd = "(?s:.*?)(?:^[ \t]*```+|\\z)"
	// texCitation and texMaths match the TeX that Markdown and Org allow in their text.
	texCitation = `\\(?:cite[a-z]*|(?:auto|text|paren)cite)\*?(?:\[[^\[\]\n]*\])*\{(?P<tex>[^{}]*)\}`
	texMaths    = `(?P<text>\\\$)|(?P<display>\$\$(?s:.+?)\$\$|^\\\[(?s:.*?)(?:\\\]|\z))|` +
		`\$(?P<formula>[^\s$@](?:[^$@\n]*(?:\n[^$@\n]+)?\n?[^\s$@])?)\$|` +
		`(?P<environment>\\begin\{)|\\end\{[^{}]*\}|(?P<reference>\\(?:eq|auto|c|C)?ref\{[^{}]*\})`
)

var (
	frontMatter = lazy.Pattern(`\A\s*---[ \t]*\n((?s:.*?)\n)(?:---|\.\.\.)[ \t]*(?:\n|\z)`)

	// markdownItem matches the markup of pandoc, R Markdown, Quarto and MyST. Code, comments and
	// links come first, so that nothing within those is taken for a citation.
	markdownItem = lazy.Pattern(`(?m)` + strings.Join([]string{
		"^[ \t]*```+ *\\{r[^\n]*child *= *(?:c\\()?[\"'](?P<include>[^\"'\n]+)" + fenceEnd,
		"^[ \t]*```+\\{include\\} *(?P<include>[^\n]+)" + fenceEnd,
		"^[ \t]*(?:```|:::)[`:]*\\{bibliography\\}(?P<bibliography>[^\n]*)(?s:.*?)(?:^[ \t]*(?:```+|:::+)|\\z)",
		"(?P<block>^[ \t]*```+\\{(?:note|tip|warning|important|admonition|seealso)\\}[^\n]*)",
		"(?P<block>^[ \t]*```[^`\n]*\n" + fenceEnd + `|^[ \t]*~~~(?s:.*?)(?:^[ \t]*~~~+|\z))`,
		"\\{(?:foot)?cite(?::\\w+)?\\}`(?P<role>[^`]*)`", "(?P<reference>\\{(?:numref|ref|eq|doc)\\}`[^`]*`|\\\\@ref\\([^()]*\\))",
		"``(?P<literal>[^\n]*?)``", "(?:\\{\\w+\\})?`(?P<literal>[^`\n]+)`", `<!--(?s:.*?)(?:-->|\z)`,
		`\]\([^()\s]*(?:\([^()\s]*\)[^()\s]*)*(?: "[^"\n]*")?\)`, `(?P<literal>https?://[^\s\]>]*[^\s\]>.,;)])`, `\[(?P<literal>@[\w-]+)\]\([^()]*\)`,
		`\{\{< *include +"?(?P<include>[^"<>\n]+?)"? *>\}\}`, `\{\{<[^<>]*>\}\}`, `\]?\{(?:[#.][A-Za-z][^{}]*|[a-z-]+="[^{}]*|-)\}`,
		`(?P<heading>^#{1,6} )`, `(?P<underline>^(?:={3,}|-{3,})[ \t]*$)`, `(?P<table>^[ \t|+:]*--+[ :]*[ |+][-=|+: ]*-[|+: ]*$)`,
		`(?P<float>^[ \t]*(?:\||!\[|(?:Table)?: ))`, `(?P<div>^:::+ *\{(?:#(?:fig|tbl|lst)-|figure|table)[^\n]*|<(?:table|figure)\b)`,
		`(?P<indented>^[ \t]*\n(?:    |\t))`, `(?P<blank>^[ \t]*\n)`, `(?P<item>^[ \t]*(?:[-*+]|\d{1,3}[.)]|\[\^[^\[\]\s]+\]:) )`,
		`(?P<block>^(?::::+[^\n]*|\[[^\[\]\n]+\]: [^\n]*|\([\w:-]+\)=$))`, `^[ \t]*>+`, `(?P<note>\^\[)`, `\[\^[^\[\]\s]+\]`,
		texCitation, texMaths, `</?[a-z]+(?: [^<>]*|/)?>`,
		`\[(?P<cites>(?:[^\[\]$` + "`" + `]*[\s;(])?-?@(?:[\pL\pN_{?][^\[\]]*)?)\]`, `(?P<text>[\pL\pN\\]@)`, `(?P<cites>` + markdownKey + `)`,
	}, "|"))
	pandocKey      = lazy.Pattern(`(?:^|[^\pL\pN\\])` + markdownKey)
	divEnd         = lazy.Pattern(`\n:::|</(?:table|figure)>`)
	environmentEnd = lazy.Pattern(`\\end\{`)
	// roleNote matches what MyST allows before and after a key.
	roleNote = lazy.Pattern(`\{[^{}]*\}`)
	// inlineMarkup matches an escaped mark, or the marks of emphasis and links.
	inlineMarkup = lazy.Pattern(`\\[[:punct:]\s]|\[[^\[\]]*\]|[\[\]]|\*+|\b_+|_+\b|~~`)

	plainCitation   = lazy.Pattern(`[{\\](?:foot)?cite|\[(?:[^\[\]\n]*[ ;])?-?` + markdownKey + `[^\[\]]*\](?:[^(]|\z)`)
	draftMarkup     = lazy.Pattern(`\[[^\[\]]*@|\{(?:\{<|cite|footcite|include|bibliography)|\\[a-z]*cite`)
	crossReference  = lazy.Pattern(`^(?i:fig|tbl|sec|eq|lst|thm|lem|cor|prp|cnj|def|exm|exr|sol|rem|alg|tip|nte|wrn|imp|cau)[-:]`)
	abstractSection = lazy.Pattern(`(?im)^#+ *abstract\b[^\n]*\n+((?:[^#\n][^\n]*\n*)+)`)
	firstHeading    = lazy.Pattern(`\A\s*# +([^\n{]+)`)
	markdownNoise   = lazy.Pattern(` ?\[[^\[\]]*@[^\[\]]*\]|\^\[[^\]]*\]|\]\([^)]*\)|[\[*` + "`" + `]`)
)

func isBookSettings(name string) bool {
	stem := withoutExtension(path.Base(name))
	return slices.Contains([]string{"_quarto", "_bookdown", "_toc", "myst"}, stem) && (extension(name) == ".yml" || extension(name) == ".yaml")
}

// readMarkdown reads a file for pandoc, R Markdown or Quarto. Without a sign of that, it is a reading list.
func (d *draft) readMarkdown(source string) error {
	hasFrontMatter := frontMatter().MatchString(source)
	if err := d.readSharedSettings(); err != nil {
		return err
	}
	shared := d.bibliographies
	d.bibliographies = nil
	// A long list of references is spared the scan.
	hasMarkup := strings.ContainsAny(source, "@{") && (len(shared) > 0 || draftMarkup().MatchString(source))
	if !hasFrontMatter && !hasMarkup {
		return ErrNoDraft
	}
	if err := d.readMarkdownFile(d.main, source); err != nil {
		return err
	}
	if err := d.readRestOfBook(source); err != nil {
		return err
	}
	namesBibliography := len(d.bibliographies) > 0
	d.bibliographies = append(d.bibliographies, shared...)
	ext := extension(d.main)
	// A bare @name may be somebody's handle, unless there is a bibliography to look it up in.
	hasBibliography := len(d.bibliographies) > 0 || len(d.inline) > 0
	hasCitations := d.cites() && (hasBibliography || plainCitation().MatchString(source)) || strings.Contains(source, "[@?]")
	isPaper := hasFrontMatter && (ext == ".qmd" || ext == ".rmd" || d.abstract != "") && (d.cites() || !list.HasTypedList([]byte(source)))
	d.isComplete = namesBibliography || hasCitations || isPaper
	if !d.isComplete {
		return ErrNoDraft
	}
	return nil
}

// readSharedSettings reads the settings that Quarto and MyST apply to all files in and below their folder.
func (d *draft) readSharedSettings() error {
	for folder := path.Dir(d.main); ; folder = path.Dir(folder) {
		for _, base := range [...]string{"_metadata.yml", "_quarto.yml", "_quarto.yaml", "myst.yml", "_config.yml"} {
			name := path.Join(folder, base)
			if source, err := d.files.read(name); err == nil {
				if err := d.addBibliographies(name, readSettings(source, 1)); err != nil {
					return err
				}
			}
		}
		if folder == path.Dir(folder) {
			return nil
		}
	}
}

// readRestOfBook reads the other chapters, if the main file is the index of a book.
func (d *draft) readRestOfBook(index string) error {
	if withoutExtension(path.Base(d.main)) != "index" {
		return nil
	}
	for _, base := range [...]string{"_bookdown.yml", "_quarto.yml", "_quarto.yaml"} {
		source, err := d.files.read(path.Join(path.Dir(d.main), base))
		if err == nil && (base == "_bookdown.yml" || readSettings(source, 1)["book"].text != "") {
			return d.readBook(source)
		}
	}
	if strings.Contains(index, "bookdown_site") {
		return d.readBook("")
	}
	return nil
}

// readBook reads the files of a Quarto, bookdown or MyST project: those that it lists, or else all.
func (d *draft) readBook(source string) error {
	s := readSettings(source, 1)
	if err := d.addBibliographies(d.main, s); err != nil {
		return err
	}
	d.title = cmp.Or(plainMarkdown(cmp.Or(s.text("book", "title"), s.text("title", ""))), d.title)
	d.abstract = cmp.Or(plainMarkdown(cmp.Or(s.text("book", "abstract"), s.text("abstract", ""))), d.abstract)
	d.addAuthors(s.authors())
	var chapters []string
	for _, key := range [...]string{"book", "manuscript", "rmd_files", "project"} {
		values, err := s.values(key, "")
		if err != nil {
			return err
		}
		chapters = append(chapters, slices.DeleteFunc(values, func(name string) bool { return !isChapter(name) || strings.ContainsAny(name, "*!") })...)
	}
	folder := path.Dir(d.main)
	if len(chapters) == 0 {
		for _, name := range d.files.list() {
			relative, within := strings.CutPrefix(name, folder+"/")
			if (within || folder == ".") && isChapter(name) && !strings.Contains("/"+relative, "/_") {
				chapters = append(chapters, relative)
			}
		}
		if at := slices.IndexFunc(chapters, func(name string) bool { return withoutExtension(name) == "index" }); at > 0 {
			chapters = slices.Insert(chapters, 0, chapters[at])
		}
	}
	d.isComplete = true
	for _, chapter := range chapters {
		if err := d.includeMarkdown(d.start(), chapter); err != nil {
			return err
		}
	}
	return d.readSharedSettings()
}

func isChapter(name string) bool {
	ext := extension(name)
	return (ext == ".qmd" || ext == ".rmd" || ext == ".md") && !isReadme(name)
}

func (d *draft) includeMarkdown(at tex.Place, wanted string) error {
	name, source, ok := d.include(at, wanted, []string{path.Dir(at.File), path.Dir(d.main), "."}, "")
	if !ok {
		return nil
	}
	return d.readMarkdownFile(name, source)
}

func (d *draft) addBibliographies(file string, s settings) error {
	for _, where := range [...]struct{ key, field string }{{"bibliography", ""}, {"bibtex_bibfiles", ""}, {"project", "bibliography"}} {
		names, err := s.values(where.key, where.field)
		if err != nil {
			return err
		}
		for _, name := range names {
			at := tex.Place{File: file, Line: s[where.key].line}
			d.bibliographies = append(d.bibliographies, bibliography{at, name, []string{path.Dir(file), "."}})
		}
	}
	return nil
}

func (d *draft) readMarkdownFile(name, source string) error {
	body := source
	s := settings{}
	if at := frontMatter().FindStringSubmatchIndex(source); at != nil {
		s = readSettings(source[at[2]:at[3]], 1+strings.Count(source[:at[2]], "\n"))
		body = source[at[1]:]
	}
	if err := d.addBibliographies(name, s); err != nil {
		return err
	}
	if references, ok := s["references"]; ok {
		d.inline = append(d.inline, tex.Embedded{Place: tex.Place{File: name, Line: references.line}, Text: references.text})
	}
	d.title = cmp.Or(d.title, plainMarkdown(cmp.Or(s.text("title", ""), firstGroup(firstHeading(), body))))
	d.abstract = cmp.Or(d.abstract, plainMarkdown(cmp.Or(s.text("abstract", ""), firstGroup(abstractSection(), body))))
	d.citesAll = d.citesAll || strings.Contains(s["nocite"].text, "@*")
	if d.authors == nil {
		d.addAuthors(s.authors())
	}
	d.body.plain = plainMarkdownBody
	if abstract := s["abstract"]; abstract.text != "" {
		outer := d.body.section
		d.body.heading(abstractHeading)
		if err := d.scanMarkdown(tex.Place{File: name, Line: abstract.line}, abstract.unindented()); err != nil {
			return err
		}
		d.body.section = outer
	}
	bodyLine := 1 + strings.Count(source[:len(source)-len(body)], "\n")
	if err := d.scanMarkdown(tex.Place{File: name, Line: bodyLine}, body); err != nil {
		return err
	}
	d.addPandocKeys(tex.Place{File: name, Line: s["nocite"].line}, s["nocite"].text)
	return nil
}

func (d *draft) scanMarkdown(start tex.Place, text string) error {
	return d.scan(markdownItem(), start, text, takeMarkdown)
}

func takeMarkdown(s *scan, m match) error {
	b := &s.body
	switch m.group {
	case "cites":
		b.cite(m.Place, s.addPandocKeys(m.Place, m.text), crossReferenceText)
	case "tex", "role":
		b.cite(m.Place, s.addKeys(m.Place, roleNote().ReplaceAllLiteralString(m.text, ""), false), "")
	case "bibliography":
		s.citesAll = s.citesAll || strings.Contains(m.whole, ":all:")
		for name := range strings.FieldsSeq(m.text) {
			s.bibliographies = append(s.bibliographies, bibliography{m.Place, name, []string{path.Dir(m.File), "."}})
		}
	case "include":
		return s.includeMarkdown(m.Place, strings.TrimSpace(m.text))
	case "blank", "item":
		s.inList = m.group == "item" || s.inList && strings.IndexAny(m.after[:min(len(m.after), 1)], " \t\n") == 0
		b.endParagraph()
	case "indented":
		b.endParagraph()
		if !s.inList { // code
			s.divertTo(paragraphEnd(), m, discard)
		}
	case "underline":
		if title := b.takeBack(); strings.TrimSpace(title) != "" {
			b.heading(title)
		}
	case "table": // the rule under its first row
		b.takeBack()
		s.divertTo(paragraphEnd(), m, discard)
	case "div":
		s.divertTo(divEnd(), m, discard)
	case "environment":
		s.divertTo(environmentEnd(), m, func(string) { b.write(m.Place, displayedFormula) })
	}
	return nil
}

// addPandocKeys notes the citation of each @key in a text.
func (d *draft) addPandocKeys(at tex.Place, text string) (mentions []*mention) {
	for _, found := range pandocKey().FindAllStringSubmatch(text, -1) {
		key := found[1] + found[2]
		mentions = append(mentions, d.mention(at, key, crossReference().MatchString(key)))
	}
	return mentions
}

// plainMarkdownBody is the body's plain for Markdown, Org and Typst. Brackets stay only in pairs: a
// scan has taken one of those around a link or a note.
func plainMarkdownBody(_ *body, source string) string {
	return looseStop().ReplaceAllString(dashes.Replace(html.UnescapeString(withoutInlineMarkup(source))), "$1$2")
}

var dashes = strings.NewReplacer("---", "—", "--", "–")

func withoutInlineMarkup(source string) string {
	return inlineMarkup().ReplaceAllStringFunc(source, func(mark string) string {
		switch {
		case mark[0] == '\\':
			return mark[1:]
		case len(mark) > 1 && mark[0] == '[':
			return "[" + withoutInlineMarkup(mark[1:len(mark)-1]) + "]"
		}
		return ""
	})
}

func plainMarkdown(text string) string {
	return plainProse(markdownNoise().ReplaceAllLiteralString(text, ""))
}
