package merge

import (
	"errors"
	"fmt"
	"slices"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/merge/internal/rule"
	"github.com/citewalk/citewalk/store"
	"github.com/citewalk/citewalk/store/snapshot"
)

// Why explains what the current generation in dir made of two records. Each is named
// by its id, or by an identifier, which stands for the most trusted member that has it.
func Why(dir, a, b string) (_ *Explanation, err error) {
	g, err := store.Open(dir)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, g.Close()) }()

	var ends [2]membership
	for i, id := range [...]string{a, b} {
		if ends[i], err = findMember(g.Snapshot(), id); err != nil {
			return nil, err
		}
	}
	if ends[0].ID() == ends[1].ID() {
		return nil, fmt.Errorf("%q and %q name the same record, %s", a, b, ends[0].ID())
	}
	list, err := readCorrections(dir)
	if err != nil {
		return nil, err
	}
	rulings, err := rulingsOf(list, g.Snapshot())
	if err != nil {
		return nil, err
	}

	var built Summary
	if err := g.Summary(&built); err != nil {
		return nil, err
	}
	words := snapshotWords{snapshot: g.Snapshot(), minTitles: match.MinTitles(built.Records)}
	matcher := match.Matcher{Known: words.isWellKnown}

	v := matcher.Explain(rule.ProfileOf(ends[0].Member), rule.ProfileOf(ends[1].Member))
	e := &Explanation{
		Records:  [2]Side{ends[0].side(), ends[1].side()},
		Evidence: make([]Evidence, len(v.Evidence)), Score: v.Score, Threshold: match.Threshold, Veto: v.Veto, Match: v.Same(),
		Joined: ends[0].paper.Number == ends[1].paper.Number,
		Stale:  list.Rules() != g.Manifest().Rules,
	}
	for i, piece := range v.Evidence {
		e.Evidence[i] = Evidence(piece)
	}
	e.Overrule = rulings.overrule(ends[0].ID(), ends[1].ID(), e.Joined)
	e.Overrule.File = correctionsPath(dir)
	if e.Stale {
		rulings = nil
	}
	if e.Joined {
		e.explainJoin(matcher, ends[0], ends[1], rulings)
	} else {
		e.explainSplit(matcher, ends[0], ends[1], v, rulings)
	}
	return e, words.err
}

// A membership is a record with its paper.
type membership struct {
	*snapshot.Member
	paper *snapshot.Paper
}

func (m membership) side() Side {
	return Side{
		ID: m.ID(), Paper: m.paper.ID(), Title: m.Title, Text: m.Text, Authors: append([]string{}, m.Authors...),
		Year: m.Year, Venue: m.Venue, Volume: m.Volume, Issue: m.Issue, Pages: m.Pages, Type: m.Type.String(),
		DOIs: m.DOIs, ArXiv: m.ArXiv, SameAs: m.SameAs, Curated: m.Curated,
	}
}

// findPapers returns the papers that have an id, and the id in its full form.
func findPapers(s *snapshot.Snapshot, id string) ([]*snapshot.Paper, string, error) {
	papers, err := s.Find(id)
	if full := record.ParseID(id); err == nil && len(papers) == 0 && full != "" {
		papers, err = s.Find(full)
		id = full
	}
	return papers, id, err
}

func findMember(s *snapshot.Snapshot, id string) (membership, error) {
	papers, full, err := findPapers(s, id)
	switch {
	case err != nil:
		return membership{}, err
	case len(papers) == 0:
		return membership{}, fmt.Errorf("no record has the id %q", id)
	case len(papers) > 1:
		return membership{}, fmt.Errorf("several papers have the id %q, such as %s and %s", id, papers[0].ID(), papers[1].ID())
	}
	p := papers[0]
	at := slices.IndexFunc(p.Members, func(m snapshot.Member) bool { return m.ID() == id })
	if at < 0 {
		at = slices.IndexFunc(p.Members, func(m snapshot.Member) bool { return match.Carries(&m.Record, full) })
	}
	// No member carries the id of a record that its source merged away.
	return membership{&p.Members[max(at, 0)], p}, nil
}

