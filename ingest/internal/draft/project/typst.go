package project

import (
	"cmp"
	"path"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
)

const (
	typstKey = `[\pL\pN_](?:[\pL\pN_:.-]*[\pL\pN_])?`
	// typstValue matches a string, or content with up to one level of brackets in it.
	typstValue = `"(?:[^"\\]|\\.)*"|\[(?:[^\[\]]|\[[^\[\]]*\])*\]`
)

var (
	// typstItem matches what a draft is scanned for. The alternatives without a name match
	// code, comments and links, so that nothing within those is taken for a citation.
	typstItem = lazyPattern(strings.Join([]string{
		"```(?s:.*?)(?:```|\\z)", "`[^`]*`", `https?://[^\s\])"]+`, `//[^\n]*`, `/\*(?s:.*?)(?:\*/|\z)`, `\\.`,
		`\binclude +"(?P<include>[^"\n]+)"`,
		`\bbibliography(?:-file)?(?:\(|: *")(?P<bibliography>[^)\n]*(?:\n[ \t]+[^)\n]*)*)`,
		`\bcite\(\s*(?:<|label\(")(?P<cite>[^>"\s]+)`,
		`<(?P<label>` + typstKey + `)>`,
		`[\pL\pN"]@(?P<attached>` + typstKey + `)`, // an e-mail address, a package or a citation
		`@(?P<reference>` + typstKey + `)`,
		`\btitle(?::| =)\s*(?P<title>` + typstValue + `)`,
	}, "|"))
	typstAbstract = lazyPattern(`\babstract(?::| =|\(|)\s*(` + typstValue + `)`)
	typstFileName = lazyPattern(`([^"\n]+\.(?:bib|ya?ml|json))"`)
	typstFull     = lazyPattern(`\bfull: *true`)
	typstNoise    = lazyPattern(` ?@` + typstKey + `|#footnote\[[^\]]*\]|#[\w.-]+(?:\([^()]*\))?|[\[\]*_]|\\\s`)
)

func (d *draft) readTypst(source string) error {
	labels := map[string]bool{}
	d.readTypstFile(d.main, source, labels)
	// The same @name refers to a figure or a section, if one has that label.
	for i, m := range d.citations {
		d.citations[i].doubtful = m.doubtful || labels[m.key]
	}
	d.isComplete = len(d.bibliographies) > 0 || d.title != ""
	if !d.isComplete && !d.cites() {
		return ErrNoDraft
	}
	return nil
}

func (d *draft) readTypstFile(name, source string, labels map[string]bool) {
	// A path that starts with a slash is within the project.
	locate := func(wanted string) (string, []string) {
		if relative, ok := strings.CutPrefix(wanted, "/"); ok {
			return relative, []string{".", path.Dir(d.main)}
		}
		return wanted, []string{path.Dir(name)}
	}
	d.abstract = cmp.Or(d.abstract, plainTypst(firstGroup(typstAbstract(), source)))
	for m := range matches(typstItem(), tex.Place{File: name, Line: 1}, source) {
		switch m.group {
		case "cite", "reference", "attached":
			d.citations = append(d.citations, mention{m.Place, m.text, m.group == "attached"})
		case "label":
			labels[m.text] = true
		case "title":
			d.title = cmp.Or(d.title, plainTypst(m.text))
		case "include":
			wanted, folders := locate(m.text)
			if name, source, ok := d.include(m.Place, wanted, folders, ""); ok {
				d.readTypstFile(name, source, labels)
			}
		case "bibliography":
			d.citesAll = d.citesAll || typstFull().MatchString(m.text)
			for _, file := range typstFileName().FindAllStringSubmatch(m.text, -1) {
				wanted, folders := locate(file[1])
				d.bibliographies = append(d.bibliographies, bibliography{m.Place, wanted, folders})
			}
		}
	}
}

func plainTypst(value string) string {
	return plainProse(typstNoise().ReplaceAllLiteralString(strings.Trim(value, `"`), ""))
}
