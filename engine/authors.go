package engine

import (
	"context"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/merge/match"
)

// maxCoauthors is the most authors of a paper that count, so that one collaboration
// does not fill the list.
const maxCoauthors = 20

// Authors returns the q.K authors whose papers score most: whom to ask for a review.
// If outsiders is set, the authors of the seeds are left out. q.Diversify is not used.
func (e *Engine) Authors(ctx context.Context, q Query, outsiders bool) (*Groups, error) {
	return e.groups(ctx, q, "authors", func(seeds []Seed, papers []contributor) namer {
		people := people{}
		for i := range papers {
			people.learn(&papers[i].Paper)
		}
		var own []match.Person
		for _, s := range seeds {
			if outsiders && s.Paper != nil {
				for _, name := range s.Paper.Authors {
					own = append(own, match.ParsePerson(name))
				}
			}
		}
		return func(p *Paper) (names []groupName) {
			for _, name := range p.Authors[:min(len(p.Authors), maxCoauthors)] {
				person := people.complete(match.ParsePerson(name))
				if person.Family != "" && !slices.ContainsFunc(own, func(o match.Person) bool { return mayBe(o, person) }) {
					names = append(names, groupName{person.Family + " " + person.Given, markup.Plain(name)})
				}
			}
			return names
		}
	})
}

// people holds the given names seen for each family name and initial, so that
// "E. Witten" counts for "Edward Witten" unless there is also an "Elise Witten".
type people map[string][]string

func initialKey(p match.Person) string { return p.Family + " " + p.Given[:min(1, len(p.Given))] }

func (known people) learn(p *Paper) {
	for _, name := range p.Authors[:min(len(p.Authors), maxCoauthors)] {
		person := match.ParsePerson(name)
		if key := initialKey(person); len(person.Given) > 1 && !slices.Contains(known[key], person.Given) {
			known[key] = append(known[key], person.Given)
		}
	}
}

func (known people) complete(p match.Person) match.Person {
	if given := known[initialKey(p)]; len(given) == 1 {
		p.Given = given[0]
	}
	return p
}

func mayBe(a, b match.Person) bool {
	return a.Family == b.Family && (strings.HasPrefix(a.Given, b.Given) || strings.HasPrefix(b.Given, a.Given))
}
