package flow

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/klauspost/compress/s2"

	"github.com/citewalk/citewalk/fixtures/demo"
	"github.com/citewalk/citewalk/fixtures/realdata"
	"github.com/citewalk/citewalk/fixtures/synth"
	"github.com/citewalk/citewalk/merge"
	"github.com/citewalk/citewalk/store"
	"github.com/citewalk/citewalk/store/shard"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, dir, name, text string) string {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	return filepath.Join(dir, name)
}

func inputsOf(paths ...string) (inputs []Input) {
	for _, path := range paths {
		inputs = append(inputs, Input{Path: path})
	}
	return inputs
}

// bothWays merges files locally and as a job, and fails unless the snapshots are equal
// byte for byte, and the summaries too. curated marks all their sources.
func bothWays(t *testing.T, job Job, curated *bool, paths []string, random *rand.Rand) merge.Summary {
	t.Helper()
	build := func(from func(*store.Writer) (merge.Summary, error)) (merge.Summary, []byte) {
		w, err := store.OpenWriter(t.TempDir())
		must(t, err)
		defer w.Close()
		write(t, w.Dir(), "corrections.txt", string(job.Corrections))
		summary, err := from(w)
		must(t, err)
		b, err := os.ReadFile(filepath.Join(w.Dir(), "generations", "000001", "snapshot"))
		must(t, err)
		return summary, b
	}
	var counts store.Counts
	job.Output, job.Curated = t.TempDir(), map[string]bool{}
	want, wantBytes := build(func(w *store.Writer) (_ merge.Summary, err error) {
		counts, err = w.Ingest(t.Context(), paths, store.IngestOptions{Curated: curated})
		must(t, err)
		staged, err := w.Staged()
		must(t, err)
		for _, source := range staged.Sources {
			if curated != nil {
				job.Curated[source.Name] = *curated
			}
		}
		return merge.Build(t.Context(), w, merge.Options{})
	})
	must(t, runJob(t, &job, inputsOf(paths...), random))
	got, gotBytes := build(func(w *store.Writer) (merge.Summary, error) {
		return merge.BuildFromShards(t.Context(), w, job.Output, merge.Options{Verify: true})
	})
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("summary (-local +job):\n%s", diff)
	}
	if !bytes.Equal(gotBytes, wantBytes) {
		t.Fatal("the snapshots differ")
	}
	if r, _ := reportOf(t, &job); r.Read != counts.Read || r.Skipped != counts.Skipped || !cmp.Equal(r.Ignored, counts.Ignored) {
		t.Fatalf("the job counted %+v, and ingest %+v", r, counts)
	}
	return got
}

func reportOf(t *testing.T, job *Job) (r report, warnings []string) {
	t.Helper()
	set, err := shard.Open(job.Output)
	must(t, err)
	must(t, json.Unmarshal(set.Report, &r))
	return r, set.Warnings
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 9)) }

