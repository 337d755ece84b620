package merge

import (
	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/merge/internal/rule"
)

// A notebook gathers one worker's entries for this build's memo.
type notebook struct {
	pending  []byte
	entries  int
	compared int // the pairs that it had to weigh
	// next follows the entry that was last recalled. Builds ask in nearly the same order, so
	// it is mostly the one wanted, and spares a miss of the cache.
	next place
}

// note recalls the result that is filed under a hash, or has work append it to a slice. The
// result is valid until the next call. A place in ownLayer counts from the start of pending.
func (n *notebook) note(m *memo, hash uint64, work func([]byte) ([]byte, error)) (result []byte, p place, err error) {
	p, found := m.find(hash, n.next)
	if found {
		n.next = p + place(entryHeader+len(resultAt(m.entry(p))))
	}
	if found && m.keepsBase && p.layer() == baseLayer {
		return resultAt(m.entry(p)), p, nil
	}
	start := len(n.pending)
	b := le.AppendUint32(le.AppendUint64(n.pending, hash), 0)
	if found {
		b = append(b, resultAt(m.entry(p))...)
	} else if b, err = work(b); err != nil {
		return nil, 0, err
	}
	result = b[start+entryHeader:]
	le.PutUint32(b[start+8:], uint32(len(result)))
	n.pending = b
	n.entries++
	return result, place(start), nil
}

// flush writes the pending entries, and returns the place of the first.
func (n *notebook) flush(m *memo) (place, error) {
	offset, err := m.file.Append(n.pending)
	n.pending = n.pending[:0]
	return place(offset), err
}

// result is note for a caller that needs no place.
func (n *notebook) result(m *memo, hash uint64, work func([]byte) ([]byte, error)) ([]byte, error) {
	const maxPending = 1 << 20
	if len(n.pending) > maxPending {
		if _, err := n.flush(m); err != nil {
			return nil, err
		}
	}
	result, _, err := n.note(m, hash, work)
	return result, err
}

// A question is work for the matcher. Its answer depends on what hash stands for, and may depend on
// which words of the titles are well known.
type question struct {
	hash uint64
	// known returns a hash of which of the titles' words are well known.
	known  func() uint64
	answer func(match.Matcher) ([]byte, error)
}

// ask recalls the answer to a question, or works it out. The matcher looks up only words that look
// alike, and most titles have none. So the entry under q.hash says first whether it looked up any.
// Only then is the answer filed apart, under a hash that changes when a word becomes well known.
func (n *notebook) ask(b *build, q question) ([]byte, error) {
	const independent, dependent = 0, 1
	var fresh []byte // the answer, if it has just been worked out and is dependent
	result, err := n.result(&b.memo, q.hash, func(dst []byte) ([]byte, error) {
		lookedUp := false
		matcher := match.Matcher{Known: func(term uint32) bool {
			lookedUp = true
			return b.matcher.Known(term)
		}}
		answer, err := q.answer(matcher)
		if lookedUp {
			fresh = answer
			return append(dst, dependent), err
		}
		return append(append(dst, independent), answer...), err
	})
	if err != nil {
		return nil, err
	}
	if result[0] == independent {
		return result[1:], nil
	}
	return n.result(&b.memo, hashNumbers(q.hash, q.known()), func(dst []byte) ([]byte, error) {
		if fresh != nil {
			return append(dst, fresh...), nil
		}
		answer, err := q.answer(b.matcher)
		return append(dst, answer...), err
	})
}

// weigh is ask for the verdict on a pair.
func (n *notebook) weigh(b *build, hash uint64, known func() uint64, compare func(match.Matcher) (match.Verdict, error)) (rule.Outcome, error) {
	answer, err := n.ask(b, question{hash, known, func(m match.Matcher) ([]byte, error) {
		verdict, err := compare(m)
		outcome := rule.OutcomeOf(verdict)
		n.compared++
		return append(le.AppendUint16(nil, uint16(outcome.Score)), byte(outcome.Kind)), err
	}})
	if err != nil {
		return rule.Outcome{}, err
	}
	return rule.Outcome{Score: int16(le.Uint16(answer)), Kind: match.Kind(answer[2])}, nil
}

// keep takes over the notebook of a worker that is done.
func (b *build) keep(n *notebook) error {
	b.memo.entries += n.entries
	b.summary.Compared += n.compared
	_, err := n.flush(&b.memo)
	return err
}
