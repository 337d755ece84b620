package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/fixtures/openalextest"
	"github.com/citewalk/citewalk/fixtures/realdata"
	"github.com/citewalk/citewalk/store"
)

// A fetchTrial is an empty data folder, and a stand-in to fetch from.
type fetchTrial struct {
	*openalextest.Service
	t    *testing.T
	data string
}

func newFetchTrial(t *testing.T, works []openalextest.Work) *fetchTrial {
	return &fetchTrial{openalextest.Start(t, works), t, t.TempDir()}
}

func (f *fetchTrial) command(args ...string) *exec.Cmd {
	return program(f.data, slices.Concat(args, []string{"--fetch", "--base-url", f.URL, "--format", "json"})...)
}

// answerOf runs a query, which must give ten results.
func (f *fetchTrial) answerOf(cmd *exec.Cmd) (answer engine.Exploration, notes string) {
	f.t.Helper()
	var log strings.Builder
	cmd.Stderr = &log
	out, err := cmd.Output()
	if err == nil {
		err = json.Unmarshal(out, &answer)
	}
	if err != nil || len(answer.Results) != 10 {
		f.t.Fatalf("%v: %d results, error %v\n%s", cmd.Args, len(answer.Results), err, &log)
	}
	return answer, strings.Join(answer.Notes, "\n")
}

func (f *fetchTrial) ask(args ...string) (answer engine.Exploration, notes string) {
	f.t.Helper()
	return f.answerOf(f.command(args...))
}

func (f *fetchTrial) wantNoRequest() {
	f.t.Helper()
	if requests := f.TakeRequests(); len(requests) > 0 {
		f.t.Errorf("%d requests were made, the first for %v", len(requests), requests[0])
	}
}

// wantCompletion checks that a query now lacks nothing, and after that asks for nothing.
func (f *fetchTrial) wantCompletion(args ...string) {
	f.t.Helper()
	if _, notes := f.ask(args...); strings.Contains(notes, "lacking") {
		f.t.Errorf("something is still lacking: %s", notes)
	}
	f.TakeRequests()
	f.ask(args...)
	f.wantNoRequest()
}

// printedBy runs a command, which must end with a status, and returns all that it prints.
func printedBy(t *testing.T, status int, cmd *exec.Cmd) string {
	t.Helper()
	out, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != status {
		t.Fatalf("%v ended with %v, want status %d:\n%s", cmd.Args, err, status, out)
	}
	return string(out)
}

func TestFetchTakesAnEmptyFolderAndARealPDFToTopics(t *testing.T) {
	f := newFetchTrial(t, openalextest.RealGraph(t, "aan"))
	pdf := realdata.Path(t, "more/papers/nlp-wordnews-2015.pdf")
	answer, _ := f.ask("explore", pdf)
	// Two of the seven have a slightly other title in the graph, so that no search finds them.
	wantText(t, printedBy(t, exitDone, f.command("explore", pdf)), "Found 7 of 17 entries")
	found := slices.DeleteFunc(answer.Seeds, func(s engine.Seed) bool { return s.Status != engine.Matched })
	if len(found) < 7 || len(answer.Topics) == 0 || answer.Topics[0].Label == "" {
		t.Errorf("%d entries were found, with the topics %v", len(found), answer.Topics)
	}
	f.ask("explore", pdf) // the last of three runs that search for the others
	f.TakeRequests()
	for _, command := range []string{"explore", "missing", "recommend"} {
		f.ask(command, pdf)
	}
	f.wantNoRequest()
}

