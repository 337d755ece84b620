package engine_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/engine"
)

// checkCorpus has all of a meeting of 2003, a few of a journal's papers, and some odd ones.
func checkCorpus(t *testing.T) *engine.Engine {
	t.Helper()
	records := []plain{
		{"id": "terns", "title": "Migration routes of arctic terns", "authors": []string{"Ada Marsh", "Ben Okafor", "Wei Lindqvist"},
			"year": 2003, "venue": "Conference on Sea Birds", "pages": "2-9", "doi": "10.1000/terns", "type": "conference"},
		{"id": "gulls", "title": "Diet of herring gulls in winter", "authors": []string{"Cora Finch"}, "year": 2004, "arxiv": "q-bio/0301001",
			"venue": "Journal of Coastal Ecology", "volume": "7", "pages": "120-131", "doi": "10.1000/gulls", "type": "article"},
		{"id": "auks", "title": "Great auks are alive and well", "authors": []string{"Dan Swift"}, "year": 2005, "retracted": true},
		{"id": "skuas", "title": "Piracy among polar skuas", "authors": []string{"Eva Crane"}, "year": 2003, "arxiv": "q-bio/0302002"},
		{"id": "last", "title": "Puffins at the end of the record", "year": 2010},
	}
	for i, bird := range strings.Fields("petrel fulmar gannet shag eider scoter diver grebe guillemot razorbill kittiwake cormorant") {
		records = append(records,
			plain{"id": bird, "title": "Counting the " + bird, "year": 2003, "venue": "Conference on Sea Birds", "pages": fmt.Sprintf("%d-%d", 10+8*i, 17+8*i)},
			plain{"id": bird + "2", "title": "Nests of the " + bird, "year": 2004, "venue": "Journal of Coastal Ecology", "volume": "7", "pages": fmt.Sprintf("%d-%d", 200+90*i, 207+90*i)})
	}
	return corpus(t, records...)
}

// outcome writes a verdict, the paper's key and the findings. A certain one has an exclamation mark.
func outcome(c engine.Checked) string {
	parts := []string{string(c.Verdict), strings.TrimPrefix(c.ID, "t:")}
	for _, f := range c.Findings {
		part := strings.TrimPrefix(f.Kind+f.Field, "differs")
		if f.Certain {
			part += "!"
		}
		parts = append(parts, part)
	}
	return strings.Join(strings.Fields(strings.Join(parts, " ")), " ")
}

func check(t *testing.T, e *engine.Engine, q engine.CheckQuery) []engine.Checked {
	t.Helper()
	report, err := e.Check(t.Context(), q)
	must(t, err)
	return report.Entries
}

func TestCheck(t *testing.T) {
	e := checkCorpus(t)
	const (
		terns   = "title={Migration routes of arctic terns},"
		authors = "author={Marsh, A. and Okafor, B. and Lindqvist, W.},"
		meeting = "booktitle={Proc. Conf. Sea Birds},"
		gulls   = "title={Diet of herring gulls in winter}, author={C. Finch},"
		journal = "journal={J. Coast. Ecol.},"
		madeUp  = "title={Quantum navigation in flightless waders},"
	)
	for fields, want := range map[string]string{
		terns + authors + meeting + "year=2003, pages={2--9}, doi={10.1000/TERNS}":         "verified terns",
		terns + "author={Marsh, A. and others}":                                            "verified terns",
		terns + authors + meeting + "year=2004":                                            "differs terns year!",
		terns + authors + meeting + "year=2034":                                            "differs terns year!",
		terns + authors + meeting + "year=2003, pages={22--29}":                            "differs terns pages!",
		terns + authors + "booktitle={Symposium on Land Snails}, year=2003":                "differs terns venue!",
		terns + "author={Marsh, A. and Lindqvist, W.}," + meeting + "year=2003":            "differs terns authors!",
		terns + "author={Gus Heron and Ivy Stork}, year=2003":                              "differs terns authors",
		terns + "author={Gus Heron and Ivy Stork}, year=1980":                              "unchecked",
		"title={Migration paths of arctic terns}," + authors + meeting + "year=2003":       "differs terns title!",
		"title={Migration paths of arctic terns}," + authors + "year=2003":                 "differs terns title!",
		"title={Arctic terns}," + authors + "year=2003":                                    "unchecked",
		terns + authors + "journal={Technical Report 7, Polar Lab}, year=2002":             "unchecked",
		terns + authors + meeting + "year=2003, doi={10.1000/gulls}":                       "differs terns doi!",
		terns + authors + meeting + "year=2003, doi={10.1000/none}":                        "differs terns doi!",
		terns + authors + meeting + "year=2003, eprint={q-bio/0302002}":                    "differs terns arxiv",
		terns + authors + "journal={Polar Biology}, volume=9, pages={300--340}, year=2005": "unchecked",

		gulls + journal + "year=2005, volume=7, pages={120--31}":      "verified gulls",
		gulls + journal + "year=2004, volume=8":                       "differs gulls volume!",
		gulls + journal + "year=2004, volume=7, pages={120--139}":     "differs gulls pages!",
		gulls + "journal={arXiv preprint q-bio/0301001}, year=2003":   "verified gulls published!",
		"title={Great auks are alive and well}, author={Swift, Dan},": "verified auks retracted",

		"title={Piracy among polar skuas}, author={E. Crane}, journal={Polar Biology}, year=2005": "verified skuas",
		"title={Piracy among polar skuas}, author={E. Crane}," + meeting + "year=2003":            "differs skuas venue",

		madeUp + authors + meeting + "year=2003":                      "not_found",
		madeUp + authors + meeting + "year=2002":                      "unchecked",
		madeUp + authors + journal + "year=2004":                      "unchecked",
		madeUp + authors + "year=2003":                                "unchecked",
		madeUp + "author={Gus Heron}, year=1999, doi={10.1000/gulls}": "differs doi",
	} {
		entry := engine.ParseEntry("@misc{key," + fields + "}")
		// An entry must lose nothing on its way through the API.
		encoded, err := json.Marshal(entry)
		must(t, err)
		for _, given := range []engine.Entry{entry, engine.ParseEntry(string(encoded))} {
			if got := outcome(check(t, e, engine.CheckQuery{Seeds: []engine.Entry{given}})[0]); got != want {
				t.Errorf("%s: got %q, want %q", fields, got, want)
			}
		}
	}
}

