package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/citewalk/citewalk/engine/internal/fitted"
	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/engine/internal/rank/blend"
)

// freshDays is how far back a FreshQuery looks unless it says.
const freshDays = 30

// A FreshQuery asks what has come out that its owner should know of.
type FreshQuery struct {
	Seeds []Entry
	K     int
	// Since is a year, a month or a day: "2024", "2024-03" or "2024-03-31". A paper with only
	// a year or a month counts from its first day. Empty means 30 days before the newest date of
	// the corpus that is not after its build.
	Since string
	// Among, unless nil, keeps to these papers. An empty Since then sets no bound.
	Among []Entry
	// OnlyClose leaves out the papers that are not plainly on the seeds' subject.
	OnlyClose bool

	// These are as in Query.
	Drafts               []Draft
	About                string
	Like, Dislike, Known []Entry
	AllWorks             bool
}

// A FreshAnswer is an Answer in which each result has a Date, which may be only a year.
type FreshAnswer struct {
	Answer
	// Since is the first day that was looked at, if there was a bound.
	Since string `json:"since,omitempty"`
}

// asQuery returns the settings that q has in common with a Query.
func (q *FreshQuery) asQuery() *Query {
	c := NewQuery()
	c.Seeds, c.Like, c.Dislike, c.Known = q.Seeds, q.Like, q.Dislike, q.Known
	c.Drafts, c.About, c.K = q.Drafts, q.About, q.K
	c.AllWorks = q.AllWorks
	c.Ranker = "blend"
	return &c
}

// Validate checks the settings, without looking at the seeds.
func (q *FreshQuery) Validate() error {
	_, err := q.since()
	if err != nil {
		return err
	}
	return q.asQuery().Validate()
}

// since returns the zero time if Since is empty.
func (q *FreshQuery) since() (time.Time, error) {
	if q.Since == "" {
		return time.Time{}, nil
	}
	for _, layout := range []string{time.DateOnly, "2006-01", "2006"} {
		if t, err := time.Parse(layout, q.Since); err == nil {
			return t, nil
		}
	}
	return time.Time{}, fmt.Errorf("%w: since must be a year or a date such as 2024-03-31, not %.40q", ErrInvalid, q.Since)
}

// New ranks what was published since a date. Like Recommend, it may return ErrNoSeeds with an answer.
func (e *Engine) New(ctx context.Context, q FreshQuery) (*FreshAnswer, error) {
	if err := q.Validate(); err != nil {
		return nil, err
	}
	if e.graph.Texts() == nil {
		return nil, errNoText
	}
	since, err := e.firstFreshDay(&q)
	if err != nil {
		return nil, err
	}
	r, err := e.prepare(ctx, q.asQuery(), true)
	defer r.release()
	a := &FreshAnswer{Answer: Answer{Seeds: r.seeds, Results: []Result{}, Notes: r.notes}}
	if since != 0 {
		a.Since = dayTime(since).Format(time.DateOnly)
	}
	if errors.Is(err, ErrNoSeeds) {
		return a, err
	} else if err != nil {
		return nil, err
	}
	candidates, err := e.freshCandidates(ctx, r, &q, since)
	if err != nil {
		return nil, err
	}
	picks := fitted.Shipped().New.Rank(e.graph, candidates)
	if a.Results, err = e.freshResults(ctx, r, picks, q.K); err != nil {
		return nil, err
	}
	if n := len(a.Results); n < q.K && a.Since != "" {
		a.Notes = append(a.Notes, fmt.Sprintf("only %d of the %d papers asked for are related to yours and from %s or later", n, q.K, a.Since))
	}
	return a, nil
}

// freshCandidates gathers among the papers from the day since on, which is written as yyyymmdd.
func (e *Engine) freshCandidates(ctx context.Context, r *preparedQuery, q *FreshQuery, since int) ([]blend.Candidate, error) {
	among := e.graph.NewSet()
	defer among.Release()
	for entries := range slices.Chunk(q.Among, MaxK) {
		if _, err := r.forEachNode(ctx, e, entries, "new", among.Add); err != nil {
			return nil, err
		}
	}
	isFresh := func(paper int) bool {
		date, _ := e.snapshot.Date(paper) // damage shows when a paper is read
		return firstDay(date) >= since
	}
	wanted := func(node uint32) bool {
		isAmong := q.Among == nil || among.Has(node)
		return isAmong && isFresh(e.graph.Paper(node)) && r.admit(node)
	}
	candidates, err := blend.Gather(ctx, r.Graph, r.Seeds, blend.Options{Wanted: wanted, OnlyWanted: true, MayWant: isFresh})
	if q.OnlyClose {
		candidates = slices.DeleteFunc(candidates, func(c blend.Candidate) bool { return !c.IsClose() })
	}
	return candidates, err
}

// freshResults returns the first k of the picks that are no version of another, or of a paper that the user has.
func (e *Engine) freshResults(ctx context.Context, r *preparedQuery, picks []graph.Scored, k int) ([]Result, error) {
	results := []Result{}
	works := r.heldWorks(nil)
	explainer := e.newExplainer(r, r.Seeds)
	defer explainer.release()
	for i := 0; i < len(picks) && len(results) < k; i++ {
		p, err := e.paperAt(picks[i].Vertex)
		if err != nil {
			return nil, err
		}
		if works.Has(p.Title, p.Authors) {
			continue
		}
		works.Add(p.Title, p.Authors)
		if p.Date == "" && p.Year != 0 {
			p.Date = strconv.Itoa(p.Year)
		}
		result := Result{Paper: p}
		if err := explainer.complete(ctx, &result, picks[i]); err != nil {
			return nil, err
		}
		results = append(results, result)
	}
	return results, nil
}

// firstFreshDay returns the query's bound as yyyymmdd, or zero for none.
func (e *Engine) firstFreshDay(q *FreshQuery) (int, error) {
	if q.Since != "" {
		since, err := q.since()
		return dayNumber(since), err
	}
	if q.Among != nil {
		return 0, nil
	}
	newest, err := e.newestDay()
	if err != nil {
		return 0, err
	}
	if newest == 0 {
		return 0, fmt.Errorf("%w: no paper of the corpus has a date that has passed, so none is new", ErrInvalid)
	}
	return dayNumber(dayTime(newest).AddDate(0, 0, -freshDays)), nil
}

// findNewestDay returns the latest date of any paper as yyyymmdd, or zero. It leaves out ancillary
// works, and the dates after the build, which are misprints or issues yet to appear.
func (e *Engine) findNewestDay() (newest int, err error) {
	built := dayNumber(e.Manifest().Built)
	for paper := range e.snapshot.Len() {
		date, err := e.snapshot.Date(paper)
		if err != nil {
			return 0, err
		}
		if day := firstDay(date); day <= built && !e.snapshot.IsAncillary(paper) {
			newest = max(newest, day)
		}
	}
	return newest, nil
}

// firstDay fills in the unknown month and day of a date that is written as yyyymmdd.
func firstDay(date int) int {
	if date == 0 {
		return 0
	}
	year, month, day := date/10000, date/100%100, date%100
	return year*10000 + max(1, month)*100 + max(1, day)
}

// dayNumber writes a day as yyyymmdd, and dayTime reads it back.
func dayNumber(t time.Time) int { return t.Year()*10000 + int(t.Month())*100 + t.Day() }

func dayTime(day int) time.Time {
	return time.Date(day/10000, time.Month(day/100%100), day%100, 0, 0, 0, 0, time.UTC)
}
