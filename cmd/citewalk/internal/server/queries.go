package server

import (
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

// A query is engine.Query as a client writes it.
type query struct {
	settings
	Seeds   []string `json:"seeds"`
	Like    []string `json:"like"`
	Dislike []string `json:"dislike"`
	Known   []string `json:"known"`
	AsOf    int      `json:"as_of"`
	Since   int      `json:"since"`
	Until   int      `json:"until"`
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
	switch l := c.limits; {
	case q.K < 1 || q.K > l.K:
		return engine.Query{}, invalid("k must be from 1 to %d, not %d", l.K, q.K)
	case q.Gamma > l.GammaK/q.K:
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
