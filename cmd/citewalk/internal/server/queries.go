package server

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/citewalk/citewalk/engine"
)

// settings are the fields of a query that have defaults.
type settings struct {
	K         int     `json:"k"`
	Ranker    string  `json:"ranker"`
	Diversify string  `json:"diversify"`
	Kappa     float64 `json:"kappa"`
	Damping   float64 `json:"damping"`
	Gamma     int     `json:"gamma"`
	Exact     bool    `json:"exact"`
}

func defaultSettings() settings {
	q := engine.NewQuery()
	return settings{q.K, q.Ranker, q.Diversify, q.Kappa, q.Damping, q.Gamma, q.Exact}
}

// A scope is the fields that all queries have, apart from k.
type scope struct {
	Seeds   []string `json:"seeds"`
	Like    []string `json:"like"`
	Dislike []string `json:"dislike"`
	Known   []string `json:"known"`
	AsOf    int      `json:"as_of"`
	Since   int      `json:"since"`
	Until   int      `json:"until"`
}

// A query is engine.Query as a client writes it.
type query struct {
	settings
	scope
}

// An authorsQuery has one field more.
type authorsQuery struct {
	query
	Outsiders bool `json:"outsiders"`
}

// readQuery decodes the body into whole, which is q or embeds it, and checks the
// server's limits. The engine checks the rest.
func (c *call) readQuery(ctx context.Context, whole any, q *query) (engine.Query, error) {
	q.settings = defaultSettings()
	if err := c.decode(whole); err != nil {
		return engine.Query{}, err
	}
	if err := c.limits.checkK(q.K); err != nil {
		return engine.Query{}, err
	}
	if l := c.limits; q.Gamma > l.GammaK/q.K {
		return engine.Query{}, invalid("gamma × k must be at most %d, not %d × %d", l.GammaK, q.Gamma, q.K)
	}
	if err := c.limits.checkNames(q.Seeds, q.Like, q.Dislike, q.Known); err != nil {
		return engine.Query{}, err
	}
	asked := engine.Query{
		Seeds: entries(q.Seeds), Like: entries(q.Like), Dislike: entries(q.Dislike), Known: entries(q.Known),
		K: q.K, Ranker: strings.ToLower(q.Ranker), Diversify: strings.ToLower(q.Diversify),
		Kappa: q.Kappa, Damping: q.Damping, Gamma: q.Gamma, Exact: q.Exact,
		AsOf: q.AsOf, Since: q.Since, Until: q.Until,
	}
	return asked, c.checkSize(ctx, asked.Seeds, asked.Like, asked.Dislike, asked.Known)
}

func (l *Limits) checkK(k int) error {
	if k < 1 || k > l.K {
		return invalid("k must be from 1 to %d, not %d", l.K, k)
	}
	return nil
}

// An exploreQuery is engine.ExploreQuery as a client writes it.
type exploreQuery struct {
	scope
	K         int      `json:"k"`
	Direction string   `json:"direction"`
	Avoid     []string `json:"avoid"`
	Match     string   `json:"match"`
}

func explore(ctx context.Context, c *call) (any, error) {
	body := exploreQuery{K: defaultSettings().K}
	if err := c.decode(&body); err != nil {
		return nil, err
	}
	l := c.limits
	err := cmp.Or(l.checkK(body.K), l.checkNames(body.Seeds, body.Like, body.Dislike, body.Known, body.Avoid), l.checkNames([]string{body.Match}))
	if err != nil {
		return nil, err
	}
	q := engine.ExploreQuery{
		Seeds: entries(body.Seeds), Like: entries(body.Like), Dislike: entries(body.Dislike), Known: entries(body.Known),
		K: body.K, Direction: strings.ToLower(body.Direction), Avoid: entries(body.Avoid), Match: body.Match,
		AsOf: body.AsOf, Since: body.Since, Until: body.Until,
	}
	if err := c.checkSize(ctx, q.Seeds, q.Like, q.Dislike, q.Known, q.Avoid); err != nil {
		return nil, err
	}
	answer, err := c.Explore(ctx, q)
	if errors.Is(err, engine.ErrNoSeeds) {
		return nil, noSeeds(answer.Seeds)
	}
	return answer, err
}

func recommend(ctx context.Context, c *call) (any, error) {
	var body query
	q, err := c.readQuery(ctx, &body, &body)
	if err != nil {
		return nil, err
	}
	answer, err := c.Recommend(ctx, q)
	if errors.Is(err, engine.ErrNoSeeds) {
		return nil, noSeeds(answer.Seeds)
	}
	return answer, err
}

func venues(ctx context.Context, c *call) (any, error) {
	var body query
	q, err := c.readQuery(ctx, &body, &body)
	if err != nil {
		return nil, err
	}
	return groups(c.Venues(ctx, q))
}

func authors(ctx context.Context, c *call) (any, error) {
	var body authorsQuery
	q, err := c.readQuery(ctx, &body, &body.query)
	if err != nil {
		return nil, err
	}
	return groups(c.Authors(ctx, q, body.Outsiders))
}

func groups(answer *engine.Groups, err error) (any, error) {
	if errors.Is(err, engine.ErrNoSeeds) {
		return nil, noSeeds(answer.Seeds)
	}
	return answer, err
}

func noSeeds(seeds []engine.Seed) error {
	return &refusal{http.StatusUnprocessableEntity, engine.ErrNoSeeds.Error(), seeds}
}
