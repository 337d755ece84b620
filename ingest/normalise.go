package ingest

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/record"
)

// normaliseDate turns the date that a reader found into a calendar date in r's year,
// or leaves it out and says why.
func normaliseDate(r *record.Record) (err error) {
	if r.Date == "" {
		return nil
	}
	written := r.Date
	year := r.Year
	if r.Members != nil { // an exported paper may have the date of its preprint
		year = 0
	}
	r.Date, err = scalar.Date(written, year)
	if r.Year == 0 {
		r.Year, _ = scalar.Year(written)
	}
	return err
}

var abstractWasCut = "end of an abstract over " + strconv.Itoa(format.MaxAbstractBytes) + " bytes"

// cutAbstract shortens a tidy abstract that is over the limit, and reports whether it was.
func cutAbstract(r *record.Record) bool {
	const longestWord = 100 // a longer run is in a script that has no spaces
	if len(r.Abstract) <= format.MaxAbstractBytes {
		return false
	}
	end := strings.LastIndexByte(r.Abstract[:format.MaxAbstractBytes+1], ' ')
	if end < format.MaxAbstractBytes-longestWord {
		end = format.MaxAbstractBytes
		for !utf8.RuneStart(r.Abstract[end]) {
			end--
		}
	}
	r.Abstract = strings.Clone(r.Abstract[:end])
	return true
}
