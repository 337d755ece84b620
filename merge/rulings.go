package merge

import (
	"slices"
	"strings"

	"github.com/citewalk/citewalk/merge/internal/rule"
	"github.com/citewalk/citewalk/store/snapshot"
)

// rulings are corrections as they bear on a snapshot: each id is that of a member.
type rulings rule.Corrections

func rulingsOf(list rule.Corrections, s *snapshot.Snapshot) (rulings, error) {
	resolved := make(rulings, len(list))
	for i, c := range list {
		resolved[i] = rule.Correction{Place: c.Place, Same: c.Same}
		for _, id := range c.IDs {
			papers, _, err := findPapers(s, id)
			if err != nil {
				return nil, err
			}
			if member := claimant(papers, id); member != "" {
				resolved[i].IDs = append(resolved[i].IDs, member)
			}
		}
	}
	return resolved, nil
}

// claimant returns the member of papers that a build takes id to name, or "".
func claimant(papers []*snapshot.Paper, id string) string {
	var members []snapshot.Member
	for _, p := range papers {
		members = append(members, p.Members...)
	}
	slices.SortFunc(members, func(a, b snapshot.Member) int { return strings.Compare(a.ID(), b.ID()) })
	var all claims
	for i := range members {
		m := &members[i]
		for _, c := range rule.AppendClaims(nil, &m.Record, rule.RankOf(&m.Record, rule.ProfileOf(m))) {
			c.Record = uint32(i)
			shard := shardOf(c.ID)
			all[shard] = append(all[shard], c)
		}
	}
	for _, shard := range &all {
		slices.SortFunc(shard, rule.CompareClaims)
	}
	if r, found := rule.Claimant(id, all.strongest); found {
		return members[r].ID()
	}
	return ""
}

func linkBy(c rule.Correction, a, b string) Link {
	reason := "called different"
	if c.Same {
		reason = "called the same"
	}
	return Link{A: a, B: b, Reason: reason, Correction: c.Place}
}

// between returns the first line that calls a and b the same, or different.
func (list rulings) between(a, b string, same bool) (Link, bool) {
	for _, c := range list {
		if c.Same == same && slices.Contains(c.IDs, a) && slices.Contains(c.IDs, b) {
			return linkBy(c, a, b), true
		}
	}
	return Link{}, false
}

// parting returns a link for each line that keeps one of as from one of bs.
func (list rulings) parting(as, bs []string) (links []Link) {
	for _, c := range list {
		a := slices.IndexFunc(c.IDs, func(id string) bool { return slices.Contains(as, id) })
		b := slices.IndexFunc(c.IDs, func(id string) bool { return slices.Contains(bs, id) })
		if !c.Same && a >= 0 && b >= 0 && a != b {
			links = append(links, linkBy(c, c.IDs[a], c.IDs[b]))
		}
	}
	return links
}

// group returns id and all that "same" lines join to it.
func (list rulings) group(id string) []string {
	group := []string{id}
	for i := 0; i < len(group); i++ {
		for _, c := range list {
			if !c.Same || !slices.Contains(c.IDs, group[i]) {
				continue
			}
			for _, other := range c.IDs {
				if !slices.Contains(group, other) {
					group = append(group, other)
				}
			}
		}
	}
	return group
}

// chain returns the "same" lines that lead from a to b, or nil.
func (list rulings) chain(a, b string) []Link {
	return shortestChain(list.group(a), a, b, func(p, q string) (Link, bool) { return list.between(p, q, true) })
}

// overrule returns the edit that parts a and b if they are joined, and else joins
// them. A build refuses corrections that contradict each other, so some may have to go.
func (list rulings) overrule(a, b string, joined bool) (edit Edit) {
	if !joined {
		for _, link := range list.parting(list.group(a), list.group(b)) {
			edit.Remove = append(edit.Remove, link.Correction)
		}
		edit.Add = rule.CorrectionLine("same", a, b)
		return edit
	}
	for chain := list.chain(a, b); chain != nil; chain = list.chain(a, b) {
		place := chain[0].Correction
		edit.Remove = append(edit.Remove, place)
		list = slices.DeleteFunc(slices.Clone(list), func(c rule.Correction) bool { return c.Place == place })
	}
	edit.Add = rule.CorrectionLine("different", a, b)
	return edit
}
