package harvest

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
)

// falseEnds are, for each protocol, replies to the second request that pass for the last page.
var falseEnds = map[string][]string{
	"arxiv": {
		oaiReply("<ListRecords></ListRecords>"), oaiReply("<ListRecords><resumptionToken/></ListRecords>"), oaiError("noRecordsMatch"),
		oaiReply("<ListRecords>" + oaiRecord(2, "2020-01-01") + `<resumptionToken completeListSize="3"/></ListRecords>`),
	},
	"hal": {
		halPage(2, awkward),
		`{"response":{"numFound":3,"docs":[]},"nextCursorMark":"` + awkward + `"}`,
		`{"response":{"numFound":0,"docs":[]},"nextCursorMark":"` + awkward + `"}`,
	},
	"openalex": {
		worksReply(2, "null"),
		`{"meta":{"count":3,"next_cursor":null},"results":[]}`,
		`{"meta":{"count":0,"next_cursor":null},"results":[]}`,
	},
}

func eachFalseEnd(t *testing.T, test func(t *testing.T, p protocol, end http.HandlerFunc)) {
	eachProtocol(t, func(t *testing.T, p protocol) {
		for i, end := range falseEnds[p.name] {
			t.Run(fmt.Sprint(i), func(t *testing.T) { test(t, p, send(end)) })
		}
	})
}

// impatient returns options with which retries hardly wait.
func (s *standIn) impatient() Options { return Options{BaseURL: s.URL, MaxWait: 1} }

func TestAFalseEndIsAskedForAgain(t *testing.T) {
	eachFalseEnd(t, func(t *testing.T, p protocol, end http.HandlerFunc) {
		s, store := newStandIn(t, append([]http.HandlerFunc{send(p.pages[0]), end, end}, p.from(1)...)...), newMemory()
		must(t, p.harvest(t.Context(), store, "cs", s.impatient()))
		s.wantAsked(p.cursor, p.cursors(p.first, awkward, awkward, awkward, "c")...)
		if store.keys() != p.keys {
			t.Errorf("got %q, want %q", store.keys(), p.keys)
		}
	})
}

func TestAListThatKeepsBreakingOffLosesNothingAndFailsAtMostOnce(t *testing.T) {
	eachFalseEnd(t, func(t *testing.T, p protocol, end http.HandlerFunc) {
		ends := slices.Repeat([]http.HandlerFunc{end}, attempts)
		broken := append([]http.HandlerFunc{send(p.pages[0])}, ends...)
		s, store := newStandIn(t, broken...), newMemory()
		opts, said := s.impatient(), ""
		opts.Note = func(message string) { said = message }
		if err := p.harvest(t.Context(), store, "cs", opts); err != nil {
			said = err.Error()
		}
		if !strings.Contains(said, "the next run asks for the rest") {
			t.Errorf("the first run said %q", said)
		}

		// The place is tried again, and then the list from its start, which may have grown.
		s.play(slices.Concat(ends, broken)...)
		must(t, p.harvest(t.Context(), store, "cs", opts))
		if query := s.requests[attempts].URL.Query(); query.Get(p.cursor) != p.first || query.Get(p.since) == p.later {
			t.Errorf("the second run went on with %v", query)
		}

		s.play(p.from(1)...)
		must(t, p.harvest(t.Context(), store, "cs", opts))
		s.wantAsked(p.cursor, p.cursors(awkward, "c")...)
		if store.keys() != p.keys {
			t.Errorf("got %q, want %q", store.keys(), p.keys)
		}
	})
}

func TestOnlyASmallShortfallMovesTheCheckpoint(t *testing.T) {
	var works []string
	for n := range 140 {
		works = append(works, fmt.Sprintf(`{"id":"W%d"}`, n+1))
	}
	for _, c := range []struct {
		count, requests int
		fails           bool
		nextFilter      string
	}{
		{139, 1, false, "f,from_publication_date:2026-01-09"},
		{141, 2, false, "f,from_publication_date:2026-01-09"},
		{150, attempts, false, "f"},
		{5000, attempts, true, "f"},
	} {
		reply := send(fmt.Sprintf(`{"meta":{"count":%d,"next_cursor":null},"results":[%s]}`, c.count, strings.Join(works, ",")))
		script := slices.Repeat([]http.HandlerFunc{reply}, attempts)
		s, store := newStandIn(t, script...), newMemory()
		err := OpenAlex(t.Context(), store, "f", s.impatient())
		if (err != nil) != c.fails || len(s.requests) != c.requests || len(store.records) != len(works) {
			t.Errorf("%+v: got %v and %d records in %d requests", c, err, len(store.records), len(s.requests))
		}
		s.play(script...)
		must(t, OpenAlex(t.Context(), store, "f", s.impatient()))
		s.wantAsked("filter", slices.Repeat([]string{c.nextFilter}, c.requests)...)
	}
}
