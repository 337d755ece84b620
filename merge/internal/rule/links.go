package rule

import (
	"encoding/binary"
	"iter"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/internal/match"
)

// LinkCounts counts the references and citers that records list.
type LinkCounts struct {
	ByID       int `json:"by_id"`
	ByTitle    int `json:"by_title"`
	Unresolved int `json:"unresolved"`
}

// Add adds other to c.
func (c *LinkCounts) Add(other LinkCounts) {
	c.ByID += other.ByID
	c.ByTitle += other.ByTitle
	c.Unresolved += other.Unresolved
}

// A Linker turns what records list into citations among papers.
type Linker struct {
	// Owner returns the paper that has an id, or Unclaimed or Disputed. Ids are given by hash.
	Owner func(id uint64) int
	// Redirect, if set, returns the paper that took over an id that its source merged into another.
	Redirect func(id uint64) (paper int, found bool)
	// Cite is given each citation that is resolved.
	Cite func(citing, cited int)
	// Describe is given each reference that only its description can resolve. It passes
	// the works that match.Cites weighed to Choose, now or later.
	Describe func(citing int, description *record.Record) error
	// Retract, if set, is given each paper that another is a notice of retraction for.
	Retract func(paper int)
	// Prefetch, if set, is given many ids that Owner will be asked for next.
	Prefetch func(ids []uint64)

	Counts LinkCounts

	// These hold the items of the Links at hand, and the hash of each one's first reading.
	items         []item
	firstReadings []uint64
}

// Named yields each id that Link may look up for r.
func Named(r *record.Record) iter.Seq[string] {
	return func(yield func(string) bool) {
		if r.Kind == record.Link && !yield(r.Key) {
			return
		}
		for _, id := range r.Citers {
			if !yield(id) {
				return
			}
		}
		for i := range r.References {
			if id := r.References[i].ID; id != "" && !yield(id) {
				return
			}
		}
	}
}

// Links are the ids that a record lists, in a form that is far quicker to read than the record.
//
//	{role:u8 length:varint id}
type Links []byte

// The roles of the items of Links, in the order in which they come.
const (
	roleScope  = iota // what Scope returns
	roleCiting        // the citing end of a lone citation
	roleRetracted
	roleCiter
	roleReference // its id may be empty
	roleDescribed // a reference for which IsDescribed holds
)

// AppendLinks appends the Links of r. They are empty if r lists nothing.
func AppendLinks(b []byte, r *record.Record) []byte {
	if len(r.References)+len(r.Citers)+len(r.Retracts) == 0 {
		return b
	}
	add := func(role byte, id string) {
		b = append(binary.AppendUvarint(append(b, role), uint64(len(id))), id...)
	}
	add(roleScope, Scope(r))
	if r.Kind == record.Link {
		add(roleCiting, r.Key)
	}
	for _, id := range r.Retracts {
		add(roleRetracted, id)
	}
	for _, id := range r.Citers {
		add(roleCiter, id)
	}
	for i := range r.References {
		if ref := &r.References[i]; IsDescribed(ref) {
			add(roleDescribed, ref.ID)
		} else {
			add(roleReference, ref.ID)
		}
	}
	return b
}

// An item is one of Links.
type item struct {
	role       byte
	source, id string
}

// read sets l.items and l.firstReadings.
func (l *Linker) read(links Links) {
	l.items, l.firstReadings = l.items[:0], l.firstReadings[:0]
	text := string(links) // one copy for all the ids
	var source string
	for at := 0; at < len(links); {
		role := links[at]
		length, size := binary.Uvarint(links[at+1:])
		start := at + 1 + size
		at = start + int(length)
		id := text[start:at]
		if role == roleScope {
			source = id
			continue
		}
		l.items = append(l.items, item{role, source, id})
		l.firstReadings = append(l.firstReadings, firstReading(source, id))
	}
}

