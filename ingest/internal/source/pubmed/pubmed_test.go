package pubmed

import (
	"fmt"
	"slices"
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

const update = `<?xml version="1.0"?>
<!DOCTYPE PubmedArticleSet PUBLIC "-//NLM//DTD PubMedArticle//EN" "pubmed_250101.dtd">
<PubmedArticleSet>
<PubmedArticle><MedlineCitation><PMID Version="1">1</PMID>
<DateRevised><Year>1970</Year><Month>01</Month><Day>02</Day></DateRevised>
<Article><Journal><JournalIssue><Volume>7</Volume><Issue>2</Issue><PubDate><Year>2012</Year><Month>Dec</Month></PubDate></JournalIssue>
<Title>J</Title></Journal><ArticleTitle>[On <i>walks</i> of [3H]water].</ArticleTitle><Pagination><MedlinePgn>136-41</MedlinePgn></Pagination>
<ELocationID EIdType="doi" ValidYN="N">10.1000/wrong</ELocationID><ELocationID EIdType="doi">10.1000/X</ELocationID>
<Abstract><AbstractText Label="AIM">H<sub>2</sub>O.</AbstractText><AbstractText Label="RESULTS">p &lt; 0.05.</AbstractText>
<CopyrightInformation>Ours</CopyrightInformation></Abstract>
<AuthorList><Author><LastName>Lee</LastName><ForeName>Ann</ForeName><Suffix>Jr</Suffix></Author>
<Author ValidYN="N"><LastName>Misspelt</LastName></Author><Author><CollectiveName>X Group</CollectiveName></Author></AuthorList>
<ArticleDate><Year>2012</Year><Month>09</Month><Day>26</Day></ArticleDate></Article>
<CommentsCorrectionsList><CommentsCorrections RefType="RetractionIn"><PMID>9</PMID></CommentsCorrections></CommentsCorrectionsList>
</MedlineCitation><PubmedData><ReferenceList>
<Reference><Citation>A</Citation><ArticleIdList><ArticleId IdType="doi">10.1000/a</ArticleId><ArticleId>5</ArticleId></ArticleIdList></Reference>
<ReferenceList><Reference><Citation>B</Citation><ArticleIdList><ArticleId IdType="doi">10.1000/B</ArticleId></ArticleIdList></Reference></ReferenceList>
</ReferenceList><ReferenceList><Reference><Citation>C</Citation></Reference></ReferenceList></PubmedData></PubmedArticle>
<PubmedBookArticle><BookDocument><PMID>2</PMID><Book><BookTitle>Reviews</BookTitle><PubDate><Year>1993</Year></PubDate>
<AuthorList Type="editors"><Author><LastName>Editor</LastName></Author></AuthorList><ELocationID EIdType="doi">10.1000/book</ELocationID></Book>
<ArticleTitle>A chapter</ArticleTitle><AuthorList Type="authors"><Author><LastName>Wu</LastName><Initials>B</Initials></Author></AuthorList>
<ContributionDate><Year>2004</Year><Month>3</Month></ContributionDate></BookDocument></PubmedBookArticle>
<PubmedBookArticle><BookDocument><PMID>3</PMID><Book><BookTitle>Reviews</BookTitle><PubDate><Year>1993</Year></PubDate>
<AuthorList Type="editors"><Author><LastName>Editor</LastName></Author></AuthorList><ELocationID EIdType="doi">10.1000/book</ELocationID></Book>
</BookDocument></PubmedBookArticle>
<DeleteCitation><PMID Version="1">7</PMID><PMID Version="1">8</PMID></DeleteCitation>
</PubmedArticleSet>`

// withIDs adds to r what every record gets from its key.
func withIDs(r record.Record) *record.Record {
	r.Source, r.SameAs, r.URL = source, []string{"pmid:" + r.Key}, "https://pubmed.ncbi.nlm.nih.gov/"+r.Key+"/"
	return &r
}

func TestArticlesBooksAndDeletions(t *testing.T) {
	formattest.Equal(t, formattest.Records(t, XML, update),
		withIDs(record.Record{
			Key: "1", Updated: 24 * 60 * 60, Type: record.Article, Title: "On walks of [3H]water", Authors: []string{"Lee, Ann, Jr", "X Group"},
			Year: 2012, Date: "2012 09 26", Venue: "J", Volume: "7", Issue: "2", Pages: "136-41", DOIs: []string{"10.1000/x"},
			Abstract: "AIM: H2O. RESULTS: p < 0.05.", Retracted: true,
			References: []record.Reference{{ID: "pmid:5"}, {ID: "doi:10.1000/b", Text: "B"}, {Text: "C"}},
		}),
		withIDs(record.Record{Key: "2", Type: record.Chapter, Title: "A chapter", Authors: []string{"Wu, B"}, Venue: "Reviews", Year: 2004, Date: "2004 3"}),
		withIDs(record.Record{Key: "3", Type: record.Book, Title: "Reviews", Authors: []string{"Editor"}, Year: 1993, DOIs: []string{"10.1000/book"}}),
		&record.Record{Source: source, Key: "7", Kind: record.Deletion},
		&record.Record{Source: source, Key: "8", Kind: record.Deletion})
}

const oldBaseline = `<MedlineCitationSet><MedlineCitation><PMID>9</PMID><Article>
<Journal><JournalIssue><PubDate><MedlineDate>1998 Dec-1999 Jan</MedlineDate></PubDate></JournalIssue></Journal>
<ArticleTitle>[Not Available].</ArticleTitle><VernacularTitle>Widerruf.</VernacularTitle></Article>
<MedlineJournalInfo><MedlineTA>J</MedlineTA></MedlineJournalInfo>
<CommentsCorrectionsList><CommentsCorrections RefType="RetractionOf"><PMID>1</PMID></CommentsCorrections>
<CommentsCorrections RefType="Cites"><PMID>5</PMID></CommentsCorrections>
<CommentsCorrections RefType="CommentOn"><PMID>6</PMID></CommentsCorrections></CommentsCorrectionsList>
<OtherAbstract Language="ger"><AbstractText>Nein.</AbstractText></OtherAbstract><OtherAbstract><AbstractText>No.</AbstractText></OtherAbstract>
</MedlineCitation></MedlineCitationSet>`

func TestOldBaseline(t *testing.T) {
	formattest.Equal(t, formattest.Records(t, XML, oldBaseline), withIDs(record.Record{
		Key: "9", Type: record.Article, Title: "Widerruf", Venue: "J", Year: 1998, Date: "1998 Dec-1999 Jan", Abstract: "No.",
		Retracts: []string{"pmid:1"}, References: []record.Reference{{ID: "pmid:5"}},
	}))
}

func TestTheVersionCountsBeforeTheDate(t *testing.T) {
	var order []int64
	for _, c := range []struct{ version, year int }{{1, 2019}, {1, 2024}, {2, 2020}} {
		text := fmt.Sprintf(`<PubmedArticle><MedlineCitation><PMID Version="%d">1</PMID>
<DateRevised><Year>%d</Year><Month>1</Month><Day>1</Day></DateRevised></MedlineCitation></PubmedArticle>`, c.version, c.year)
		order = append(order, formattest.Records(t, XML, text)[0].Updated)
	}
	if order[0] >= order[1] || order[1] >= order[2] {
		t.Errorf("not in rising order: %v", order)
	}
}

func TestDamageCostsOnlyItsRecord(t *testing.T) {
	got, err := formattest.Read(XML, `<PubmedArticleSet>
<PubmedArticle><MedlineCitation><PMID>1</PMID><Article></MedlineCitation></PubmedArticle>
<PubmedArticle><MedlineCitation></MedlineCitation></PubmedArticle>
<DeleteCitation><PMID>x</PMID><PMID>2</PMID></DeleteCitation>`)
	if err == nil || len(got.Skips) != 2 || got.Skips[0].Key != "1" || !slices.Equal(got.Lines, []int{4}) || len(got.Ignored) != 1 {
		t.Errorf("error %v, records on lines %v, skipped %v, ignored %v", err, got.Lines, got.Skips, got.Ignored)
	}
}

func FuzzXML(f *testing.F) {
	f.Add(update)
	f.Add(oldBaseline)
	formattest.Fuzz(f, XML)
}

func TestCopyInPubMedCentral(t *testing.T) {
	r := formattest.Records(t, XML, `<PubmedArticle><MedlineCitation><PMID>1</PMID></MedlineCitation>
<PubmedData><ArticleIdList><ArticleId IdType="pmc">PMC77</ArticleId></ArticleIdList></PubmedData></PubmedArticle>`)[0]
	if got := r.CopyFromIDs(); got != "https://pmc.ncbi.nlm.nih.gov/articles/PMC77/" {
		t.Errorf("got %q", got)
	}
}

func TestTypeOf(t *testing.T) {
	for want, types := range map[record.Type][]string{
		record.Erratum:    {"Journal Article", "Published Erratum"},
		record.Retraction: {"Retraction Notice"},
		record.Dataset:    {"Dataset"},
		record.Article:    {"Dataset", "Journal Article", "Retracted Publication"},
	} {
		if got := TypeOf(types); got != want {
			t.Errorf("%q: got %q, want %q", types, got, want)
		}
	}
}
