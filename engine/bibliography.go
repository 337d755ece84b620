package engine

import (
	"context"
	"fmt"
	"io"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/record"
)

// ReadBibliography returns the entries of a file in any format that package ingest
// reads, in order. One that cannot be read is kept, and later reported as missing.
// name is used in errors. If the file is a paper, its entries bring its [Draft] to a query.
func ReadBibliography(ctx context.Context, name string, in io.Reader) ([]Entry, error) {
	return ReadBibliographyLimited(ctx, name, in, 0)
}

// ReadBibliographyLimited is ReadBibliography for a stranger's file. It fails with
// ingest.ErrTooLarge if the file unpacks to more than maxBytes, unless that is zero.
func ReadBibliographyLimited(ctx context.Context, name string, in io.Reader, maxBytes int64) ([]Entry, error) {
	var b bibliography
	err := ingest.Read(ctx, name, in, ingest.Options{Bibliography: true, MaxUnpackedBytes: maxBytes}, b.add)
	return b.result(), err
}

// ReadBibliographyFile is ReadBibliography for a file or folder; "-" is standard input.
func ReadBibliographyFile(ctx context.Context, path string) ([]Entry, error) {
	var b bibliography
	err := ingest.ReadFile(ctx, path, ingest.Options{Bibliography: true}, b.add)
	return b.result(), err
}

// A manuscript is a draft as it was read, before it has met a corpus.
type manuscript struct {
	file     string
	own      *record.Record // its title, abstract, authors and identifiers
	body     []record.Sentence
	warnings []string
}

// A bibliography collects the entries of a file or a folder, which may hold several drafts.
type bibliography struct {
	entries  []Entry
	open     *manuscript // the draft being read
	warnings []string    // those that no draft has taken yet
}

func (b *bibliography) add(e ingest.Entry) error {
	switch {
	case e.Warning != "":
		b.warnings = append(b.warnings, e.Warning)
	case e.Draft != nil:
		b.endDraft()
		b.open = &manuscript{file: e.File, own: e.Draft}
	case e.Body != nil && b.open != nil:
		b.open.body = e.Body.Sentences
		b.endDraft()
	case isEntry(e) && len(b.entries) >= MaxEntries:
		return fmt.Errorf("%s has more than %d entries, which is the limit for a bibliography", e.File, MaxEntries)
	case isEntry(e):
		entry := newEntry(e)
		entry.draft = b.open
		b.entries = append(b.entries, entry)
	}
	return nil
}

// endDraft closes the open draft, if there is one. One that cites nothing yet is its own only entry.
func (b *bibliography) endDraft() {
	m := b.open
	if m == nil {
		return
	}
	m.warnings, b.warnings = b.warnings, nil
	b.open = nil
	if len(b.entries) > 0 && b.entries[len(b.entries)-1].draft == m {
		return
	}
	own := *m.own
	own.Abstract = "" // the draft has it
	entry := Entry{file: m.file, record: &own, draft: m, isDraft: true}
	entry.input = entry.name()
	b.entries = append(b.entries, entry)
}

func (b *bibliography) result() []Entry {
	b.endDraft()
	if len(b.warnings) > 0 && len(b.entries) > 0 {
		last := &b.entries[len(b.entries)-1]
		if last.draft == nil {
			last.draft = &manuscript{file: last.file, own: new(record.Record)}
		}
		last.draft.warnings = append(last.draft.warnings, b.warnings...)
	}
	return b.entries
}
