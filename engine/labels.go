package engine

import (
	"math"

	"github.com/citewalk/citewalk/engine/internal/explore"
	"github.com/citewalk/citewalk/engine/internal/label"
	"github.com/citewalk/citewalk/ingest/markup"
)

// labels names the topics of a query.
func (e *Engine) labels(topics []explore.Topic, r *preparedQuery) ([]string, error) {
	groups := make([]label.Group, len(topics))
	for t, topic := range topics {
		for _, v := range topic.Seeds {
			if !r.doubtful[v] {
				groups[t].Own = appendTitle(groups[t].Own, r.seedPapers[v])
			}
		}
		for _, v := range topic.Near {
			p, err := e.paperAt(v)
			if err != nil {
				return nil, err
			}
			groups[t].Near = appendTitle(groups[t].Near, &p)
		}
	}
	rarities := map[string]float64{}
	labels := label.Groups(groups, func(word string) float64 {
		if _, known := rarities[word]; !known {
			rarities[word] = e.rarity(word)
		}
		return rarities[word]
	})
	for t, topic := range topics {
		first := topic.Seeds[0]
		switch {
		case labels[t] != "":
		case r.doubtful[first]:
			labels[t] = "Other papers"
		default:
			labels[t] = "Around " + r.seedPapers[first].label()
		}
	}
	return labels, nil
}

func appendTitle(titles []string, p *Paper) []string {
	if p.Title == "" {
		return titles
	}
	return append(titles, markup.Plain(p.Title))
}

// rarity is the inverse document frequency of a folded word, among titles and authors.
func (e *Engine) rarity(word string) float64 {
	term, indexed := wordTerm(word)
	if !indexed {
		return 0
	}
	return math.Log(float64(e.snapshot.Len()+1) / float64(max(1, e.snapshot.Frequency(term))))
}
