package harvest

import (
	"cmp"
	"context"
	"net/url"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
)

const (
	// maxFilterBytes keeps the address of a request within the 4 KB that some servers allow.
	maxFilterBytes = 3000
	// titlePages is the most pages for one batch of titles. A title such as "Introduction" has no end of works.
	titlePages = 3
)

var letterAndColon = lazy.Pattern(`[a-z]:`)

// lookUpTitles finds entries by their exact titles. A batch of those costs a tenth of one search,
// and OpenAlex answers it even when it is too busy for searches.
func (x *explorer) lookUpTitles(ctx context.Context) error {
	asWritten := func(r *record.Record) []string { return []string{bareTitle(r)} }
	// OpenAlex often lacks a subtitle, and keeps the full stop that PubMed ends a title with.
	variants := func(r *record.Record) []string { return []string{mainTitle(r), bareTitle(r) + "."} }
	asked := map[string]bool{}
	for _, spellings := range []func(*record.Record) []string{asWritten, variants} {
		var titles []string
		for _, entry := range x.unfound() {
			for _, spelling := range spellings(entry) {
				if title := filterText(spelling); title != "" && !asked[title] && len(searchTitles(entry)) > 0 {
					asked[title] = true
					titles = append(titles, title)
				}
			}
		}
		for len(titles) > 0 {
			n := titlesThatFit(titles)
			err := inBatches(titles[:n], n, func(batch []string) error { return x.fetchTitles(ctx, batch) })
			if err != nil {
				return x.excuse(err)
			}
			titles = titles[n:]
		}
	}
	return nil
}

func bareTitle(r *record.Record) string { return strings.TrimRight(cmp.Or(r.Title, r.Text), ". ") }

// filterText returns a title as a value of the filter display_name, which disregards case. It returns
// "" if the filter would not take the title as text, or if it has words that a search leaves unsent.
//
// The filter has no escapes. Within its quotation marks, commas and spaces are text. But a pipe
// always separates values, a leading "!" negates, and "null" stands for no title.
func filterText(title string) string {
	title = strings.ToLower(strings.TrimSpace(title))
	isSyntax := strings.ContainsAny(title, `"|`) || strings.HasPrefix(title, "!") || title == "null"
	words := len(searchWords(title))
	if isSyntax || words == 0 || words > mostTitleWords || len(url.QueryEscape(title)) > maxFilterBytes {
		return ""
	}
	// OpenAlex refuses a list that seems to name another filter, as "prototype:" does "type:".
	return letterAndColon().ReplaceAllStringFunc(title, strings.ToUpper)
}

// titlesThatFit returns how many of the first titles one request can hold, which is at least one.
func titlesThatFit(titles []string) int {
	size := 0
	for i, title := range titles {
		size += len(url.QueryEscape(title + "|"))
		if i > 0 && size > maxFilterBytes || i == worksPerPage {
			return i
		}
	}
	return len(titles)
}

// fetchTitles fetches the works that have one of the titles, and stages those that entries name.
func (x *explorer) fetchTitles(ctx context.Context, titles []string) error {
	query := url.Values{"filter": {`display_name:"` + strings.Join(titles, "|") + `"`}, "sort": {mostCitedFirst}}
	byTitle := map[string][]ingest.Entry{}
	err := readPages(query, titlePages, func(seen int) (page, error) {
		p, err := x.lookUp(ctx, query, seen)
		for _, hit := range p.entries {
			if hit.Record != nil {
				title := wholeTitle(hit.Record)
				byTitle[title] = append(byTitle[title], hit)
			}
		}
		return p, err
	})
	var chosen []ingest.Entry
	for _, entry := range x.unfound() {
		var hits []ingest.Entry
		for _, title := range searchTitles(entry) {
			hits = append(hits, byTitle[title]...)
		}
		for _, hit := range x.takeHits(entry, hits) {
			if !slices.ContainsFunc(chosen, func(e ingest.Entry) bool { return e.Record == hit.Record }) {
				chosen = append(chosen, hit)
			}
		}
	}
	_, stageErr := x.stage(ctx, chosen)
	return cmp.Or(stageErr, err)
}
