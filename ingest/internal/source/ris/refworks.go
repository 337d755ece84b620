package ris

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/record"
)

// RefWorks reads its tagged format, which CNKI and many publishers write too. CNKI has
// the volume's tag in lower case.
var RefWorks = format.Format{
	Name:   "refworks",
	Detect: regexp.MustCompile(`\A\s*(?:(?i:RefWorks Export Tag Format)|RT\pZ+[A-Z].*\n\s*[A-Z][A-Z\d]\pZ)`).Match,
	Read:   dialect{opener: "RT", cut: cutter(`[A-Z][A-Z\d]|vo|PMC?ID`, ""), record: refworksRecord}.read,
}

var refworksTypes = map[string]string{
	"Journal Article": "JOUR", "Journal, Electronic": "JOUR", "Journal": "JOUR", "Conference Proceedings": "CONF",
	"Book, Whole": "BOOK", "Book, Edited": "EDBOOK", "Book, Section": "CHAP", "Book, Chapter": "CHAP",
	"Dissertation/Thesis": "THES", "Dissertation": "THES", "Report": "RPRT",
}

func refworksRecord(e entry) *record.Record {
	fields := e.renamed(`ID ID  T1 TI  A1 AU  A2 ED  JF JF  JO JO  T2 T2  PB PB  VO VL  vo VL  IS IS  SP SP  OP EP  YR PY  FD DA
		DO DO  UL UR  LK LK  AB AB`)
	fields["TY"] = []string{refworksTypes[e.raw("RT")]}
	r := fields.record()
	r.Pages = cmp.Or(r.Pages, citation.Pages(e.text("OP")))
	citation.Identify(r, "PMID "+e.raw("PMID"))
	for i, name := range r.Authors {
		r.Authors[i] = strings.TrimSuffix(name, ",null") // a given name that it lacks
	}
	return r
}
