package harvest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/record"
)

const (
	// idsPerRequest keeps a list of DOIs within the length that servers allow a URL.
	idsPerRequest = 50
	// searchMemory is how long the outcome of a search is trusted.
	searchMemory = 30 * 24 * time.Hour
	// maxCopies is how many works may all be one entry's, such as a preprint and its
	// article. More are namesakes.
	maxCopies = 3
)

var workKey = regexp.MustCompile(`^W\d+$`)

// A search is the outcome of looking for one entry by its title.
type search struct {
	Works []string  `json:"works"`
	Date  time.Time `json:"date"`
	// Pending says that its run has not finished. The run that takes over is charged
	// for the search without repeating it, and so ends as the first would have.
	Pending bool `json:"pending,omitempty"`
}

// identifiers returns the ids of a record that OpenAlex has a filter for.
func identifiers(r *record.Record) (ids []string) {
	for _, doi := range r.DOIs {
		ids = append(ids, "doi:"+doi)
	}
	if r.ArXiv != "" {
		ids = append(ids, "doi:10.48550/arxiv."+strings.ToLower(r.ArXiv))
	}
	for _, id := range append([]string{record.ParseID(r.Key), record.ParseID(r.URL)}, r.SameAs...) {
		if field, value, _ := strings.Cut(id, ":"); field == "pmid" || field == "doi" || field == "openalex" && workKey.MatchString(value) {
			ids = append(ids, id)
		}
	}
	// A filter has no way to escape its own punctuation.
	return slices.DeleteFunc(ids, func(id string) bool { return strings.ContainsAny(id, ",|") })
}

// titleWords returns a title without what a search would take for an operator.
func titleWords(r *record.Record) string {
	const mostWords, inner = 30, "'’." // a search keeps "Zipf's" and "2.0" whole
	words := strings.FieldsFunc(strings.ToLower(cmp.Or(r.Title, r.Text)), func(c rune) bool {
		return !unicode.In(c, unicode.Letter, unicode.Number, unicode.Mark) && !strings.ContainsRune(inner, c)
	})
	for i, word := range words {
		words[i] = strings.Trim(word, inner)
	}
	words = slices.DeleteFunc(words, func(word string) bool { return word == "" })
	return strings.Join(words[:min(len(words), mostWords)], " ")
}

func description(r *record.Record) string {
	return fmt.Sprintf("%s|%d|%.20q", titleWords(r), r.Year, r.Authors)
}

// names returns an entry's own ids, and then those that a search found for it.
func (x *explorer) names(entry *record.Record) []string {
	ids := identifiers(entry)
	if last := x.searches[description(entry)]; !last.Pending {
		for _, key := range last.Works {
			ids = append(ids, "openalex:"+key)
		}
	}
	return ids
}

func (x *explorer) findEntries(ctx context.Context) error {
	maps.DeleteFunc(x.searches, func(_ string, s search) bool { return time.Since(s.Date) > searchMemory })
	x.allow(70)
	err := x.fetchByID(ctx)
	if err != nil && !errors.Is(err, errBudget) {
		return err
	}
	allAsked := err == nil
	var rest []int
	for i, entry := range x.bibliography.Entries {
		if !slices.ContainsFunc(x.names(entry), func(id string) bool { return x.adopt(x.byName[id]) }) {
			rest = append(rest, i)
		}
	}
	for n, i := range rest {
		// Entries often cite each other, and a hundred references cost a tenth of
		// one search.
		if n%5 == 0 && x.Spent+searchCost <= x.limit {
			if err := x.fetchCited(ctx, slices.Collect(maps.Keys(x.seeds)), 5*worksPerPage, &x.References); err != nil && !errors.Is(err, errBudget) {
				return err
			}
		}
		works, err := x.findByTitle(ctx, x.bibliography.Entries[i])
		switch {
		case err != nil && !errors.Is(err, errBudget):
			return err
		case x.adopt(works):
		case err != nil || !allAsked:
			x.Unsearched = append(x.Unsearched, i)
		default:
			x.Missing = append(x.Missing, i)
		}
	}
	return nil
}

// adopt takes works, if there are any, as those of one entry.
func (x *explorer) adopt(works []*record.Record) bool {
	for _, work := range works {
		x.seeds[work.Key] = true
	}
	if len(works) > 0 {
		x.Found++
	}
	return len(works) > 0
}

func (x *explorer) fetchByID(ctx context.Context) error {
	wanted := map[string][]string{}
	for _, entry := range x.bibliography.Entries {
		for _, id := range x.names(entry) {
			field, value, _ := strings.Cut(id, ":")
			wanted[field] = append(wanted[field], value)
		}
	}
	for _, field := range slices.Sorted(maps.Keys(wanted)) {
		slices.Sort(wanted[field])
		for batch := range slices.Chunk(slices.Compact(wanted[field]), idsPerRequest) {
			if err := x.fetchBatch(ctx, field, batch); err != nil {
				return err
			}
		}
	}
	return nil
}

// fetchBatch halves a batch that is refused, so that one malformed id costs no other.
func (x *explorer) fetchBatch(ctx context.Context, field string, ids []string) error {
	_, err := x.list(ctx, anyOf(field, ids), 0, new(int))
	if !refusedWith(err, http.StatusBadRequest) {
		return err
	}
	if len(ids) == 1 {
		x.note("the id %s:%s was refused", field, ids[0])
		return nil
	}
	if err := x.fetchBatch(ctx, field, ids[:len(ids)/2]); err != nil {
		return err
	}
	return x.fetchBatch(ctx, field, ids[len(ids)/2:])
}

func (x *explorer) findByTitle(ctx context.Context, entry *record.Record) ([]*record.Record, error) {
	title := titleWords(entry)
	if title == "" {
		return nil, nil
	}
	works := x.choose(entry, x.byName[title])
	if last, searched := x.searches[description(entry)]; searched && !last.Pending && len(last.Works)+len(works) == 0 {
		return nil, nil
	}
	if len(works) == 0 {
		var err error
		if works, err = x.search(ctx, entry, title); err != nil {
			return nil, err
		}
	}
	outcome := search{Date: time.Now().UTC(), Pending: true}
	for _, work := range works {
		outcome.Works = append(outcome.Works, work.Key)
	}
	x.searches[description(entry)] = outcome
	return works, x.cp.save(x.searches)
}

// search stages only the works that are chosen, since the other hits are strangers.
func (x *explorer) search(ctx context.Context, entry *record.Record, title string) ([]*record.Record, error) {
	x.cost = searchCost
	query := url.Values{"filter": {"title.search:" + title}, "per_page": {"25"}}
	if last := x.searches[description(entry)]; last.Pending {
		if len(last.Works) == 0 {
			return nil, x.pay()
		}
		query = anyOf("openalex", last.Works)
	}
	w, err := x.client.works(ctx, query, 0)
	if refusedWith(err, http.StatusBadRequest) {
		x.note("the search for %q was refused: %v", title, err)
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var hits []*record.Record
	for _, e := range w.entries {
		if e.Record != nil {
			hits = append(hits, e.Record)
		}
	}
	works := x.choose(entry, hits)
	maps.Copy(x.citers, w.citers)
	_, err = x.stage(ctx, slices.DeleteFunc(w.entries, func(e ingest.Entry) bool { return !slices.Contains(works, e.Record) }))
	return works, err
}

func (x *explorer) choose(entry *record.Record, works []*record.Record) []*record.Record {
	if chosen := x.bibliography.Choose(entry, works); len(chosen) <= maxCopies {
		return chosen
	}
	return nil
}
