// Package oai reads the OAI-PMH envelope that arXiv, HAL and CiteSeer put
// around their records.
package oai

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/xmlscan"
	"github.com/citewalk/citewalk/ingest/record"
)

// A Repository says how to read the records of one server.
type Repository struct {
	// Source is the source of its records.
	Source string
	// Key returns the key in an OAI identifier, or "" if it is not of this repository.
	Key func(identifier string) string
	// Updated, if set, gives a record's Updated in place of its bare datestamp.
	Updated func(identifier string, datestamp int64) int64
	// Describe completes r, which has its Source, Key and Updated.
	Describe func(r *record.Record, metadata xmlscan.Element) error
}

// A Page is what a reply says besides its records. Of several replies in one
// stream, it describes the last.
type Page struct {
	ResponseDate    int64  // in Unix seconds, or zero
	ResumptionToken string // empty at the end of the list
	Verb            string
}

// An Error is a server's refusal of a request.
type Error struct {
	Code    string // "badResumptionToken"
	Message string
}

// NoRecordsMatch is the Code of a sound request that selects nothing.
const NoRecordsMatch = "noRecordsMatch"

func (e *Error) Error() string {
	if e.Code == NoRecordsMatch {
		return fmt.Sprintf("the OAI-PMH server found no records for the request (%s): %.300q", e.Code, e.Message)
	}
	return fmt.Sprintf("the OAI-PMH server sent the error %.40q instead of records: %.300q", e.Code, e.Message)
}

// Format returns the format of the repository's replies and dumps.
func (repo Repository) Format(name string) format.Format {
	return format.Format{
		Name: name,
		Detect: func(head []byte) bool {
			identifier, _ := firstIdentifier(head)
			return identifier != "" && repo.Key(identifier) != ""
		},
		Read: func(in io.Reader, out format.Sink) error {
			_, err := repo.ReadPage(in, out)
			return err
		},
	}
}

// Reply is a reply that holds no record, and so does not show its source.
var Reply = format.Format{
	Name: "oai-reply",
	Detect: func(head []byte) bool {
		_, hasRecords := firstIdentifier(head)
		return !hasRecords && xmlscan.Root(head).Name == "OAI-PMH"
	},
	Read: Repository{Source: "any known source", Key: func(string) string { return "" }}.Format("").Read,
}

// firstIdentifier returns the first OAI identifier in a record's header.
func firstIdentifier(head []byte) (identifier string, hasRecords bool) {
	const mostTags = 100
	seen := 0
	for tag := range xmlscan.Peek(head) {
		seen++
		switch {
		case tag.Name == "record":
			hasRecords = true
		case tag.Name == "identifier" && hasRecords && tag.Text != "":
			return tag.Text, true
		case seen > mostTags:
			return "", hasRecords
		}
	}
	return "", hasRecords
}

// ReadPage reads one reply, several in a row, or records without an envelope.
// A refusal by the server is returned as an *Error, after any records.
func (repo Repository) ReadPage(in io.Reader, out format.Sink) (Page, error) {
	layout := xmlscan.Layout{
		Records: []string{"record", "responseDate", "request", "resumptionToken", "error"},
		Roots:   []string{"OAI-PMH", "ListRecords"},
		Key:     func(e xmlscan.Element) string { return repo.Key(e.Child("header", "identifier").Text()) },
	}
	var (
		page           Page
		refusal, empty error
		hasRecords     bool
	)
	err := layout.Read(in, out, func(e xmlscan.Element) (*record.Record, error) {
		switch e.Name() {
		case "record":
			hasRecords = true
			return repo.convert(e)
		case "responseDate":
			page = Page{ResponseDate: xmlscan.Timestamp(e.Text())}
		case "request":
			page.Verb = e.Attr("verb")
		case "resumptionToken":
			page.ResumptionToken = e.Text()
		case "error":
			if reply := (&Error{Code: e.Attr("code"), Message: e.Text()}); reply.Code == NoRecordsMatch {
				empty = reply
			} else {
				refusal = cmp.Or(refusal, error(reply))
			}
		}
		return nil, nil
	})
	err = cmp.Or(err, refusal)
	if err != nil || hasRecords {
		return page, err
	}
	if empty == nil && page.Verb != "" && !strings.Contains(page.Verb, "Record") {
		return page, fmt.Errorf("an OAI-PMH reply to %.40q holds no records: ask for ListRecords", page.Verb)
	}
	return page, empty
}

func (repo Repository) convert(e xmlscan.Element) (*record.Record, error) {
	header := e.Child("header")
	identifier := header.Child("identifier").Text()
	r := &record.Record{Source: repo.Source, Key: repo.Key(identifier), Updated: xmlscan.Timestamp(header.Child("datestamp").Text())}
	if r.Key == "" {
		return nil, fmt.Errorf("%.80q is not an OAI identifier of %s", identifier, repo.Source)
	}
	if repo.Updated != nil {
		r.Updated = repo.Updated(identifier, r.Updated)
	}
	if header.Attr("status") == "deleted" {
		r.Kind = record.Deletion
		return r, nil
	}
	for metadata := range e.Child("metadata").Children() {
		return r, repo.Describe(r, metadata)
	}
	return nil, errors.New("the record has no metadata, and is not marked as deleted")
}

// UnknownMetadata is the error for metadata that Describe cannot read.
func UnknownMetadata(metadata xmlscan.Element) error {
	return fmt.Errorf("the metadata format <%.40s> is not supported: ask for oai_dc", metadata.Name())
}
