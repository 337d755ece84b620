package flow

import (
	"iter"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/merge/internal/rule"
	"github.com/citewalk/citewalk/store/snapshot"
)

var (
	toGather          = newRoute(stepGather, (*member).code)
	joinsToGather     = newRoute(stepGather, (*join).code)
	partingsToGather  = newRoute(stepGather, codePair)
	pairLabels        = newRoute(stepGather, codeHash)
	componentLabels   = newRoute(stepGather, codeHash)
	describedAtGather = newRoute(stepGather, codeNotice)

	toCluster           = newRoute(stepClusters, (*member).code)
	joinsToCluster      = newRoute(stepClusters, (*join).code)
	partingsToCluster   = newRoute(stepClusters, codePair)
	describedAtClusters = newRoute(stepClusters, codeNotice)
)

// gather sends each record to its component, or if it has none makes it a paper.
func (w *worker) gather(groups iter.Seq[group]) error {
	described := false
	for g := range groups {
		if g.key() == one { // which comes first
			_, described = describedAtGather.only(w, g)
			continue
		}
		label, joined := componentLabels.only(w, g)
		if !joined {
			label, joined = pairLabels.only(w, g)
		}
		if joined {
			toGather.forward(w.outbox, g, toCluster, hashKey(label))
			joinsToGather.forward(w.outbox, g, joinsToCluster, hashKey(label))
			partingsToGather.forward(w.outbox, g, partingsToCluster, hashKey(label))
		} else if err := w.formPapers(slices.Collect(toGather.in(w, g)), nil, nil, described); err != nil {
			return err
		}
	}
	return nil
}

func (w *worker) clusters(groups iter.Seq[group]) error {
	described := false
	for g := range groups {
		if g.key() == one {
			_, described = describedAtClusters.only(w, g)
			w.learnWords(wordsAtClusters, g)
			continue
		}
		err := w.formPapers(slices.Collect(toCluster.in(w, g)), slices.Collect(joinsToCluster.in(w, g)), slices.Collect(partingsToCluster.in(w, g)), described)
		if err != nil {
			return err
		}
	}
	return nil
}

// A seated member is decoded, and numbered by its place among those of its component.
type seated struct {
	member
	id     string
	opened *snapshot.Member
	digest rule.Digest
}

// formPapers settles a component, and sends out its papers. described says that some
// reference will look for works by their descriptions.
func (w *worker) formPapers(members []member, joins []join, partings [][2]string, described bool) error {
	seats := make([]seated, len(members))
	for i, m := range members {
		opened := w.open(m)
		seats[i] = seated{m, opened.ID(), opened, w.digest(&opened.Record)}
	}
	slices.SortFunc(seats, func(a, b seated) int { return strings.Compare(a.id, b.id) })
	records := newRegister(seats, func(s seated) string { return s.id })

	numbered, apart := make([]rule.Join, len(joins)), map[uint32][]uint32{}
	for i, j := range joins {
		numbered[i] = rule.Join{A: records.number(j.a), B: records.number(j.b), Outcome: j.Outcome}
	}
	for _, ids := range partings {
		apart[records.number(ids[0])] = append(apart[records.number(ids[0])], records.number(ids[1]))
	}
	clusters := rule.NewForest(len(seats))
	profile := func(r uint32) (*match.Profile, error) { return rule.ProfileOf(seats[r].opened), nil }
	clusterer := rule.Clusterer{Matcher: w.matcher, Profile: profile, Apart: apart}
	made := func(j rule.Join) { count(&w.tally.Joins, rule.KindNames[j.Kind], 1) }
	if err := clusterer.Settle(clusters, numbered, made); err != nil {
		return err
	}

	ranks := make([]rule.Rank, len(seats))
	for r, s := range seats {
		ranks[r] = s.digest.Rank()
	}
	papers := rule.NewPapers(clusters, ranks)
	for n := range papers.Len() {
		w.sendPaper(seats, papers.Members(n), described)
	}
	return nil
}

func (w *worker) sendPaper(seats []seated, members []uint32, described bool) {
	digest := func(r uint32) rule.Digest { return seats[r].digest }
	id, p := seats[members[0]].id, paper{terms: rule.Terms(members, digest)}
	for _, r := range members {
		s := &seats[r]
		p.members = append(p.members, s.member)
		for c := range s.digest.Claims(0) {
			claims.send(w.outbox, hashKey(c.ID), claim{c.ID, c.Weakness, s.id, id})
		}
		for _, target := range s.opened.Retracts {
			retractors.send(w.outbox, idKey(target), id)
		}
		if s.linked {
			ownPapers.send(w.outbox, s.id, id)
		}
		if described {
			works.send(w.outbox, s.id, work{s.member, id})
			for key := range s.digest.Keys() {
				nearPostings.send(w.outbox, blockKey(key), posting{s.id, s.digest.Sketch()})
			}
		}
	}
	papers.send(w.outbox, id, p)
}
