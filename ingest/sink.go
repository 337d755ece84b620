package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/citewalk/citewalk/ingest/internal/syntax/text"
	"github.com/citewalk/citewalk/ingest/record"
)

// A sink finishes the records of one file and yields them.
type sink struct {
	*reading
	text       *text.Reader // nil for a document
	file       string
	fileSource string

	line    int  // where the latest entries start
	skipped bool // one of those was skipped
}

// Record implements format.Sink.
func (s *sink) Record(line int, r *record.Record) error {
	var t tidier
	t.record(r)
	key := r.Key
	if t.damage != nil {
		return s.Skip(line, key, t.damage)
	}
	if err := checkComplete(r); err != nil {
		return s.Skip(line, key, err)
	}
	namedByFile := s.opts.Source == "" && r.Source == ""
	r.Source = cmp.Or(s.opts.Source, r.Source, s.fileSource)
	if key == "" {
		r.Key = contentKey(r)
	}
	ignored := slices.Repeat([]string{"reference that names no work"}, t.droppedReferences)
	if err := normaliseDate(r); err != nil {
		ignored = append(ignored, err.Error())
	}
	if cutAbstract(r) {
		ignored = append(ignored, abstractWasCut)
	}
	if r.Kind == record.Publication && r.Members == nil { // an exported paper stays as it is
		guessFields(r)
		normaliseIDs(r)
	}
	if err := s.reportStrays(line); err != nil {
		return err
	}
	for _, what := range ignored {
		if err := s.emit(Entry{File: s.file, Line: line, Key: key, Ignored: what}); err != nil {
			return err
		}
	}
	return s.emit(Entry{File: s.file, Line: line, Key: key, Record: r, NamedByFile: namedByFile})
}

// Draft implements format.DraftSink.
func (s *sink) Draft(r *record.Record) error {
	new(tidier).record(r)
	cutAbstract(r)
	normaliseIDs(r)
	if r.Title == "" && r.Abstract == "" && !s.WantsBody() {
		return nil
	}
	return s.emit(Entry{File: s.file, Ignored: "paper's own title and abstract", Draft: r})
}

// WantsBody implements format.DraftSink. A body is never read for the corpus.
func (s *sink) WantsBody() bool { return s.opts.Bibliography }

// Body implements format.DraftSink.
func (s *sink) Body(sentences []record.Sentence) error {
	if !s.WantsBody() {
		return nil
	}
	for i := range sentences {
		sentences[i].File = cmp.Or(sentences[i].File, s.file)
	}
	return s.emit(Entry{File: s.file, Ignored: "paper's own text", Body: &record.Body{Sentences: sentences}})
}

// Warn implements format.DraftSink.
func (s *sink) Warn(warning string) {
	_ = s.emit(Entry{File: s.file, Ignored: "warning", Warning: warning}) // an error stops the next read
}

// Skip implements format.Sink.
func (s *sink) Skip(line int, key string, cause error) error {
	if err := s.reportStrays(line); err != nil {
		return err
	}
	s.skipped = true
	new(tidier).tidyLine("key", &key)
	key = text.Legible(key)
	return s.emit(Entry{File: s.file, Line: line, Key: key, Err: cause})
}

// Ignore implements format.Sink.
func (s *sink) Ignore(what string) {
	_ = s.emit(Entry{File: s.file, Ignored: what}) // an error stops the next read
}

// reportStrays reports the control characters and undecodable bytes in front of line. Those
// in a skipped entry have been reported with it. The others cost no record: they were
// repaired, or are not in a field that is kept.
func (s *sink) reportStrays(line int) error {
	if s.text == nil || line <= s.line {
		return nil
	}
	reported := s.skipped
	s.line, s.skipped = line, false
	for {
		stray, ok := s.text.NextStray(line)
		if !ok {
			return nil
		}
		if reported {
			continue
		}
		e := Entry{File: s.file, Line: stray.Line, Ignored: "stray byte"}
		if s.opts.Strict {
			e.Ignored, e.Err = "", fmt.Errorf("the line holds %v", stray)
		}
		if err := s.emit(e); err != nil {
			return err
		}
	}
}

// checkComplete refuses a record that states nothing. A key alone is a
// statement, because other records can cite it.
func checkComplete(r *record.Record) error {
	switch {
	case r.Kind == record.Link && (r.Key == "" || len(r.References) == 0):
		return errors.New("the link lacks its citing or its cited work")
	case r.Key != "":
		return nil
	case r.Kind == record.Deletion:
		return errors.New("the deletion names no record")
	}
	hasText := cmp.Or(r.Title, r.Text, r.Venue, r.ArXiv, r.URL) != ""
	hasLists := len(r.Authors)+len(r.DOIs)+len(r.SameAs)+len(r.References)+len(r.Citers) > 0
	if !hasText && !hasLists {
		return errors.New("the entry has no id, title, author or anything else that names a work")
	}
	return nil
}
