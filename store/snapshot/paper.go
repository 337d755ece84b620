package snapshot

import (
	"slices"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/internal/codec"
)

// A Paper is a cluster of records that describe one work.
type Paper struct {
	// Record holds the fused fields under the id of the most trusted member.
	// Its references are in the Graph. Write stores its abstract, but only
	// Snapshot.Abstract reads that.
	record.Record
	// Members are the records of the cluster, most trusted first.
	Members []Member
	// Number is its place in the snapshot that it was read from.
	Number int
}

// A Member is a record as its source gave it, less its references and its abstract,
// with what the merger knew about it. A paper's only member has the paper's fields.
type Member struct {
	record.Record
	Curated   bool // its source is trusted to hold no accidental duplicates
	Namesakes int  // how many other works have its title, as far as the merger counts
}

// ids returns every full id that finds the paper.
func (p *Paper) ids() []string {
	ids := make([]string, 0, len(p.Members)+len(p.DOIs)+len(p.SameAs)+1)
	for i := range p.Members {
		ids = append(ids, p.Members[i].ID())
	}
	for _, doi := range p.DOIs {
		ids = append(ids, "doi:"+doi)
	}
	if p.ArXiv != "" {
		ids = append(ids, "arxiv:"+p.ArXiv)
	}
	ids = append(ids, p.Record.Members...)
	return append(ids, p.SameAs...)
}

func (p *Paper) hasMember(id string) bool {
	return slices.ContainsFunc(p.Members, func(m Member) bool { return m.ID() == id })
}

// ownsDOI reports whether a full id is the first DOI of the paper or of a member.
func (p *Paper) ownsDOI(id string) bool {
	isFirstOf := func(dois []string) bool { return len(dois) > 0 && id == "doi:"+dois[0] }
	return isFirstOf(p.DOIs) || slices.ContainsFunc(p.Members, func(m Member) bool { return isFirstOf(m.DOIs) })
}

// AppendPaper appends a paper in the form that the catalogue has, but with its abstract.
func AppendPaper(b []byte, p *Paper) []byte {
	b = codec.AppendUint(appendFields(b, p.Record), len(p.Members))
	for i := range p.Members {
		m := &p.Members[i]
		b = codec.AppendUint(codec.AppendBool(b, m.Curated), m.Namesakes)
		if len(p.Members) > 1 {
			fields := m.Record
			fields.Abstract = ""
			b = appendFields(b, fields)
		}
	}
	return b
}

// appendFields appends a record without its links, its Updated time and its Absent fields,
// so that a source that only touches a record does not change the snapshot.
func appendFields(b []byte, r record.Record) []byte {
	r.References, r.Citers, r.Updated, r.Absent = nil, nil, 0, 0
	return codec.AppendRecord(b, &r)
}

// DecodePaper is the inverse of AppendPaper.
func DecodePaper(b []byte) (*Paper, error) {
	p := new(Paper)
	d := codec.NewDecoder(b)
	d.Record(&p.Record)
	p.Members = make([]Member, d.Len())
	for i := range p.Members {
		m := &p.Members[i]
		m.Curated = d.Bool()
		m.Namesakes = d.Uint()
		m.Record = p.Record
		m.Abstract = ""
		if len(p.Members) > 1 {
			d.Record(&m.Record)
		}
	}
	return p, d.Err()
}
