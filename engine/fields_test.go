package engine_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge"
	"github.com/citewalk/citewalk/store"
)

// samples have, between them, a value in each field of a record that is not listed in notCarried.
var samples = []record.Record{
	{
		Title: "Migration of arctic terns", Authors: []string{"Ada Marsh"}, Year: 2012, Date: "2012-09-26",
		Venue: "Birds", Volume: "7", Issue: "2", Pages: "73-76", Type: record.Article, Abstract: "They fly far.",
		DOIs: []string{"10.5555/terns", "10.5555/birds"}, ArXiv: "1209.5809", SameAs: []string{"pubmed:12"},
		URL: "https://example.org/terns", OpenCopy: "https://example.org/terns.pdf", Retracted: true,
	},
	{Text: "Okafor, on tapes", DOIs: []string{"10.5555/tapes"}, Retracts: []string{"doi:10.5555/drums"}},
}

// notCarried gives the reason for each field that a paper does not take from its members.
var notCarried = map[string]string{
	"Source":      "a paper has the id of its most trusted member",
	"Key":         "a paper has the id of its most trusted member",
	"Members":     "an export lists the paper's own",
	"Kind":        "only publications make papers",
	"Updated":     "it only orders the versions in staging",
	"Absent":      "it only tells staging what to keep",
	"MoreAuthors": "only check needs it, and of a bibliography's entries",
	"References":  "they become edges of the graph",
	"Citers":      "they become edges of the graph",
}

// notExported gives the reason for each further field that an export leaves out.
var notExported = map[string]string{
	"Retracts": "the works that a notice names are exported as retracted",
	"Text":     "it is exported as the title",
	"URL":      "an export has one link, and prefers the DOI's",
}

func TestEveryFieldOfARecordHasASample(t *testing.T) {
	for field := range reflect.TypeFor[record.Record]().Fields() {
		covered := notCarried[field.Name] != ""
		for _, sample := range samples {
			covered = covered || !reflect.ValueOf(sample).FieldByName(field.Name).IsZero()
		}
		if !covered {
			t.Errorf("give Record.%s a value in samples, or a reason in notCarried", field.Name)
		}
	}
}

// wantFields fails for each field that sample has and got lacks, unless it is excused.
func wantFields(t *testing.T, step string, got, sample record.Record, excused map[string]string) {
	t.Helper()
	for field, want := range reflect.ValueOf(sample).Fields() {
		if want.IsZero() || excused[field.Name] != "" {
			continue
		}
		if diff := cmp.Diff(want.Interface(), reflect.ValueOf(got).FieldByName(field.Name).Interface()); diff != "" {
			t.Errorf("%s loses Record.%s:\n%s", step, field.Name, diff)
		}
	}
}

func TestEveryFieldIsStagedFusedAndExported(t *testing.T) {
	for _, sample := range samples {
		// The paper is named after a trusted member that has only the DOI, so all else must be fused.
		trusted := record.Record{Source: "dblp", Key: "a", DOIs: sample.DOIs[:1]}
		other := sample
		other.Source, other.Key = "s", "b"
		w, err := store.OpenWriter(t.TempDir())
		must(t, err)
		_, err = w.Stage(t.Context(), []ingest.Entry{{Record: &trusted}, {Record: &other}}, store.IngestOptions{})
		must(t, err)
		_, err = merge.Build(t.Context(), w, merge.Options{})
		must(t, err)
		must(t, w.Close())

		g, err := store.Open(w.Dir())
		must(t, err)
		papers, err := g.Snapshot().Find(trusted.ID())
		must(t, err)
		fused := papers[0].Record
		fused.Abstract, err = g.Snapshot().Abstract(papers[0].Number)
		must(t, err)
		wantFields(t, "the fusion", fused, sample, nil)
		must(t, g.Close())

		exported := strings.NewReader(exportOf(t, open(t, w.Dir())))
		var again record.Record
		must(t, ingest.Read(t.Context(), "papers.jsonl", exported, ingest.Options{Strict: true}, func(e ingest.Entry) error {
			again = *e.Record
			return nil
		}))
		again.SameAs = slices.DeleteFunc(again.SameAs, func(id string) bool { return id == other.ID() }) // a member's
		wantFields(t, "the export", again, sample, notExported)
	}
}