func TestFetchAnswersFromWhatCameAndGetsTheRestLater(t *testing.T) {
	works, bibliographies := openalextest.HoldOut(openalextest.RealGraph(t, "vis"), 1)
	// With a dash in front of each title, it takes searches to find them.
	bib := writeTestFile(t, filepath.Join(t.TempDir(), "refs.bib"), strings.ReplaceAll(bibliographies[0], "title = {", "title = {- "))

	t.Run("a small budget", func(t *testing.T) {
		f := newFetchTrial(t, works)
		_, notes := f.ask("explore", bib, "--budget", "20")
		wantText(t, notes, "the budget of 20 credits ran out", "could not be searched for")
		if spent := f.Credits.Load(); spent > 20 {
			t.Errorf("%d credits were spent", spent)
		}
		f.TakeRequests()
		_, notes = f.ask("explore", bib, "--budget", "20")
		wantText(t, notes, "could not be searched for")
		f.wantNoRequest()
		f.wantCompletion("explore", bib)
	})
	t.Run("the day's credits run out", func(t *testing.T) {
		f := newFetchTrial(t, works)
		f.Allowance.Store(20)
		_, notes := f.ask("explore", bib)
		wantText(t, notes, "the day's credits have run low", "lacking")
		f.Allowance.Store(1)
		_, notes = f.ask("explore", bib)
		wantText(t, notes, "the day's credits have run low", "OPENALEX_API_KEY")
		f.Allowance.Store(0)
		f.wantCompletion("explore", bib)
	})
	t.Run("a failure halfway", func(t *testing.T) {
		f := newFetchTrial(t, works)
		f.SetFault(openalextest.Refuse("cites:", http.StatusBadGateway, "upstream is down"))
		_, notes := f.ask("explore", bib)
		wantText(t, notes, "upstream is down", "lacking", "citers")
		f.SetFault(nil)
		f.wantCompletion("explore", bib)
	})
	t.Run("Ctrl-C", func(t *testing.T) {
		if runtime.GOOS == "windows" {
			t.Skip("Windows has no such signal")
		}
		f := newFetchTrial(t, works)
		stall, stalled := openalextest.Stall("cites:")
		f.SetFault(stall)
		var log strings.Builder
		cmd := f.command("explore", bib)
		cmd.Stderr = &log
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		<-stalled
		if err := cmd.Process.Signal(os.Interrupt); err != nil {
			t.Fatal(err)
		}
		err := cmd.Wait()
		if cmd.ProcessState.ExitCode() != exitFailed {
			t.Errorf("the command ended with %v", err)
		}
		wantText(t, log.String(), "interrupted", "is kept")
		requests := f.TakeRequests()
		isSearch := func(request url.Values) bool { return request.Has("search.title") }
		firstSearch := requests[slices.IndexFunc(requests, isSearch)].Get("search.title")
		f.SetFault(nil)
		f.ask("explore", bib)
		for _, request := range f.TakeRequests() {
			if request.Get("search.title") == firstSearch {
				t.Errorf("the search for %q was repeated", firstSearch)
			}
		}
	})
}

func TestFetchFailsOnlyWithNothingToAnswerFrom(t *testing.T) {
	f := newFetchTrial(t, madeUpWorks(300))
	f.SetFault(openalextest.Refuse("", http.StatusBadGateway, "upstream is down"))
	wantText(t, printedBy(t, exitFailed, f.command("explore", "--seed", "10.1000/60")), "upstream is down", "nothing to answer from")
	f.SetFault(nil)

	whileLocked := func(run func()) {
		w, err := store.OpenWriter(f.data)
		if err != nil {
			t.Fatal(err)
		}
		defer w.Close()
		f.TakeRequests()
		run()
		f.wantNoRequest()
	}
	whileLocked(func() {
		wantText(t, printedBy(t, exitFailed, f.command("explore", "--seed", "10.1000/60")), "another writer", "when it has finished")
	})
	f.ask("explore", "--seed", "10.1000/60")
	whileLocked(func() {
		_, notes := f.ask("explore", "--seed", "10.1000/60", "--seed", "10.1000/299")
		wantText(t, notes, "another writer", "as it was")
	})

	outputOf(t, f.data, "remove", "--source", "openalex", "--allow-shrink")
	f.ask("explore", "--seed", "10.1000/60")
	if len(f.TakeRequests()) == 0 {
		t.Error("removed works were not fetched again")
	}
}

func TestFetchSendsNoWordOfADraft(t *testing.T) {
	f := newFetchTrial(t, madeUpWorks(300))
	const front = `\documentclass{article}\title{Secret marmalade}\begin{document}\begin{abstract}Secret quinces.\end{abstract}`
	cmd := f.command("missing", "-")
	cmd.Stdin = strings.NewReader(front + `\begin{thebibliography}{9}\bibitem{a} doi:10.1000/60\end{thebibliography}\end{document}`)
	f.answerOf(cmd)

	citesNothing := writeTestFile(t, filepath.Join(t.TempDir(), "main.tex"), front+`\end{document}`)
	wantText(t, printedBy(t, exitFailed, f.command("new", citesNothing)), "--about")
	if sent := strings.ToLower(fmt.Sprint(f.TakeRequests())); strings.Contains(sent, "secret") {
		t.Errorf("the draft's words were sent: %.500s", sent)
	}
}