// explainJoin looks for causes in the order in which a build applies them.
func (e *Explanation) explainJoin(matcher match.Matcher, a, b membership, rulings rulings) {
	e.Chain = rulings.chain(a.ID(), b.ID())
	if e.Chain != nil {
		e.Cause = CauseCorrection
		return
	}
	var ids []string
	profiles := map[string]*match.Profile{}
	for i := range a.paper.Members {
		m := &a.paper.Members[i]
		ids = append(ids, m.ID())
		profiles[m.ID()] = rule.ProfileOf(m)
	}
	matches := func(p, q string) (Link, bool) {
		if link, found := rulings.between(p, q, true); found {
			return link, true
		}
		v := matcher.Compare(profiles[p], profiles[q])
		if !v.Same() {
			return Link{}, false
		}
		return Link{A: p, B: q, Reason: fmt.Sprintf("match by %s, with %d points", rule.KindNames[v.Kind], v.Score)}, true
	}
	matchesOrSlips := func(p, q string) (Link, bool) {
		if link, found := matches(p, q); found {
			return link, true
		}
		link := Link{A: p, B: q, Reason: "differ only in year, volume or pages"}
		return link, matcher.Compare(profiles[p], profiles[q]).Slip
	}
	e.Chain = shortestChain(ids, a.ID(), b.ID(), matches)
	if e.Chain == nil {
		e.Chain = shortestChain(ids, a.ID(), b.ID(), matchesOrSlips)
		if e.Chain != nil {
			e.Cause = CauseMajority
			return
		}
	}
	switch len(e.Chain) {
	case 0:
		e.Cause = CauseUnknown
	case 1:
		e.Cause = CauseEvidence
	default:
		e.Cause = CauseChain
	}
}

// shortestChain returns the fewest links that lead from one of ids to another, or nil.
func shortestChain(ids []string, from, to string, link func(p, q string) (Link, bool)) []Link {
	chains := map[string][]Link{from: nil}
	for queue := []string{from}; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		if last, found := link(p, to); found {
			return append(chains[p], last)
		}
		for _, q := range ids {
			if _, reached := chains[q]; reached || q == to {
				continue
			}
			if next, found := link(p, q); found {
				chains[q] = append(slices.Clone(chains[p]), next)
				queue = append(queue, q)
			}
		}
	}
	return nil
}

const maxConflicts = 5

func (e *Explanation) explainSplit(matcher match.Matcher, a, b membership, v match.Verdict, rulings rulings) {
	if link, found := rulings.between(a.ID(), b.ID(), false); found {
		e.Cause, e.Conflicts = CauseCorrection, []Link{link}
		return
	}
	if !v.Same() {
		e.Cause = CauseEvidence
		return
	}
	corrected := rulings.parting(memberIDs(a.paper), memberIDs(b.paper))
	conflicting := conflicts(matcher, a, b, v)
	switch {
	case corrected != nil:
		e.Cause, e.Conflicts = CauseCorrection, corrected
	case conflicting != nil:
		e.Cause, e.Conflicts = CauseConflict, conflicting
	case e.Stale:
		e.Cause = CauseUnknown
	default:
		e.Cause = CauseUntried
	}
	e.Conflicts = e.Conflicts[:min(len(e.Conflicts), maxConflicts)]
}

func memberIDs(p *snapshot.Paper) []string {
	ids := make([]string, len(p.Members))
	for i := range p.Members {
		ids[i] = p.Members[i].ID()
	}
	return ids
}

// conflicts returns the pairs of members for which a build refuses to join the papers
// of a and b, on which the verdict is v.
func conflicts(matcher match.Matcher, a, b membership, v match.Verdict) (found []Link) {
	members := slices.Concat(a.paper.Members, b.paper.Members)
	profiles, place := make([]*match.Profile, len(members)), map[string]int{}
	for i := range members {
		profiles[i] = rule.ProfileOf(&members[i])
		place[members[i].ID()] = i
	}
	for p, q := range rule.ConflictingPairs(matcher, profiles, len(a.paper.Members), place[a.ID()], place[b.ID()], v.Kind) {
		found = append(found, Link{A: members[p].ID(), B: members[q].ID(), Reason: objectionIn(matcher.Explain(profiles[p], profiles[q]))})
	}
	return found
}

// objectionIn returns the veto, or else the evidence that weighs most against a join.
func objectionIn(v match.Verdict) string {
	if v.Veto != "" {
		return v.Veto
	}
	worst := match.Evidence{Text: "the titles are worded differently"}
	for _, e := range v.Evidence {
		if e.Points < worst.Points {
			worst = e
		}
	}
	return worst.Text
}
