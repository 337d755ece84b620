// Package query has the one request that the commands, the API, the assistants' tools and the
// watches all fill, and the table of the queries that answer it.
package query

import (
	"context"
	"strings"

	"github.com/citewalk/citewalk/engine"
)

// A Request holds all that any query may be asked. Start from a Kind's Defaults.
type Request struct {
	engine.Query

	// These are as in engine.ExploreQuery.
	Avoid            []engine.Entry
	Direction, Match string

	// These are as in engine.FreshQuery, where SinceDate is Since.
	SinceDate string
	Among     []engine.Entry
	OnlyClose bool

	// LookedUp is as in engine.CheckQuery.
	LookedUp []bool

	ExcludeSeedAuthors bool
}

// IsEmpty reports whether the request has nothing to start from.
func (r *Request) IsEmpty() bool {
	return len(r.Seeds)+len(r.Like)+len(r.Drafts) == 0 && strings.TrimSpace(r.About) == ""
}

// A Kind is one query. It is a command, a route of the API and, if it has a Tool, a tool for assistants.
type Kind struct {
	Name string
	// Short, Long and Example are the command's help.
	Short, Long, Example string
	Tool                 Tool
	// Lists is the plural of what the results are.
	Lists string

	Defaults Request
	Fields   []Field
	// Fetches says that the command has --fetch, and FetchesRecent that this also gets recent works.
	Fetches, FetchesRecent bool

	// Validate checks the settings, without looking at the seeds.
	Validate func(*Request) error
	// Ask returns the answer along with engine.ErrNoSeeds, and none with any other error.
	Ask func(context.Context, *engine.Engine, *Request) (*Answer, error)
}

// A Tool is what an assistant is told of a query.
type Tool struct{ Title, Description string }

// An Answer is the engine's, and what all kinds of answer have.
type Answer struct {
	// Value is the engine's own, which is sent as JSON.
	Value any
	Seeds []engine.Seed
	// Papers are the results, if those are papers.
	Papers []engine.Result
	// Notes points into Value, so that a front end can add to them.
	Notes *[]string
}

// papersAnswer returns the answer for a value that embeds a.
func papersAnswer(value any, a *engine.Answer) *Answer {
	return &Answer{Value: value, Seeds: a.Seeds, Papers: a.Results, Notes: &a.Notes}
}

func groupsAnswer(groups *engine.Groups, err error) (*Answer, error) {
	if groups == nil {
		return nil, err
	}
	return &Answer{Value: groups, Seeds: groups.Seeds, Notes: &groups.Notes}, err
}

// Entries returns an entry for each name that a user gives for a paper.
func Entries(names []string) []engine.Entry {
	entries := make([]engine.Entry, len(names))
	for i, name := range names {
		entries[i] = engine.ParseEntry(name)
	}
	return entries
}
