// Package mend corrects a BibTeX file by what a check of it finds. It mends the findings that are
// certain, brings preprints up to date and adds missing DOIs. All else stays byte for byte.
package mend

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest"
)

// A Result is a corrected file, and what was done to it.
type Result struct {
	Content []byte
	// Mended counts the entries that were changed. Of those, Corrected had mistakes, Updated were
	// preprints, and GivenDOI lacked a DOI. One entry may be several of these.
	Mended, Corrected, Updated, GivenDOI int
	// Left has the entries of Content that still need their author's attention.
	Left []Leftover
}

// A Leftover is an entry that still has something wrong.
type Leftover struct {
	Line    int
	Key     string
	Reasons []string
}

// mostRounds bounds how often a file is checked and mended. One correction can bring another to
// light: the pages of a preprint are compared only once it cites the published version.
const mostRounds = 4

// CheckFile fails with engine.ErrInvalid unless content is a file that File can correct.
func CheckFile(name string, content []byte) error {
	_, err := ingest.EditBibTeX(content, func(*ingest.BibTeXEntry) {})
	return cannotFix(name, err)
}

func cannotFix(name string, cause error) error {
	if cause == nil {
		return nil
	}
	return &unfixable{fmt.Sprintf("%s cannot be fixed: %v", name, cause)}
}

// An unfixable is the error for a file that is at fault.
type unfixable struct{ text string }

func (u *unfixable) Error() string { return u.text }
func (u *unfixable) Unwrap() error { return engine.ErrInvalid }

// File corrects a BibTeX file. lookedUp is as in engine.CheckQuery.
func File(ctx context.Context, e *engine.Engine, name string, content []byte, lookedUp []bool) (*Result, error) {
	m := mender{parents: map[string]bool{}, done: map[int]repairs{}}
	if _, err := ingest.EditBibTeX(content, m.noteParent); err != nil {
		return nil, cannotFix(name, err)
	}
	for round := 1; ; round++ {
		seeds, err := engine.ReadBibliography(ctx, name, bytes.NewReader(content))
		if err != nil {
			return nil, err
		}
		report, err := e.Check(ctx, engine.CheckQuery{Seeds: seeds, LookedUp: lookedUp})
		if err != nil {
			return nil, err
		}
		mended, left, err := m.mendOnce(content, seeds, report)
		if err != nil {
			return nil, cannotFix(name, err)
		}
		if bytes.Equal(mended, content) || round == mostRounds {
			return summarize(mended, left, m.done), nil
		}
		content = mended
	}
}

// A mender has what lasts from one round to the next.
type mender struct {
	parents map[string]bool // the keys that a crossref names, in lower case
	done    map[int]repairs // by the entry's number
}

func (m *mender) noteParent(e *ingest.BibTeXEntry) {
	if key := strings.TrimSpace(e.Fields["crossref"]); key != "" {
		m.parents[strings.ToLower(key)] = true
	}
}

// mendOnce acts on one report.
func (m *mender) mendOnce(content []byte, seeds []engine.Entry, report *engine.Report) (mended []byte, left []Leftover, err error) {
	count, inStep := 0, true
	mended, err = ingest.EditBibTeX(content, func(written *ingest.BibTeXEntry) {
		i := count
		count++
		inStep = inStep && i < len(seeds) && report.Entries[i].Line == written.Line
		if !inStep {
			return
		}
		e := entry{BibTeXEntry: written, cited: seeds[i].Cited(), checked: &report.Entries[i]}
		e.isParent = m.parents[strings.ToLower(e.checked.Key)]
		made, reasons := e.mend()
		if made != 0 {
			m.done[i] |= made
		}
		if len(reasons) > 0 {
			left = append(left, Leftover{written.Line, e.checked.Key, reasons})
		}
	})
	if err == nil && (!inStep || count != len(seeds)) {
		err = errors.New("it holds more than BibTeX entries")
	}
	return mended, left, err
}

// repairs is a set of the kinds of change that were made to an entry.
type repairs int

const (
	corrected repairs = 1 << iota
	updated
	givenDOI
)

func summarize(content []byte, left []Leftover, done map[int]repairs) *Result {
	r := &Result{Content: content, Mended: len(done), Left: left}
	counts := map[repairs]*int{corrected: &r.Corrected, updated: &r.Updated, givenDOI: &r.GivenDOI}
	for _, made := range done {
		for kind, count := range counts {
			if made&kind != 0 {
				*count++
			}
		}
	}
	return r
}
