package engine_test

import (
	"compress/gzip"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/fixtures/realdata"
)

// realRows decodes a compressed file of JSON Lines.
func realRows[Row any](t *testing.T, name string) (rows []Row) {
	t.Helper()
	file, err := os.Open(realdata.Path(t, name))
	must(t, err)
	defer file.Close()
	in, err := gzip.NewReader(file)
	must(t, err)
	for decoder := json.NewDecoder(in); decoder.More(); {
		var row Row
		must(t, decoder.Decode(&row))
		rows = append(rows, row)
	}
	return rows
}

// wantAtMost fails if over a percentage of the entries have one of the verdicts.
func wantAtMost(t *testing.T, percent float64, checked []engine.Checked, verdicts ...engine.Verdict) {
	t.Helper()
	counts := map[engine.Verdict]int{}
	for _, c := range checked {
		counts[c.Verdict]++
	}
	n := 0
	for _, verdict := range verdicts {
		n += counts[verdict]
	}
	if share := 100 * float64(n) / float64(len(checked)); len(checked) == 0 || share > percent {
		t.Errorf("%.1f%% are %v, want at most %v%%: %v", share, verdicts, percent, counts)
	}
}

func TestFewOfHALLMARKsFaultsPass(t *testing.T) {
	type fault struct {
		Type   string
		Fields map[string]string
	}
	noBraces := strings.NewReplacer("{", "", "}", "")
	var seeds []engine.Entry
	for _, f := range realRows[fault](t, "drafts/hallmark-faults.jsonl.gz") {
		text := "@" + f.Type + "{key"
		for name, value := range f.Fields {
			text += fmt.Sprintf(", %s = {%s}", name, noBraces.Replace(value))
		}
		seeds = append(seeds, engine.ParseEntry(text+"}"))
	}
	checked := check(t, realCorpus(t, "drafts", "hallmark"), engine.CheckQuery{Seeds: seeds})
	wantAtMost(t, 10, checked, engine.Verified)
	wantAtMost(t, 35, checked, engine.Unchecked)
}

func TestFewRealReferencesRaiseAnAlarm(t *testing.T) {
	type draft struct{ Entries []struct{ ID, Text string } }
	var inside, outside []engine.Entry
	for _, d := range realRows[draft](t, "drafts/acm-drafts.jsonl.gz") {
		for _, entry := range d.Entries {
			_, text, _ := strings.Cut(entry.Text, "] ")
			if entry.ID != "" {
				inside = append(inside, engine.ParseEntry(text))
			} else {
				outside = append(outside, engine.ParseEntry(text))
			}
		}
	}
	e := realCorpus(t, "drafts", "acm")
	wantAtMost(t, 4, check(t, e, engine.CheckQuery{Seeds: inside}), engine.Differs, engine.NotFound, engine.Unchecked)
	wantAtMost(t, 2, check(t, e, engine.CheckQuery{Seeds: outside}), engine.Differs, engine.NotFound)
}
