package ris

import (
	"regexp"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/record"
)

// EndNote reads the .enw files that Google Scholar, ACM and Springer offer under that name.
var EndNote = format.Format{
	Name:   "enw",
	Detect: regexp.MustCompile(`\A\s*%0[ \t\x{a0}]`).Match,
	Read:   dialect{opener: "%0", cut: cutter(`%\S`, ""), record: endnoteRecord}.read,
}

var endnoteTypes = map[string]string{
	"Journal Article": "JOUR", "Conference Paper": "CPAPER", "Conference Proceedings": "CONF", "Book": "BOOK",
	"Edited Book": "EDBOOK", "Book Section": "CHAP", "Thesis": "THES", "Report": "RPRT",
}

func endnoteRecord(e entry) *record.Record {
	fields := e.renamed("%F ID  %T TI  %A AU  %E ED  %J T2  %B JF  %I PB  %V VL  %N IS  %P SP  %D PY  %8 DA  %R DO  %U UR  %X AB")
	fields["TY"] = []string{endnoteTypes[e.raw("%0")]}
	return fields.record()
}