// tangle writes files whose records draw from so few values that they keep joining,
// conflicting, tying and replacing each other, and so that some blocks are hot.
func tangle(t *testing.T, random *rand.Rand, size int) (paths []string, corrections string) {
	pick := func(values ...any) any { return values[random.IntN(len(values))] }
	key := func() string { return fmt.Sprint("W", 100+random.IntN(size)) }
	id := func() string { return fmt.Sprint(pick("dblp:", "citeseer:", "openalex:"), key()) }
	doi := func() string { return fmt.Sprint("10.5555/", random.IntN(size/2)) }
	title := func() string {
		return fmt.Sprint(pick("Efficient similarity search in sequence databases", "Migration of arctic terns", "Editorial", "Sorting on tapes and drums"),
			pick("", "", ": a survey", " II", " revisited", " by "+key()))
	}
	authors := func() any {
		return pick(nil, []string{"Ada Lindqvist", "B. Okafor"}, []string{"B. Okafor"}, []string{"C. " + key() + "son"})
	}
	dir := t.TempDir()
	for _, name := range []string{"dblp.1", "citeseer.1", "openalex.1", "citeseer.2", "dblp.2"} {
		// References by a bare key name this record. Where several works share a key, staging
		// follows the citing record's file, and a job does not.
		text := bytes.NewBufferString(`{"id": "lone", "title": "A field guide to alpine mosses"}` + "\n")
		for range size / 2 {
			r := map[string]any{
				"id": key(), "title": title(), "authors": authors(), "year": pick(nil, 2003, 2004, 2004),
				"venue": pick(nil, "CoRR", "Journal of Data Structures"), "doi": pick(nil, nil, doi()), "type": pick(nil, nil, "book"),
				"arxiv": pick(nil, nil, nil, nil, "0704.0001", "0704.0002"), "updated": pick(nil, "2020-01-01", "2021-01-01"),
				"date": pick(nil, "2004-05", "2004-06-07"), "abstract": pick(nil, "A stub.", "A longer abstract, of "+key()),
				"references": pick(nil, []any{
					"lone", id(), "https://doi.org/" + doi(),
					map[string]any{"title": title(), "year": 2004, "authors": authors(), "doi": pick(nil, doi())},
				}),
			}
			if random.IntN(8) == 0 {
				r = map[string]any{"id": key(), "deleted": true, "updated": r["updated"]}
			}
			must(t, json.NewEncoder(text).Encode(r))
		}
		paths = append(paths, write(t, dir, name+".jsonl", text.String()+"{\"id\": damaged\n"))
	}
	var notices string
	for i := range size / 8 {
		notices += fmt.Sprintf(`{"DOI":"10.5555/notice%d","type":"journal-article","title":["Retracted: %s"],"update-to":[{"DOI":%q,"type":"retraction"}]}`+"\n", i, title(), doi())
	}
	paths = append(paths, write(t, dir, "notices.jsonl", notices))
	links, merged := "citing,cited\n", "merge_date,id,merge_into_id\n"
	for range size / 4 {
		links += fmt.Sprintf("%s,%s\n", pick(id(), doi()), pick(id(), doi()))
		merged += fmt.Sprintf("2022-01-01,%s,%s\n", key(), key())
	}
	for range 3 {
		// Each names a source of its own, or two lines might contradict each other.
		corrections += fmt.Sprintf("same dblp:%s openalex:%s\ndifferent dblp:%s citeseer:%s\n", key(), key(), key(), key())
	}
	return append(paths, write(t, dir, "links.csv", links), write(t, dir, "merged.csv", merged)), corrections
}

func TestJobEqualsLocalBuild(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(16) {
		random := seeded(seed)
		paths, corrections := tangle(t, random, []int{16, 40, 40, 300}[seed%4])
		s := bothWays(t, Job{Parts: 1 + random.IntN(7), Corrections: []byte(corrections)}, nil, paths, random)
		for kind, n := range s.Joins {
			seen[kind] += n
		}
		seen["by id"] += s.References.ByID
		seen["by title"] += s.References.ByTitle
	}
	for _, what := range []string{"title", "identifier", "preprint", "correction", "by id", "by title"} {
		if seen[what] == 0 {
			t.Errorf("no corpus had a join or a reference %q", what)
		}
	}
}

func TestJobVotes(t *testing.T) {
	var text string
	for i, pages := range []string{"185-192", "11-19", "11-19", "11-19"} {
		text += fmt.Sprintf(`{"id":"t%d","title":"Migration of arctic terns","authors":["A. Pell"],"year":%d,"venue":"Ibis","pages":%q}`+"\n", i, 2009-5*min(i, 1), pages)
		if i < 2 {
			text += fmt.Sprintf(`{"id":"m%d","title":"Growth of alpine mosses","authors":["B. Ray"],"year":2004,"pages":%q}`+"\n", i, pages)
		}
	}
	s := bothWays(t, Job{Parts: 3}, nil, []string{write(t, t.TempDir(), "s.jsonl", text)}, seeded(1))
	if s.Papers != 3 || s.Joins["majority"] != 1 {
		t.Errorf("got %d papers by %v", s.Papers, s.Joins)
	}
}

