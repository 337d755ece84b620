package export

import (
	"cmp"
	"strings"

	"github.com/citewalk/citewalk/engine"
)

// These functions write single values for somebody's own .bib. Its encoding and preamble are not
// known, so they spell in ASCII every character that plain TeX has a command for.

// BibText returns what typesets as a text.
func BibText(text string) string { return inASCII(tex(text)) }

// BibTitle returns what typesets as a paper's title, with no braces to protect its capitals.
func BibTitle(p *engine.Paper) string { return inASCII(bibTitle(p)) }

// BibPages returns a page or a range of them.
func BibPages(pages string) string { return inASCII(bibPages(pages)) }

// BibID returns a DOI or an arXiv id.
func BibID(id string) string { return verbatim(id) }

// BibName returns an author's name. It is "Family, Given", unless givenFirst is set and BibTeX
// would take "Given Family" apart rightly.
func BibName(author string, givenFirst bool) string {
	n := parseName(author)
	if givenFirst && n.given != "" && n.suffix == "" && !strings.Contains(n.family, " ") {
		return BibText(n.given + " " + n.family)
	}
	return inASCII(bibNames([]string{author}))
}

// BibType returns the type of a paper's entry, and the name of the field for its venue.
func BibType(p *engine.Paper) (entry, venueField string) {
	kind := bibTypes[workType(p)]
	return kind.entry, kind.venue
}

// Protect returns TeX in braces, within which no style changes the case.
func Protect(tex string) string { return protect(tex) }

var asciiSpellings = map[rune]string{
	'ł': `{\l}`, 'ø': `{\o}`, 'ß': `{\ss}`, 'æ': `{\ae}`, 'Æ': `{\AE}`, 'œ': `{\oe}`, 'Œ': `{\OE}`, 'ı': `{\i}`,
	'‐': "-", '–': "--", '—': "---", '‘': "`", '’': "'", '“': "``", '”': "''", '…': `{\ldots}`,
}

func inASCII(s string) string {
	var out strings.Builder
	for _, c := range s {
		out.WriteString(cmp.Or(accentedLetter(c), strokedLetters[c], asciiSpellings[c], string(c)))
	}
	return out.String()
}
