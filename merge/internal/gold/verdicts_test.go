package gold

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/merge/internal/rule"
)

var update = flag.Bool("update", false, "rewrite the files in testdata, if rule.Version allows it")

const goldenPath = "testdata/verdicts.txt"

func madeUpPairs(t *testing.T) []MadeUpPair {
	t.Helper()
	pairs, err := MadeUpPairs()
	if err != nil {
		t.Fatal(err)
	}
	return pairs
}

func verdictOn(p MadeUpPair) match.Verdict {
	if p.Cites {
		return p.Matcher().Cites(p.A, p.B)
	}
	return p.Matcher().Compare(p.A, p.B)
}

func TestMadeUpPairs(t *testing.T) {
	for _, p := range madeUpPairs(t) {
		if v := verdictOn(p); v.Same() != p.Same {
			t.Errorf("%s: want same=%t, got %+v", p.Name, p.Same, v)
		}
	}
}

// A build recalls a verdict although the number of namesakes has changed, if it was MostNamesakes or more.
func TestMoreNamesakesChangeNoVerdict(t *testing.T) {
	for _, p := range madeUpPairs(t) {
		p.A.Namesakes, p.B.Namesakes = match.MostNamesakes, match.MostNamesakes
		want := describe(verdictOn(p))
		p.A.Namesakes, p.B.Namesakes = 1000, 1000
		if got := describe(verdictOn(p)); got != want {
			t.Errorf("%s: got %s, want %s", p.Name, got, want)
		}
	}
}

// describe returns all of a verdict that bears on a build.
func describe(v match.Verdict) string {
	switch {
	case v.Same():
		return fmt.Sprintf("same by %s, %d", rule.KindNames[v.Kind], v.Score)
	case v.Exclusive:
		return "exclusive veto: " + v.Veto
	case v.Veto != "":
		return "veto: " + v.Veto
	case v.Conflict:
		return fmt.Sprintf("conflict, %d", v.Score)
	}
	return fmt.Sprintf("too vague, %d", v.Score)
}

// A build reuses the verdicts of the last one while rule.Version is the same. So a verdict may
// change only along with the version, and -update does not get around that.
func TestVerdictsChangeOnlyWithTheVersion(t *testing.T) {
	golden, err := os.ReadFile(goldenPath)
	if err != nil {
		t.Fatal(err)
	}
	recorded := map[string]string{}
	for line := range strings.Lines(string(golden)) {
		name, verdict, _ := strings.Cut(strings.TrimSpace(line), "\t")
		recorded[name] = verdict
	}
	sameVersion := recorded["version"] == fmt.Sprint(rule.Version)

	var text strings.Builder
	fmt.Fprintf(&text, "version\t%d\n", rule.Version)
	for _, p := range madeUpPairs(t) {
		verdict := describe(verdictOn(p))
		fmt.Fprintf(&text, "%s\t%s\n", p.Name, verdict)
		if old, ok := recorded[p.Name]; ok && sameVersion && old != verdict {
			t.Errorf("%s: was %q and is %q: raise rule.Version, then run this test with -update", p.Name, old, verdict)
		}
	}
	switch {
	case t.Failed() || text.String() == string(golden):
	case !*update:
		t.Errorf("%s is out of date: run this test with -update", goldenPath)
	default:
		if err := os.WriteFile(goldenPath, []byte(text.String()), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