func TestPreprintsThatNameAJournalDoNotCoverIt(t *testing.T) {
	cited := entries("@article{k, title={Thin films of oil}, author={G. Heron}, journal={Bird Letters}, year=2000}")
	for want, prefix := range map[string]string{"not_found": "", "unchecked": "q-bio/00010"} {
		records := []plain{{"id": "last", "title": "Puffins at the end of the record", "year": 2010}}
		for i := 10; i < 22; i++ {
			r := plain{"id": fmt.Sprint(i), "title": fmt.Sprint("Census of island ", i), "year": 2000, "venue": "Bird Letters"}
			if prefix != "" {
				r["arxiv"] = fmt.Sprint(prefix, i)
			}
			records = append(records, r)
		}
		if got := outcome(check(t, corpus(t, records...), engine.CheckQuery{Seeds: cited})[0]); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestCheckFormattedReferences(t *testing.T) {
	e := checkCorpus(t)
	for text, want := range map[string]string{
		"A. Marsh et al. 2003. Migration routes of arctic terns. In Conference on Sea Birds. 2–9.": "verified terns",
		"A. Marsh et al. 2001. Migration routes of arctic terns. In Conference on Sea Birds. 2–9.": "differs terns year!",
		"C. Finch, J. Coast. Ecol. 7, 120 (2004).":                                                 "verified gulls",

		"10.1000/terns": "verified terns",
		"t:terns":       "verified terns",
		"10.1000/none":  "unchecked",
	} {
		if got := outcome(check(t, e, engine.CheckQuery{Seeds: entries(text)})[0]); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestCheckFindsOnePaperUnderTwoKeys(t *testing.T) {
	const outside = "title={Snails of the tundra}, author={G. Heron}, year=1999}"
	seeds := entries("@misc{a, doi={10.1000/terns}}", "@misc{b, title={Migration routes of arctic terns}}", "@misc{c,"+outside, "@misc{d,"+outside)
	var got []string
	for _, c := range check(t, checkCorpus(t), engine.CheckQuery{Seeds: seeds}) {
		got = append(got, outcome(c))
	}
	if want := "verified terns|verified terns duplicate|unchecked|unchecked duplicate"; strings.Join(got, "|") != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWhatOpenAlexLacksIsNotFoundOnlyIfItIsAPaper(t *testing.T) {
	const fields = "title={Snails of the tundra}, author={G. Heron}, year=1999"
	seeds := entries("@article{a, journal={Molluscs},"+fields+"}", "@article{b, journal={Slugs},"+fields+"}", "@book{c,"+fields+"}")
	checked := check(t, checkCorpus(t), engine.CheckQuery{Seeds: seeds, LookedUp: []bool{true, false, true}})
	for i, want := range []engine.Verdict{engine.NotFound, engine.Unchecked, engine.Unchecked} {
		if checked[i].Verdict != want || checked[i].Reason == "" {
			t.Errorf("entry %d is %s (%s), want %s with a reason", i, checked[i].Verdict, checked[i].Reason, want)
		}
	}
}

func TestOtherPapersShowAVenuesOtherName(t *testing.T) {
	records := []plain{{"id": "x", "title": "Counting the puffin twice", "authors": []string{"Ada Marsh"}, "year": 2003, "venue": "Ibis"}}
	cited := entries("@article{k, title={Counting the puffin twice}, author={A. Marsh}, year=2003, journal={Ornithological Union Papers}}")
	for _, want := range []string{"differs x venue!", "verified x"} {
		if got := outcome(check(t, corpus(t, records...), engine.CheckQuery{Seeds: cited})[0]); got != want {
			t.Errorf("with %d records: got %q, want %q", len(records), got, want)
		}
		for _, bird := range []string{"petrel", "fulmar", "gannet"} {
			for i, venue := range []string{"Ibis", "Ornithological Union Papers"} {
				records = append(records, plain{"id": fmt.Sprint(bird, i), "title": "Nests of the " + bird, "year": 2003, "venue": venue, "doi": "10.1000/" + bird})
			}
		}
	}
}
