package server

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/query"
	"github.com/citewalk/citewalk/engine"
)

// ask returns the operation that answers one kind of query.
func ask(kind *query.Kind) operation {
	return func(ctx context.Context, c *call) (any, error) {
		request, err := c.readRequest(ctx, kind)
		if err != nil {
			return nil, err
		}
		answer, err := kind.Ask(ctx, c.Engine, request)
		switch {
		case errors.Is(err, engine.ErrNoSeeds):
			return nil, &refusal{http.StatusUnprocessableEntity, err.Error(), answer.Seeds}
		case err != nil:
			return nil, err
		}
		return answer.Value, nil
	}
}

// readRequest decodes the body, and checks the server's limits. The engine checks the rest.
func (c *call) readRequest(ctx context.Context, kind *query.Kind) (*query.Request, error) {
	var body map[string]json.RawMessage
	if err := c.decode(&body); err != nil {
		return nil, err
	}
	r := kind.Defaults
	var named []engine.Entry // the papers of all its lists
	for _, name := range slices.Sorted(maps.Keys(body)) {
		i := slices.IndexFunc(kind.Fields, func(f query.Field) bool { return strings.EqualFold(f.Name, name) })
		if i < 0 {
			return nil, invalid("the body cannot be read: unknown field %.100q", name)
		}
		field := kind.Fields[i]
		list, isList := field.In(&r).(*[]engine.Entry)
		if isList {
			if err := c.limits.checkList(body[name], len(named)); err != nil {
				return nil, err
			}
		}
		if err := decodeField(field, body[name], &r); err != nil {
			return nil, err
		}
		if isList {
			named = append(named, *list...)
		}
	}
	if err := c.limits.checkSettings(&r); err != nil {
		return nil, err
	}
	return &r, c.checkSize(ctx, named)
}

func decodeField(field query.Field, value json.RawMessage, r *query.Request) error {
	target := field.In(r)
	err := json.Unmarshal(value, target)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return wrongType(field.Name, wrong)
	}
	if name, ok := target.(*string); ok && field.Choices != nil {
		*name = strings.ToLower(*name)
	}
	return err
}

// checkList holds a list of papers to the limits, before its entries are parsed. before is how
// many the request's earlier lists have. A value that is no list passes.
func (l *Limits) checkList(list json.RawMessage, before int) error {
	var items []json.RawMessage
	_ = json.Unmarshal(list, &items) // decodeField says what is wrong
	if err := l.checkCount(before + len(items)); err != nil {
		return err
	}
	for _, item := range items {
		var text string
		_ = json.Unmarshal(item, &text) // an object leaves it empty
		if err := l.checkEntry(text); err != nil {
			return err
		}
	}
	return nil
}

func (l *Limits) checkSettings(r *query.Request) error {
	ids := 0
	for _, d := range r.Drafts {
		ids += len(d.IDs)
	}
	switch {
	case r.K < 1 || r.K > l.K:
		return invalid("k must be from 1 to %d, not %d", l.K, r.K)
	case r.Gamma > l.GammaK/r.K:
		return invalid("gamma × k must be at most %d, not %d × %d", l.GammaK, r.Gamma, r.K)
	case len(r.Match) > l.TextBytes:
		return l.tooLong(r.Match)
	}
	return l.checkCount(len(r.Drafts) + ids)
}
