package engine

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/engine/internal/explain"
	"github.com/citewalk/citewalk/merge/match"
)

// A Reason says why a paper is recommended.
type Reason struct {
	// Text says it in a line.
	Text string `json:"text"`
	// Seeds are the few that lead to the paper most.
	Seeds []Lead `json:"seeds"`
}

// A Lead is how one seed leads to a result.
type Lead struct {
	ID    string `json:"id"`
	Label string `json:"label"`
	// Relation is "cites" if the result cites the seed, "cited_by" if the seed cites
	// it, "cocited" if Shared papers cite both, "coupled" if both cite Shared papers,
	// or "path" if they are joined Via these papers, from the seed on.
	Relation string   `json:"relation"`
	Shared   int      `json:"shared,omitempty"`
	Via      []string `json:"via,omitempty"`
}

const maxLeads = 3

var relationNames = [...]string{
	explain.Cites: "cites", explain.CitedBy: "cited_by", explain.Cocited: "cocited", explain.Coupled: "coupled", explain.Path: "path",
}

// label is a short name for the paper, such as "Witten 1998".
func (p *Paper) label() string {
	label, text := "", p.Readable()
	if len(text.Authors) > 0 {
		label = match.ParsePerson(text.Authors[0]).Surname
	}
	if label == "" {
		words := strings.Fields(cmp.Or(text.Title, p.ID))
		label = strings.Join(words[:min(len(words), 3)], " ")
	}
	if p.Year != 0 {
		label = fmt.Sprintf("%s %d", label, p.Year)
	}
	return label
}

// reason puts leads into words. seeds are the query's, by vertex.
func (e *Engine) reason(leads []explain.Lead, seeds map[uint32]*Paper) (Reason, error) {
	var counts [len(relationNames)]int
	for _, lead := range leads {
		counts[lead.Relation]++
	}
	r := Reason{Seeds: []Lead{}}
	var phrases []string
	for _, lead := range leads[:min(len(leads), maxLeads)] {
		seed := seeds[lead.Seed]
		l := Lead{ID: seed.ID, Label: seed.label(), Relation: relationNames[lead.Relation], Shared: lead.Shared}
		var via []string
		for _, v := range lead.Via {
			p, err := e.paper(e.graph.Paper(v))
			if err != nil {
				return r, err
			}
			l.Via, via = append(l.Via, p.ID), append(via, p.label())
		}
		r.Seeds = append(r.Seeds, l)
		if n := counts[lead.Relation]; n > 0 && len(phrases) < 2 && (phrases == nil || lead.Relation != explain.Path) {
			phrases, counts[lead.Relation] = append(phrases, phrase(lead, l.Label, n-1, via)), 0
		}
	}
	r.Text = cmp.Or(strings.Join(phrases, "; "), "no short path leads to it from a seed")
	return r, nil
}

// phrase describes the tie to one seed. others have the same relation.
func phrase(lead explain.Lead, seed string, others int, via []string) string {
	more := ""
	if others > 0 {
		more = " and " + counted(others, "other seed")
	}
	switch lead.Relation {
	case explain.Cites:
		return "cites " + seed + more
	case explain.CitedBy:
		return "cited by " + seed + more
	case explain.Cocited:
		return fmt.Sprintf("cited together with %s by %s", seed, counted(lead.Shared, "paper"))
	case explain.Coupled:
		return fmt.Sprintf("shares %s with %s", counted(lead.Shared, "reference"), seed)
	}
	return fmt.Sprintf("linked to %s through %s", seed, strings.Join(via, ", "))
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
