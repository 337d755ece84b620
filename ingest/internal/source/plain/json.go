package plain

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/source/s2"
	"github.com/citewalk/citewalk/ingest/internal/syntax/csvscan"
	"github.com/citewalk/citewalk/ingest/internal/syntax/jsonscan"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/record"
)

// JSON is the plain format as JSON Lines, or as an array of the same objects.
var JSON = format.Format{
	Name:               "jsonl",
	Detect:             jsonscan.Plain.Detect,
	Read:               func(in io.Reader, out format.Sink) error { return readJSON(in, out, false) },
	ReadKeepingSources: func(in io.Reader, out format.Sink) error { return readJSON(in, out, true) },
}

func readJSON(in io.Reader, out format.Sink, keepSources bool) error {
	unused := newUnusedNames(out, "key")
	decode := func(v jsonscan.Value) (*record.Record, error) {
		if keepSources && isExported(v) {
			return decodeExported(v, unused), nil
		}
		values := fieldsOf(v, unused.note)
		r, err := decodeObject(values).record(out)
		// A record without a key is named by a hash of its ids, which must stay as it is.
		if err == nil && r.Kind == record.Publication && r.Key != "" {
			s2.Identify(r, values[externalIDs])
		}
		return r, err
	}
	return jsonscan.Schema{KeyField: "id", Decode: decode}.Read(in, out)
}

func decodeObject(values [fieldCount]jsonscan.Value) *entry {
	var e entry
	for f, value := range values {
		switch field(f) {
		case authors:
			e.authors = decodeAuthors(value)
			if !value.IsList() && !value.IsObject() {
				e.text[authors] = value.Text()
			}
		case references:
			e.references = decodeReferences(value)
		case doi:
			e.dois = value.Texts()
		case members:
			e.members = value.Texts()
		case externalIDs:
		case abstract:
			e.text[f] = strings.Join(value.Lenient().Texts(), " ")
		case date:
			e.text[f] = strings.Join(value.Lenient().Texts(), "-")
		case retracted, deleted:
			e.text[f] = value.Text()
		default:
			e.text[f] = decodeText(field(f), value)
		}
	}
	return &e
}

// fieldsOf returns the value that counts for each field. It calls unused with the name
// of each member that has a value but is no field.
func fieldsOf(v jsonscan.Value, unused func(name string)) (values [fieldCount]jsonscan.Value) {
	var ranks [fieldCount]int
	for name, value := range v.Members() {
		if !value.Exists() {
			continue
		}
		candidates, ok := meanings[name]
		if !ok {
			candidates = meanings[csvscan.Name(name)]
		}
		used := false
		for _, m := range candidates {
			if !fits(m, value) {
				continue
			}
			used = true
			if !values[m.field].Exists() || m.rank <= ranks[m.field] {
				values[m.field], ranks[m.field] = value, m.rank
			}
		}
		if !used {
			unused(name)
		}
	}
	if values[title].Exists() { // beside a title these are counts
		values[citing], values[cited] = jsonscan.Value{}, jsonscan.Value{}
	}
	return values
}

// fits reports whether v is meant as m's field. Under a mere synonym, a value of another
// shape is something else: "published": true. Under the field's own name it is a
// fault, unless the record can do without the field.
func fits(m meaning, v jsonscan.Value) bool {
	switch f := m.field; {
	case f == extra: // in JSON it holds whatever a script had left over
		return false
	case m.rank == 0 && f != date && f != abstract:
		return true
	case v.IsBool():
		return f == retracted || f == deleted
	default:
		return !v.IsObject() || f == authors || f == venue || f == references
	}
}

func decodeText(f field, v jsonscan.Value) string {
	switch {
	case v.IsBool():
		v.Fail(errors.New("expected text, found true or false"))
	case v.IsObject() && f == venue:
		return v.First("name", "raw", "title", "display_name").Text()
	case v.IsList() && f == pages:
		return strings.Join(v.Texts(), "-")
	case v.IsList() && (f == id || f == citing || f == cited) && len(v.List()) > 1:
		v.Fail(errors.New("expected one id, found a list"))
	}
	return v.Text()
}

func decodeAuthors(v jsonscan.Value) []string {
	if !v.IsList() && !v.IsObject() {
		if text := decodeText(authors, v); !scalar.Missing(text) {
			return splitAuthors(text)
		}
		return nil
	}
	var names []string
	for _, author := range v.List() {
		if name := decodeName(author); name != "" {
			names = append(names, name)
		}
	}
	return names
}

func decodeName(v jsonscan.Value) string {
	if v.IsList() {
		return strings.Join(v.Texts(), ", ")
	}
	if !v.IsObject() {
		return decodeText(authors, v)
	}
	whole := v.First("name", "full_name", "fullName", "display_name", "literal")
	family := v.First("family", "last", "last_name", "lastName", "family_name", "surname")
	given := v.First("given", "first", "first_name", "firstName", "given_name", "forename")
	if family.Text() != "" && given.Text() != "" && !whole.Exists() {
		return family.Text() + ", " + given.Text()
	}
	name := cmp.Or(whole.Text(), family.Text(), given.Text())
	if name == "" && !v.Has("name") && v.Has("author") {
		return decodeName(v.Get("author"))
	}
	return name
}

func decodeReferences(v jsonscan.Value) []record.Reference {
	if !v.IsList() && !v.IsObject() {
		return splitReferences(decodeText(references, v))
	}
	items := v.List()
	refs := slices.Grow([]record.Reference(nil), len(items))
	for _, item := range items {
		if item.IsObject() {
			refs = append(refs, decodeReference(item))
		} else if item.IsList() {
			item.Fail(errors.New("expected an id or an object, found a list"))
		} else if text := decodeText(references, item); text != "" {
			refs = append(refs, reference(text))
		}
	}
	return refs
}

func decodeReference(v jsonscan.Value) record.Reference {
	values := fieldsOf(v, func(string) {})
	ref := record.Reference{
		ID:      values[id].Text(),
		Title:   values[title].Text(),
		Authors: decodeAuthors(values[authors]),
		Venue:   decodeText(venue, values[venue]),
		Volume:  values[volume].Text(),
		Pages:   decodeText(pages, values[pages]),
		Text:    v.First("text", "raw", "unstructured").Text(),
	}
	// One cited work's odd year must not cost the citing work.
	ref.Year, _ = scalar.Year(values[year].Text())
	if ref.ID == "" {
		ref.ID = cmp.Or(record.ParseID(values[doi].Text()), record.ParseID(values[arxiv].Text()), record.ParseID(values[link].Text()))
	}
	return ref
}
