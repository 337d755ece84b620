package harvest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
)

const (
	// idsPerRequest keeps a list of DOIs within the length that servers allow a URL.
	idsPerRequest = 50
	// searchMemory is how long the outcome of a search is trusted.
	searchMemory = 30 * 24 * time.Hour
	// maxCopies is how many works may all be one entry's, such as a preprint and its
	// article. More are namesakes.
	maxCopies = 3

	arXivDOI = "10.48550/arxiv."
)

var (
	workKey = lazy.Pattern(`^W\d+$`)
	// subtitleMark matches what sets a subtitle off from its title.
	subtitleMark = lazy.Pattern(`[:：—]|[?!]\s|\s[-–]+\s|\.\s+\p{Lu}\pL*\s`)
)

// A search is the outcome of looking for one entry by its title.
type search struct {
	Works []string  `json:"works"`
	Date  time.Time `json:"date"`
	// Pending says that its run has not finished. The run that takes over is charged
	// for the search without repeating it, and so ends as the first would have.
	Pending bool `json:"pending,omitempty"`
	// Repeats counts the searches that it took beyond the first.
	Repeats int `json:"repeats,omitempty"`
}

// identifiers returns the ids of a record that OpenAlex has a filter for.
func identifiers(r *record.Record) (ids []string) {
	for _, doi := range r.DOIs {
		ids = append(ids, "doi:"+doi)
	}
	if r.ArXiv != "" {
		ids = append(ids, "doi:"+arXivDOI+strings.ToLower(r.ArXiv))
	}
	for _, id := range append([]string{record.ParseID(r.Key), record.ParseID(r.URL)}, r.SameAs...) {
		if field, value, _ := strings.Cut(id, ":"); field == "pmid" || field == "doi" || field == "openalex" && workKey().MatchString(value) {
			ids = append(ids, id)
		}
	}
	// A filter has no way to escape its own punctuation.
	return slices.DeleteFunc(ids, func(id string) bool { return strings.ContainsAny(id, ",|") })
}

// searchWords returns the words of a text without what a search would take for an operator.
func searchWords(text string) []string {
	const inner = "'’." // a search keeps "Zipf's" and "2.0" whole
	terms := strings.FieldsFunc(strings.ToLower(text), func(c rune) bool {
		return !unicode.In(c, unicode.Letter, unicode.Number, unicode.Mark) && !strings.ContainsRune(inner, c)
	})
	for i, word := range terms {
		terms[i] = strings.Trim(word, inner)
	}
	return slices.DeleteFunc(terms, func(word string) bool { return word == "" })
}

// titleWords returns the start of a title, as it is searched for.
func titleWords(title string) string {
	const mostWords = 30
	terms := searchWords(title)
	return strings.Join(terms[:min(len(terms), mostWords)], " ")
}

func wholeTitle(r *record.Record) string { return titleWords(cmp.Or(r.Title, r.Text)) }

// describedNames returns the names by which to find the candidates for a record that has no id:
// its title; its volume and first page, which is all that a reference in physics may give; and,
// in case the title is spelt otherwise, its year with each word of its first author.
func describedNames(r *record.Record) (names []string) {
	if title := wholeTitle(r); title != "" {
		names = append(names, title)
	}
	firstPage, _, _ := strings.Cut(r.Pages, "-")
	if r.Volume != "" && firstPage != "" {
		names = append(names, strings.TrimLeftFunc(r.Volume, unicode.IsLetter)+"|"+firstPage)
	}
	if len(r.Authors) > 0 && r.Year != 0 {
		for word := range strings.FieldsSeq(words.Fold(r.Authors[0])) {
			if len(word) > 1 {
				names = append(names, fmt.Sprint(word, "@", r.Year))
			}
		}
	}
	return names
}

// mainTitle returns a title without its subtitle.
func mainTitle(r *record.Record) string { return subtitleMark().Split(r.Title, 2)[0] }

