package engine

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"reflect"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/record"
)

// entryFields are the keys of an entry's object that the plain format has too. They are read as
// that format is, and so may go by their usual synonyms.
type entryFields struct {
	Key      string      `json:"key,omitempty"`
	Title    string      `json:"title,omitempty"`
	Authors  []string    `json:"authors,omitempty"`
	Year     int         `json:"year,omitempty"`
	Venue    string      `json:"venue,omitempty"`
	Volume   string      `json:"volume,omitempty"`
	Issue    string      `json:"issue,omitempty"`
	Pages    string      `json:"pages,omitempty"`
	Type     record.Type `json:"type,omitempty"`
	DOIs     []string    `json:"dois,omitempty"`
	ArXiv    string      `json:"arxiv,omitempty"`
	SameAs   []string    `json:"same_as,omitempty"`
	URL      string      `json:"url,omitempty"`
	Abstract string      `json:"abstract,omitempty"`
}

// entryOrigin has the other keys, which say how and where the entry was given.
type entryOrigin struct {
	Text    string `json:"text,omitempty"` // the reference as it was written
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
	Error   string `json:"error,omitempty"` // why it could not be read
	IsDraft bool   `json:"is_draft,omitempty"`
	EtAl    bool   `json:"et_al,omitempty"` // its list of authors says that it leaves some out
}

// MarshalJSON implements json.Marshaler. It leaves out the draft that cites the entry.
func (e Entry) MarshalJSON() ([]byte, error) {
	if e.record == nil && e.readErr == nil {
		return json.Marshal(e.input)
	}
	fields := entryFields{Key: e.key}
	origin := entryOrigin{File: e.file, Line: e.line, IsDraft: e.isDraft}
	if r := e.record; r != nil {
		fields = entryFields{
			Key: e.key, Title: r.Title, Authors: r.Authors, Year: r.Year, Venue: r.Venue, Volume: r.Volume, Issue: r.Issue, Pages: r.Pages,
			Type: r.Type, DOIs: r.DOIs, ArXiv: r.ArXiv, SameAs: r.SameAs, URL: r.URL, Abstract: r.Abstract,
		}
		origin.Text, origin.EtAl = r.Text, r.MoreAuthors
		if e.key != "" {
			fields.SameAs = append([]string{r.ID()}, r.SameAs...)
		}
	} else {
		origin.Error = e.readErr.Error()
		if e.input != e.name() {
			origin.Text = e.input
		}
	}
	return json.Marshal(struct {
		entryFields
		entryOrigin
	}{fields, origin})
}

// UnmarshalJSON implements json.Unmarshaler. An object that describes no work is no error: like
// such an item of a file, it is reported as missing.
func (e *Entry) UnmarshalJSON(data []byte) error {
	if bytes.HasPrefix(data, []byte("{")) {
		*e = parseObject(string(data))
		return nil
	}
	var text string
	err := json.Unmarshal(data, &text)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		wrong.Type = reflect.TypeFor[Entry]()
	}
	*e = ParseEntry(text)
	return err
}

// parseObject reads an entry's object, which is valid JSON.
func parseObject(object string) Entry {
	var origin entryOrigin
	if err := json.Unmarshal([]byte(object), &origin); err != nil {
		return Entry{input: object, readErr: errors.New("its text, file and error must be strings, and its line a number")}
	}
	e := readOne(object, "jsonl")
	e.file, e.line, e.isDraft = origin.File, origin.Line, origin.IsDraft
	if origin.Error != "" {
		e.record, e.readErr = nil, errors.New(origin.Error)
		e.input = cmp.Or(e.key, origin.Text, e.place(), object)
		return e
	}
	if origin.Text != "" {
		if e.record == nil || e.record.Title == "" && len(e.record.Authors) == 0 {
			e.record, e.readErr = withIDsOf(e.record, ingest.ParseCitation(origin.Text)), nil
		}
		e.record.Text = origin.Text
	}
	if origin.EtAl && e.record != nil {
		e.record.MoreAuthors = true
	}
	e.input = cmp.Or(e.name(), object)
	return e
}

// withIDsOf returns what was parsed from an entry's text, with any identifiers that were given beside it.
func withIDsOf(given, parsed *record.Record) *record.Record {
	if given == nil {
		return parsed
	}
	parsed.Source, parsed.Key, parsed.SameAs = given.Source, given.Key, append(given.SameAs, parsed.SameAs...)
	parsed.ArXiv = cmp.Or(given.ArXiv, parsed.ArXiv)
	if len(given.DOIs) > 0 {
		parsed.DOIs = given.DOIs
	}
	return parsed
}
