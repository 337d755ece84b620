package flow

import (
	"iter"
	"slices"

	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/merge/internal/rule"
)

var (
	postings = newRoute(stepBlocks, (*posting).code)

	toProfile = newRoute(stepProfiles, (*member).code)
	namesakes = newRoute(stepProfiles, func(n *uint16, c *coder) { number(c, n) })
	// partners are the later ids that a record is to be compared with.
	partners = newRoute(stepProfiles, codeText)

	seconds = newRoute(stepPairs, (*member).code)
	firsts  = newRoute(stepPairs, (*member).code)
)

// blocks finds the pairs that are worth comparing, and counts the works of each title.
// match.Pairs bounds the pairs of a hot key to a few for each record.
func (w *worker) blocks(groups iter.Seq[group]) error {
	var block []posting
	var sketches []match.Sketch
	for g := range groups {
		if len(g) == 1 {
			continue
		}
		block, sketches = w.block(postings, g, block), sketches[:0]
		for _, p := range block {
			sketches = append(sketches, p.sketch)
		}
		key := match.Key(hashIn(g.key()))
		match.Pairs(key, sketches, func(i, j int) {
			a, b := block[i].id, block[j].id
			partners.send(w.outbox, min(a, b), max(a, b))
		})
		if !key.IsTitle() {
			continue
		}
		if n := rule.Namesakes(sketches); n > 0 {
			for _, p := range block {
				namesakes.send(w.outbox, p.id, n)
			}
		}
	}
	return nil
}

func (w *worker) profiles(groups iter.Seq[group]) error {
	for g := range groups {
		m, _ := toProfile.only(w, g)
		m.namesakes, _ = namesakes.only(w, g)
		m.record = w.detachAbstract(m.record)
		seconds.send(w.outbox, g.key(), m)
		for _, id := range rule.Distinct(slices.Collect(partners.in(w, g))) {
			firsts.send(w.outbox, id, m)
		}
	}
	return nil
}

func (w *worker) pairs(groups iter.Seq[group]) error {
	for g := range groups {
		if g.key() == one {
			w.learnWords(wordsAtPairs, g)
			continue
		}
		m, _ := seconds.only(w, g)
		toGather.send(w.outbox, idKey(g.key()), m)
		if len(g) == 1 {
			continue
		}
		b := w.open(m)
		second := rule.ProfileOf(b)
		for m := range firsts.in(w, g) {
			a := w.open(m)
			first := rule.ProfileOf(a)
			w.tally.Compared++
			outcome := rule.OutcomeOf(w.matcher.Compare(first, second))
			if outcome.MayJoin() {
				outcome = outcome.Ranked(rule.RankOf(&a.Record, first), rule.RankOf(&b.Record, second))
				w.sendJoin(join{a.ID(), b.ID(), outcome})
			}
		}
	}
	return nil
}
