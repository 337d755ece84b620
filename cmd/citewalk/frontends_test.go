package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/engine"
)

// The tools go through the API, so this holds for both.
func TestToolsTakeEntriesAsTheCommandsDo(t *testing.T) {
	data := t.TempDir()
	outputOf(t, data, "demo", "--data", data)
	var paper engine.Paper
	if err := json.Unmarshal([]byte(outputOf(t, data, "show", mcpSeed, "--format", "json")), &paper); err != nil {
		t.Fatal(err)
	}
	bibTeX := "@article{k, title={" + paper.Title + "}, author={" + strings.Join(paper.Authors, " and ") + "}, abstract={" + strings.Repeat("long ", 1000) + "}}"
	session := startMCP(t, data)
	for _, query := range []string{"explore", "missing"} {
		want := listedIDs(t, outputOf(t, data, query, "--seed", mcpSeed, "--format", "json"))
		if diff := cmp.Diff(want, listedIDs(t, outputOf(t, data, query, "--seed", bibTeX, "--format", "json"))); diff != "" {
			t.Errorf("%s --seed with BibTeX: %s", query, diff)
		}
		for _, seed := range []any{bibTeX, object{"title": paper.Title, "authors": paper.Authors, "year": paper.Year}} {
			answer, failed := callTool(t, session, query, object{"seeds": []any{seed}})
			if failed || !strings.Contains(answer, `"matched":1`) || !cmp.Equal(want, listedIDs(t, answer)) {
				t.Errorf("the tool %s answers %.60v with %s", query, seed, answer)
			}
		}
	}
}
