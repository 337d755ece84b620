package opencitations

import (
	"errors"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/record"
)

// Index is a file of the OpenCitations Index, with a citation in each row.
var Index = format.Format{Name: "opencitations-index", Detect: indexTable.detect, Read: indexTable.read}

var indexTable = table{required: []string{"citing", "cited"}, convert: convertCitation}

func convertCitation(row row, _ format.Sink) (*record.Record, error) {
	citing, cited := bestID(row.cell("citing")), bestID(row.cell("cited"))
	if citing == "" || cited == "" {
		return nil, errors.New("a citation needs both a citing and a cited id")
	}
	return &record.Record{Source: source, Kind: record.Link, Key: citing, References: []record.Reference{{ID: cited}}}, nil
}

// bestID picks one of a work's ids. The dump gives only the OMID, but the API lists others
// too, which can find the work in a corpus that lacks Meta.
func bestID(ids string) string {
	for _, scheme := range [...]string{"doi:", "openalex:", "pmid:"} {
		for id := range strings.FieldsSeq(ids) {
			if strings.HasPrefix(id, scheme) {
				return record.ParseID(id)
			}
		}
	}
	if omid := omidIn(ids); omid != "" {
		return "omid:" + omid
	}
	return record.ParseID(ids)
}
