package ris

import (
	"regexp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/source/pubmed"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/record"
)

// MEDLINE reads what PubMed saves as "PubMed" or as an .nbib file.
var MEDLINE = format.Format{
	Name:   "medline",
	Detect: regexp.MustCompile(`\A\s*PMID[-–][ \x{a0}]`).Match,
	Read:   dialect{opener: "PMID", cut: cutter(`[A-Z]{2,4}`, `\s{0,2}[-–]`), record: medlineRecord}.read,
}

func medlineRecord(e entry) *record.Record {
	fields := e.renamed("PMID ID  TI TI  BTI BT  FAU AU  AU A1  JT JF  TA JA  VI VL  IP IS  PG SP  DP PY  AB AB")
	if e["TA"] != nil {
		fields["TY"] = []string{"JOUR"}
	} else if e["TI"] == nil {
		fields["TY"] = []string{"BOOK"}
	}
	for _, id := range slices.Concat(e["LID"], e["AID"]) {
		if doi, ok := strings.CutSuffix(id, "[doi]"); ok {
			fields["DO"] = append(fields["DO"], doi)
		}
	}
	r := fields.record()
	citation.Identify(r, "PMID "+r.Key)
	if group := e.text("CN"); group != "" {
		r.Authors = append(r.Authors, group)
	}
	r.Title = strings.TrimSuffix(r.Title, ".")
	// A translated title stands in brackets.
	if strings.HasPrefix(r.Title, "[") && strings.Index(r.Title, "]") == len(r.Title)-1 {
		r.Title = r.Title[1 : len(r.Title)-1]
	}
	if r.Type == record.Article {
		r.Type = pubmed.TypeOf(e["PT"])
	}
	r.Retracted = slices.Contains(e["PT"], "Retracted Publication")
	return r
}