// searchTitles returns the words to find a record by: its title without the subtitle, if
// it has one, and then the whole. OpenAlex often lacks the subtitle, and a search finds
// only the titles that have all of its words.
func searchTitles(r *record.Record) []string {
	isUntitledReference := r.Title == "" && r.Volume != "" && r.Pages != ""
	if isUntitledReference || record.ParseID(r.Text) != "" {
		return nil
	}
	titles := []string{titleWords(mainTitle(r)), wholeTitle(r)}
	return slices.DeleteFunc(slices.Compact(titles), func(title string) bool { return title == "" })
}

// description returns the key under which the search for r is remembered.
func description(r *record.Record) string {
	return fmt.Sprintf("%s|%d|%.20q", strings.Join(searchTitles(r), "|"), r.Year, r.Authors)
}

// idsOf returns an entry's own ids, and then those that a search found for it.
func (x *explorer) idsOf(entry *record.Record) []string {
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
	x.allow(entriesShare)
	err := x.fetchByID(ctx)
	if err != nil && !errors.Is(err, errBudget) {
		return err
	}
	allAsked := err == nil
	var rest []int
	for i, entry := range x.bibliography.Entries {
		if !slices.ContainsFunc(x.idsOf(entry), func(id string) bool { return x.addSeeds(entry, x.byName[id]) }) {
			rest = append(rest, i)
		}
	}
	for n, i := range rest {
		const entriesPerRound = 5
		if n%entriesPerRound == 0 && x.affords(searchCost, x.available()) {
			if err := x.widen(ctx); err != nil && !errors.Is(err, errBudget) {
				return err
			}
		}
		entry := x.bibliography.Entries[i]
		works, err := x.findByTitle(ctx, entry)
		switch {
		case err != nil && !errors.Is(err, errBudget) && !errors.Is(err, errNoSearch):
			return err
		case x.addSeeds(entry, works):
		case err != nil || !allAsked:
			x.Unsearched = append(x.Unsearched, i)
		default:
			x.Missing = append(x.Missing, i)
		}
	}
	return nil
}

// addSeeds notes the works that were found for one entry, and reports whether there are any.
func (x *explorer) addSeeds(entry *record.Record, works []*record.Record) bool {
	for _, work := range works {
		x.seeds[work.Key] = true
		x.found[entry] = append(x.found[entry], work.Key)
	}
	if len(works) > 0 {
		x.Found++
	}
	return len(works) > 0
}

