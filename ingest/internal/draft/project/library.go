package project

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/bbl"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/source/bibtex"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
	"github.com/citewalk/citewalk/ingest/record"
)

// A library holds the entries of a draft's bibliography files. It is the sink of their readers.
type library struct {
	items   []*bbl.Item
	faults  []*bbl.Item // of whole files
	names   []string    // of the files that were read
	aliases aliases
	parts   []part // of the text being read
}

// A part is one file within a text that joins several.
type part struct {
	tex.Embedded
	start int // its first line in the joined text
}

// place returns where a line of the joined text came from.
func (l *library) place(line int) tex.Place {
	after, _ := slices.BinarySearchFunc(l.parts, line+1, func(p part, line int) int { return cmp.Compare(p.start, line) })
	p := l.parts[max(after-1, 0)]
	return tex.Place{File: p.File, Line: p.Line + line - p.start}
}

// Record implements format.Sink.
func (l *library) Record(line int, r *record.Record) error {
	l.items = append(l.items, &bbl.Item{Place: l.place(line), Key: r.Key, Works: []*record.Record{r}})
	return nil
}

// Skip implements format.Sink.
func (l *library) Skip(line int, key string, cause error) error {
	l.items = append(l.items, &bbl.Item{Place: l.place(line), Key: key, Err: cause})
	return nil
}

// Ignore implements format.Sink.
func (l *library) Ignore(string) {}

// Alias implements bibtex.AliasSink.
func (l *library) Alias(alias, key string) { l.aliases[alias] = append(l.aliases[alias], key) }

// read reads files of one format as one text, so that BibTeX's @string and crossref reach across them.
func (l *library) read(f *format.Format, files ...tex.Embedded) {
	var joined strings.Builder
	l.parts = nil
	line := 1
	for _, file := range files {
		l.parts = append(l.parts, part{file, line})
		joined.WriteString(file.Text + "\n")
		line += strings.Count(file.Text, "\n") + 1
	}
	if err := f.Read(strings.NewReader(joined.String()), l); err != nil {
		l.faults = append(l.faults, &bbl.Item{Place: files[len(files)-1].Place, Err: err})
	}
}

// readLibrary reads the bibliographies that a draft names.
func (p *Project) readLibrary(d *draft, bibliographies []bibliography) *library {
	l := &library{aliases: d.aliases}
	var bibFiles []tex.Embedded
	seen := map[tex.Place]bool{}
	for _, b := range bibliographies {
		file, err := d.openBibliography(b, seen)
		if err != nil {
			l.faults = append(l.faults, &bbl.Item{Place: b.Place, Err: fmt.Errorf("the bibliography %.200q %w", b.wanted, err)})
			continue
		}
		if strings.TrimSpace(file.Text) == "" {
			continue
		}
		l.names = append(l.names, path.Base(b.wanted))
		switch f, err := p.Detect(b.wanted, headOf(file.Text)); {
		case extension(b.wanted) == ".bib", err == nil && f.Name == bibtex.Format.Name:
			bibFiles = append(bibFiles, file)
		case err != nil:
			l.faults = append(l.faults, &bbl.Item{Place: file.Place, Err: err})
		default:
			l.read(f, file)
		}
	}
	for _, file := range d.inline {
		if f, err := p.Detect(file.File, headOf(file.Text)); err == nil {
			l.read(f, file)
		}
	}
	if len(bibFiles) > 0 {
		l.read(&bibtex.Format, bibFiles...)
	}
	return l
}

// openBibliography returns a bibliography file. Its text is empty if it is among those seen.
func (d *draft) openBibliography(b bibliography, seen map[tex.Place]bool) (tex.Embedded, error) {
	if d.scanner != nil {
		file, ok := d.scanner.Embedded[b.wanted]
		if !ok && b.wanted == withoutExtension(path.Base(d.main))+".bib" {
			file, ok = d.scanner.Embedded[`\jobname.bib`]
		}
		if ok {
			if seen[file.Place] {
				file.Text = ""
			}
			seen[file.Place] = true
			return file, nil
		}
	}
	name, err := d.files.find(b.wanted, b.folders, "")
	if err != nil {
		// The path may be of the author's machine, with a copy of the file in the project.
		names := d.files.list()
		at := slices.IndexFunc(names, func(name string) bool {
			return path.Base(name) == path.Base(b.wanted) && (!d.hasSiblings || areNested(name, d.main))
		})
		if at < 0 {
			return tex.Embedded{}, err
		}
		name = names[at]
	}
	file := tex.Embedded{Place: tex.Place{File: name, Line: 1}}
	if seen[file.Place] {
		return file, nil
	}
	seen[file.Place] = true
	file.Text, err = d.files.read(name)
	return file, err
}

// neighbours returns the files with that extension in the folder of the main file.
func (d *draft) neighbours(ext string) []string {
	var names []string
	for _, name := range d.files.list() {
		if extension(name) == ext && path.Dir(name) == path.Dir(d.main) {
			names = append(names, name)
		}
	}
	return names
}
