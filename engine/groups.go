package engine

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
	"github.com/citewalk/citewalk/merge/match"
)

// A Group is a venue or an author, ranked by the summed scores of its papers.
type Group struct {
	Name  string  `json:"name"`
	Score float64 `json:"score"`
	// Papers is how many were summed, and Best the first few of them.
	Papers int     `json:"papers"`
	Best   []Paper `json:"best"`
}

// Groups is an Answer whose results are venues or authors.
type Groups struct {
	Seeds   []Seed   `json:"seeds"`
	Results []Group  `json:"results"`
	Notes   []string `json:"notes"`
}

const (
	// summed is how many of the best candidates count. Each must be read from the
	// catalogue, and the rest hardly change the order.
	summed = 2000
	// shown is the length of Group.Best.
	shown = 3
	// maxCoauthors is the most authors of a paper that count, so that one
	// collaboration does not fill the list.
	maxCoauthors = 20
)

// Venues returns the q.K venues whose papers score most: where to submit. Preprint
// servers are left out. q.Diversify is not used.
func (e *Engine) Venues(ctx context.Context, q Query) (*Groups, error) {
	return e.groups(ctx, q, func(_ []Seed, _ []Result) namer {
		return func(p *Paper) []groupName {
			name := strings.Trim(volumeOnward.ReplaceAllString(p.Venue, "$1"), " ,.:;(")
			key := strings.ReplaceAll(edition.ReplaceAllString(words.Fold(markup.Plain(name)), ""), " ", "")
			if key == "" || match.NewProfile(&record.Record{Venue: name}).Preprint() {
				return nil
			}
			return []groupName{{key, name}}
		}
	})
}

var (
	// volumeOnward ends a journal reference such as "Phys.Rev. D76 (2007) 013009".
	volumeOnward = regexp.MustCompile(`^(\D{3,}?)\d+\s*(?:[(:,].*)?$`)
	// edition is what tells the years of one meeting apart, in folded text.
	edition = regexp.MustCompile(`\b(?:\d+(?:st|nd|rd|th)?|proceedings of|proc|the|annual)\b`)
)

// Authors returns the q.K authors whose papers score most: whom to ask for a review.
// If outsiders is set, the authors of the seeds are left out. q.Diversify is not used.
func (e *Engine) Authors(ctx context.Context, q Query, outsiders bool) (*Groups, error) {
	return e.groups(ctx, q, func(seeds []Seed, papers []Result) namer {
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

// A groupName is one spelling of the group that has the key.
type groupName struct{ key, name string }

type namer func(*Paper) []groupName

func (e *Engine) groups(ctx context.Context, q Query, newNamer func([]Seed, []Result) namer) (*Groups, error) {
	q.Diversify = "none"
	ranker, _, err := q.methods()
	if err != nil {
		return nil, err
	}
	r, err := e.rank(ctx, &q, ranker)
	defer r.release()
	answer := &Groups{Seeds: r.seeds, Results: []Group{}, Notes: r.notes}
	if errors.Is(err, ErrNoSeeds) {
		return answer, err
	} else if err != nil {
		return nil, err
	}
	best, err := r.ranking.Top(ctx, summed, r.admit)
	if err != nil {
		return nil, err
	}
	papers, err := e.results(ctx, best)
	if err != nil {
		return nil, err
	}
	answer.Results = append(answer.Results, sum(papers, newNamer(r.seeds, papers))...)
	answer.Results = answer.Results[:min(len(answer.Results), q.K)]
	return answer, nil
}

// sum returns the groups of papers, best first, each under its commonest spelling.
func sum(papers []Result, names namer) []Group {
	type tally struct {
		Group
		spellings map[string]int
		last      *Result
	}
	tallies := map[string]*tally{}
	for i := range papers {
		p := &papers[i]
		for _, n := range names(&p.Paper) {
			t := cmp.Or(tallies[n.key], &tally{spellings: map[string]int{}})
			if t.last == p {
				continue
			}
			tallies[n.key], t.last = t, p
			t.spellings[n.name]++
			t.Score += p.Score
			if t.Papers++; t.Papers <= shown {
				t.Best = append(t.Best, p.Paper)
			}
		}
	}
	var groups []Group
	for _, t := range tallies {
		t.Name = slices.MaxFunc(slices.Sorted(maps.Keys(t.spellings)), func(a, b string) int {
			return cmp.Or(t.spellings[a]-t.spellings[b], len(a)-len(b))
		})
		groups = append(groups, t.Group)
	}
	slices.SortFunc(groups, func(a, b Group) int { return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Name, b.Name)) })
	return groups
}
