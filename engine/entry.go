package engine

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/record"
)

// An Entry names a paper as a user does: an item of a bibliography, an identifier,
// a title or a formatted reference. In JSON it is a string for [ParseEntry], or an object
// that keeps all its fields.
type Entry struct {
	input string // becomes that of the entry's Seed

	// These are unset in an entry that is only a text.
	key     string
	file    string
	line    int
	record  *record.Record // nil if the entry could not be read
	readErr error

	draft   *manuscript // the one that cites it, if it was read from one
	isDraft bool        // it stands for a draft that cites nothing yet
}

var bibTeXStart = regexp.MustCompile(`^@\s*[A-Za-z]+\s*[{(]`)

// ParseEntry takes an identifier, a URL, a title, a formatted reference, one BibTeX entry,
// or an entry's JSON object.
func ParseEntry(text string) Entry {
	switch trimmed := strings.TrimSpace(text); {
	case strings.HasPrefix(trimmed, "@") && bibTeXStart.MatchString(trimmed):
		return readOne(trimmed, "bibtex")
	case strings.HasPrefix(trimmed, "{") && json.Valid([]byte(trimmed)):
		return parseObject(trimmed)
	}
	return Entry{input: text}
}

// readOne reads a text that should hold one entry in the given format.
func readOne(text, format string) Entry {
	var found []Entry
	err := ingest.Read(context.Background(), "entry", strings.NewReader(text), ingest.Options{Format: format}, func(e ingest.Entry) error {
		if isEntry(e) {
			e.File, e.Line = "", 0
			found = append(found, newEntry(e))
		}
		return nil
	})
	switch {
	case err != nil:
	case len(found) == 0:
		err = errors.New("it describes no work")
	case len(found) > 1:
		err = fmt.Errorf("it holds %d entries; give each by itself", len(found))
	default:
		found[0].input = cmp.Or(found[0].input, text)
		return found[0]
	}
	return Entry{input: text, readErr: err}
}

// isEntry reports whether an item of a file names a work, or was meant to.
func isEntry(e ingest.Entry) bool {
	return e.Err != nil || e.Record != nil && e.Record.Kind == record.Publication
}

func newEntry(e ingest.Entry) Entry {
	entry := Entry{key: e.Key, file: e.File, line: e.Line, record: e.Record, readErr: e.Err}
	entry.input = entry.name()
	return entry
}

// name returns what to call an entry that came in fields.
func (e Entry) name() string {
	r := e.record
	if r == nil {
		return cmp.Or(e.key, e.place())
	}
	return cmp.Or(e.key, r.Text, r.Title, firstID(r), r.URL, e.place())
}

// place returns the entry's file and line, as far as they are known.
func (e Entry) place() string {
	if e.file == "" || e.line == 0 {
		return e.file
	}
	return fmt.Sprintf("%s:%d", e.file, e.line)
}

func firstID(r *record.Record) string {
	switch {
	case len(r.DOIs) > 0:
		return r.DOIs[0]
	case r.ArXiv == "" && len(r.SameAs) > 0:
		return r.SameAs[0]
	}
	return r.ArXiv
}

// citation returns the entry as a record, with every id that it may stand for in
// SameAs.
func (e Entry) citation() *record.Record {
	var r record.Record
	var own []string
	if e.record != nil {
		// The key may be an id, as in a dump, or in results that were exported.
		own = []string{e.record.ID(), e.record.Key}
		r = *e.record
		r.Source, r.Key = "", ""
	} else {
		r = *ingest.ParseCitation(e.input)
	}
	if text := e.text(); text != "" {
		own = append(own, text)
	}
	r.SameAs = append(own, r.SameAs...)
	return &r
}

// text returns the entry as it was written, unless it came in fields.
func (e Entry) text() string {
	if e.record != nil {
		return strings.TrimSpace(e.record.Text)
	}
	return strings.TrimSpace(e.input)
}

// Cited returns what the entry says of the work that it names, so that the work can be looked
// for outside the corpus. It returns nil if the entry could not be read. So it does for a draft
// that is its own only entry, since a draft's words are unpublished.
func (e Entry) Cited() *record.Record {
	switch {
	case e.readErr != nil || e.isDraft:
		return nil
	case e.record == nil:
		return ingest.ParseCitation(e.input)
	}
	cited := *e.record
	return &cited
}
