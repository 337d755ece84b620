package engine_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/citewalk/citewalk/engine"
)

// drawn returns an engine on lines such as "a b c", in which a cites b and c.
func drawn(t *testing.T, lines ...string) *engine.Engine {
	var records []plain
	for _, line := range lines {
		keys := strings.Fields(line)
		records = append(records, plain{"id": keys[0], "title": strings.ToUpper(keys[0]), "references": keys[1:]})
	}
	return corpus(t, records...)
}

func query(ranker string, seeds ...string) engine.Query {
	q := engine.NewQuery()
	q.Seeds, q.Ranker, q.Diversify, q.Exact = entries(seeds...), ranker, "none", true
	return q
}

func wantScores(t *testing.T, e *engine.Engine, q engine.Query, want map[string]float64) {
	t.Helper()
	a := recommend(t, e, q)
	if len(a.Results) != len(want) {
		t.Errorf("%s: got %v, want %v", q.Ranker, ids(a), want)
	}
	for _, r := range a.Results {
		if math.Abs(r.Score-want[r.ID[2:]]) > 1e-12 {
			t.Errorf("%s: %s scores %g, want %g", q.Ranker, r.ID, r.Score, want[r.ID[2:]])
		}
	}
}

func TestWalksOnAStar(t *testing.T) {
	// Every leaf leads back to s. At d = ½, π(s) = ½ + π(s)/4 = ⅔, and the leaves share ⅓.
	e := drawn(t, "new s", "s a b", "a", "b")
	q := query("darwr", "s")
	q.Damping = 0.5
	wantScores(t, e, q, map[string]float64{"new": 1. / 4, "a": 1. / 24, "b": 1. / 24})
	q.Kappa = 1
	wantScores(t, e, q, map[string]float64{"new": 1. / 3})
	q.Kappa = 0
	wantScores(t, e, q, map[string]float64{"a": 1. / 6, "b": 1. / 6})
	q.Ranker = "paperrank"
	wantScores(t, e, q, map[string]float64{"new": 1. / 9, "a": 1. / 9, "b": 1. / 9})
	// leaf = ⅛ + s/6 and s = ⅛ + 3 leaf/2, whatever the seed.
	q.Ranker, q.Seeds = "pagerank", entries("a")
	wantScores(t, e, q, map[string]float64{"s": 5. / 12, "new": 7. / 36, "b": 7. / 36})
}

func TestCountsAreSummedOverTheSeeds(t *testing.T) {
	e := drawn(t, "x s u a", "y s a b", "s r q", "u r", "a r q", "b q", "r", "q")
	wantScores(t, e, query("cocitation", "s", "u"), map[string]float64{"a": 3, "b": 1})
	wantScores(t, e, query("coupling", "s", "u"), map[string]float64{"a": 3, "b": 1})
	wantScores(t, e, query("cocitation", "r"), map[string]float64{"q": 2})
	wantScores(t, e, query("coupling", "x"), map[string]float64{"y": 2})
}

func TestReasons(t *testing.T) {
	e := drawn(t, "s old", "x s twin", "y s twin", "twin", "old older", "older oldest", "oldest", "peer old", "u old", "z s u")
	for _, c := range []struct{ seeds, id, relation, text string }{
		{"s", "x", "cites", "cites “S”"},
		{"s", "old", "cited_by", "cited by “S”"},
		{"s", "twin", "cocited", "cited together with “S” by 2 papers"},
		{"s", "peer", "coupled", "shares 1 reference with “S”"},
		{"s", "older", "path", "linked to “S” through “OLD”"},
		{"s", "oldest", "path", "linked to “S” through “OLD”, “OLDER”"},
		{"s u", "z", "cites", "cites “U” and 1 other seed"},
		{"x older", "old", "cites", "cites “OLDER”"},
	} {
		a := recommend(t, e, query("darwr", strings.Fields(c.seeds)...))
		got := a.Results[slices.Index(ids(a), "t:"+c.id)].Reason
		if got.Text != c.text || got.Seeds[0].Relation != c.relation {
			t.Errorf("%s from %s: got %+v, want %s, %q", c.id, c.seeds, got, c.relation, c.text)
		}
	}
}

