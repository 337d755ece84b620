package bbl

import (
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
)

// journals are the names that the classes of JHEP, APS and AAS give to journals.
var journals = map[string]string{
	"aap": "Astron. Astrophys.", "aj": "Astron. J.", "ap": "Ann. Phys.", "apj": "Astrophys. J.", "apjl": "Astrophys. J. Lett.",
	"apjs": "Astrophys. J. Suppl.", "araa": "Annu. Rev. Astron. Astrophys.", "atmp": "Adv. Theor. Math. Phys.",
	"cmp": "Commun. Math. Phys.", "cpc": "Comput. Phys. Commun.", "cqg": "Class. Quant. Grav.", "epjc": "Eur. Phys. J. C",
	"grg": "Gen. Rel. Grav.", "ijmpa": "Int. J. Mod. Phys. A", "ijmpd": "Int. J. Mod. Phys. D", "jcap": "JCAP",
	"jgp": "J. Geom. Phys.", "jhep": "JHEP", "jmp": "J. Math. Phys.", "jpha": "J. Phys. A", "lmp": "Lett. Math. Phys.",
	"mnras": "Mon. Not. R. Astron. Soc.", "mpla": "Mod. Phys. Lett. A", "nat": "Nature", "nc": "Nuovo Cim.",
	"np": "Nucl. Phys.", "npa": "Nucl. Phys. A", "npb": "Nucl. Phys. B", "npps": "Nucl. Phys. Proc. Suppl.",
	"pasj": "Publ. Astron. Soc. Japan", "pasp": "Publ. Astron. Soc. Pac.", "physrep": "Phys. Rept.",
	"pl": "Phys. Lett.", "pla": "Phys. Lett. A", "plb": "Phys. Lett. B", "pr": "Phys. Rev.", "pra": "Phys. Rev. A",
	"prb": "Phys. Rev. B", "prc": "Phys. Rev. C", "prd": "Phys. Rev. D", "pre": "Phys. Rev. E", "prep": "Phys. Rept.",
	"prl": "Phys. Rev. Lett.", "ptp": "Prog. Theor. Phys.", "rmp": "Rev. Mod. Phys.", "zpc": "Z. Phys. C",
}

// journal returns the text of a command, if it is one of journals. Its arguments, if it
// has any, are the volume, and the year and the page in either order.
func (l *List) journal(command string) (text string, ok bool) {
	name, ok := journals[strings.ToLower(command)]
	if !ok || command == "Pr" {
		return "", false
	}
	if next := l.in.Peek(); !strings.HasPrefix(next, "{") || strings.HasPrefix(next, `{\`) || strings.HasPrefix(next, "{}") {
		return name + " ", true
	}
	volume, _ := l.in.Group()
	year, _ := l.in.Group()
	page, ok := l.in.Group()
	if !ok {
		return fmt.Sprintf("%s %s %s", name, volume, year), true
	}
	if citation.Year(year) == 0 && citation.Year(page) != 0 {
		year, page = page, year
	}
	return fmt.Sprintf("%s %s (%s) %s", name, volume, year, page), true
}
