package engine

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/engine/internal/explore"
	"github.com/citewalk/citewalk/engine/internal/fitted"
	"github.com/citewalk/citewalk/ingest/words"
)

// An ExploreQuery asks what else to read.
type ExploreQuery struct {
	Seeds []Entry
	// K is how many results to pick. Those of a smaller K are the first of them.
	K int
	// Direction is "classic" for the foundations of the seeds' topics, "recent" for the work
	// that builds on them, or empty for both.
	Direction string
	// Avoid are never recommended, and the papers nearest to them are marked down.
	Avoid []Entry
	// Match, unless empty, keeps to the papers whose titles hold all its words, or their plurals.
	Match string

	// These are as in Query.
	Drafts               []Draft
	About                string
	Like, Dislike, Known []Entry
	AsOf, Since, Until   int
	AllWorks             bool
}

// An Exploration is an Answer, and its results again by topic.
type Exploration struct {
	Answer
	// Topics are the largest first. Each result is in one. A stray seed is in none.
	Topics []Topic `json:"topics"`
}

// A Topic is some of the seeds and the results for them, by their ids. The lists are never nil.
// Seeds is empty if the topic has only entries that are not in the corpus, or the text About.
type Topic struct {
	// Label is a short phrase from its titles.
	Label   string   `json:"label"`
	Seeds   []string `json:"seeds"`
	Results []string `json:"results"`
}

// asQuery returns the settings that q has in common with a Query.
func (q *ExploreQuery) asQuery() *Query {
	c := NewQuery()
	c.Seeds, c.Like, c.Dislike, c.Known = q.Seeds, q.Like, q.Dislike, q.Known
	c.Drafts, c.About, c.K = q.Drafts, q.About, q.K
	c.AsOf, c.Since, c.Until = q.AsOf, q.Since, q.Until
	c.AllWorks = q.AllWorks
	c.Ranker = "blend"
	return &c
}

// Validate checks the settings, without looking at the seeds.
func (q *ExploreQuery) Validate() error {
	switch {
	case fitted.Shipped().Network(q.Direction) == nil:
		return fmt.Errorf("%w: direction must be classic or recent, not %.40q", ErrInvalid, q.Direction)
	case strings.TrimSpace(q.Match) != "" && words.Fold(q.Match) == "":
		return fmt.Errorf("%w: match must hold a word, and %.40q holds none", ErrInvalid, q.Match)
	}
	return q.asQuery().Validate()
}

// Explore finds the topics of the seeds, and shares the results among them. A result's
// score estimates the chance that the author of such a bibliography would cite it, or be
// cited by it. Like Recommend, it may return ErrNoSeeds with an answer.
func (e *Engine) Explore(ctx context.Context, q ExploreQuery) (*Exploration, error) {
	if err := q.Validate(); err != nil {
		return nil, err
	}
	r, err := e.prepare(ctx, q.asQuery(), true)
	defer r.release()
	x := &Exploration{Answer{Seeds: r.seeds, Results: []Result{}, Notes: r.notes}, []Topic{}}
	if errors.Is(err, ErrNoSeeds) {
		return x, err
	} else if err != nil {
		return nil, err
	}
	topics, picks, err := e.exploreFrom(ctx, r, &q, x)
	if err != nil {
		return nil, err
	}
	if err := e.describeTopics(ctx, r, topics, picks, x); err != nil {
		return nil, err
	}
	if note := strayNote(r, topics); note != "" {
		x.Notes = append(x.Notes, note)
	}
	if len(picks) < q.K {
		x.Notes = append(x.Notes, shortfallNote(len(picks), q.K, r.filtered))
	}
	return x, nil
}

// exploreFrom picks the results, and puts their papers and the notes so far in x.
func (e *Engine) exploreFrom(ctx context.Context, r *preparedQuery, q *ExploreQuery, x *Exploration) ([]explore.Topic, []explore.Pick, error) {
	var avoid []uint32
	avoided, err := r.forEachNode(ctx, e, q.Avoid, "avoided", func(v uint32) {
		r.excluded.Add(v)
		if r.Graph.CanGuide(v) {
			avoid = append(avoid, v)
		}
	})
	if err != nil {
		return nil, nil, err
	}
	x.Notes = r.notes
	slices.Sort(avoid)

	works := r.heldWorks(avoided)
	filter := e.newWordFilter(q.Match)
	defer filter.release()
	r.filtered = r.filtered || len(filter.forms) > 0
	return explore.Explore(ctx, &explore.Query{
		Graph: r.Graph, Seeds: r.Seeds, K: q.K, Avoid: slices.Compact(avoid),
		Network: fitted.Shipped().Network(q.Direction), Weights: &fitted.Shipped().Affinity,
		Admit:  func(v uint32) bool { return r.admit(v) && filter.mayPass(v) },
		Narrow: r.filtered,
		Accept: func(v uint32) (bool, error) {
			p, err := e.paperAt(v)
			if err != nil || !filter.passes(&p) || works.Has(p.Title, p.Authors) {
				return false, err
			}
			works.Add(p.Title, p.Authors)
			x.Results = append(x.Results, Result{Paper: p})
			return true, nil
		},
	})
}

// describeTopics completes x with the topics, and each result's score and reason.
func (e *Engine) describeTopics(ctx context.Context, r *preparedQuery, topics []explore.Topic, picks []explore.Pick, x *Exploration) error {
	labels, err := e.labels(topics, r)
	if err != nil {
		return err
	}
	for t, found := range topics {
		topic := Topic{Label: labels[t], Seeds: []string{}, Results: []string{}}
		for _, v := range found.Seeds {
			if id := r.seedPapers[v].ID; id != "" {
				topic.Seeds = append(topic.Seeds, id)
			}
		}
		slices.Sort(topic.Seeds)
		x.Topics = append(x.Topics, topic)
		if err := e.explainTopic(ctx, r, t, found.Seeds, picks, x); err != nil {
			return err
		}
	}
	return nil
}

// explainTopic lists the results of topic t under it, and explains them by that topic's seeds.
func (e *Engine) explainTopic(ctx context.Context, r *preparedQuery, t int, seeds []uint32, picks []explore.Pick, x *Exploration) error {
	explainer := e.newExplainer(r, seeds)
	defer explainer.release()
	for i, pick := range picks {
		if pick.Topic != t {
			continue
		}
		x.Topics[t].Results = append(x.Topics[t].Results, x.Results[i].ID)
		if err := explainer.complete(ctx, &x.Results[i], pick.Scored); err != nil {
			return err
		}
	}
	return nil
}

// strayNote tells of the seeds that are in no topic, if there are any.
func strayNote(r *preparedQuery, topics []explore.Topic) string {
	strays := maps.Clone(r.seedPapers)
	for _, topic := range topics {
		for _, v := range topic.Seeds {
			delete(strays, v)
		}
	}
	if len(strays) == 0 {
		return ""
	}
	nodes := slices.Collect(maps.Keys(strays))
	first := strays[slices.Min(nodes)].label()
	if len(strays) == 1 {
		return first + " fits no topic, and guides no result"
	}
	return fmt.Sprintf("%s and %s fit no topic, and guide no result", first, counted(len(strays)-1, "other seed"))
}
