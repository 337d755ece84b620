// Package project reads a draft in LaTeX, Markdown or Typst for the works that it cites.
//
// A reader for each language collects the draft's citation keys and the names of its
// bibliographies. The keys are then looked up in those.
package project

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/bbl"
	"github.com/citewalk/citewalk/ingest/internal/format"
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
	citations       []mention
	citesAll        bool
	bibliographies  []bibliography
	inline          []tex.Embedded // bibliographies within the front matter
	printed         []*bbl.Item    // the references that are written out
	hasList         bool           // there is such a list, if only an empty one
	faults          []*bbl.Item    // the files that could not be included
	included        map[string]bool

	isComplete bool         // it is a document, not just a part of one
	scanner    *tex.Scanner // with the macros of a draft in TeX
}

// A mention is one citation of a key.
type mention struct {
	tex.Place
	key string
	// doubtful says that it may be no citation at all, so it counts only if the key exists.
	doubtful bool
}

// A bibliography is a file of references that a draft names.
type bibliography struct {
	tex.Place        // where it is named
	wanted    string // as it is named
	folders   []string
}

func newDraft(files *Files, main string) *draft {
	return &draft{files: files, main: main, included: map[string]bool{main: true}}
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
	return d.citesAll || len(d.printed) > 0 || slices.ContainsFunc(d.citations, func(m mention) bool { return !m.doubtful })
}

// ReadFile reads the draft whose main file has that name.
func (p *Project) ReadFile(ctx context.Context, main string) error {
	p.Files.shallow = true
	d, err := p.readDraft(ctx, main)
	if err != nil {
		return err
	}
	return p.send(d, nil)
}

// ReadAll finds the main file, and reads its draft together with any supplements.
func (p *Project) ReadAll(ctx context.Context) error {
	drafts, err := p.findDrafts(ctx, sourceExtensions)
	if err == nil && len(drafts) == 0 {
		drafts, err = p.findDrafts(ctx, []string{".aux", ".bcf"})
	}
	if err != nil {
		return err
	}
	if len(drafts) == 0 {
		return ErrNoDraft
	}
	slices.SortStableFunc(drafts, func(a, b *draft) int {
		return cmp.Or(compareAsPaper(a, b), cmp.Compare(len(b.citations)+len(b.printed), len(a.citations)+len(a.printed)))
	})
	main := drafts[0]
	var supplements []*draft
	for _, other := range drafts[1:] {
		switch {
		case !other.cites():
		case roleOf(other.main) == supplement:
			supplements = append(supplements, other)
		case compareAsPaper(main, other) == 0 && citesMore(other, main):
			err := fmt.Errorf("this is another draft than %s, which was read; to read this one, give it by itself", main.main)
			main.faults = append(main.faults, &bbl.Item{Place: other.start(), Err: err})
		}
	}
	return p.send(main, supplements)
}

// findDrafts returns the documents with one of the extensions that no other one includes.
func (p *Project) findDrafts(ctx context.Context, extensions []string) ([]*draft, error) {
	var drafts []*draft
	for _, name := range p.Files.list() {
		isCandidate := slices.Contains(extensions, extension(name)) || isBookSettings(name)
		if !isCandidate || isReadme(name) {
			continue
		}
		d, err := p.readDraft(ctx, name)
		if errors.Is(err, ErrNoDraft) {
			continue
		}
		if err != nil {
			return nil, err
		}
		if d.isComplete && (d.cites() || d.title != "" || d.abstract != "") {
			drafts = append(drafts, d)
		}
	}
	isPart := map[string]bool{}
	for _, d := range drafts {
		if isPart[d.main] { // two files that include each other are not both lost
			continue
		}
		for name := range d.included {
			isPart[name] = isPart[name] || name != d.main
		}
	}
	return slices.DeleteFunc(drafts, func(d *draft) bool { return isPart[d.main] }), nil
}

func isReadme(name string) bool { return strings.HasPrefix(fold(path.Base(name)), "readme") }

// A role is what a file's name says of it. The lower, the likelier it is the paper.
type role int

const (
	paper role = iota
	unnamed
	supplement
	sideFile
)

var (
	paperName      = regexp.MustCompile(`^(?:main|paper|ms|manuscript|article|thesis|index|_quarto|_bookdown)$`)
	supplementName = regexp.MustCompile(`supp(?:l|ort|\b)|appendi|\b(?:si|sm|esm)\b`)
	sideFileName   = regexp.MustCompile(`reply|rebuttal|referee|reviewer|template|backup|` +
		`\b(?:response|cover|coverletter|letter|diff|old|copy|sample|example|slides|poster|talk|notes)\b`)
	nonLetters = regexp.MustCompile(`[^a-z]+`)
)

func roleOf(name string) role {
	stem := fold(withoutExtension(path.Base(name)))
	switch words := nonLetters.ReplaceAllLiteralString(stem, " "); {
	case paperName.MatchString(stem):
		return paper
	case sideFileName.MatchString(words):
		return sideFile
	case supplementName.MatchString(words):
		return supplement
	}
	return unnamed
}

// compareAsPaper puts first the draft that is likelier to be the paper, by name and place.
func compareAsPaper(a, b *draft) int {
	rank := func(d *draft) []int {
		role := roleOf(d.main)
		citesNothing := 1
		if d.cites() {
			citesNothing = 0
		}
		// A supplement or a side file loses outright. A name such as "main" only breaks a tie.
		depth := strings.Count(d.main, "/")
		return []int{int(max(role, unnamed)), citesNothing, depth, int(role)}
	}
	return slices.Compare(rank(a), rank(b))
}

// citesMore reports whether a cites a key that b does not.
func citesMore(a, b *draft) bool {
	known := map[string]bool{}
	for _, m := range b.citations {
		known[m.key] = true
	}
	return slices.ContainsFunc(a.citations, func(m mention) bool { return !m.doubtful && !known[m.key] })
}
