package engine

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/engine/internal/explain"
	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/merge/match"
)

// A Reason says why a paper is recommended.
type Reason struct {
	// Text says it in a line.
	Text string `json:"text"`
	// Seeds are the few papers of the corpus that lead to the paper most.
	Seeds []Lead `json:"seeds"`
}

// A Lead is how one seed leads to a result.
type Lead struct {
	ID    string `json:"id"`
	Label string `json:"label"`
	// Relation is "cites" if the result cites the seed, "cited_by" if the seed cites
	// it, "cocited" if Shared papers cite both, "coupled" if both cite Shared papers,
	// "path" if they are joined Via these papers, from the seed on, "text" if their titles
	// and abstracts are alike, or "authors" if they have one in common.
	Relation string   `json:"relation"`
	Shared   int      `json:"shared,omitempty"`
	Via      []string `json:"via,omitempty"`
}

const maxLeads = 3

var relationNames = [...]string{
	explain.Cites: "cites", explain.CitedBy: "cited_by", explain.Cocited: "cocited", explain.Coupled: "coupled", explain.Path: "path",
	explain.Text: "text", explain.Authors: "authors",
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

// An explainer says why results are recommended, by their ties to some of a query's seeds.
type explainer struct {
	*Engine
	query *ranked
	seeds []uint32
	links *explain.Explainer
}

// newExplainer returns one that the caller releases.
func (e *Engine) newExplainer(r *ranked, seeds []uint32) *explainer {
	return &explainer{e, r, seeds, explain.New(r.Graph, r.Graph.WithLinks(seeds))}
}

func (x *explainer) release() { x.links.Release() }

// complete gives a result the score of its pick, its reason and its abstract.
func (x *explainer) complete(result *Result, pick graph.Scored) error {
	leads := x.links.Leads(pick.Vertex)
	// A citation says more than a likeness, and that says more than a path.
	if x.query.readsText && (len(leads) == 0 || leads[0].Relation > explain.CitedBy) {
		byText := explain.ByText(x.query.Graph, x.seeds, pick.Vertex)
		if len(leads) == 0 || leads[0].Relation == explain.Path {
			leads = append(byText, leads...)
		} else {
			leads = slices.Insert(leads, 1, byText...)
		}
	}
	reason, err := x.reason(leads)
	result.Score, result.Reason = pick.Score, reason
	return cmp.Or(err, x.addAbstract(&result.Paper, x.graph.Paper(pick.Vertex)))
}

// reason puts leads into words.
func (x *explainer) reason(leads []explain.Lead) (Reason, error) {
	var counts [len(relationNames)]int
	for _, lead := range leads {
		counts[lead.Relation]++
	}
	r := Reason{Seeds: []Lead{}}
	var phrases []string
	for i, lead := range leads[:min(len(leads), maxLeads)] {
		seed := x.query.guides[lead.Seed]
		l := Lead{ID: seed.ID, Label: seed.label(), Relation: relationNames[lead.Relation], Shared: lead.Shared}
		if x.query.Graph.IsAbout(lead.Seed) {
			l.Label = "your text"
		}
		var via []string
		for _, v := range lead.Via {
			p, err := x.paper(x.graph.Paper(v))
			if err != nil {
				return r, err
			}
			l.Via, via = append(l.Via, p.ID), append(via, p.label())
		}
		if l.ID != "" {
			r.Seeds = append(r.Seeds, l)
		}
		n := counts[lead.Relation]
		counts[lead.Relation] = 0
		switch {
		case n == 0 || len(phrases) == 2 || i > 0 && lead.Relation == explain.Path:
		case i > 0 && lead.Relation == explain.Authors && lead.Seed == leads[i-1].Seed:
			phrases = append(phrases, "by the same authors")
		default:
			phrases = append(phrases, phrase(lead, l.Label, n-1, via))
		}
	}
	r.Text = strings.Join(phrases, "; ")
	if r.Text == "" && x.query.readsText {
		r.Text = "related to papers that are close in topic to yours"
	}
	r.Text = cmp.Or(r.Text, "no short path leads to it from a seed")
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
	case explain.Text:
		return "close in topic to " + seed
	case explain.Authors:
		return "by an author of " + seed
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
