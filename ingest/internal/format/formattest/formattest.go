// Package formattest runs one format's reader on its own, and holds the checks
// that the readers' tests share.
package formattest

import (
	"slices"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/record"
)

// A Result is a format.Sink that keeps what it is given, untidied.
type Result struct {
	Records   []*record.Record
	Lines     []int // of Records
	Skips     []Skip
	Ignored   map[string]int
	Own       *record.Record // what Draft was given
	Sentences []record.Sentence
	Warnings  []string
}

// A Skip is a record that could not be read.
type Skip struct {
	Line  int
	Key   string
	Cause error
}

// Read reads text in format f. The result holds what came before any error.
func Read(f format.Format, text string) (*Result, error) {
	result := new(Result)
	return result, f.Read(strings.NewReader(text), result)
}

// Detect reports whether f claims a file that holds text.
func Detect(f format.Format, text string) bool {
	return f.Detect([]byte(text[:min(len(text), format.HeadBytes)]))
}

// Record implements format.Sink.
func (r *Result) Record(line int, rec *record.Record) error {
	r.Records = append(r.Records, rec)
	r.Lines = append(r.Lines, line)
	return nil
}

// Skip implements format.Sink.
func (r *Result) Skip(line int, key string, cause error) error {
	r.Skips = append(r.Skips, Skip{line, key, cause})
	return nil
}

// Ignore implements format.Sink.
func (r *Result) Ignore(what string) {
	if r.Ignored == nil {
		r.Ignored = map[string]int{}
	}
	r.Ignored[what]++
}

// Draft implements format.DraftSink.
func (r *Result) Draft(rec *record.Record) error {
	r.Own = rec
	return nil
}

// WantsBody implements format.DraftSink.
func (r *Result) WantsBody() bool { return true }

// Body implements format.DraftSink.
func (r *Result) Body(sentences []record.Sentence) error {
	r.Sentences = append(r.Sentences, sentences...)
	return nil
}

// Warn implements format.DraftSink.
func (r *Result) Warn(warning string) { r.Warnings = append(r.Warnings, warning) }

// WithTies returns the text of a sentence. After each marker stand the indexes of its records and
// its unknown keys, in angle brackets.
func (r *Result) WithTies(s record.Sentence) string {
	text := s.Text
	for _, m := range slices.Backward(s.Markers) {
		var ties []string
		for _, work := range m.Works {
			ties = append(ties, strconv.Itoa(slices.Index(r.Records, work)))
		}
		text = text[:m.End] + "<" + strings.Join(append(ties, m.Unknown...), " ") + ">" + text[m.End:]
	}
	return text
}
