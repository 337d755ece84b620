package ingest

import (
	"fmt"
	"io"

	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/text"
	"github.com/citewalk/citewalk/ingest/record"
)

// ParseCitation reads one identifier, URL, title or formatted reference. The
// record has no Source or Key, and its fields other than Text are guesses.
func ParseCitation(s string) *record.Record {
	r := citation.Parse(s)
	new(tidier).record(&r)
	normaliseIDs(&r)
	return &r
}

// ReadText reads a small text file, in any encoding that Read takes, as UTF-8 with
// \n line ends.
func ReadText(in io.Reader) (string, error) {
	decoded, err := text.NewReader(in)
	if err != nil {
		return "", err
	}
	b, err := io.ReadAll(decoded)
	if stray, found := decoded.NextStray(decoded.Line() + 1); found && err == nil {
		err = fmt.Errorf("line %d holds %v", stray.Line, stray)
	}
	return string(b), err
}
