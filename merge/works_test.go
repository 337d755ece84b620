package merge

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store"
)

func TestPlainlyWrongYearsAreCorrected(t *testing.T) {
	for _, test := range []struct {
		record  plain
		curated bool
		want    string
	}{
		{with(bare, "year", 2025, "date", "2025-08-23"), false, "2017 2017-06"},
		{with(paper, "year", 2035), false, "2017 2017-06"},
		{with(bare, "year", 2018), false, "2018 "},
		{with(paper, "year", 2025), false, "2025 "},
		{with(placed, "year", 2030), false, "2030 "},
		{with(bare, "year", 2025), true, "2025 "},
	} {
		c := newCorpus(t)
		c.ingest(store.IngestOptions{Curated: &test.curated}, with(test.record, "arxiv", "1706.00001"))
		_, s := c.build()
		p, err := s.Paper(0)
		must(t, err)
		if got := fmt.Sprint(p.Year, " ", p.Date); got != test.want {
			t.Errorf("%v: got %q, want %q", test.record, got, test.want)
		}
	}
}

func TestOnlyACuratedSourceOverrulesAnAncillaryType(t *testing.T) {
	for curated, want := range map[bool]record.Type{false: record.Paratext, true: record.Article} {
		c := newCorpus(t)
		c.ingest(store.IngestOptions{Source: "crossref", Curated: &curated}, with(paper, "doi", "10.5555/1", "type", "article"))
		c.add("openalex", with(paper, "doi", "10.5555/1", "type", "paratext"))
		_, s := c.build()
		p, err := s.Paper(0)
		must(t, err)
		if s.Len() != 1 || p.Type != want {
			t.Errorf("curated=%t: %d papers, the first of type %q", curated, s.Len(), p.Type)
		}
	}
}

func TestADOIFindsTheWorkWhoseOwnItIs(t *testing.T) {
	c := newCorpus(t)
	c.add("s", with(paper, "id", "a", "doi", []string{"10.5555/a", "10.5555/b", "10.5555/c"}), plain{"id": "b", "title": "Tide tables", "doi": "10.5555/b"})
	_, s := c.build()
	for doi, want := range map[string]string{"a": "a", "b": "b", "c": "a"} {
		found, err := s.Find("doi:10.5555/" + doi)
		must(t, err)
		if len(found) != 1 || found[0].Key != want {
			t.Errorf("DOI %s finds %v", doi, found)
		}
	}
}

func TestPubMedUpdatesJoinOnlyPreprints(t *testing.T) {
	article := func(pmid, title, kind, relation string) string {
		return `<PubmedArticle><MedlineCitation><PMID>` + pmid + `</PMID><Article><ArticleTitle>` + title + `</ArticleTitle>
<AuthorList><Author><LastName>Anker</LastName></Author></AuthorList>
<PublicationTypeList><PublicationType>` + kind + `</PublicationType></PublicationTypeList></Article>
<CommentsCorrectionsList>` + relation + `</CommentsCorrectionsList></MedlineCitation></PubmedArticle>`
	}
	relation := func(kind, source, pmid string) string {
		return `<CommentsCorrections RefType="` + kind + `"><RefSource>` + source + `. 2023</RefSource><PMID>` + pmid + `</PMID></CommentsCorrections>`
	}
	const cochrane = "Cochrane Database Syst Rev"
	text := "<PubmedArticleSet>" +
		article("1", "Gulls in harbours", "Preprint", relation("UpdateIn", "Elife", "2")) +
		article("2", "Urban seabirds thrive", "Journal Article", "") +
		article("3", "Eels at sea", "Preprint", "") +
		article("4", "Where migrating fish spawn", "Journal Article", relation("UpdateOf", "bioRxiv", "3")) +
		article("5", "Ginger for seasickness", "Journal Article", relation("UpdateIn", cochrane, "6")) +
		article("6", "Ginger for seasickness", "Journal Article", relation("UpdateOf", cochrane, "5")) +
		"</PubmedArticleSet>"
	path := filepath.Join(t.TempDir(), "pubmed.xml")
	must(t, os.WriteFile(path, []byte(text), 0o666))
	c := newCorpus(t)
	c.ingestFile(path, store.IngestOptions{})
	_, s := c.build()
	want := [][]string{{"pubmed:1", "pubmed:2"}, {"pubmed:3", "pubmed:4"}, {"pubmed:5"}, {"pubmed:6"}}
	if got := clusters(t, s); !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v", got)
	}
}
