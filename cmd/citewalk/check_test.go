package main

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/fixtures/openalextest"
)

var birdWorks = []openalextest.Work{
	{ID: "terns", Title: "Migration routes of arctic terns", Authors: []string{"Ada Marsh"}, Year: 2003, Venue: "Sea Birds", DOI: "10.1000/terns", References: []string{"skuas"}},
	{ID: "gulls", Title: "Diet of herring gulls in winter", Authors: []string{"Cora Finch"}, Year: 2004, Venue: "Sea Birds", DOI: "10.1000/gulls"},
	{ID: "auks", Title: "The last great auks of Iceland", Authors: []string{"Dan Swift"}, Year: 2005, Venue: "Sea Birds"},
	{ID: "skuas", Title: "Piracy among polar skuas", Authors: []string{"Eva Crane"}, Year: 2001, Venue: "Sea Birds"},
}

const madeUpEntry = "@article{none, title={Quantum navigation in flightless waders}, author={G. Heron}, journal={Sea Birds}, year=2004}\n"

// verdicts runs check --fetch, and returns each verdict with the fields that differ.
func (f *fetchTrial) verdicts(bib string, args ...string) (verdicts []string) {
	f.t.Helper()
	cmd := f.command(append([]string{"check", writeTestFile(f.t, filepath.Join(f.t.TempDir(), "refs.bib"), bib)}, args...)...)
	var log strings.Builder
	cmd.Stderr = &log
	out, err := cmd.Output()
	var report engine.Report
	if err != nil || json.Unmarshal(out, &report) != nil {
		f.t.Fatalf("%v: %v\n%s", cmd.Args, err, &log)
	}
	for _, entry := range report.Entries {
		verdict := string(entry.Verdict)
		for _, finding := range entry.Findings {
			verdict += " " + finding.Field
		}
		verdicts = append(verdicts, verdict)
	}
	return verdicts
}

func TestCheckFetchesOnlyTheEntries(t *testing.T) {
	f := newFetchTrial(t, birdWorks)
	bib := `@article{a, title={Migration routes of arctic terns}, author={A. Marsh}, year=2003, doi={10.1000/gulls}}
		@article{b, title={The last great auks of Iceland}, author={P. Okafor}, journal={Sea Birds}, year=2005}
		@article{c, title={Diet of herring gulls in winter}, author={C. Finch}, year=2014}
		@article{untitled, author={H. Stork}, journal={Sea Birds}, volume=3, pages={17}, year=1999}
		@book{d, title={Snails of the tundra}, author={G. Heron}, year=1999}
		` + madeUpEntry
	want := []string{"differs doi", "differs authors", "differs year", "unchecked", "unchecked", "not_found"}
	if got := f.verdicts(bib); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if requests := f.TakeRequests(); len(requests) > 6 {
		t.Errorf("it took %d requests: %v", len(requests), requests)
	}
	wantText(t, printedBy(t, exitFailed, program(f.data, "show", "Piracy among polar skuas")), "no one paper")
}

func TestCheckAnswersWhenOpenAlexHasNoEntry(t *testing.T) {
	if got := newFetchTrial(t, birdWorks).verdicts(madeUpEntry); !slices.Equal(got, []string{"not_found"}) {
		t.Errorf("got %q", got)
	}
}

func TestCheckAccusesNoEntryThatWasNotSearchedFor(t *testing.T) {
	bib := "@misc{a, doi={10.1000/terns}}\n" + madeUpEntry
	if got := newFetchTrial(t, birdWorks).verdicts(bib, "--budget", "5"); !slices.Equal(got, []string{"verified", "unchecked"}) {
		t.Errorf("got %q", got)
	}
}
