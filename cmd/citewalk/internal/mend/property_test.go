package mend

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/citewalk/citewalk/engine"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// A field has its right value, and a wrong one. An empty value leaves the field out.
type field struct{ name, right, wrong string }

var walksFields = []field{
	{"title", "Sparse Walks on {DNA} Graphs:\n    A Field Guide to Mixing", "Sparse Walks on {DNA} Graphs:\n    A Field Manual to Mixing"},
	{"author", "Ash, Ada and Birch, Émile and Wang, Wei", "Ash, Ada and Birch, Émile"},
	{"journal", `J. Walks Paths`, "Orbit Letters"},
	{"year", "2003", "2009"},
	{"volume", "12", "7"},
	{"pages", "45--67", "5--7"},
	{"doi", "10.1234/a_b", ""},
	{"doi", "10.1234/a_b", "10.1234/tide"},
	{"journal", `J. Walks Paths`, "arXiv preprint arXiv:math/0301001"},
}

// randomEntry writes an entry in a random layout, with the wrong value for one of walksFields, if fault is its index.
func randomEntry(random *rand.Rand, key string, fault int) string {
	values := map[string]string{"note": "see {A}, b = c"}
	names := []string{"note"}
	for _, f := range walksFields {
		if values[f.name] == "" {
			names = append(names, f.name)
		}
		values[f.name] = f.right
	}
	if fault >= 0 {
		values[walksFields[fault].name] = walksFields[fault].wrong
	}
	random.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
	gap := pick(random, ",", ", ", ",\n  ", ",\n\t", "\n , ", ", % why, not\n  ", ",\n\n")
	format := pick(random, "%s={%s}", "%s = {%s}", `%s = "%s"`, "%-9s= {%s}", "%9s = {%s}", `%s = "" # {%s}`)
	inCase := pick(random, strings.ToLower, strings.ToUpper)
	brackets := pick(random, "{}", "()")
	text := "@" + inCase("article") + brackets[:1] + key
	for _, name := range names {
		if values[name] != "" {
			text += gap + fmt.Sprintf(format, inCase(name), values[name])
		}
	}
	return text + pick(random, "", ",", "\n", ",\n") + brackets[1:]
}

func TestOnlyFaultsChangeAndNoneRemains(t *testing.T) {
	e := open(t, "t", papers)
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 0))
		newline := pick(random, "\n", "\r\n", "\r")
		coding := pick[encoding.Encoding](random, unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))
		filler := func() string {
			return pick(random, "\n", "\n\n% café @misc{x,}\n", "\n@string{j = {J}}\n", "\n@comment{a {b}}\nfree text\n", "\n@book{b, title={Unknown}} ",
				"\n@misc{broken,\n title = {Open,\n year = 1\n}\n")
		}
		lines := strings.NewReplacer("\n", newline)
		before := lines.Replace("@preamble{{}}\n" + randomEntry(random, "a", -1) + filler())
		after := lines.Replace(filler() + randomEntry(random, "c", -1) + pick(random, "", "\n"))
		file := func(fault int) string {
			encoded, err := coding.NewEncoder().String(before + lines.Replace(randomEntry(random, "k", fault)) + after)
			must(t, err)
			return encoded
		}

		sound := file(-1)
		if r := fix(t, e, sound); string(r.Content) != sound || r.Mended != 0 {
			t.Fatalf("seed %d: %q\nbecame %q", seed, sound, r.Content)
		}

		faulty := file(random.IntN(len(walksFields)))
		r := fix(t, e, faulty)
		text, err := coding.NewDecoder().String(string(r.Content))
		must(t, err)
		if r.Mended != 1 || !strings.HasPrefix(text, before) || !strings.HasSuffix(text, after) {
			t.Fatalf("seed %d: %q\nbecame %q\nand left %v", seed, faulty, text, r.Left)
		}
		if rest := strings.ReplaceAll(text, newline, ""); strings.ContainsAny(rest, "\r\n") {
			t.Fatalf("seed %d: the line ends are mixed in %q", seed, text)
		}
		if again := fix(t, e, string(r.Content)); !bytes.Equal(again.Content, r.Content) {
			t.Fatalf("seed %d: a second fix changed %q\nto %q", seed, r.Content, again.Content)
		}
		checkNothingIsCertain(t, e, r.Content)
	}
}

func checkNothingIsCertain(t *testing.T, e *engine.Engine, file []byte) {
	t.Helper()
	seeds, err := engine.ReadBibliography(t.Context(), "refs.bib", bytes.NewReader(file))
	must(t, err)
	report, err := e.Check(t.Context(), engine.CheckQuery{Seeds: seeds})
	must(t, err)
	for _, entry := range report.Entries {
		for _, f := range entry.Findings {
			if f.Certain {
				t.Fatalf("%s: %s, in %q", entry.Key, f.Message, file)
			}
		}
	}
}
