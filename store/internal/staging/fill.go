package staging

import (
	"cmp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
)

const allFields = ^record.Fields(0)

// fill gives r those of the fields that it lacks and from has.
func fill(r, from *record.Record, fields record.Fields) {
	if fields&record.FieldTitle != 0 && r.Title == "" && r.Text == "" {
		r.Title, r.Text = from.Title, from.Text
	}
	if fields&record.FieldAuthors != 0 {
		fillList(&r.Authors, from.Authors)
	}
	if fields&record.FieldDate != 0 && (r.Year == 0 || r.Year == from.Year) {
		r.Year = from.Year
		if strings.HasPrefix(from.Date, r.Date) { // it says the same, and perhaps the day too
			r.Date = from.Date
		}
	}
	if fields&record.FieldVenue != 0 {
		r.Venue = cmp.Or(r.Venue, from.Venue)
	}
	if fields&record.FieldPages != 0 {
		r.Volume = cmp.Or(r.Volume, from.Volume)
		r.Issue = cmp.Or(r.Issue, from.Issue)
		r.Pages = cmp.Or(r.Pages, from.Pages)
	}
	if fields&record.FieldType != 0 {
		r.Type = cmp.Or(r.Type, from.Type)
	}
	if fields&record.FieldIDs != 0 {
		fillList(&r.DOIs, from.DOIs)
		r.ArXiv = cmp.Or(r.ArXiv, from.ArXiv)
		r.URL = cmp.Or(r.URL, from.URL)
		r.OpenCopy = cmp.Or(r.OpenCopy, from.OpenCopy)
		r.SameAs = union(from.SameAs, r.SameAs)
	}
	if fields&record.FieldRetracted != 0 {
		r.Retracted = r.Retracted || from.Retracted
		fillList(&r.Retracts, from.Retracts)
	}
	if fields&record.FieldAbstract != 0 {
		r.Abstract = cmp.Or(r.Abstract, from.Abstract)
	}
	if fields&record.FieldReferences != 0 {
		fillList(&r.References, from.References)
		fillList(&r.Citers, from.Citers)
	}
}

func fillList[T any](list *[]T, from []T) {
	if len(*list) == 0 {
		*list = from
	}
}

// union returns a, and then what only b has.
func union[T comparable](a, b []T) []T {
	a = slices.Clip(a)
	for _, item := range b {
		if !slices.Contains(a, item) {
			a = append(a, item)
		}
	}
	return a
}

// mergeVersions returns the newer of two versions of a record, which are in the order in
// which they came. The other supplies only the fields that the newer marks as Absent.
func mergeVersions(earlier, later []byte) []byte {
	newer, other := decode(later), decode(earlier)
	if older(later, earlier) {
		newer, other = other, newer
	}
	if newer.Kind == record.Publication && other.Kind == record.Publication && newer.Absent != 0 {
		fill(newer, other, newer.Absent)
		newer.Updated = cmp.Or(newer.Updated, other.Updated)
		newer.Absent &= other.Absent
	}
	return encode(newer)
}

// combine returns one record for the copies of a work, which are in the order in which they
// came. Each field is from the newest that has it. A paper that citewalk exported ranks last,
// but keeps its references, which may be from records that are not staged.
func combine(copies []*record.Record) *record.Record {
	var newest *record.Record
	var exported *record.Record
	for _, r := range copies {
		switch {
		case len(r.Members) > 0:
			exported = r
		case newest == nil:
			newest = r
		case r.Updated != 0 && r.Updated < newest.Updated:
			fill(newest, r, allFields)
		default:
			fill(r, newest, allFields)
			newest = r
		}
	}
	if newest == nil || exported == nil {
		return cmp.Or(newest, exported)
	}
	listed := map[string]bool{}
	for _, ref := range newest.References {
		listed[ref.ID] = true
	}
	for _, ref := range exported.References {
		if !listed[ref.ID] {
			newest.References = append(newest.References, ref)
		}
	}
	fill(newest, exported, allFields)
	return newest
}

// record returns the work as a build sees it, but for its tag. It is nil if there is no copy.
func (w *work) record() []byte {
	switch len(w.copies) {
	case 0:
		return nil
	case 1:
		return w.copies[0].encoded
	}
	copies := make([]*record.Record, len(w.copies))
	for i, c := range w.copies {
		copies[i] = decode(c.encoded)
	}
	return encode(combine(copies))
}
