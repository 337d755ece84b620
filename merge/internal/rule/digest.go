package rule

import (
	"encoding/binary"
	"iter"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A Digest is all that a build works out from one record on its own. The local build
// keeps it, so that a record that has not changed is not parsed again.
//
//	hash:u64 rank:u8 linked:u8 sketch gist keys:u32 claims:u32 terms:u8 {key:u40} {id:u64 weakness:u8} {term:u32}
type Digest []byte

const (
	rankAt   = 8
	linkedAt = rankAt + 1
	sketchAt = linkedAt + 1
	gistAt   = sketchAt + match.SketchSize
	countsAt = gistAt + 2*(len(snapshot.Sketch{}.Words)+len(snapshot.Sketch{}.Authors))
	listsAt  = countsAt + 4 + 4 + 1

	// MinDigest is the size of a digest's fixed part.
	MinDigest = listsAt

	keySize   = match.KeyBits / 8
	claimSize = 8 + 1
	termSize  = 4
)

var le = binary.LittleEndian

// AppendDigest appends the digest of r, filed under a hash of the caller's.
func AppendDigest(b []byte, hash uint64, r *record.Record, curated bool) []byte {
	p := match.NewProfile(r)
	p.Curated = curated
	rank, sketch := RankOf(r, p), p.Sketch()
	b = sketch.Append(append(le.AppendUint64(b, hash), byte(rank), byte(min(1, len(r.References)+len(r.Citers)+len(r.Retracts)))))

	var gist snapshot.Sketch
	p.Gist(gist.Words[:], gist.Authors[:])
	for _, list := range [...][]uint16{gist.Words[:], gist.Authors[:]} {
		for _, h := range list {
			b = le.AppendUint16(b, h)
		}
	}
	keys, claims, terms := p.Keys(make([]match.Key, 0, 32)), AppendClaims(make([]Claim, 0, 8), r, rank), p.Terms(make([]uint32, 0, 32))
	b = append(le.AppendUint32(le.AppendUint32(b, uint32(len(keys))), uint32(len(claims))), byte(len(terms)))
	for _, key := range keys {
		b = le.AppendUint64(b, uint64(key))[:len(b)+keySize]
	}
	for _, c := range claims {
		b = append(le.AppendUint64(b, c.ID), c.Weakness)
	}
	for _, term := range terms {
		b = le.AppendUint32(b, term)
	}
	return b
}

// DigestAt returns the digest that b starts with.
func DigestAt(b []byte) Digest {
	_, _, terms := Digest(b).lists()
	return Digest(b[:cap(b)-cap(terms)+len(terms)])
}

func (d Digest) lists() (keys, claims, terms []byte) {
	keys = d[listsAt:][:keySize*le.Uint32(d[countsAt:])]
	claims = d[listsAt+len(keys):][:claimSize*le.Uint32(d[countsAt+4:])]
	return keys, claims, d[listsAt+len(keys)+len(claims):][:termSize*int(d[countsAt+8])]
}

// Hash returns the hash that the digest is filed under.
func (d Digest) Hash() uint64 { return le.Uint64(d) }

// Rank returns the record's rank.
func (d Digest) Rank() Rank { return Rank(d[rankAt]) }

// Linked reports whether the record lists references, citers or works that it retracts.
func (d Digest) Linked() bool { return d[linkedAt] != 0 }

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

// Terms returns what the snapshot indexes a paper under. The titles of its other
// members count too, since a bibliography may cite the preprint's. CiteSeer's are too
// often garbled.
func Terms(members []uint32, digest func(record uint32) Digest) []uint32 {
	const enough = 6
	list := make([]uint32, 0, 32)
	for i, r := range members[:min(len(members), enough)] {
		if d := digest(r); i == 0 || d.Rank().source() != rankCiteSeer || len(list) < 3 {
			for _, _, terms := d.lists(); len(terms) > 0; terms = terms[termSize:] {
				list = append(list, le.Uint32(terms))
			}
		}
	}
	return list
}

// Gist takes a paper's title words and authors from the same members as Fuse does.
func Gist(members []uint32, digest func(record uint32) Digest) (gist snapshot.Sketch) {
	for k := 0; k < len(members) && (gist.Words[0] == 0 || gist.Authors[0] == 0); k++ {
		b := digest(members[k])[gistAt:]
		for _, list := range [...][]uint16{gist.Words[:], gist.Authors[:]} {
			if list[0] == 0 {
				for i := range list {
					list[i] = le.Uint16(b[2*i:])
				}
			}
			b = b[2*len(list):]
		}
	}
	return gist
}
