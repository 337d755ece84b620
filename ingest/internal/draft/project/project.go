// Package project reads a draft in LaTeX, Markdown, Org or Typst, and the works that it cites.
//
// A reader for each language collects the draft's text, its citation keys and the names of its
// bibliographies. The keys are then looked up in those.
package project

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/citewalk/citewalk/ingest/internal/draft/bbl"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
)

// ErrNoDraft says that the input is to be read in the ordinary way. Nothing has been sent to a sink.
var ErrNoDraft = errors.New("there is no draft")

// A Project is a set of files that may hold a draft.
type Project struct {
	Files *Files
	// Detect returns the format of a file that starts with head.
	Detect func(name string, head []byte) (*format.Format, error)
	// Sink returns the sink for what is found in a file.
	Sink func(file string) format.DraftSink
}

// A draft is what a main file and the files that it includes say.
type draft struct {
	files *Files
	main  string

	title, abstract string
	authors         []string
	body            body
	citations       []*mention
	aliases         aliases
	citesAll        bool
	bibliographies  []bibliography
	inline          []tex.Embedded // bibliographies within the front matter
	printed         []*bbl.Item    // the references that are written out
	hasList         bool           // there is such a list, if only an empty one
	faults          []*bbl.Item    // the files that could not be included
	included        map[string]bool

	isComplete  bool // it is a document, not just a part of one
	isFigure    bool
	hasSiblings bool         // other projects stand beside its own
	scanner     *tex.Scanner // with the macros of a draft in TeX
}

// A mention is one citation of a key.
type mention struct {
	tex.Place
	key string
	// doubtful says that it may be no citation at all, so it counts only if the key exists.
	doubtful bool
	isOpen   bool // it is a placeholder
}

// placeholder matches what authors type in place of a key that they do not have yet.
var placeholder = lazy.Pattern(`(?i)^(?:\W*|(?:todo|tbd|fixme)(?:\W.*)?|x{2,}|(?:add|need)?[-_]?(?:refs?|references?|cite|citations?)(?:[-_]?needed)?\W*)$|\?|\s`)

// mention notes a citation of a key. A placeholder counts only if an entry has it for its key.
func (d *draft) mention(at tex.Place, key string, doubtful bool) *mention {
	m := &mention{Place: at, key: key, doubtful: doubtful}
	if !doubtful && placeholder().MatchString(key) {
		m.doubtful, m.isOpen = true, true
	}
	d.citations = append(d.citations, m)
	return m
}

// A bibliography is a file of references that a draft names.
type bibliography struct {
	tex.Place        // where it is named
	wanted    string // as it is named
	folders   []string
}

func newDraft(files *Files, main string) *draft {
	return &draft{files: files, main: main, aliases: aliases{}, included: map[string]bool{main: true}}
}

// start returns the first line of the main file, for what has no place of its own.
func (d *draft) start() tex.Place { return tex.Place{File: d.main, Line: 1} }

// include returns the name and text of a file, unless it was included before or cannot be.
// The latter is noted as a fault.
func (d *draft) include(at tex.Place, wanted string, folders []string, suffixes ...string) (name, source string, ok bool) {
	name, err := d.files.find(wanted, folders, suffixes...)
	if err == nil && d.included[name] {
		return "", "", false
	}
	if err == nil {
		d.included[name] = true
		source, err = d.files.read(name)
	}
	if err != nil {
		d.faults = append(d.faults, &bbl.Item{Place: at, Err: fmt.Errorf("the included file %.200q %w", wanted, err)})
	}
	return name, source, err == nil
}

// cites reports whether the draft has anything to look up or to list.
func (d *draft) cites() bool {
	return d.citesAll || len(d.printed) > 0 || slices.ContainsFunc(d.citations, func(m *mention) bool { return !m.doubtful })
}

// ReadFile reads the draft whose main file has that name.
func (p *Project) ReadFile(ctx context.Context, main string) error {
	p.Files.shallow = true
	d, err := p.readDraft(ctx, main)
	if err != nil {
		return err
	}
	items, err := p.resolve(d)
	if err != nil {
		return err
	}
	return p.send(&manuscript{draft: d}, items)
}
