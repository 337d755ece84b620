package engine

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/engine/internal/check"
	"github.com/citewalk/citewalk/engine/internal/find"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
	"github.com/citewalk/citewalk/store"
)

// A Verdict is the outcome of checking an entry.
type Verdict string

// The verdicts.
const (
	Verified  Verdict = "verified"  // its paper is in the corpus, and nothing in it contradicts that
	Differs   Verdict = "differs"   // it gets a field wrong
	NotFound  Verdict = "not_found" // its paper would have been found, if there were one
	Unchecked Verdict = "unchecked" // it lies outside what was searched
)

// A CheckQuery has the entries to check.
type CheckQuery struct {
	Seeds []Entry
	// LookedUp, unless it is nil, says for each entry that OpenAlex was asked for it and answered,
	// and that the corpus has that answer.
	LookedUp []bool
}

// A Report has an item for each entry that was checked, in order.
type Report struct {
	Entries []Checked `json:"entries"`
	Notes   []string  `json:"notes,omitempty"`
}

// Checked is an entry and what was found out about it.
type Checked struct {
	// Input is as in a Seed. Key, File and Line are empty where the entry has none.
	Input   string  `json:"input"`
	Key     string  `json:"key"`
	File    string  `json:"file"`
	Line    int     `json:"line"`
	Verdict Verdict `json:"verdict"`
	// ID is that of Paper, which the entry is evidently meant for. It is empty if there is none.
	ID       string    `json:"id"`
	Paper    *Paper    `json:"paper,omitempty"`
	Findings []Finding `json:"findings"` // never nil
	// Reason says why there is no Paper, and Nearest has those that are most like the entry.
	Reason  string  `json:"reason,omitempty"`
	Nearest []Paper `json:"nearest,omitempty"`
}

// A Finding is one thing that an entry's author should know.
type Finding struct {
	// Kind is "differs", "retracted", "published" or "duplicate". Only the first changes the verdict.
	Kind string `json:"kind"`
	// Field is the one that differs: title, authors, year, venue, volume, pages, doi or arxiv.
	Field string `json:"field"`
	// Given is what the entry has, and Expected what the corpus has. For a preprint that is the
	// published version, and for a duplicate the earlier entry.
	Given    string `json:"given"`
	Expected string `json:"expected"`
	Source   string `json:"source,omitempty"` // that of the record which says so
	Message  string `json:"message"`          // all this in words
	// Certain says that the paper is beyond doubt the one meant. Its record may still be what is wrong.
	Certain bool `json:"certain,omitempty"`
}

// Check tells whether each entry names a real paper, has its details right, and is up to date.
// It may be called on the zero Engine, which has no papers.
func (e *Engine) Check(ctx context.Context, q CheckQuery) (*Report, error) {
	if len(q.Seeds) > MaxEntries {
		return nil, fmt.Errorf("%w: at most %d entries can be checked at once, not %d", ErrInvalid, MaxEntries, len(q.Seeds))
	}
	compare, err := e.comparer(ctx)
	if err != nil {
		return nil, err
	}
	report := &Report{Entries: make([]Checked, len(q.Seeds))}
	err = forEach(ctx, len(q.Seeds), func(i int) (err error) {
		lookedUp := i < len(q.LookedUp) && q.LookedUp[i]
		report.Entries[i], err = e.check(compare, q.Seeds[i], lookedUp)
		return err
	})
	if err != nil {
		return nil, err
	}
	markDuplicates(q.Seeds, report.Entries)
	for i, entry := range q.Seeds {
		if entry.draft != nil && (i == 0 || q.Seeds[i-1].draft != entry.draft) {
			report.Notes = append(report.Notes, entry.draft.warnings...)
		}
	}
	return report, nil
}

