package ingest

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite testdata/producers.golden")

// producerFiles returns made-up exports in the styles of the services
// and programs that people get their files from.
func producerFiles(tb testing.TB) (names, contents []string) {
	tb.Helper()
	const folder = "testdata/producers"
	files, err := os.ReadDir(folder)
	if err != nil {
		tb.Fatal(err)
	}
	for _, file := range files {
		content, err := os.ReadFile(filepath.Join(folder, file.Name()))
		if err != nil {
			tb.Fatal(err)
		}
		names, contents = append(names, file.Name()), append(contents, string(content))
	}
	return names, contents
}

var emptyMember = regexp.MustCompile(`,"\w+":(?:""|null|0|false|\[\])`)

func TestProducers(t *testing.T) {
	const golden = "testdata/producers.golden"
	var got strings.Builder
	names, contents := producerFiles(t)
	for i, name := range names {
		h := readString(t, name, contents[i], Options{Strict: true})
		if h.err != nil || h.skipped != nil {
			t.Errorf("%s: skipped %q, error %v", name, h.skipped, h.err)
		}
		got.WriteString("# " + name + "\n")
		for _, what := range slices.Sorted(maps.Keys(h.ignored)) {
			fmt.Fprintf(&got, "ignored: %d × %s\n", h.ignored[what], what)
		}
		lines := json.NewEncoder(&got)
		lines.SetEscapeHTML(false)
		for _, r := range h.records {
			if err := lines.Encode(r); err != nil {
				t.Fatal(err)
			}
		}
		t.Run(name, func(t *testing.T) { checkRespellings(t, contents[i]) })
	}
	text := emptyMember.ReplaceAllString(got.String(), "")
	if *update {
		if err := os.WriteFile(golden, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(golden)
	if err != nil {
		t.Fatal(err)
	}
	equal(t, string(want), text)
}

// The formats that close each record can always tell that one is cut.
func TestACutRecordNeverPasses(t *testing.T) {
	closed := regexp.MustCompile(`\.(?:xml|json|bib|ris)$|^wos\.txt$`)
	names, contents := producerFiles(t)
	for i, name := range names {
		if !closed.MatchString(name) {
			continue
		}
		whole := readString(t, name, contents[i], Options{}).records
		for size := 128; size < len(contents[i]); size += 7 { // before that, a file may still be a list of titles
			h := readString(t, name, contents[i][:size], Options{})
			if n := len(h.records); h.err == nil && n > 0 && (n > len(whole) || !reflect.DeepEqual(whole[:n], h.records)) {
				t.Errorf("%s cut to %d bytes gave %+v", name, size, h.records[n-1])
			}
		}
	}
}
