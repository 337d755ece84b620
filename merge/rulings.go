package merge

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/store"
	"github.com/citewalk/citewalk/store/snapshot"
)

// RulesChanged reports whether the corrections in dir, or this program's rules, are
// no longer those that a generation was built by. Comments do not count.
func RulesChanged(dir string, built store.Manifest) (bool, error) {
	list, err := readCorrections(correctionsPath(dir))
	return err == nil && list.rules() != built.Rules, err
}

func correctionsPath(dir string) string { return filepath.Join(dir, correctionsFile) }

// rules is the store.Manifest.Rules of a build that obeys the list.
func (list corrections) rules() string { return fmt.Sprintf("%d-%x", rulesVersion, list.hash()) }

// rulings are corrections as they bear on a snapshot: each id is that of a member.
type rulings []correction

func (list corrections) rulings(s *snapshot.Snapshot) (rulings, error) {
	resolved := make(rulings, len(list))
	for i, c := range list {
		resolved[i] = correction{place: c.place, same: c.same}
		for _, id := range c.ids {
			papers, _, err := findPapers(s, id)
			if err != nil {
				return nil, err
			}
			if member := claimant(papers, id); member != "" {
				resolved[i].ids = append(resolved[i].ids, member)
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
		for _, c := range claimsOf(nil, &m.Record, rankOf(&m.Record, profileOf(m))) {
			c.record = uint32(i)
			all.add(c)
		}
	}
	for _, shard := range &all {
		slices.SortFunc(shard, compareClaims)
	}
	if found := all.named("", id); found != nil {
		return members[found[0].record].ID()
	}
	return ""
}

func (c correction) link(a, b string) Link {
	reason := "called different"
	if c.same {
		reason = "called the same"
	}
	return Link{A: a, B: b, Reason: reason, Correction: c.place}
}

// between returns the first line that calls a and b the same, or different.
func (list rulings) between(a, b string, same bool) (Link, bool) {
	for _, c := range list {
		if c.same == same && slices.Contains(c.ids, a) && slices.Contains(c.ids, b) {
			return c.link(a, b), true
		}
	}
	return Link{}, false
}

// parting returns a link for each line that keeps one of as from one of bs.
func (list rulings) parting(as, bs []string) (links []Link) {
	for _, c := range list {
		a := slices.IndexFunc(c.ids, func(id string) bool { return slices.Contains(as, id) })
		b := slices.IndexFunc(c.ids, func(id string) bool { return slices.Contains(bs, id) })
		if !c.same && a >= 0 && b >= 0 && a != b {
			links = append(links, c.link(c.ids[a], c.ids[b]))
		}
	}
	return links
}

// group returns id and all that "same" lines join to it.
func (list rulings) group(id string) []string {
	group := []string{id}
	for i := 0; i < len(group); i++ {
		for _, c := range list {
			if !c.same || !slices.Contains(c.ids, group[i]) {
				continue
			}
			for _, other := range c.ids {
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
		edit.Add = correctionLine("same", a, b)
		return edit
	}
	for chain := list.chain(a, b); chain != nil; chain = list.chain(a, b) {
		place := chain[0].Correction
		edit.Remove = append(edit.Remove, place)
		list = slices.DeleteFunc(slices.Clone(list), func(c correction) bool { return c.place == place })
	}
	edit.Add = correctionLine("different", a, b)
	return edit
}

// correctionLine is the inverse of splitFields. It returns "" where there is none.
func correctionLine(fields ...string) string {
	written := slices.Clone(fields)
	for i, field := range fields {
		if strings.ContainsFunc(field, unicode.IsSpace) || strings.HasPrefix(field, "#") {
			written[i] = `"` + field + `"`
		}
	}
	line := strings.Join(written, " ")
	if read, _ := splitFields(line); !slices.Equal(read, fields) {
		return ""
	}
	return line
}
