package project

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
)

// markdownKey matches a key as pandoc does: punctuation counts only within it, unless it is in braces.
const markdownKey = `@(?:\{([^{}\s]+)\}|([\pL\pN_]+(?:[:.#$%&+?<>~/-][\pL\pN_]+)*))`

var (
	frontMatter = regexp.MustCompile(`\A\s*---[ \t]*\n((?s:.*?)\n)(?:---|\.\.\.)[ \t]*(?:\n|\z)`)

	// markdownItem matches what a draft is scanned for. The alternatives without a name match
	// code, comments and links, so that nothing within those is taken for a citation.
	markdownItem = lazyPattern(`(?m)` + strings.Join([]string{
		"^[ \t]*```+ *\\{r[^\n]*child *= *(?:c\\()?[\"'](?P<child>[^\"'\n]+)(?s:.*?)(?:^[ \t]*```+|\\z)",
		"^[ \t]*```[^`\n]*\n(?s:.*?)(?:^[ \t]*```+|\\z)", `^[ \t]*~~~(?s:.*?)(?:^[ \t]*~~~+|\z)`, "``[^\n]*?``", "`[^`\n]+`",
		`<!--(?s:.*?)(?:-->|\z)`, `https?://[^\s\]]+`, `\[@[\w-]+\]\(`,
		`\{\{< *include +"?(?P<include>[^"<>\n]+?)"? *>\}\}`,
		`\\(?:cite[a-z]*|(?:auto|text|paren)cite)\*?(?:\[[^\[\]\n]*\])*\{(?P<tex>[^{}]+)\}`,
		`[\pL\pN\\]@`, `(?P<cite>` + markdownKey + `)`,
	}, "|"))

	bracketedCitation = lazyPattern(`\[(?:[^\[\]\n]*[ ;])?-?` + markdownKey + `[^\[\]]*\](?:[^(]|\z)`)
	crossReference    = lazyPattern(`^(?i:fig|tbl|sec|eq|lst|thm|lem|cor|prp|cnj|def|exm|exr|sol|rem|alg|tip|nte|wrn|imp|cau)[-:]`)
	abstractSection   = lazyPattern(`(?im)^#+ *abstract\b[^\n]*\n+((?:[^#\n][^\n]*\n*)+)`)
	firstHeading      = lazyPattern(`\A\s*# +([^\n{]+)`)
	markdownNoise     = lazyPattern(` ?\[[^\[\]]*@[^\[\]]*\]|\^\[[^\]]*\]|\]\([^)]*\)|[\[*` + "`" + `]`)
)

func isBookSettings(name string) bool {
	stem := withoutExtension(path.Base(name))
	return (stem == "_quarto" || stem == "_bookdown") && (extension(name) == ".yml" || extension(name) == ".yaml")
}

// readMarkdown reads a file for pandoc, R Markdown or Quarto. Without a sign of that, it is a reading list.
func (d *draft) readMarkdown(source string) error {
	hasFrontMatter := frontMatter.MatchString(source)
	if !hasFrontMatter && !strings.Contains(source, "@") && !strings.Contains(source, "{{<") {
		return ErrNoDraft
	}
	if err := d.readMarkdownFile(d.main, source); err != nil {
		return err
	}
	namesBibliography := len(d.bibliographies) > 0
	if err := d.readSharedSettings(); err != nil {
		return err
	}
	ext := extension(d.main)
	// A bare @name may be somebody's handle, unless there is a bibliography to look it up in.
	hasBibliography := len(d.bibliographies) > 0 || len(d.inline) > 0
	hasCitations := d.cites() && (hasBibliography || bracketedCitation().MatchString(source))
	isPaper := hasFrontMatter && (ext == ".qmd" || ext == ".rmd" || d.abstract != "")
	d.isComplete = namesBibliography || hasCitations || isPaper
	if !d.isComplete {
		return ErrNoDraft
	}
	return nil
}

// readSharedSettings reads the settings that Quarto applies to all files in and below their folder.
func (d *draft) readSharedSettings() error {
	for folder := path.Dir(d.main); ; folder = path.Dir(folder) {
		for _, base := range [...]string{"_metadata.yml", "_quarto.yml", "_quarto.yaml"} {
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

// readBook reads the files of a Quarto or bookdown project: those that it lists, or else all.
func (d *draft) readBook(source string) error {
	s := readSettings(source, 1)
	if err := d.addBibliographies(d.main, s); err != nil {
		return err
	}
	d.title = plainMarkdown(cmp.Or(s.text("book", "title"), s.text("title", "")))
	d.abstract = plainMarkdown(cmp.Or(s.text("book", "abstract"), s.text("abstract", "")))
	var chapters []string
	for _, key := range [...]string{"book", "manuscript", "rmd_files"} {
		values, err := s.values(key, "")
		if err != nil {
			return err
		}
		chapters = append(chapters, slices.DeleteFunc(values, func(name string) bool { return !isChapter(name) })...)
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
	return nil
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
	names, err := s.values("bibliography", "")
	for _, name := range names {
		at := tex.Place{File: file, Line: s["bibliography"].line}
		d.bibliographies = append(d.bibliographies, bibliography{at, name, []string{path.Dir(file), "."}})
	}
	return err
}

func (d *draft) readMarkdownFile(name, source string) error {
	body := source
	s := settings{}
	if at := frontMatter.FindStringSubmatchIndex(source); at != nil {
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
	bodyLine := 1 + strings.Count(source[:len(source)-len(body)], "\n")
	for _, passage := range [...]setting{s["abstract"], {bodyLine, body}, s["nocite"]} {
		if err := d.scanMarkdown(tex.Place{File: name, Line: passage.line}, passage.text); err != nil {
			return err
		}
	}
	return nil
}

func (d *draft) scanMarkdown(start tex.Place, text string) error {
	for m := range matches(markdownItem(), start, text) {
		switch m.group {
		case "cite":
			key := strings.Trim(m.text, "@{}")
			d.citations = append(d.citations, mention{m.Place, key, crossReference().MatchString(key)})
		case "tex":
			d.addKeys(m.Place, m.text, false)
		case "include", "child":
			if err := d.includeMarkdown(m.Place, m.text); err != nil {
				return err
			}
		}
	}
	return nil
}

func plainMarkdown(text string) string {
	return plainProse(markdownNoise().ReplaceAllLiteralString(text, ""))
}