// Link resolves what r lists. self is its paper, unless it is a lone citation.
func (l *Linker) Link(r *record.Record, self int) error {
	return l.LinkListed(AppendLinks(nil, r), self, func(citing, reference int) error {
		return l.Describe(citing, Description(&r.References[reference]))
	})
}

// LinkListed is Link for a record's Links. In place of Describe, it calls describe with the
// position of the reference among the record's.
func (l *Linker) LinkListed(links Links, self int, describe func(citing, reference int) error) error {
	l.read(links)
	if l.Prefetch != nil {
		l.Prefetch(l.firstReadings)
	}
	references := 0
	for i, item := range l.items {
		switch item.role {
		case roleCiting:
			citing, found := l.find(i)
			if !found {
				l.Counts.Unresolved++
				return nil
			}
			self = citing
		case roleRetracted:
			l.retract(self, item.id)
		case roleCiter:
			l.citedBy(self, i)
		default:
			references++
			if item.id != "" && l.refer(self, i) {
				continue
			}
			if item.role != roleDescribed {
				l.Counts.Unresolved++
			} else if err := describe(self, references-1); err != nil {
				return err
			}
		}
	}
	return nil
}

func (l *Linker) retract(notice int, id string) {
	if l.Retract == nil {
		return
	}
	if target := l.Owner(HashID(id)); target >= 0 && target != notice {
		l.Retract(target)
	}
}

func (l *Linker) citedBy(cited, item int) {
	if citer, found := l.find(item); found {
		l.Counts.ByID++
		l.Cite(citer, cited)
	} else {
		l.Counts.Unresolved++
	}
}

// refer reports whether it could resolve a reference by its id.
func (l *Linker) refer(citing, item int) bool {
	cited, found := l.find(item)
	if found {
		l.Counts.ByID++
		l.Cite(citing, cited)
	}
	return found
}

// Description returns a reference as the record that it describes.
func Description(ref *record.Reference) *record.Record {
	return &record.Record{
		Title: ref.Title, Authors: ref.Authors, Year: ref.Year, Venue: ref.Venue, Volume: ref.Volume, Pages: ref.Pages, Text: ref.Text,
	}
}

// IsDescribed reports whether a reference says enough to be looked for without its id.
func IsDescribed(ref *record.Reference) bool {
	return ref.Title != "" || ref.Text != "" || ref.Pages != ""
}

// Choose ends the search for a described reference.
func (l *Linker) Choose(citing int, candidates []match.Candidate) {
	if chosen := match.Choose(candidates); len(chosen) == 1 {
		l.Counts.ByTitle++
		l.Cite(citing, chosen[0].Work)
	} else {
		l.Counts.Unresolved++
	}
}

// find takes the first reading of an item's id that anything claims, and failing that a redirect.
func (l *Linker) find(item int) (paper int, found bool) {
	if owner := l.Owner(l.firstReadings[item]); owner >= 0 {
		return owner, true
	}
	source, id := l.items[item].source, l.items[item].id
	for hash := range Readings(source, id) {
		owner := l.Owner(hash)
		if owner == Disputed {
			break
		}
		if owner != Unclaimed {
			return owner, true
		}
	}
	if l.Redirect == nil {
		return 0, false
	}
	for hash := range Readings(source, id) {
		if target, ok := l.Redirect(hash); ok {
			return target, true
		}
	}
	return 0, false
}

// MergedInto returns the id that r's source merged it into, or "".
func MergedInto(r *record.Record) string {
	if r.Kind != record.Deletion || len(r.SameAs) == 0 {
		return ""
	}
	return r.SameAs[0]
}

// Follow is given the id that each id was merged into. It yields each merged id with the hash
// of the id at the end of its chain.
func Follow(mergedInto map[string]string) iter.Seq2[string, uint64] {
	const maxHops = 8 // a merged record may have been merged in turn
	return func(yield func(string, uint64) bool) {
		for id, target := range mergedInto {
			for hop := 0; hop < maxHops && mergedInto[target] != ""; hop++ {
				target = mergedInto[target]
			}
			if !yield(id, HashID(target)) {
				return
			}
		}
	}
}
