package merge

import (
	"encoding/binary"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/match"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A digest is all that a build works out from one record on its own, as the memo
// holds it. With it, a record that has not changed is not parsed again.
//
//	hash:u64 rank:u8 linked:u8 sketch gist keys:u32 claims:u32 terms:u8 {key:u40} {id:u64 weakness:u8} {term:u32}
type digest []byte

const (
	rankAt   = 8
	linkedAt = rankAt + 1
	sketchAt = linkedAt + 1
	gistAt   = sketchAt + match.SketchSize
	countsAt = gistAt + 2*(len(snapshot.Sketch{}.Words)+len(snapshot.Sketch{}.Authors))
	listsAt  = countsAt + 4 + 4 + 1

	keySize   = match.KeyBits / 8
	claimSize = 8 + 1
	termSize  = 4
)

var le = binary.LittleEndian

func appendDigest(b []byte, hash uint64, r *record.Record, curated bool) []byte {
	p := match.NewProfile(r)
	p.Curated = curated
	rank, sketch := rankOf(r, p), p.Sketch()
	b = sketch.Append(append(le.AppendUint64(b, hash), byte(rank), byte(min(1, len(r.References)+len(r.Citers)))))

	var gist snapshot.Sketch
	p.Gist(gist.Words[:], gist.Authors[:])
	for _, list := range [...][]uint16{gist.Words[:], gist.Authors[:]} {
		for _, h := range list {
			b = le.AppendUint16(b, h)
		}
	}
	keys, claims, terms := p.Keys(make([]match.Key, 0, 32)), claimsOf(make([]claim, 0, 8), r, rank), p.Terms(make([]uint32, 0, 32))
	b = append(le.AppendUint32(le.AppendUint32(b, uint32(len(keys))), uint32(len(claims))), byte(len(terms)))
	for _, key := range keys {
		b = le.AppendUint64(b, uint64(key))[:len(b)+keySize]
	}
	for _, c := range claims {
		b = append(le.AppendUint64(b, c.id), c.weakness)
	}
	for _, term := range terms {
		b = le.AppendUint32(b, term)
	}
	return b
}

// digestAt returns the digest that b starts with.
func digestAt(b []byte) digest {
	_, _, terms := digest(b).lists()
	return digest(b[:cap(b)-cap(terms)+len(terms)])
}

func (d digest) lists() (keys, claims, terms []byte) {
	keys = d[listsAt:][:keySize*le.Uint32(d[countsAt:])]
	claims = d[listsAt+len(keys):][:claimSize*le.Uint32(d[countsAt+4:])]
	return keys, claims, d[listsAt+len(keys)+len(claims):][:termSize*int(d[countsAt+8])]
}

func (d digest) hash() uint64 { return le.Uint64(d) }

func (d digest) rank() rank { return rank(d[rankAt]) }

// linked reports whether the record lists references or citers.
func (d digest) linked() bool { return d[linkedAt] != 0 }

func (d digest) sketch() match.Sketch { return match.ReadSketch(d[sketchAt:]) }

// addTo enters the digest's record, by its number, in a worker's part of the index.
func (d digest) addTo(x *index, number uint32) {
	keys, claims, _ := d.lists()
	for ; len(keys) > 0; keys = keys[keySize:] {
		shard := &x.postings[keys[4]]
		*shard = append(*shard, uint64(le.Uint32(keys))<<32|uint64(number))
	}
	for ; len(claims) > 0; claims = claims[claimSize:] {
		x.claims.add(claim{le.Uint64(claims), number, claims[8]})
	}
}

func (d digest) appendTerms(list []uint32) []uint32 {
	for _, _, terms := d.lists(); len(terms) > 0; terms = terms[termSize:] {
		list = append(list, le.Uint32(terms))
	}
	return list
}

// fillGist fills the halves of gist that are still empty.
func (d digest) fillGist(gist *snapshot.Sketch) {
	b := d[gistAt:]
	for _, list := range [...][]uint16{gist.Words[:], gist.Authors[:]} {
		if list[0] == 0 {
			for i := range list {
				list[i] = le.Uint16(b[2*i:])
			}
		}
		b = b[2*len(list):]
	}
}