// The vague record matches both others, so only the step that forms clusters can keep them apart.
func TestJobKnowsWellKnownWords(t *testing.T) {
	text := `{"id":"iran","title":"Household fuel use in winter: Iran","authors":["A. Pell"],"year":2019}
		{"id":"iraq","title":"Household fuel use in winter: Iraq","authors":["A. Pell"],"year":2019}
		{"id":"vague","title":"Household fuel use in winter: Irak","authors":["A. Pell"],"year":2019}
		{"id":"kelp","title":"Kelp on the coasts of Iran","authors":["P. Lund"],"year":2019}
		{"id":"citing","references":[{"title":"Kelp on the coasts of Iraq","authors":["P. Lund"],"year":2019}]}`
	for n := range 4 {
		text += fmt.Sprintf("\n"+`{"id":"n%d","title":"Iran map %[1]d"}`+"\n"+`{"id":"q%[1]d","title":"Iraq map %[1]d"}`, n)
	}
	s := bothWays(t, Job{Parts: 3}, nil, []string{write(t, t.TempDir(), "s.jsonl", text)}, seeded(1))
	if s.Records-s.Papers > 1 || s.References.Unresolved != 1 {
		t.Errorf("%+v", s)
	}
}

// A DOI names no paper once a correction has parted the records that carry it.
func TestPartedRecordsDisputeTheirID(t *testing.T) {
	dir := t.TempDir()
	paths := []string{
		write(t, dir, "s.jsonl", `{"id":"a","title":"Sorting on tapes","doi":"10.5555/1"}
			{"id":"b","title":"Sorting on tapes","doi":"10.5555/1"}`),
		write(t, dir, "t.jsonl", `{"id":"citing","title":"Migration of arctic terns","references":["10.5555/1","s:a"]}`),
	}
	s := bothWays(t, Job{Parts: 3, Corrections: []byte("different s:a s:b")}, nil, paths, seeded(1))
	if s.Papers != 3 || s.References != (merge.References{ByID: 1, Unresolved: 1}) {
		t.Errorf("%+v", s)
	}
}

// The reference of an exported paper is a full id, though its source has a key that is spelt alike.
func TestJobReadsAnExport(t *testing.T) {
	path := write(t, t.TempDir(), "papers.jsonl", `{"id":"s:a","title":"Sorting on tapes","references":["t:b"],"members":["s:a","u:a"]}
		{"id":"s:t:b","title":"Sorting on tapes","members":["s:t:b"]}
		{"id":"t:b","title":"Sorting on tapes","abstract":"On tapes.","members":["t:b"]}`)
	if s := bothWays(t, Job{Parts: 3}, nil, []string{path}, seeded(1)); s.Papers != 3 || s.Citations != 1 {
		t.Errorf("%+v", s)
	}
}

func TestJobEqualsLocalBuildOnDumps(t *testing.T) {
	realFiles := func(globs ...string) func(*testing.T) []string {
		return func(t *testing.T) (paths []string) {
			for _, glob := range globs {
				found, err := filepath.Glob(realdata.Path(t, glob))
				must(t, err)
				paths = append(paths, found...)
			}
			return paths
		}
	}
	for name, c := range map[string]struct {
		curated *bool
		paths   func(*testing.T) []string
	}{
		"demo": {nil, func(t *testing.T) []string {
			dumps, _, err := demo.Write(t.TempDir())
			must(t, err)
			return dumps
		}},
		"made up": {nil, func(t *testing.T) []string {
			corpus, err := synth.New(0.003, 5)
			must(t, err)
			dir := t.TempDir()
			must(t, corpus.WriteDumps(dir, synth.Options{}))
			paths, err := filepath.Glob(filepath.Join(dir, "*.xml"))
			must(t, err)
			return paths
		}},
		"dblp-acm":              {new(true), realFiles("match/dblp-acm/*.csv")},
		"formatted references":  {nil, realFiles("match/citeseer/*.gz", "match/haematology/*.gz")},
		"OpenAlex and Crossref": {nil, realFiles("formats/openalex/api-*", "formats/openalex/*part*", "formats/crossref/*")},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if s := bothWays(t, Job{Parts: 5}, c.curated, c.paths(t), seeded(1)); s.Records == 0 {
				t.Error("nothing was read")
			}
		})
	}
}

