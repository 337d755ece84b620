package server

import (
	"context"
	"time"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/store"
)

// A status describes the generation that is being served.
type status struct {
	Version    string         `json:"version"`
	Generation int            `json:"generation"`
	Built      time.Time      `json:"built"`
	Papers     int            `json:"papers"`
	Linked     int            `json:"linked"`
	Citations  int            `json:"citations"`
	Coverage   store.Coverage `json:"coverage"`

	Rankers      []string     `json:"rankers"`
	Diversifiers []string     `json:"diversifiers"`
	Defaults     settings     `json:"defaults"`
	Limits       statedLimits `json:"limits"`
	Example      []string     `json:"example"`
}

// settings are the defaults of recommend.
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

type statedLimits struct {
	Limits
	Seconds float64 `json:"seconds"`
}

func (s *Server) status(_ context.Context, c *call) (any, error) {
	m := c.Manifest()
	return status{
		Version: s.Version, Generation: m.Generation, Built: m.Built, Papers: m.Papers, Linked: m.Linked, Citations: m.Citations,
		Coverage: c.coverage,
		Rankers:  engine.Rankers(), Diversifiers: engine.Diversifiers(), Defaults: defaultSettings(),
		Limits: statedLimits{s.Limits, s.Limits.Time.Seconds()}, Example: c.example,
	}, nil
}

func health(_ context.Context, c *call) (any, error) {
	return map[string]int{"generation": c.Manifest().Generation}, nil
}