func TestFetchStartsFromASubjectOrFromAnotherSourcesID(t *testing.T) {
	f := newFetchTrial(t, madeUpWorks(300))
	f.wantCompletion("explore", "--about", workTitle(60)+" and words that no work has")

	f.data = t.TempDir()
	own := writeTestFile(t, filepath.Join(t.TempDir(), "lab.jsonl"), fmt.Sprintf(`{"id": "p1", "title": %q, "doi": "10.1000/60"}`, workTitle(60)))
	outputOf(t, f.data, "ingest", own)
	outputOf(t, f.data, "build")
	f.wantCompletion("recommend", "--seed", "lab:p1")
}

func TestNewFetchFindsRecentWorksThatNothingLinks(t *testing.T) {
	works := madeUpWorks(300)
	for n := range 10 {
		title := strings.Fields(workTitle(60))[n%6] + " " + workTitle(1000+n)
		works = append(works, openalextest.Work{ID: fmt.Sprint("new", n), Title: title, Year: 2024, Date: "2024-05-06"})
	}
	f := newFetchTrial(t, works)
	f.ask("explore", "--seed", "10.1000/60")
	for _, since := range []string{"", "2024-05"} {
		answer, _ := f.ask("new", "--seed", "10.1000/60", "--since", since)
		if date := answer.Results[0].Date; date != "2024-05-06" {
			t.Errorf("since %q, the first result is of %s", since, date)
		}
	}
	f.wantCompletion("new", "--seed", "10.1000/60")
}

func TestAnEmptyOrThinCorpusPrintsTheCommandThatFetches(t *testing.T) {
	f := newFetchTrial(t, madeUpWorks(300))
	bib := writeTestFile(t, filepath.Join(t.TempDir(), "Ann's refs.txt"), "10.1000/60\n")
	args := []string{"explore", "--base-url", f.URL, "--about", "two\nlines $HOME", "--", bib}
	want := fmt.Sprintf("  citewalk explore --base-url %s --about 'two\nlines $HOME' --fetch -- '%s'\n", f.URL, strings.ReplaceAll(bib, "'", `'\''`))
	wantText(t, printedBy(t, exitFailed, program(f.data, args...)), want)

	outputOf(t, f.data, "ingest", writeTestFile(t, filepath.Join(t.TempDir(), "lab.jsonl"), `{"id": "p1", "title": "Two lines of thought"}`))
	outputOf(t, f.data, "build")
	wantText(t, printedBy(t, exitDone, program(f.data, args...)), "little around your papers", want)
	f.wantNoRequest()

	f.ask("explore", bib)
	if out := printedBy(t, exitDone, program(f.data, "explore", bib)); strings.Contains(out, "--fetch") {
		t.Errorf("a corpus that answers well is called thin:\n%s", out)
	}
}

func TestServeFetchesOnlyForThisMachine(t *testing.T) {
	f := newFetchTrial(t, nil)
	for _, flag := range []string{"--listen=:0", "--listen=0.0.0.0:0", "--allow-host=papers.example.org"} {
		wantText(t, printedBy(t, exitUsage, program(f.data, "serve", "--fetch", "--base-url", f.URL, flag)), "only for this machine")
	}
}

func TestServeOpensThePage(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the browser's stand-in is a shell script")
	}
	pipe := filepath.Join(t.TempDir(), "opened")
	browser := filepath.Join(t.TempDir(), "browser")
	if err := exec.Command("mkfifo", pipe).Run(); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(browser, []byte("#!/bin/sh\nprintf %s \"$1\" > "+shellWord(pipe)), 0o777); err != nil {
		t.Fatal(err)
	}
	t.Setenv("BROWSER", browser)
	address := startServer(t, "serve", "--open", "--data", t.TempDir())
	if opened, err := os.ReadFile(pipe); err != nil || string(opened) != address {
		t.Errorf("the browser was given %q and not %s: %v", opened, address, err)
	}
}
