package ris

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/record"
)

// WebOfScience reads its "plain text file", with the cited references if they were exported.
var WebOfScience = format.Format{
	Name:   "wos",
	Detect: regexp.MustCompile(`\A\s*(?:FN\pZ.*\n\s*VR\pZ\d|PT\pZ[A-Z]\pZ*\n\s*[A-Z]{2}\pZ)`).Match,
	Read:   dialect{opener: "PT", closer: "ER", cut: cutter(`[A-Z][A-Z\d]`, ""), record: wosRecord}.read,
}

var wosTypes = map[string]record.Type{"J": record.Article, "C": record.Conference}

func wosRecord(e entry) *record.Record {
	fields := e.renamed("UT ID  TI TI  AF AU  AU A1  SO JF  VL VL  IS IS  BP SP  EP EP  PY PY  DI DO  AB AB")
	fields["AN"] = []string{"PMID " + e.raw("PM")}
	r := fields.record()
	r.Date = e.raw("PD")
	r.Type = cmp.Or(r.Type, wosTypes[e.raw("PT")])
	r.Retracted = strings.Contains(e.raw("DT"), "Retracted Publication")
	for _, cited := range e["CR"] {
		r.References = append(r.References, record.Reference{Text: strings.TrimSpace(cited)})
	}
	return r
}
