package engine

import (
	"cmp"
	"context"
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

const (
	// maxLeads is the most seeds that a Reason lists, and maxPhrases the most ties that its Text tells of.
	maxLeads   = 3
	maxPhrases = 2
)

var relationNames = [...]string{
	explain.Cites: "cites", explain.CitedBy: "cited_by", explain.Cocited: "cocited", explain.Coupled: "coupled", explain.Path: "path",
	explain.Text: "text", explain.Authors: "authors",
}

// label is a short name for the paper, such as "Witten 1998". With no author, it quotes the title.
func (p *Paper) label() string {
	text := p.Readable()
	label := ""
	if len(text.Authors) > 0 {
		label = match.ParsePerson(text.Authors[0]).Surname
	}
	if label == "" {
		label = cmp.Or(quoteStart(text.Title), p.ID)
	}
	if p.Year != 0 {
		label = fmt.Sprintf("%s %d", label, p.Year)
	}
	return label
}

// quoteStart returns the first words of a title in quotation marks, and marks a cut.
func quoteStart(title string) string {
	const mostWords = 4
	words := strings.Fields(title)
	switch {
	case len(words) == 0:
		return ""
	case len(words) > mostWords:
		return "“" + clip(strings.Join(words[:mostWords], " ")) + "…”"
	}
	return "“" + clip(strings.Join(words, " ")) + "”"
}

// clip shortens a user's text to what a message may repeat of it.
func clip(text string) string {
	const mostLetters = 100
	start := fmt.Sprintf("%.*s", mostLetters, text)
	if len(start) < len(text) {
		return start + "…"
	}
	return text
}

// An explainer says why results are recommended, by their ties to some of a query's seeds.
type explainer struct {
	*Engine
	query *preparedQuery
	seeds []uint32
	links *explain.Explainer
}

// newExplainer returns one that the caller releases.
func (e *Engine) newExplainer(r *preparedQuery, seeds []uint32) *explainer {
	return &explainer{e, r, seeds, explain.New(r.Graph, r.Graph.WithLinks(seeds))}
}

func (x *explainer) release() { x.links.Release() }

// complete gives a result the score of its pick, its reason and its abstract.
func (x *explainer) complete(ctx context.Context, result *Result, pick graph.Scored) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	reason, err := x.reason(x.leads(pick.Vertex))
	if err != nil {
		return err
	}
	result.Score = pick.Score
	result.Reason = reason
	return x.addAbstract(&result.Paper, x.graph.Paper(pick.Vertex))
}

// leads returns the ties of a node to the seeds, the most convincing first.
func (x *explainer) leads(node uint32) []explain.Lead {
	byLinks := x.links.Leads(node)
	hasCitation := len(byLinks) > 0 && byLinks[0].Relation <= explain.CitedBy
	if hasCitation || !x.query.readsText {
		return byLinks
	}
	// A similar text says more than a path, and less than shared citers or references.
	byText := explain.ByText(x.query.Graph, x.seeds, node)
	if len(byLinks) == 0 || byLinks[0].Relation == explain.Path {
		return append(byText, byLinks...)
	}
	return slices.Insert(byLinks, 1, byText...)
}

// reason puts leads into words. Each relation gets at most one phrase, which names its first seed.
func (x *explainer) reason(leads []explain.Lead) (Reason, error) {
	var counts [len(relationNames)]int
	for _, lead := range leads {
		counts[lead.Relation]++
	}
	r := Reason{Seeds: []Lead{}}
	var phrases []string
	for i, lead := range leads[:min(len(leads), maxLeads)] {
		seed := x.query.seedPapers[lead.Seed]
		l := Lead{ID: seed.ID, Label: seed.label(), Relation: relationNames[lead.Relation], Shared: lead.Shared}
		if x.query.Graph.IsAbout(lead.Seed) {
			l.Label = "your text"
		}
		var via []string
		for _, v := range lead.Via {
			p, err := x.paperAt(v)
			if err != nil {
				return r, err
			}
			l.Via = append(l.Via, p.ID)
			via = append(via, p.label())
		}
		if l.ID != "" {
			r.Seeds = append(r.Seeds, l)
		}
		n := counts[lead.Relation]
		counts[lead.Relation] = 0 // so that the relation is not told again
		isLaterPath := i > 0 && lead.Relation == explain.Path
		if n == 0 || len(phrases) == maxPhrases || isLaterPath {
			continue
		}
		seedWasJustNamed := i > 0 && lead.Seed == leads[i-1].Seed
		if lead.Relation == explain.Authors && seedWasJustNamed {
			phrases = append(phrases, "by the same authors")
		} else {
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

// phrase describes the tie to one seed. others is how many more seeds have the same relation.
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
