package harvest

import (
	"cmp"
	"context"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/record"
)

const (
	entriesPart = "your papers"
	// idsPerRequest keeps a list of DOIs within the length that servers allow a URL.
	idsPerRequest = 50
	// entriesShare is the share of each step that finds entries, if their neighbours are to follow.
	entriesShare = 70
	// maxVersions is how many different works may all be one entry's, such as a preprint and its
	// article. More are namesakes.
	maxVersions = 3
)

// entrySteps returns the steps that find the entries' works, the cheapest first. After them, an
// entry isFound, or else isAnswered, or else OpenAlex may have it.
func (x *explorer) entrySteps(share int) []step {
	return []step{
		{entriesPart, share, inTurn, x.lookUpIDs},
		{entriesPart, share, inTurn, x.lookUpTitles},
		{entriesPart, share, searching, x.searchEntries},
	}
}

func (x *explorer) isFound(entry *record.Record) bool { return len(x.found[entry]) > 0 }

// isAnswered reports whether OpenAlex has replied to each way of asking for an entry that is not found.
func (x *explorer) isAnswered(entry *record.Record) bool {
	isSearched := len(searchTitles(entry)) == 0 || x.searches[description(entry)].Misses > 0
	return isSearched && !slices.ContainsFunc(x.idsOf(entry), func(id string) bool { return !x.answered[id] })
}

func (x *explorer) unfound() []*record.Record {
	return slices.DeleteFunc(slices.Clone(x.bibliography.Entries), x.isFound)
}

// addSeeds notes works that were found for an entry.
func (x *explorer) addSeeds(entry *record.Record, works []*record.Record) {
	for _, work := range works {
		x.seeds[work.Key] = true
		if !slices.Contains(x.found[entry], work.Key) {
			x.found[entry] = append(x.found[entry], work.Key)
		}
	}
}

// idsOf returns an entry's own ids, and then those that a search found for it.
func (x *explorer) idsOf(entry *record.Record) []string {
	ids := identifiers(entry)
	for _, key := range x.searches[description(entry)].Works {
		ids = append(ids, "openalex:"+key)
	}
	return ids
}

// lookUpIDs finds entries by their ids.
func (x *explorer) lookUpIDs(ctx context.Context) error {
	byField := map[string][]string{}
	for _, entry := range x.bibliography.Entries {
		for _, id := range x.idsOf(entry) {
			field, value, _ := strings.Cut(id, ":")
			byField[field] = append(byField[field], value)
		}
	}
	var failure error
	for _, field := range slices.Sorted(maps.Keys(byField)) {
		err := x.fetchByField(ctx, field, byField[field])
		if isFatal(err) {
			return err
		}
		failure = cmp.Or(failure, err)
	}
	err := x.fetchByLocation(ctx, byField["doi"])
	for _, entry := range x.bibliography.Entries {
		for _, id := range x.idsOf(entry) {
			x.addSeeds(entry, x.byName[id])
		}
	}
	return cmp.Or(err, failure)
}

// fetchByLocation fetches the works that preprints with these DOIs were merged into. Such a work
// has the preprint's DOI or arXiv id only among its locations.
func (x *explorer) fetchByLocation(ctx context.Context, dois []string) error {
	var addresses []string
	for _, doi := range dois {
		arXivID, isArXiv := strings.CutPrefix(doi, arXivDOI)
		if isArXiv {
			addresses = append(addresses, "http://arxiv.org/abs/"+arXivID, "https://arxiv.org/abs/"+arXivID)
		}
		if isArXiv || len(x.byName["doi:"+doi]) == 0 {
			addresses = append(addresses, "https://doi.org/"+doi)
		}
	}
	err := x.fetchByField(ctx, "locations.landing_page_url", addresses)
	if err != nil {
		for _, doi := range dois {
			delete(x.answered, "doi:"+doi)
		}
	}
	return err
}

func (x *explorer) fetchByField(ctx context.Context, field string, values []string) error {
	values = slices.Compact(slices.Sorted(slices.Values(values)))
	return inBatches(values, idsPerRequest, func(batch []string) error {
		_, err := x.stagePage(ctx, anyOf(field, batch), 0, new(int))
		if len(batch) == 1 && refusedWith(err, http.StatusBadRequest) {
			x.note("the id %s:%s was refused", field, batch[0])
		} else if err != nil {
			return err
		}
		for _, value := range batch {
			x.answered[field+":"+value] = true
		}
		return nil
	})
}

// findAmongFetched looks for an entry among the works fetched so far, and reports whether it is there.
func (x *explorer) findAmongFetched(entry *record.Record) bool {
	for _, name := range describedNames(entry) {
		x.addSeeds(entry, x.choose(entry, x.byName[name]))
		if !x.isFound(entry) {
			continue
		}
		// Without a title, entries have too little of a description to be told apart by it.
		if len(searchTitles(entry)) > 0 {
			x.noteSearch(description(entry), x.found[entry])
		}
		return true
	}
	return false
}

// takeHits makes seeds of the hits that an entry names, and returns those. The others have nothing
// to do with the bibliography, and are not to be staged.
func (x *explorer) takeHits(entry *record.Record, hits []ingest.Entry) []ingest.Entry {
	var candidates []*record.Record
	for _, e := range hits {
		if e.Record != nil {
			candidates = append(candidates, e.Record)
		}
	}
	works := x.choose(entry, candidates)
	if len(works) == 0 {
		works = x.chooseByMainTitle(entry, candidates)
	}
	x.addSeeds(entry, works)
	return slices.DeleteFunc(slices.Clone(hits), func(e ingest.Entry) bool { return !slices.Contains(works, e.Record) })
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

// choose returns the works that an entry names, or none if it fits too many that are not copies of each other.
func (x *explorer) choose(entry *record.Record, works []*record.Record) []*record.Record {
	if len(works) == 0 {
		return nil
	}
	chosen := x.bibliography.Choose(entry, works)
	var versions []*record.Record
	for _, work := range chosen {
		if !slices.ContainsFunc(versions, func(version *record.Record) bool { return x.isCopy(work, version) }) {
			versions = append(versions, work)
		}
		if len(versions) > maxVersions {
			return nil
		}
	}
	return chosen
}

// isCopy reports whether a citation of the original would name the work too. Without authors it
// takes a long title, since many works of one year are called "Editorial".
func (x *explorer) isCopy(work, original *record.Record) bool {
	const longTitle = 5 // words
	if len(original.Authors) == 0 && len(searchWords(original.Title)) < longTitle {
		return false
	}
	citation := &record.Record{Title: original.Title, Authors: original.Authors, Year: original.Year}
	return len(x.bibliography.Choose(citation, []*record.Record{work})) > 0
}
