package hal

import (
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

func TestSolr(t *testing.T) {
	got := formattest.Records(t, Solr, `{"response":{"numFound":3,"docs":[
{"docid":1,"halId_s":"hal-00000001","version_i":2,"modifiedDate_tdate":"2024-01-02T00:00:00Z","title_s":["<i>T</i>","U"],"subTitle_s":["S"],
 "authFullName_s":["Ann Lee"],"producedDateY_i":2012,"journalTitle_s":"J","volume_s":"7","issue_s":["2"],"page_s":"1-9","docType_s":"ART",
 "doiId_s":"10.1/X","arxivId_s":"1209.5809","pubmedId_s":"77","halIdSameAs_s":["inria-00000002"]},
{"docid":"2","label_s":"Ann Lee. T. 2012. &#x27E8;tel-00000003v3&#x27E9;"},
{"uri_s":"https://hal.science/hal-00000004v1","fr_title_s":["V"],"authLastName_s":["Lee","Wu"],"authFirstName_s":["Bo"],"label_xml":"<TEI><biblFull>"}
]},"nextCursorMark":"x"}`)
	const allButTitle = record.FieldAuthors | record.FieldDate | record.FieldVenue | record.FieldPages | record.FieldType |
		record.FieldIDs | record.FieldAbstract
	formattest.Equal(t, got,
		&record.Record{
			Source: "hal", Key: "hal-00000001", Updated: versionedTime(2, 1704153600), Title: "T: S", Authors: []string{"Ann Lee"}, Year: 2012,
			Venue: "J", Volume: "7", Issue: "2", Pages: "1-9", Type: record.Article, DOIs: []string{"10.1/x"}, ArXiv: "1209.5809",
			SameAs: []string{"pmid:77", "hal:inria-00000002"}, URL: "https://hal.science/hal-00000001",
			Absent: record.FieldDate | record.FieldAbstract,
		},
		&record.Record{
			Source: "hal", Key: "tel-00000003", Updated: versionedTime(3, 0), Text: "Ann Lee. T. 2012. ⟨tel-00000003v3⟩", URL: "https://hal.science/tel-00000003",
			Absent: record.FieldTitle | allButTitle,
		},
		&record.Record{
			Source: "hal", Key: "hal-00000004", Title: "V", Authors: []string{"Lee", "Wu"}, URL: "https://hal.science/hal-00000004",
			Absent: record.FieldTitle | allButTitle&^record.FieldAuthors,
		})
}

func TestSolrNeedsAnID(t *testing.T) {
	got, err := formattest.Read(Solr, `[{"docid":1,"title_s":["T"]}]`)
	if err != nil || len(got.Records) != 0 || len(got.Skips) != 1 {
		t.Errorf("records %v, skips %v, error %v", got.Records, got.Skips, err)
	}
}

func TestSolrKeepsEscapedApostrophes(t *testing.T) {
	got := formattest.Records(t, Solr, `[{"docid":1,"halId_s":"hal-00000001","title_s":["Modèles : l\\'exemple"],"authFullName_s":["Ren\\'e Roy"]}]`)[0]
	if got.Title != "Modèles : l'exemple" || got.Authors[0] != "René Roy" {
		t.Errorf("got %q by %q", got.Title, got.Authors)
	}
}
