package rule

import (
	"cmp"
	"iter"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/citewalk/citewalk/ingest/record"
)

// A Claim says that an id names a record. Ids are known by a 64-bit hash: among a
// hundred million of them, the odds that any two collide are 1 in 3,700.
type Claim struct {
	ID     uint64
	Record uint32
	// Weakness decides between records that claim one id, as when a DOI is on a
	// book and its chapters. The least wins.
	Weakness uint8
}

// CompareClaims orders claims by id, and then the strongest first.
func CompareClaims(a, b Claim) int {
	if a.ID != b.ID {
		return cmp.Compare(a.ID, b.ID)
	}
	return cmp.Or(cmp.Compare(a.Weakness, b.Weakness), cmp.Compare(a.Record, b.Record))
}

// HashID returns the hash of the id that the parts spell.
func HashID(parts ...string) uint64 {
	var room [128]byte
	id := room[:0]
	for _, part := range parts {
		id = append(id, part...)
	}
	return xxhash.Sum64(id)
}

// AppendClaims appends the claims of r, without its number.
func AppendClaims(list []Claim, r *record.Record, rank Rank) []Claim {
	add := func(id uint64, class uint8) {
		list = append(list, Claim{ID: id, Weakness: class<<4 | uint8(rank.source()>>4)})
	}
	// The classes of claim, the strongest first.
	const (
		own        = iota // the record's id
		registered        // a DOI or a PubMed id that is the record's key, or a member of an exported paper
		whole             // the DOI of a book or a volume, which its chapters may carry too
		first             // the record's first DOI, or its arXiv id
		further
	)
	add(HashID(r.Source, ":", r.Key), own)
	for i, doi := range r.DOIs {
		id := HashID("doi:", doi)
		switch {
		case doi == r.Key:
			add(id, registered)
		case r.Type == record.Book || r.Type == record.Proceedings:
			add(id, whole)
		case i == 0:
			add(id, first)
		default:
			add(id, further)
		}
	}
	if r.ArXiv != "" && r.Source != "arxiv" {
		add(HashID("arxiv:", r.ArXiv), first)
	}
	for _, id := range r.Members {
		add(HashID(id), registered)
	}
	for _, id := range r.SameAs {
		if r.Source == "pubmed" && id == "pmid:"+r.Key {
			add(HashID(id), registered)
		} else {
			add(HashID(id), further)
		}
	}
	return list
}

// Strongest returns the first of some sorted claims, and those to the same id that are
// as strong. It stops at as many as it takes to see that they name different papers.
func Strongest(claims []Claim) []Claim {
	const enough = 64
	n := 0
	for n < min(len(claims), enough) && claims[n].ID == claims[0].ID && claims[n].Weakness == claims[0].Weakness {
		n++
	}
	return claims[:n]
}

// Readings yields the hashes of what a record of the given source may mean by an id, the
// likeliest first: a key in that source, a full id, or any form that ParseID takes.
func Readings(source, id string) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		if !yield(firstReading(source, id)) || !yield(HashID(id)) {
			return
		}
		if full := record.ParseID(id); full != "" && full != id {
			yield(HashID(full))
		}
	}
}

func firstReading(source, id string) uint64 { return HashID(source, ":", id) }

// Scope returns the source whose keys the references of r may be. An exported paper has
// none: its references are full ids, even where its source has a key that is spelt alike.
func Scope(r *record.Record) string {
	if len(r.Members) > 0 {
		return ""
	}
	return r.Source
}

// Claimant returns the record that a user means by an id, given the strongest claims to each hash.
func Claimant(id string, strongest func(uint64) []Claim) (record uint32, found bool) {
	for hash := range Readings("", id) {
		if claims := strongest(hash); len(claims) > 0 {
			return claims[0].Record, true
		}
	}
	return 0, false
}

// These stand in for the number of a paper, where no record claims an id or several papers do.
const (
	Unclaimed = -1
	Disputed  = -2
)

// Owner returns the paper that the strongest claims to an id are all for. paperOf is by record.
func Owner(strongest []Claim, paperOf []uint32) int {
	if len(strongest) == 0 {
		return Unclaimed
	}
	paper := paperOf[strongest[0].Record]
	if slices.ContainsFunc(strongest, func(c Claim) bool { return paperOf[c.Record] != paper }) {
		return Disputed
	}
	return int(paper)
}