// comparer returns the function that compares an entry with the corpus.
func (e *Engine) comparer(ctx context.Context) (func(Entry) (check.Result, error), error) {
	if e.generation == nil {
		return func(Entry) (check.Result, error) { return check.Result{Reason: "the corpus is empty"}, nil }, nil
	}
	coverage, err := e.generation.Coverage()
	checker := &check.Checker{Snapshot: e.snapshot, Venues: &check.Venues{
		Read:     func(year int) ([]store.VenueYear, error) { return e.generation.Venues(ctx, year) },
		LastYear: coverage.LastYear, BuildYear: e.Manifest().Built.Year(),
	}}
	return func(entry Entry) (check.Result, error) {
		found, err := e.findBy(find.Weighed, entry)
		if err != nil {
			return check.Result{}, err
		}
		cited := entry.citation()
		if text := entry.text(); found.Match != nil && text != "" && !strings.Contains(text, " ") {
			cited.Title, cited.Text = "", "" // it is only an id
		}
		return checker.Reference(cited, found)
	}, err
}

func (e *Engine) check(compare func(Entry) (check.Result, error), entry Entry, lookedUp bool) (Checked, error) {
	c := Checked{Input: entry.input, Key: entry.key, File: entry.file, Line: entry.line, Verdict: Unchecked, Findings: []Finding{}}
	switch {
	case entry.readErr != nil:
		c.Reason = "it cannot be read: " + entry.readErr.Error()
		return c, nil
	case entry.isDraft:
		c.Reason = "it is a draft that cites nothing yet"
		return c, nil
	}
	result, err := compare(entry)
	if err != nil {
		return c, err
	}
	c.Reason = result.Reason
	switch {
	case result.Paper != nil:
		p := e.describe(result.Paper)
		c.Verdict, c.ID, c.Paper = Verified, p.ID, &p
	case result.Absent:
		c.Verdict = NotFound
	case lookedUp && !result.HasVersion && isIndexed(entry.Cited()):
		c.Verdict, c.Reason = NotFound, "neither the corpus nor OpenAlex has it"
	case lookedUp && !result.HasVersion:
		c.Reason = "OpenAlex does not have it, but lacks many books, reports and web pages"
	}
	for _, f := range result.Findings {
		c.Findings = append(c.Findings, Finding(f))
		if f.Kind == check.Differs {
			c.Verdict = Differs
		}
	}
	for _, p := range result.Nearest {
		c.Nearest = append(c.Nearest, e.describe(p))
	}
	return c, nil
}

// isIndexed reports whether a reference is to a kind of work that OpenAlex should have.
func isIndexed(cited *record.Record) bool {
	switch cited.Type {
	case record.Article, record.Conference:
		return true
	case record.Unknown, record.Preprint:
		return cited.ArXiv != "" || len(cited.DOIs) > 0 || cited.Venue != "" && cited.Year != 0 && cited.URL == ""
	}
	return len(cited.DOIs) > 0
}

// markDuplicates adds a finding to each entry that names the same work as an earlier one of its
// bibliography. Outside the corpus, that takes the same title, first author, venue and year.
func markDuplicates(entries []Entry, checked []Checked) {
	type work struct {
		draft *manuscript
		name  string
	}
	first := map[work]*Checked{}
	for i := range checked {
		c := &checked[i]
		w := work{entries[i].draft, c.ID}
		if c.ID == "" {
			w.name = description(entries[i].Cited())
		}
		earlier := first[w]
		switch {
		case w.name == "":
		case earlier == nil:
			first[w] = c
		case c.Key == "" || c.Key != earlier.Key:
			name := cmp.Or(earlier.Key, clip(earlier.Input))
			message := "it is the same paper as " + name
			if earlier.Line > 0 && earlier.File == c.File {
				message += fmt.Sprintf(", on line %d", earlier.Line)
			}
			c.Findings = append(c.Findings, Finding{Kind: check.Duplicate, Given: c.Input, Expected: earlier.Input, Message: message})
		}
	}
}

// description returns what two references to one work have in common, or "" if r says too little.
func description(r *record.Record) string {
	if r == nil || r.Title == "" || len(r.Authors) == 0 {
		return ""
	}
	return words.Fold(markup.Plain(fmt.Sprintln(r.Title, r.Authors[0], r.Venue, r.Year, r.Volume, r.Pages)))
}
