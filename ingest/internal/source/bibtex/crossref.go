package bibtex

import (
	"cmp"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
)

const (
	// maxWaiting bounds the entries held back behind one whose parent has not come.
	maxWaiting = 200_000
	// maxAncestors bounds the entries that one inherits from, and so ends cycles.
	maxAncestors = 16
)

// A resolver completes entries from their crossref and xdata parents, and delivers
// them in file order. An entry waits, and all after it, until its parents have come.
type resolver struct {
	out     format.Sink
	growth  *growth
	keys    citation.Keys
	waiting []entry
	parents map[string]Fields // by key in lower case; nil if wanted but not yet seen
}

func (r *resolver) add(e entry) error {
	key := strings.ToLower(e.key)
	// Papers are the bulk of a large file, and are kept only if asked for.
	if known, wanted := r.parents[key]; e.fault == nil && known == nil && (wanted || !isPaper(e.kind)) {
		kept := make(Fields, len(e.fields))
		for name, value := range e.fields {
			kept[strings.Clone(name)] = strings.Clone(value)
		}
		r.parents[key] = kept
	}
	for _, parent := range parentKeys(e.fields) {
		if _, ok := r.parents[parent]; !ok {
			r.parents[parent] = nil
		}
	}
	if e.kind == "xdata" && e.fault == nil {
		r.out.Ignore("@xdata entry")
	} else {
		r.waiting = append(r.waiting, e)
	}
	return r.deliver(false)
}

func isPaper(kind string) bool {
	return kind == "article" || kind == "inproceedings" || kind == "incollection" || kind == "misc"
}

// parentKeys returns the keys of the xdata parents, and then of the crossref one.
func parentKeys(fields Fields) []string {
	keys := strings.FieldsFunc(fields["xdata"], func(c rune) bool { return c == ',' || c <= ' ' })
	if key := strings.TrimSpace(fields["crossref"]); key != "" {
		keys = append(keys, key)
	}
	for i := range keys {
		keys[i] = strings.ToLower(keys[i])
	}
	return keys
}

// deliver hands over the entries that need wait no longer, or all of them.
func (r *resolver) deliver(all bool) error {
	for len(r.waiting) > 0 {
		e := r.waiting[0]
		ancestors, complete := r.ancestors(e.fields)
		if !complete && !all && len(r.waiting) <= maxWaiting {
			return nil
		}
		r.waiting = r.waiting[1:]
		var err error
		if e.fault != nil {
			err = r.out.Skip(e.line, e.key, e.fault)
		} else {
			for _, a := range ancestors {
				r.growth.added += inherit(e.fields, a)
			}
			if err := r.growth.check(e.line); err != nil {
				return err
			}
			work := e.fields.Record(e.kind, e.key)
			work.Key = r.keys.Distinct(work.Key)
			err = r.out.Record(e.line, work)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

type ancestor struct {
	fields    Fields
	container bool // reached through a crossref: a volume that holds the work
}

// ancestors returns those of the entry's ancestors that have come, nearest first.
func (r *resolver) ancestors(fields Fields) (found []ancestor, complete bool) {
	found = []ancestor{{fields: fields}}
	complete = true
	for i := 0; i < len(found); i++ {
		child := found[i]
		for _, key := range parentKeys(child.fields) {
			if parent := r.parents[key]; parent == nil {
				complete = false
			} else if len(found) <= maxAncestors {
				crossref := strings.EqualFold(key, strings.TrimSpace(child.fields["crossref"]))
				found = append(found, ancestor{parent, child.container || crossref})
			}
		}
	}
	return found[1:], complete
}

// inherit fills the gaps in child, and returns the bytes that it added. Identifiers and
// links are never inherited, because they name the parent.
func inherit(child Fields, a ancestor) (added int64) {
	fill := func(name, value string) {
		if child[name] == "" {
			child[name] = value
			added += int64(len(value))
		}
	}
	if a.container && child["title"] != "" {
		fill("booktitle", cmp.Or(a.fields["booktitle"], a.fields["title"]))
	} else if child["title"] == "" {
		fill("title", a.fields["title"])
		fill("subtitle", a.fields["subtitle"])
	}
	if child["year"] == "" && child["date"] == "" {
		for _, name := range [...]string{"year", "month", "day", "date"} {
			fill(name, a.fields[name])
		}
	}
	for _, name := range [...]string{
		"author", "editor", "booktitle", "journal", "journaltitle", "volume", "number", "publisher", "institution", "eprinttype",
	} {
		fill(name, a.fields[name])
	}
	return added
}