func TestJobSaysWhatWentWrong(t *testing.T) {
	dir := t.TempDir()
	good := write(t, dir, "s.jsonl", "{\"id\":\"a\",\"title\":\"Alpha\"}\n{\"id\":\"b\",\"title\":\"Beta\"}\n")
	dirty := write(t, dir, "dirty.jsonl", "{\"id\":\"a\",\"title\":\"Alpha\"}\n"+strings.Repeat("{\"id\": oops\n", 50))
	for name, c := range map[string]struct {
		job  Job
		path string
		want string
	}{
		"strict":        {Job{Strict: true}, dirty, dirty + ":2: "},
		"absent":        {Job{}, good + ".gone", good + ".gone"},
		"cut short":     {Job{}, write(t, dir, "cut.gz", "\x1f\x8b\x08\x00"), "cut.gz: the gzip data is cut short"},
		"only links":    {Job{}, write(t, dir, "links.csv", "citing,cited\na,b\n"), "no publication"},
		"unreadable":    {Job{Corrections: []byte("\nalike s:a s:b"), CorrectionsPath: "c.txt"}, good, "c.txt:2: "},
		"contradiction": {Job{Corrections: []byte("same s:a s:b\ndifferent s:a s:b"), CorrectionsPath: "c.txt"}, good, "c.txt:2: these ids name one record"},
	} {
		c.job.Output, c.job.Parts = t.TempDir(), 2
		if err := runJob(t, &c.job, inputsOf(c.path), seeded(1)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
		if _, err := shard.Open(c.job.Output); err == nil {
			t.Errorf("%s: the shards count as finished", name)
		}
	}

	job := &Job{Output: t.TempDir(), Parts: 2, Curated: map[string]bool{"typo": true}, Corrections: []byte("same x:1 x:2"), CorrectionsPath: "c.txt"}
	must(t, runJob(t, job, inputsOf(dirty), seeded(1)))
	r, warnings := reportOf(t, job)
	all := strings.Join(warnings, "\n")
	for _, want := range []string{dirty + ":2: ", `c.txt:1: no record has the id "x:1"`, "and 14 more", `"typo"`} {
		if r.Read != 1 || r.Skipped != 50 || !strings.Contains(all, want) {
			t.Errorf("want %q in %+v and:\n%s", want, r, all)
		}
	}
}

// FuzzBatch holds that no bytes make the reader of batches and messages panic.
func FuzzBatch(f *testing.F) {
	out := newOutbox(1, func(b Batch) {
		plain, err := s2.Decode(nil, b.Data)
		must(f, err)
		f.Add(plain)
	})
	papers.send(out, "a", paper{members: []member{{record: "r"}}, terms: []uint32{7}})
	postings.send(out, "b", posting{id: "s:1"})
	ties.send(out, one, []uint64{1, 2})
	out.flush()
	f.Fuzz(func(t *testing.T, plain []byte) {
		in, err := receive(t.Context(), slices.Values([][]byte{s2.Encode(nil, plain)}))
		if err != nil {
			return
		}
		w, letters := new(worker), 0
		for g := range in.groups() {
			letters += len(g)
			papers.only(w, g)
			postings.only(w, g)
			ties.only(w, g)
		}
		if letters != len(in.letters) {
			t.Errorf("the groups hold %d of %d letters", letters, len(in.letters))
		}
	})
}
