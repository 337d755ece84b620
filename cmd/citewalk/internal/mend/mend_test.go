package mend

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/merge"
	"github.com/citewalk/citewalk/store"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// open builds a corpus of the records, which are lines of JSON, as one source.
func open(t *testing.T, source, records string) *engine.Engine {
	t.Helper()
	dir, path := t.TempDir(), filepath.Join(t.TempDir(), source+".jsonl")
	must(t, os.WriteFile(path, []byte(records), 0o666))
	w, err := store.OpenWriter(dir)
	must(t, err)
	if _, err = w.Ingest(t.Context(), []string{path}, store.IngestOptions{}); err == nil {
		_, err = merge.Build(t.Context(), w, merge.Options{})
	}
	must(t, errors.Join(err, w.Close()))
	e, err := engine.Open(dir)
	must(t, err)
	t.Cleanup(func() { must(t, e.Close()) })
	return e
}

func fix(t *testing.T, e *engine.Engine, file string) *Result {
	t.Helper()
	r, err := File(t.Context(), e, "refs.bib", []byte(file), nil)
	must(t, err)
	return r
}

const papers = `{"id":"1","title":"Sparse walks on DNA graphs: a field guide to mixing.","authors":["A. Ash","Émile Birch","Wei Wang 0004"],"year":2003,"type":"article","venue":"Journal of Walks & Paths","volume":"12","issue":"3","pages":"45-67","doi":"10.1234/a_b","arxiv":"math/0301001"}
{"id":"2","title":"Counting lattice animals with very little memory","authors":["Cy Cedar","The Lattice Consortium"],"year":2019,"type":"conference","venue":"Symposium on Counting","pages":"1-9","doi":"10.5555/77","arxiv":"1801.00002"}
{"id":"3","title":"Tidal forces among distant binary asteroids","authors":["Di Elm"],"year":2010,"type":"article","venue":"Orbit Letters","volume":"4","doi":"10.1234/tide","arxiv":"1001.00003"}
{"id":"4","title":"Mirror maps of weighted projective hypersurfaces","authors":["Flo Fir"],"year":1993,"venue":"Commun.Geom.Phys.","arxiv":"hep-th/9308001"}
`

const (
	walksTitle = "title={Sparse Walks on {DNA} Graphs: A Field Guide to Mixing}"
	walksNames = "author={Ada Ash and Emile Birch and Wei Wang}"
	walksPlace = `journal={Journal of Walks \& Paths}, volume={12}, pages={45--67}, doi={10.1234/a_b}`
	walks      = "@article{k, " + walksTitle + ", " + walksNames + ", " + walksPlace + ", year=2003}"
	animals    = "title={Counting lattice animals with very little memory}, author={Cy Cedar and {The Lattice Consortium}}"
	mirrors    = "title={Mirror maps of weighted projective hypersurfaces}, author={Flo Fir}"
	tides      = "title={Tidal forces among distant binary asteroids}, author={Elm, Di}"
)

func walksWith(old, now string) string { return strings.Replace(walks, old, now, 1) }

