package harvest

import (
	"cmp"
	"context"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

const (
	// recentDays is how far back a query for recent works looks, unless it says.
	recentDays = 30
	// recentPages is the most pages of one list of recent works.
	recentPages = 5
	// These are how many of the seeds' commonest topics, and of the commonest phrases in their
	// titles, are followed.
	recentTopics, recentPhrases = 5, 3
)

var topicKey = lazy.Pattern(`^T\d+$`)

// fetchLatestCiters fetches what has come to cite the seeds of earlier calls.
func (f *fetcher) fetchLatestCiters(ctx context.Context) error {
	var seeds []string
	checked := f.now
	for _, name := range f.stale {
		v := f.journal.Visits[name]
		seeds = append(seeds, v.Works...)
		if v.Checked.Before(checked) {
			checked = v.Checked
		}
	}
	return f.fetchCitersSince(ctx, seeds, checked.AddDate(0, 0, -lateDays))
}

func (f *fetcher) fetchCitersSince(ctx context.Context, seeds []string, since time.Time) error {
	err := inBatches(seeds, idsPerRequest, func(batch []string) error {
		return f.fetchNewest(ctx, anyOf("cites", batch), since)
	})
	return f.excuse(err)
}

// fetchNewest fetches the first pages of the works of a list that were published since a day.
func (f *fetcher) fetchNewest(ctx context.Context, query url.Values, since time.Time) error {
	query.Set("filter", query.Get("filter")+","+publishedSince(since))
	query.Set("sort", newestFirst)
	return readPages(query, recentPages, func(seen int) (page, error) { return f.stagePage(ctx, query, seen, new(int)) })
}

func publishedSince(day time.Time) string {
	return "from_publication_date:" + day.Format(time.DateOnly)
}

// recentSteps returns the steps that fetch the recent works which cite a seed, which have a phrase
// that is common in the seeds' titles, or which OpenAlex files under one of the seeds' topics.
func (f *fetcher) recentSteps() []step {
	const share = 30
	ifDue := func(fetch func(ctx context.Context, seeds []string) error) func(context.Context) error {
		return func(ctx context.Context) error {
			seeds := f.allSeeds()
			if len(seeds) == 0 || f.isFresh(f.recentName()) {
				return nil
			}
			return fetch(ctx, seeds)
		}
	}
	return []step{
		{recentPart, share, inTurn, ifDue(f.fetchRecentCiters)},
		{recentPart, share, searching, ifDue(f.searchRecentPhrases)},
		{recentPart, share, inTurn, ifDue(f.fetchRecentTopics)},
	}
}

// fetchRecentCiters comes first: without a day from the user, the newest citers say when "recent" begins.
func (f *fetcher) fetchRecentCiters(ctx context.Context, seeds []string) error {
	// The titles and dates of the seeds that earlier calls found are needed too.
	absent := slices.DeleteFunc(slices.Clone(seeds), func(key string) bool { return f.works[key] != nil })
	if err := f.fetchWorks(ctx, absent, new(int)); err != nil {
		return err
	}
	return f.fetchCitersSince(ctx, seeds, f.firstRecentDay())
}

func (f *fetcher) searchRecentPhrases(ctx context.Context, seeds []string) error {
	since := publishedSince(f.firstRecentDay())
	for _, phrase := range f.commonPhrases(seeds) {
		name := "recent " + phrase
		if f.answered[name] {
			continue
		}
		_, err := f.stagePage(ctx, url.Values{"search": {phrase}, "filter": {since}}, 0, new(int))
		if err := f.excuse(err); err != nil {
			return err
		}
		f.answered[name] = true
	}
	return nil
}

func (f *fetcher) fetchRecentTopics(ctx context.Context, seeds []string) error {
	since := f.firstRecentDay()
	topics, err := f.commonTopics(ctx, seeds)
	if err != nil {
		return err
	}
	for _, topic := range topics {
		err := f.fetchNewest(ctx, anyOf("primary_topic.id", []string{topic}), since)
		if err := f.excuse(err); err != nil {
			return err
		}
	}
	return nil
}

// firstRecentDay returns the query's day, or else one shortly before the newest work that was fetched.
func (f *fetcher) firstRecentDay() time.Time {
	if !f.query.Since.IsZero() {
		return f.query.Since
	}
	var newest time.Time
	for _, work := range f.works {
		day, err := time.Parse(time.DateOnly, work.Date)
		if err != nil {
			day = time.Date(work.Year, time.January, 1, 0, 0, 0, 0, time.UTC)
		}
		// A date to come is a misprint, or that of an issue which is yet to appear.
		if day.After(newest) && day.Before(f.now) {
			newest = day
		}
	}
	return cmp.Or(newest, f.now).AddDate(0, 0, -recentDays)
}

// commonPhrases returns the pairs of neighbouring words that are commonest in the seeds' titles.
func (f *fetcher) commonPhrases(seeds []string) []string {
	counts := map[string]int{}
	for _, key := range seeds {
		if f.works[key] == nil {
			continue
		}
		title := contentWords(f.works[key].Title)
		for i := 1; i < len(title); i++ {
			counts[strings.Join(title[i-1:i+1], " ")]++
		}
	}
	return best(recentPhrases, counts)
}

// commonTopics asks for the main topics of up to a page of the seeds, and returns the commonest.
func (f *fetcher) commonTopics(ctx context.Context, seeds []string) ([]string, error) {
	query := anyOf("openalex", seeds[:min(len(seeds), worksPerPage)])
	query.Set("select", "id,cited_by_count,primary_topic")
	p, err := f.lookUp(ctx, query, 0)
	counts := map[string]int{}
	for _, topic := range p.topics {
		if topicKey().MatchString(topic) {
			counts[topic]++
		}
	}
	return best(recentTopics, counts), f.excuse(err)
}
