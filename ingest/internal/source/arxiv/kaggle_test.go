package arxiv

import (
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

func TestKaggle(t *testing.T) {
	const text = `{"id":"0704.0010","authors":"x","title":"On $H_2$O","journal-ref":"J. 7","doi":"10.1/A 10.1/b","update_date":"2024-01-02","authors_parsed":[["M\\\"uller","A.","Jr","CERN"],["X Collaboration","",""]]}
{"id":"hep-th/9901001","authors":"A. Lee (CERN, Geneva) and B. Wu","title":"T","comments":"This paper has been withdrawn","doi":null}
`
	formattest.Equal(t, formattest.Records(t, Kaggle, text),
		&record.Record{
			Source: "arxiv", Key: "0704.0010", ArXiv: "0704.0010", Title: "On H2O", Authors: []string{"Müller, A., Jr", "X Collaboration"}, Year: 2007,
			Venue: "J. 7", DOIs: []string{"10.1/a", "10.1/b"}, Type: record.Preprint, URL: "https://arxiv.org/abs/0704.0010", Updated: 1704153600,
			Date: "2007-04", Absent: record.FieldDate | record.FieldRetracted | record.FieldAbstract,
		},
		&record.Record{
			Source: "arxiv", Key: "hep-th/9901001", ArXiv: "hep-th/9901001", Title: "T", Authors: []string{"A. Lee", "B. Wu"}, Year: 1999,
			Type: record.Preprint, URL: "https://arxiv.org/abs/hep-th/9901001", Retracted: true,
			Date: "1999-01", Absent: record.FieldDate | record.FieldVenue | record.FieldAbstract,
		})

	got, err := formattest.Read(Kaggle, `{"id":"p1"}`+"\n"+text)
	if err != nil || len(got.Records) != 2 || len(got.Skips) != 1 {
		t.Errorf("after a bad id: %d records, skips %v, error %v", len(got.Records), got.Skips, err)
	}
}
