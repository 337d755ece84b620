package rule

import (
	"encoding/binary"
	"iter"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/internal/match"
)

// A Digest is all that a build works out from one record on its own. The local build
// keeps it, so that a record that has not changed is not parsed again.
//
//	rank:u8 sketch keys:u32 claims:u32 terms:u8 words:u8
//	{key:u40} {id:u64 weakness:u8} {term:u32}
//
// words is how many of the terms, from the first on, stand for words of the title.
type Digest []byte

const (
	rankAt       = 0
	sketchAt     = rankAt + 1
	keyCountAt   = sketchAt + match.SketchSize
	claimCountAt = keyCountAt + 4
	termCountAt  = claimCountAt + 4
	wordCountAt  = termCountAt + 1
	listsAt      = wordCountAt + 1

	keySize   = match.KeyBits / 8
	claimSize = 8 + 1
	termSize  = 4
)

var le = binary.LittleEndian

// AppendDigest appends the digest of r.
func AppendDigest(b []byte, r *record.Record, curated bool) []byte {
	p := match.NewProfile(r)
	p.Curated = curated
	return AppendDigestOfProfile(b, r, p)
}

// AppendDigestOfProfile is AppendDigest for a caller that has the profile of r.
func AppendDigestOfProfile(b []byte, r *record.Record, p *match.Profile) []byte {
	rank, sketch := RankOf(r, p), p.Sketch()
	b = sketch.Append(append(b, byte(rank)))

	keys := p.Keys(make([]match.Key, 0, 32))
	claims := AppendClaims(make([]Claim, 0, 8), r, rank)
	terms := p.Terms(make([]uint32, 0, 32))
	b = le.AppendUint32(b, uint32(len(keys)))
	b = le.AppendUint32(b, uint32(len(claims)))
	b = append(b, byte(len(terms)), byte(p.ContentWords()))
	for _, key := range keys {
		b = le.AppendUint32(b, uint32(key))
		b = append(b, byte(key>>32))
	}
	for _, c := range claims {
		b = le.AppendUint64(b, c.ID)
		b = append(b, c.Weakness)
	}
	for _, term := range terms {
		b = le.AppendUint32(b, term)
	}
	return b
}

// DigestAt returns the digest that b starts with.
func DigestAt(b []byte) Digest {
	keys, claims, terms := Digest(b).lists()
	return Digest(b[:listsAt+len(keys)+len(claims)+len(terms)])
}

func (d Digest) lists() (keys, claims, terms []byte) {
	keys = d[listsAt:][:keySize*le.Uint32(d[keyCountAt:])]
	claims = d[listsAt+len(keys):][:claimSize*le.Uint32(d[claimCountAt:])]
	terms = d[listsAt+len(keys)+len(claims):][:termSize*int(d[termCountAt])]
	return keys, claims, terms
}

// Rank returns the record's rank.
func (d Digest) Rank() Rank { return Rank(d[rankAt]) }

// Sketch returns the record's sketch.
func (d Digest) Sketch() match.Sketch { return match.ReadSketch(d[sketchAt:]) }

// Keys yields the record's blocking keys.
func (d Digest) Keys() iter.Seq[match.Key] {
	return func(yield func(match.Key) bool) {
		keys, _, _ := d.lists()
		for len(keys) > 0 && yield(match.Key(keys[4])<<32|match.Key(le.Uint32(keys))) {
			keys = keys[keySize:]
		}
	}
}

// Claims yields the claims of the record, which has the given number.
func (d Digest) Claims(number uint32) iter.Seq[Claim] {
	return func(yield func(Claim) bool) {
		_, claims, _ := d.lists()
		for len(claims) > 0 && yield(Claim{le.Uint64(claims), number, claims[8]}) {
			claims = claims[claimSize:]
		}
	}
}

// Words appends to dst the terms of the title's content words. If there are any, it also
// returns the term of the whole title.
func (d Digest) Words(dst []uint32) (words []uint32, title uint32) {
	n := int(d[wordCountAt])
	if n == 0 {
		return dst, 0
	}
	_, _, terms := d.lists()
	return appendTerms(dst, terms[:n*termSize]), le.Uint32(terms[n*termSize:])
}

func appendTerms(dst []uint32, encoded []byte) []uint32 {
	for ; len(encoded) > 0; encoded = encoded[termSize:] {
		dst = append(dst, le.Uint32(encoded))
	}
	return dst
}

// Terms returns what the snapshot indexes a paper under. The titles of its other members
// count too, since a bibliography may cite the preprint's. CiteSeer's are too often garbled,
// and count only if the paper has hardly any terms without them.
func Terms(members []uint32, digest func(record uint32) Digest) []uint32 {
	const maxMembers, minTerms = 6, 3
	list := make([]uint32, 0, 32)
	for _, r := range members[:min(len(members), maxMembers)] {
		d := digest(r)
		if d.Rank().source() != rankCiteSeer || len(list) < minTerms {
			_, _, terms := d.lists()
			list = appendTerms(list, terms)
		}
	}
	return list
}
