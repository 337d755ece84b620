package harvest

import (
	"cmp"
	"context"
	"maps"
	"net/url"
	"slices"
	"strings"
)

const (
	mostCitedFirst = "cited_by_count:desc"
	newestFirst    = "publication_date:desc"
)

// A citerList is the works that cite any of a few others, and how far they have been fetched.
type citerList struct {
	cited []string // keys
	size  int      // the sum of their citers, which is the most that the list can have
	pages int      // fetched so far
	// The list is read from both ends if it is too long to fetch whole.
	mostCited, newest place
	done              bool
	// halves take the place of a list that OpenAlex could not answer.
	halves []*citerList
}

// A place is how far a list has been read in one order.
type place struct {
	cursor string
	seen   int
}

// groupCiters packs works together whose citers are no more than capacity in all, the least
// cited first: to cite an obscure paper says more about a work than to cite a famous one.
func (x *explorer) groupCiters(keys []string, capacity int) (lists []*citerList) {
	slices.SortFunc(keys, func(a, b string) int { return cmp.Or(x.citers[a]-x.citers[b], strings.Compare(a, b)) })
	var last *citerList
	for _, key := range keys {
		size := max(x.citers[key], 1)
		if last == nil || last.size+size > capacity || len(last.cited) == worksPerPage {
			last = &citerList{}
			lists = append(lists, last)
		}
		last.cited = append(last.cited, key)
		last.size += size
	}
	return lists
}

// listSeedCiters returns the lists of the seeds' citers, after adding those of any new seeds.
func (x *explorer) listSeedCiters(capacity int) []*citerList {
	unlisted := maps.Clone(x.seeds)
	for _, list := range x.seedLists {
		for _, key := range list.cited {
			delete(unlisted, key)
		}
	}
	x.seedLists = append(x.seedLists, x.groupCiters(slices.Collect(maps.Keys(unlisted)), capacity)...)
	return x.seedLists
}

// fetchLists takes a page of each list in turn, so that one famous paper cannot use up the
// budget, until each has had that many pages. It adds the new works to count.
func (x *explorer) fetchLists(ctx context.Context, lists []*citerList, pages int, count *int) error {
	// A list this short is always tried: if it fails, that is due to what it holds.
	const shortList = 6
	var failure error
	hopeless := map[*citerList]bool{}
	for round := range pages {
		for queue := lists; len(queue) > 0 && len(hopeless) < maxHopeless; {
			list := queue[0]
			switch {
			case list.halves != nil:
				queue = slices.Concat(list.halves, queue[1:])
				continue
			case list.done || list.pages > round || hopeless[list]:
				queue = queue[1:]
				continue
			case list.pages == 0 && len(list.cited) > x.longestList:
				x.halve(list)
				continue
			}
			switch err := x.fetchNextPage(ctx, list, pages, count); {
			case err == nil:
			case !isTooHard(err):
				return err
			case len(list.cited) == 1:
				hopeless[list] = true
				failure = err
			default:
				x.halve(list)
				x.longestList = min(x.longestList, max(len(list.halves[0].cited), shortList))
			}
		}
	}
	return failure
}

func (x *explorer) halve(list *citerList) {
	for cited := range slices.Chunk(list.cited, (len(list.cited)+1)/2) {
		half := &citerList{cited: cited}
		for _, key := range cited {
			half.size += x.citers[key]
		}
		list.halves = append(list.halves, half)
	}
}

// fetchNextPage fetches a page of a list that is to have no more than pages.
func (x *explorer) fetchNextPage(ctx context.Context, list *citerList, pages int, count *int) error {
	at, order := &list.mostCited, mostCitedFirst
	if list.size > pages*worksPerPage && list.pages%2 == 1 {
		at, order = &list.newest, newestFirst
	}
	query := anyOf("cites", list.cited)
	query.Set("sort", order)
	query.Set("cursor", cmp.Or(at.cursor, "*"))
	p, err := x.stagePage(ctx, query, at.seen, count)
	if err != nil {
		return err
	}
	*at = place{p.next, at.seen + p.size}
	list.pages++
	list.done = p.isLast()
	return nil
}

func (p page) isLast() bool { return p.next == "" || p.seen+p.size >= p.total }

// readPages calls fetch for each of the first pages of a list, after setting the query's cursor.
func readPages(query url.Values, pages int, fetch func(seen int) (page, error)) error {
	var at place
	for range pages {
		query.Set("cursor", cmp.Or(at.cursor, "*"))
		p, err := fetch(at.seen)
		if err != nil || p.isLast() {
			return err
		}
		at = place{p.next, at.seen + p.size}
	}
	return nil
}