func (x *explorer) fetchByID(ctx context.Context) error {
	wanted := map[string][]string{}
	for _, entry := range x.bibliography.Entries {
		for _, id := range x.idsOf(entry) {
			field, value, _ := strings.Cut(id, ":")
			wanted[field] = append(wanted[field], value)
			// Once a preprint is published, its arXiv id is left only among its locations.
			if arXivID, ok := strings.CutPrefix(value, arXivDOI); ok {
				const locations = "locations.landing_page_url"
				wanted[locations] = append(wanted[locations],
					"http://arxiv.org/abs/"+arXivID, "https://arxiv.org/abs/"+arXivID, "https://doi.org/"+value)
			}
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
	_, err := x.stagePage(ctx, anyOf(field, ids), 0, new(int))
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

// findByTitle looks among the works that were fetched, and then searches.
func (x *explorer) findByTitle(ctx context.Context, entry *record.Record) (works []*record.Record, err error) {
	titles := searchTitles(entry)
	works = x.findAmongFetched(entry)
	if len(titles) == 0 {
		return works, nil
	}
	last, searched := x.searches[description(entry)]
	outcome := search{Date: time.Now().UTC(), Pending: true}
	switch {
	case len(works) > 0:
	case last.Pending:
		outcome.Repeats = last.Repeats
		works, err = x.replay(ctx, entry, last)
	case searched && len(last.Works) == 0:
		return nil, nil
	default:
		works, outcome.Repeats, err = x.search(ctx, entry, titles)
	}
	if err != nil {
		return nil, err
	}
	for _, work := range works {
		outcome.Works = append(outcome.Works, work.Key)
	}
	x.searches[description(entry)] = outcome
	return works, x.save()
}

// findAmongFetched returns the works that an entry names, of those fetched so far.
func (x *explorer) findAmongFetched(entry *record.Record) []*record.Record {
	for _, name := range describedNames(entry) {
		if works := x.choose(entry, x.byName[name]); len(works) > 0 {
			return works
		}
	}
	return nil
}

// settleSearches notes that the run which made the searches is over.
func (x *explorer) settleSearches() {
	for description, s := range x.searches {
		s.Pending = false
		x.searches[description] = s
	}
}

// replay pays for a search that an interrupted call made, and fetches what it found by id.
func (x *explorer) replay(ctx context.Context, entry *record.Record, last search) ([]*record.Record, error) {
	x.cost = searchCost * (1 + last.Repeats)
	if len(last.Works) == 0 {
		return nil, x.pay()
	}
	hits, err := x.fetchPage(ctx, anyOf("openalex", last.Works), 0)
	if err != nil {
		return nil, err
	}
	return x.stageChosen(ctx, entry, hits)
}

// search tries each of an entry's titles in turn. The hits of the first include those of
// the second, which is therefore needed only if they do not fit on a page.
func (x *explorer) search(ctx context.Context, entry *record.Record, titles []string) (works []*record.Record, repeats int, err error) {
	for i, title := range titles {
		hits, err := x.searchFor(ctx, title)
		if err != nil {
			return nil, i, err
		}
		works, err = x.stageChosen(ctx, entry, hits)
		if err != nil || len(works) > 0 || hits.size < worksPerPage {
			return works, i, err
		}
	}
	return nil, len(titles) - 1, nil
}

func (x *explorer) searchFor(ctx context.Context, title string) (page, error) {
	if x.searchIsDown {
		return page{}, errNoSearch
	}
	hits, err := x.lookUp(ctx, url.Values{"search.title": {title}}, 0)
	switch {
	case refusedWith(err, http.StatusBadRequest):
		x.note("the search for %q was refused: %v", title, err)
		return page{}, nil
	case refusedWith(err, http.StatusServiceUnavailable):
		x.searchIsDown = true
		x.noteObstacle(x.searchAdvice())
		return page{}, errNoSearch
	case refusedWith(err, http.StatusForbidden, http.StatusInternalServerError, http.StatusNotImplemented, http.StatusBadGateway, http.StatusGatewayTimeout):
		// Look-ups by id may still work.
		x.searchIsDown = true
		x.noteObstacle("a search by title failed: " + err.Error())
		return page{}, errNoSearch
	case err == nil && hits.size == 0 && hits.mayBeCut():
		return page{}, errNoSearch
	}
	return hits, err
}

func (x *explorer) searchAdvice() string {
	if x.APIKey == "" {
		return "searches by title are paused for callers without a key; put a free one in OPENALEX_API_KEY"
	}
	return "searches by title are unavailable; run this again later"
}

// stageChosen stages only the hits that an entry names, since the others have nothing to do with the bibliography.
func (x *explorer) stageChosen(ctx context.Context, entry *record.Record, hits page) ([]*record.Record, error) {
	var candidates []*record.Record
	for _, e := range hits.entries {
		if e.Record != nil {
			candidates = append(candidates, e.Record)
		}
	}
	works := x.choose(entry, candidates)
	if len(works) == 0 {
		works = x.chooseByMainTitle(entry, candidates)
	}
	_, err := x.stage(ctx, slices.DeleteFunc(hits.entries, func(e ingest.Entry) bool { return !slices.Contains(works, e.Record) }))
	return works, err
}

// chooseByMainTitle finds a work of whose title OpenAlex has kept only a word or two, such
// as "Dynamo". That is weak evidence, so the years must be equal and both must name authors.
func (x *explorer) chooseByMainTitle(entry *record.Record, works []*record.Record) []*record.Record {
	if entry.Year == 0 || len(entry.Authors) == 0 {
		return nil
	}
	shortened := *entry
	shortened.Title = mainTitle(entry)
	return x.choose(&shortened, slices.DeleteFunc(slices.Clone(works), func(work *record.Record) bool {
		return work.Year != entry.Year || len(work.Authors) == 0 || wholeTitle(work) != wholeTitle(&shortened)
	}))
}

func (x *explorer) choose(entry *record.Record, works []*record.Record) []*record.Record {
	if chosen := x.bibliography.Choose(entry, works); len(chosen) <= maxCopies {
		return chosen
	}
	return nil
}
