package store

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/internal/codec"
)

// TestMain makes the property tests seeded and quick, unless flags ask for more.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "40", "rapid.steps": "20"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

// A version is a record in the model. An empty title is a deletion.
type version struct {
	title string
	day   int
}

// A model is one source in staging, by key.
type model map[string]version

func (m model) offer(key string, v version) {
	if v.day >= m[key].day {
		m[key] = v
	}
}

func (m model) apply(batch model, complete bool) (c Counts) {
	before := maps.Clone(m)
	if complete {
		maps.DeleteFunc(m, func(key string, v version) bool { return v.title != "" && batch[key] == version{} })
	}
	for key, v := range batch {
		m.offer(key, v)
	}
	for key, v := range before {
		if v.title != "" && m[key].title == "" {
			c.Deleted++
		}
	}
	for key, v := range m {
		switch {
		case v.title == "" || v == before[key]:
		case before[key].title == "":
			c.Added++
		default:
			c.Changed++
		}
	}
	return c
}

func TestIngestAgreesWithAMap(t *testing.T) {
	defer func(old int) { runBytes = old }(runBytes)
	runBytes = 150
	// Opening Badger costs more than a case, so the cases share a folder.
	f, cases := newFolder(t), 0
	rapid.Check(t, func(t *rapid.T) {
		cases++
		source, staged := fmt.Sprint("s", cases), model{}
		for range rapid.IntRange(1, 4).Draw(t, "ingests") {
			batch, live := model{}, 0
			var paths []string
			for n := range rapid.IntRange(1, 2).Draw(t, "files") {
				var lines []string
				for range rapid.IntRange(1, 30).Draw(t, "lines") {
					key := fmt.Sprint("p", rapid.IntRange(0, 50).Draw(t, "key"))
					v := version{rapid.SampledFrom([]string{"A", "B", "C", ""}).Draw(t, "title"), rapid.IntRange(1, 3).Draw(t, "day")}
					batch.offer(key, v)
					if v.title == "" {
						lines = append(lines, deletion(key, v.day))
					} else {
						lines, live = append(lines, dated(key, v.title, v.day)), live+1
					}
				}
				paths = append(paths, f.file(fmt.Sprint(n, ".jsonl"), lines...))
			}
			opts := IngestOptions{Source: source, Complete: rapid.Bool().Draw(t, "complete"), AllowShrink: true}
			got, err := f.Ingest(t.Context(), paths, opts)
			must(t, err)
			want := staged.apply(batch, opts.Complete)
			want.Read, want.Unchanged, want.Repeated = live, live-want.Added-want.Changed, got.Repeated
			equal(t, got, want)
		}

		var got, want []string
		records := 0
		for _, key := range slices.Sorted(maps.Keys(staged)) {
			title := staged[key].title
			if title == "" {
				title = "deleted"
			} else {
				records++
			}
			want = append(want, source+":"+key+" "+title)
		}
		must(t, f.db.Each(func(encoded []byte) error {
			if r := decoded(t, encoded); r.Source == source {
				got = append(got, summarise(r))
			}
			return nil
		}))
		equal(t, got, want)
		equal(t, f.db.State.Sources[source].Records, records)
	})
}

func decoded(t tester, encoded []byte) *record.Record {
	r := new(record.Record)
	d := codec.NewDecoder(encoded)
	d.Record(r)
	must(t, d.Err())
	return r
}