func TestLikeAddsASeedAndDislikeWins(t *testing.T) {
	e := drawn(t, "a b", "b c", "c d", "d")
	q := query("darwr", "a")
	q.Like = entries("d")
	if got, want := recommend(t, e, q), recommend(t, e, query("darwr", "a", "d")); !sameResults(got.Results, want.Results) {
		t.Errorf("got %v, want %v", got.Results, want.Results)
	}
	q.Dislike = entries("d", "nothing")
	a := recommend(t, e, q)
	if a.Seeds[1].Status != engine.Unlinked || !strings.Contains(a.Notes[0], `"nothing"`) {
		t.Errorf("got the seeds %+v and the notes %q", a.Seeds, a.Notes)
	}
	q.Dislike = entries("b", "c")
	if _, err := e.Recommend(t.Context(), q); !errors.Is(err, engine.ErrNoSeeds) {
		t.Errorf("got %v, want ErrNoSeeds", err)
	}
}

func TestSomeDiversifiersNeedAWalk(t *testing.T) {
	for _, ranker := range engine.Rankers() {
		for _, method := range engine.Diversifiers() {
			q := query(ranker)
			q.Diversify = method
			fits := slices.Contains([]string{"darwr", "paperrank", "pagerank"}, ranker) || slices.Contains([]string{"none", "rlm", "lm", "il1", "il2"}, method)
			if err := q.Validate(); errors.Is(err, engine.ErrInvalid) == fits {
				t.Errorf("%s with %s: got %v", ranker, method, err)
			}
		}
	}
}

func TestCancellation(t *testing.T) {
	e := drawn(t, "a b c", "b c d", "c d", "d")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, ranker := range engine.Rankers() {
		for _, method := range engine.Diversifiers() {
			q := query(ranker, "b")
			q.Diversify = method
			if q.Validate() != nil {
				continue
			}
			before := recommend(t, e, q)
			if _, err := e.Recommend(ctx, q); !errors.Is(err, context.Canceled) {
				t.Errorf("%s with %s: got %v", ranker, method, err)
			}
			// A query that ends midway must give its vectors back clean.
			for checks := 0; checks < 200; checks += 1 + checks/4 {
				a, err := e.Recommend(endingAfter(t.Context(), checks), q)
				if err == nil && !sameResults(a.Results, before.Results) || err != nil && !errors.Is(err, context.Canceled) {
					t.Errorf("%s with %s, ended after %d checks: got %v, %v", ranker, method, checks, a, err)
				}
			}
			if after := recommend(t, e, q); !sameResults(after.Results, before.Results) {
				t.Errorf("%s with %s: got %v, then %v", ranker, method, ids(before), ids(after))
			}
		}
	}
}

// A countdown is a context that ends once it has been asked a number of times.
type countdown struct {
	context.Context
	left *atomic.Int64
}

func endingAfter(ctx context.Context, checks int) context.Context {
	c := countdown{ctx, new(atomic.Int64)}
	c.left.Store(int64(checks))
	return c
}

func (c countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestVenuesAndAuthors(t *testing.T) {
	// Each of the four scores 1 by coupling.
	paper := func(id, venue string, authors ...string) plain {
		return plain{"id": id, "title": id, "venue": venue, "authors": authors, "references": []string{"r"}}
	}
	e := corpus(t, plain{"id": "r", "title": "r"},
		paper("s", "Elsewhere", "B. Reed"),
		paper("a", "J. Walks 12 (1999) 3", "Ada Quill", "Bo Reed"),
		paper("b", "J.Walks", "Quill, A."),
		paper("c", "CoRR", "Ada Quill", "Bo Reed"),
		paper("d", "Trails", "Cy Moss"))
	check := func(want string) func(*engine.Groups, error) {
		return func(groups *engine.Groups, err error) {
			t.Helper()
			must(t, err)
			var got []string
			for _, g := range groups.Results {
				got = append(got, fmt.Sprint(g.Name, " ", g.Score))
			}
			if strings.Join(got, "; ") != want || len(groups.Notes) != 1 {
				t.Errorf("got %q with the notes %q, want %s", got, groups.Notes, want)
			}
		}
	}
	q := query("coupling", "s")
	check("J. Walks 2; Trails 1")(e.Venues(t.Context(), q))
	check("Ada Quill 3; Bo Reed 2; Cy Moss 1")(e.Authors(t.Context(), q, false))
	check("Ada Quill 3; Cy Moss 1")(e.Authors(t.Context(), q, true))
}

func TestVenuesOfMachineTranslation(t *testing.T) {
	groups, err := realGraph(t, "aan").Venues(t.Context(), query("darwr", "P02-1040", "J93-2003", "N03-1017"))
	must(t, err)
	var workshops []string
	for _, g := range groups.Results {
		if strings.HasSuffix(strings.ToLower(g.Name), "workshop on statistical machine translation") {
			workshops = append(workshops, g.Name)
		}
	}
	if len(workshops) != 1 || !strings.HasPrefix(workshops[0], "Workshop") {
		t.Errorf("got %q, want all years of the workshop as one", workshops)
	}
}