func TestMends(t *testing.T) {
	e := open(t, "t", papers)
	for name, c := range map[string]struct{ before, after string }{
		"year":   {walksWith("2003", "2008"), walks},
		"date":   {walksWith("year=2003", "date={2008-05}"), walksWith("year=2003", "date={2003-05}")},
		"volume": {walksWith("{12}", "{21}"), walks},
		"pages":  {walksWith("45--67", "145--167"), walks},
		"venue":  {walksWith(`Journal of Walks \& Paths`, "Orbit Letters"), walks},
		"macro":  {`@string{ol = "Orbit Letters"} ` + walksWith(`{Journal of Walks \& Paths}`, "ol"), `@string{ol = "Orbit Letters"} ` + walks},
		"word":   {walksWith("Guide", "Manual"), walks},
		"name":   {walksWith("{DNA}", "Protein"), walks},
		"subtitle": {
			walksWith(": A Field Guide", "}, subtitle={A Field Manual"),
			walksWith(": A Field Guide", "}, subtitle={A Field Guide"),
		},
		"author omitted": {walksWith(" and Wei Wang", ""), walks},
		"author wrong":   {walksWith("Emile Birch", "Zed Quill"), walksWith("Emile", `{\'{E}}mile`)},
		"et al.": {
			walksWith(walksNames, "author={Ash, Ada and Quill, Zed and others}"),
			walksWith(walksNames, `author={Ash, Ada and Birch, {\'{E}}mile and others}`),
		},
		"DOI, also in a link": {
			walksWith("doi={10.1234/a_b}", "doi={10.1234/TIDE}, url={https://doi.org/10.1234/tide}"),
			walksWith("doi={10.1234/a_b}", "doi={10.1234/a_b}, url={https://doi.org/10.1234/a_b}"),
		},
		"missing DOI":   {walksWith(", doi={10.1234/a_b}", ""), walks},
		"duplicate key": {walks + walksWith("2003", "2008"), walks + walks},
		"type": {
			"@article{k, " + animals + ", journal={Orbit Letters}, year=2019}",
			"@inproceedings{k, " + animals + ", booktitle={Symposium on Counting}, year=2019}",
		},
		"Google Scholar's preprint": {
			"@article{k, " + animals + ", journal={arXiv preprint arXiv:1801.00002}, year={2018}}",
			"@inproceedings{k, " + animals + ", booktitle={Symposium on Counting}, pages={1--9}, eprint={1801.00002}, archiveprefix={arXiv}, year={2019}}",
		},
		"DBLP's preprint": {
			"@article{k, " + tides + ", journal={CoRR}, volume={abs/1001.00003}, eprint={1001.00003}, publisher={arXiv}, month=jan, year={2010}}",
			"@article{k, " + tides + ", journal={Orbit Letters}, volume={4}, eprint={1001.00003}, doi={10.1234/tide}, year={2010}}",
		},
		"a journal without its year": {
			"@misc{k, " + mirrors + ", year=1995, eprint={hep-th/9308001}}",
			"@article{k, " + mirrors + ", year=1995, journal={Commun.Geom.Phys.}, eprint={hep-th/9308001}}",
		},
		"biblatex's preprint": {
			"@online{k, " + tides + ", date={2010-01-05}, eprinttype={arxiv}, eprint={1001.00003}}",
			"@article{k, " + tides + ", date={2010}, eprinttype={arxiv}, journaltitle={Orbit Letters}, volume={4}, doi={10.1234/tide}, eprint={1001.00003}}",
		},
	} {
		r := fix(t, e, c.before)
		if string(r.Content) != c.after || r.Mended != 1 {
			t.Errorf("%s: mended %d and left %v\n got %s\nwant %s", name, r.Mended, r.Left, r.Content, c.after)
		}
	}
}

func TestLeavesWhatIsInDoubt(t *testing.T) {
	e := open(t, "t", papers)
	for _, c := range []struct{ file, reason string }{
		{walksWith("year=2003", "crossref={v}") + "\n@proceedings{v, title={All}, year=2008}", "year: it is inherited from v"},
		{walksWith(`{Journal of Walks \& Paths}`, "OrbitLetters"), "does not define"},
		{walksWith("year=2003", "year=2008, year=2009"), "given twice"},
		{walksWith(", year=2003", " year=2008"), "damaged"},
		{walksWith("Wei Wang", "Wei Wang and Zed Quill"), "may have lost some"},
		{"@article{k, " + tides + ", journal={Annals of Botany}, year=2015}", "may be meant"},
		{"@article{k, " + mirrors + ", journal={Commun. Geom. Phys.}, volume=167, year=1999}", "preprint's"},
		// These have nothing wrong, and get no DOI.
		{"@misc{part, crossref={K}, title={Appendix}}" + walksWith(", doi={10.1234/a_b}", ""), ""},
		{"@inproceedings{k, " + animals + ", booktitle={Symposium on Counting}, year=2019}", ""},
		{"@inproceedings{k, " + strings.Replace(animals, " and {The Lattice Consortium}", "", 1) + ", year=2019}", ""},
		{"@phdthesis{k, " + tides + ", year=2010}", ""},
		{"@misc{k, title={Tidal forces among distant binary asteroids}}", ""},
	} {
		r := fix(t, e, c.file)
		reason := ""
		if len(r.Left) > 0 {
			reason = r.Left[0].Reasons[0]
		}
		if string(r.Content) != c.file || !strings.Contains(reason, c.reason) || c.reason == "" && reason != "" {
			t.Errorf("%s\nbecame %s\nand left %v, want %q", c.file, r.Content, r.Left, c.reason)
		}
	}
}

func TestStrikesAnAuthorOnTheWordOfDBLP(t *testing.T) {
	r := fix(t, open(t, "dblp", papers), walksWith("Wei Wang", "Wei Wang and Zed Quill"))
	if string(r.Content) != walks {
		t.Errorf("got %s, and left %v", r.Content, r.Left)
	}
}

func TestReword(t *testing.T) {
	for _, c := range []struct{ old, title, want string }{
		{"{Walks in {\\\"O}sterreich,\n   Revised}", "Walks in Osterreich, revisited", "{Walks in {\\\"O}sterreich,\n   Revisited}"},
		{"Fast mixing of {Markov Chain} walks", "Slow Mixing Of Markov Chain Walks", "Slow mixing of {Markov} {Chain} walks"},
		{"Learning in deep random fields", "Learning in deep Gaussian fields", "Learning in deep {Gaussian} fields"},
		{"Nets for $O(n)$ Parsing", "BERT: nets for $O(n)$ tagging", "{BERT}: Nets for $O(n)$ Tagging"},
	} {
		if got := reword(c.old, c.title); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
