package record_test

import (
	"testing"

	"github.com/citewalk/citewalk/ingest/record"
)

// spellings lists, for each full id, the ways in which people write it.
var spellings = map[string][]string{
	"doi:10.1145/abc.12": {
		"10.1145/ABC.12", " doi:10.1145/abc.12 ", "DOI: 10.1145/abc.12", "DOI 10.1145/abc.12", "https://doi.org/10.1145/abc.12",
		"http://dx.doi.org/10.1145%2Fabc.12", "doi.org/10.1145/abc.12?via=x", "https://www.doi.org/10.1145/abc.12#top",
		"http://doi.acm.org/10.1145/abc.12", "doi:https://doi.org/10.1145/abc.12", "info:doi/10.1145/abc.12", "urn:doi:10.1145/abc.12",
	},
	"doi:10.1002/(sici)1097(1999)50:1<1::aid>3.0.co;2-#": {
		"10.1002/(SICI)1097(1999)50:1<1::AID>3.0.CO;2-#", "https://doi.org/10.1002/(SICI)1097(1999)50:1<1::AID>3.0.CO;2-#",
		"https://doi.org/10.1002/(SICI)1097(1999)50:1%3C1::AID%3E3.0.CO;2-%23",
	},
	"arxiv:1209.5809": {
		"1209.5809", "1209.5809v2", "arXiv:1209.5809 [cs.IR]", "arXiv: 1209.5809", "oai:arXiv.org:1209.5809", "abs/1209.5809",
		"https://arxiv.org/abs/1209.5809v1?context=cs", "arxiv.org/pdf/1209.5809v1.pdf", "https://doi.org/10.48550/arXiv.1209.5809",
	},
	"arxiv:0704.0010":        {"0704.0010"},
	"arxiv:math/0611800":     {"math.CA/0611800", "http://xxx.lanl.gov/abs/math/0611800v3", "10.48550/arXiv.math/0611800"},
	"arxiv:solv-int/9901001": {"solv-int/9901001", "arXiv:solv-int/9901001v1"},
	"dblp:conf/www/BrinP98": {
		"conf/www/BrinP98", "DBLP:conf/www/BrinP98", "https://dblp.org/rec/conf/www/BrinP98.html?view=bibtex",
		"http://dblp.uni-trier.de/rec/bibtex/conf/www/BrinP98",
	},
	"hal:hal-00830421": {
		"hal-00830421v2", "oai:HAL:hal-00830421v1", "https://inria.hal.science/hal-00830421/document",
		"https://hal.archives-ouvertes.fr/hal-00830421v1", "https://hal.inria.fr/hal-00830421",
	},
	"openalex:W2741809807": {"W2741809807", "https://openalex.org/W2741809807", "https://api.openalex.org/works/w2741809807"},
	"citeseer:10.1.1.1.4279": {
		"10.1.1.1.4279", "oai:CiteSeerX.psu:10.1.1.1.4279", "http://citeseerx.ist.psu.edu/viewdoc/download?doi=10.1.1.1.4279&rep=rep1",
	},
	"pmid:123456": {"PMID: 123456", "https://pubmed.ncbi.nlm.nih.gov/123456/"},
	"mine:P1":     {"mine:P1"},
	"": {
		"", "p1", "10.1145", "10.1145/", "10.x/y", "10.1145/a b", "1213.5809", "0612.1234", "1209.580", "nope/9901001", "W1",
		"https://example.org/10.1145/abc", "https://notarxiv.org/abs/1209.5809", "Graphs: a survey", "mine:", ":p1",
	},
}

func TestParseID(t *testing.T) {
	for want, inputs := range spellings {
		for _, in := range append(inputs, want) {
			if got := record.ParseID(in); got != want {
				t.Errorf("ParseID(%q) = %q, want %q", in, got, want)
			}
		}
	}
}

func TestBareIDs(t *testing.T) {
	for _, c := range []struct{ in, doi, arxiv string }{
		{"https://doi.org/10.1145/ABC", "10.1145/abc", ""},
		{"10.48550/arXiv.1209.5809", "10.48550/arxiv.1209.5809", "1209.5809"},
		{"arXiv:hep-th/9711200v3", "", "hep-th/9711200"},
		{"10.1.1.1.4279", "", ""},
		{"10.1000/50%25ab", "10.1000/50%25ab", ""},
		{"10.1000/a%ff", "10.1000/a%ff", ""},
	} {
		if doi, arxiv := record.DOI(c.in), record.ArXiv(c.in); doi != c.doi || arxiv != c.arxiv {
			t.Errorf("%q: got DOI %q and arXiv id %q, want %q and %q", c.in, doi, arxiv, c.doi, c.arxiv)
		}
	}
}

func TestTypeNamesReadBack(t *testing.T) {
	for want := record.Unknown; want <= record.Report; want++ {
		name, _ := want.MarshalText()
		got := record.Book
		if err := got.UnmarshalText(name); got != want || err != nil {
			t.Errorf("%q reads back as %v, %v", name, got, err)
		}
	}
}

// Ids are normalised again on their way from file to query, which must not change them.
func FuzzIDsAreStable(f *testing.F) {
	for _, inputs := range spellings {
		for _, in := range inputs {
			f.Add(in)
		}
	}
	f.Fuzz(func(t *testing.T, in string) {
		for name, parse := range map[string]func(string) string{"ParseID": record.ParseID, "DOI": record.DOI, "ArXiv": record.ArXiv} {
			if id := parse(in); parse(id) != id {
				t.Errorf("%s turns %q into %q, and that into %q", name, in, id, parse(id))
			}
		}
	})
}
