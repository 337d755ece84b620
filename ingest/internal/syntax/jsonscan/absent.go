package jsonscan

import (
	"slices"

	"github.com/citewalk/citewalk/ingest/record"
)

// A Need says that a field is known in full only from an object that has one of
// these members. A field that is put together from several has a Need for each.
type Need struct {
	field record.Fields
	names []string
}

// Needs returns the Need of field for any one of the named members.
func Needs(field record.Fields, names ...string) Need { return Need{field, names} }

// Absent returns the fields of which v, a partial reply, does not say all. A member
// that is null counts as present: it says that the field is empty.
func (v Value) Absent(needs []Need) record.Fields {
	var absent record.Fields
	present := func(name string) bool { return v.json.Get(name) != nil }
	for _, need := range needs {
		if !slices.ContainsFunc(need.names, present) {
			absent |= need.field
		}
	}
	return absent
}
