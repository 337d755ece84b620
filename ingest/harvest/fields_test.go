package harvest

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"
)

// selecting fills the %s of a reply with those of a record's fields that the parameter names.
func selecting(t *testing.T, parameter, reply, record string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var fields map[string]any
		if err := json.Unmarshal([]byte(record), &fields); err != nil {
			t.Error(err)
		}
		asked := strings.Split(r.FormValue(parameter), ",")
		maps.DeleteFunc(fields, func(name string, _ any) bool { return !slices.Contains(asked, name) })
		selected, err := json.Marshal(fields)
		if err != nil {
			t.Error(err)
		}
		send(strings.Replace(reply, "%s", string(selected), 1))(w, r)
	}
}

func TestHarvestedRecordsAreWhole(t *testing.T) {
	s, store := newStandIn(t), newMemory()
	wantWhole := func() {
		t.Helper()
		if r := store.last; r.Abstract != "Walks rank papers." || r.Date != "2012-09-26" || r.Absent != 0 {
			t.Errorf("got %+v", r)
		}
	}
	s.play(selecting(t, "select", `{"meta":{"count":1,"next_cursor":null},"results":[%s]}`, `{
		"id": "https://openalex.org/W1", "doi": null, "ids": {}, "title": "Paper", "authorships": [], "type": "article",
		"publication_year": 2012, "publication_date": "2012-09-26", "primary_location": null, "locations": [], "biblio": {},
		"abstract_inverted_index": {"Walks": [0], "rank": [1], "papers.": [2]}, "is_retracted": false, "referenced_works": []}`))
	must(t, OpenAlex(t.Context(), store, "f", s.options()))
	wantWhole()

	s.play(selecting(t, "fl", `{"response":{"numFound":1,"docs":[%s]},"nextCursorMark":"*"}`, `{
		"halId_s": "hal-00000001", "title_s": ["Paper"], "abstract_s": ["Walks rank papers."],
		"publicationDateY_i": 2012, "publicationDate_s": "2012-09-26"}`))
	must(t, HAL(t.Context(), store, "", s.options()))
	wantWhole()
}
