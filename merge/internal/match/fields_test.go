package match

import (
	"testing"

	"github.com/citewalk/citewalk/ingest/record"
)

func compareRecords(cited, work record.Record) Fields {
	return Matcher{}.CompareFields(NewProfile(&cited), NewProfile(&work))
}

func TestMistakesInTitles(t *testing.T) {
	for _, c := range []struct {
		cited, work string
		want        int
	}{
		{"The {C}olour of data-bases", "Color of Databases", 1},
		{"Arctic terns", "Arctic terns: a survey", 1},
		{"Arctic terns: a survey", "Arctic terns", 1},
		{"Tracking arctic terns", "TERN: Tracking arctic terns", 1},
		{`Na\"ive terns \& gulls`, "Naïve terns and gulls", 1},
		{"Mirror models. 2.", "Mirror Models -- Part II", 1},
		{"Tags for statistical machine translation", "Tags for SMT", 1},
		{"Ecient tern ltering", "Efficient tern filtering", 1},
		{"Strings on AdS(5) x S**5 and terns", `Strings on $\mathrm{AdS}_5\otimes S^5$ and terns`, 0},
		{"Mirror models I", "Mirror models II", -1},
		{"Mirror models", "Mirror models, II", -1},
		{"Learning with human feedback", "Learning from human feedback", -1},
		{"Migration of arctic turns", "Migration of arctic terns", -1},
		{"Fast migration of arctic terns", "Migration of arctic terns", -1},
		{"Migration of arctic terns", "Erratum: Migration of arctic terns", -1},
	} {
		if got := compareRecords(record.Record{Title: c.cited}, record.Record{Title: c.work}).Title; got != c.want {
			t.Errorf("%q for %q: got %d, want %d", c.cited, c.work, got, c.want)
		}
	}
}

func TestARecordsOwnTypoIsNoMistake(t *testing.T) {
	m := Matcher{Known: func(term uint32) bool { return term == wordTerm("fourth") }}
	right, typo := NewProfile(&record.Record{Title: "A fourth tern census"}), NewProfile(&record.Record{Title: "A foruth tern census"})
	if got := m.CompareFields(right, typo).Title; got != 0 {
		t.Errorf("the record's typo gives %d", got)
	}
	if got := m.CompareFields(typo, right).Title; got != -1 {
		t.Errorf("the citation's typo gives %d", got)
	}
}

func TestMistakesInAuthors(t *testing.T) {
	work := record.Record{Authors: []string{"Ada Lindqvist", "Jörg Müller 0002", "Wei Ch&#233;n", "Tern Study Group"}}
	for _, c := range []struct {
		cited record.Record
		want  int
	}{
		{record.Record{Authors: []string{"Chen, W.", `M\"uller, J.`, "Lindqvist AB"}}, 1},
		{record.Record{Authors: []string{"A. Lindqvist"}, MoreAuthors: true}, 1},
		{record.Record{Authors: []string{"A. Lindqvist", "et al."}}, 1},
		{record.Record{Authors: []string{"A. Lindqvist"}, Text: "A. Lindqvist et al. Terns."}, 1},
		{record.Record{}, 0},
		{record.Record{Authors: []string{"A. Lindqvist", "W. Chen"}}, -1},
		{record.Record{Authors: []string{"P. Okafor"}, MoreAuthors: true}, -1},
		{record.Record{Authors: []string{"A. Lindqvist", "J. Muller", "W. Chen", "P. Okafor"}}, -1},
		{record.Record{Authors: []string{"A. Lindqvist", "J. Muller", "Y. Chen"}}, -1},
	} {
		if got := compareRecords(c.cited, work).Authors; got != c.want {
			t.Errorf("%q: got %d, want %d", c.cited.Authors, got, c.want)
		}
	}
}

func TestANameMayEndInAnEntity(t *testing.T) {
	if got := compareRecords(record.Record{Authors: []string{"J. Lé"}}, record.Record{Authors: []string{"Jo L&#233;"}}).Authors; got != 1 {
		t.Errorf("got %d", got)
	}
}

func TestMistakesInVenues(t *testing.T) {
	for _, c := range []struct {
		cited, work string
		want        int
	}{
		{"Nucl. Phys. B", "Nuclear Physics B", 1},
		{"NIPS", "Advances in Neural Information Processing Systems 30", 1},
		{"Proc. SIGMOD", "International Conference on Management of Data", 1},
		{"ICML", "Proc. 30th Int. Conf. Mach. Learn.", 1},
		{"JIN", "Journal of Imaginary Networks", 1},
		{"SeaBird", "Symposium on Seasonal Birds", 1},
		{"Lancet", "Lancet (London, England)", 1},
		{"Lecture Notes in Computer Science", "ECCV", 0},
		{"Springer", "ECCV", 0},
		{"Proceedings of the International Conference on Very Large …", "VLDB", 0},
		{"Nucl. Phys. A", "Nuclear Physics B", -1},
		{"ICML", "ICLR", -1},
		{"ACL", "Transactions of the Association for Computational Linguistics", -1},
		{"SIGMOD Record", "SIGMOD Conference", -1},
		{"Journal of Machine Learning Research", "International Conference on Machine Learning", -1},
		{"Symposium on Test-Time Methods", "NeurIPS", -1},
		{"Nature", "Nature Physics", -1},
	} {
		cited, work := record.Record{Venue: c.cited, Type: record.Article}, record.Record{Venue: c.work, Type: record.Article}
		if got := compareRecords(cited, work).Venue; got != c.want {
			t.Errorf("%q for %q: got %d, want %d", c.cited, c.work, got, c.want)
		}
	}
}

func TestVenuesThatAreOneBeyondDoubt(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want bool
	}{
		{"SIGIR '19 (Paris, France)", "Proceedings of the 42nd International ACM SIGIR Conference on Research and Development in Information Retrieval", true},
		{"Thirty-Second AAAI Conference on Artificial Intelligence", "AAAI", true},
		{"J. Imag. Netw.", "Journal of Imaginary Networks", true},
		{"AAAI", "AAAI/ACM Conference on AI, Ethics, and Society", false},
		{"SIGIR Workshop on Terns", "SIGIR", false},
		{"SIGIR 2019 Open-Source Challenge", "SIGIR", false},
		{"International Conference on Machine Learning and Applications", "ICML", false},
		{"Inf. Syst.", "Journal of Information Systems", false},
		{"Phys. Rev. A", "Phys. Rev. B", false},
	} {
		if got := NewVenue(c.a).Is(NewVenue(c.b)); got != c.want {
			t.Errorf("%q and %q: got %v", c.a, c.b, got)
		}
	}
}

func FuzzCompareFields(f *testing.F) {
	f.Add("Terns: II", "A. Marsh et al.", "Proc. ICML (2)", "12:1-12:20", "Terns", "Nature")
	f.Fuzz(func(t *testing.T, title, author, venue, pages, otherTitle, otherVenue string) {
		r := record.Record{Title: title, Authors: []string{author}, Venue: venue, Volume: pages, Pages: pages, Year: 2001}
		if same := compareRecords(r, r); min(same.Title, same.Authors, same.Year, same.Volume, same.Pages) < 0 {
			t.Errorf("%+v contradicts itself: %+v", r, same)
		}
		other := record.Record{Title: otherTitle, Venue: otherVenue, Volume: "1", Text: otherTitle + otherVenue}
		compareRecords(other, r)
		compareRecords(r, other)
		NewVenue(venue).Is(NewVenue(otherVenue))
	})
}
