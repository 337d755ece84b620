package citation

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/record"
)

// A word is a non-empty run of a reference without spaces, punctuation included.
type word string

// split returns the words of a reference, without its links and identifiers.
func split(text string) []word {
	words := make([]word, 0, len(text)/5+1)
	for field := range strings.FieldsSeq(text) {
		w := word(field)
		last := len(words) - 1
		switch {
		case isLink(field) || last >= 0 && leadingDigits(field) > 0 && isLedID(words[last], w.bare()):
			for len(words) > 0 && words[len(words)-1].in(linkLeads) {
				words = words[:len(words)-1]
			}
		case last >= 0 && len(w) == 1 && w.punctuated() && len(words[last]) < 64:
			words[last] += w
		default:
			words = append(words, w)
		}
	}
	return words
}

// isLedID reports whether a number is an identifier, as the word before it says.
func isLedID(lead word, number string) bool {
	return (lead.is("pmid") || lead.is("pubmed")) && isNumber(number) || lead.in(linkLeads) && record.ArXiv(number) != ""
}

func isLink(s string) bool {
	if len(s) < 8 || !strings.ContainsAny(s, ":/") {
		return false
	}
	s = strings.Trim(s, wrappers)
	return strings.Contains(s, "://") || hasPrefixFold(s, "www.") || hasPrefixFold(s, "doi:") ||
		hasPrefixFold(s, "pmid:") || indexDOI(s) >= 0 || arxivIn(s) != ""
}

func join(words []word) string {
	size := len(words)
	for _, w := range words {
		size += len(w)
	}
	var b strings.Builder
	b.Grow(size)
	for i, w := range words {
		if i > 0 {
			b.WriteByte(' ')
		}
		b.WriteString(string(w))
	}
	return b.String()
}

func (w word) end() byte { return w[len(w)-1] }

// punctuated reports whether punctuation follows the word.
func (w word) punctuated() bool { return isStop(w.end()) }

func isStop(c byte) bool { return c == '.' || c == ',' || c == ';' || c == ':' }

// bare returns the word without brackets and punctuation around it.
func (w word) bare() string {
	s := string(w)
	for s != "" && (s[0] == '(' || s[0] == '[') {
		s = s[1:]
	}
	for n := len(s) - 1; n >= 0 && (isStop(s[n]) || s[n] == ')' || s[n] == ']'); n-- {
		s = s[:n]
	}
	return s
}

func (w word) is(s string) bool { return strings.EqualFold(w.bare(), s) }

// in reports whether the bare word is in set, whatever its case.
func (w word) in(set map[string]bool) bool {
	var lower [16]byte
	s := w.bare()
	if len(s) > len(lower) {
		return false
	}
	for i := range len(s) {
		lower[i] = s[i]
		if 'A' <= s[i] && s[i] <= 'Z' {
			lower[i] += 'a' - 'A'
		}
	}
	return set[string(lower[:len(s)])]
}

func (w word) first() rune {
	c, _ := utf8.DecodeRuneInString(string(w))
	return c
}

func (w word) capitalised() bool { return unicode.IsUpper(w.first()) }

// year returns the year that the word is, as in "(2001a).", or zero.
func (w word) year() int {
	s := w.bare()
	if len(s) == 5 && 'a' <= s[4] && s[4] <= 'r' {
		s = s[:4]
	}
	if len(s) != 4 || !isNumber(s) || s < "1450" || s > "2099" {
		return 0
	}
	return int(s[0]-'0')*1000 + int(s[1]-'0')*100 + int(s[2]-'0')*10 + int(s[3]-'0')
}

func leadingDigits(s string) int {
	n := 0
	for n < len(s) && '0' <= s[n] && s[n] <= '9' {
		n++
	}
	return n
}

func isNumber(s string) bool { return s != "" && leadingDigits(s) == len(s) }

func hasDigit(s string) bool {
	for i := range len(s) {
		if '0' <= s[i] && s[i] <= '9' {
			return true
		}
	}
	return false
}

func isDash(c rune) bool { return c == '-' || '‐' <= c && c <= '―' || c == '−' }

func hasPrefixFold(s, prefix string) bool {
	return len(s) >= len(prefix) && strings.EqualFold(s[:len(prefix)], prefix)
}

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for w := range strings.FieldsSeq(words) {
		set[w] = true
	}
	return set
}

var (
	// A lead is a word that says what follows it: a link, a volume, an issue or a page.
	linkLeads = setOf(`doi url available online at from retrieved arxiv preprint e-print eprint e-prints pmid pubmed`)
	particles = setOf(`van von der den de del della di da das dos do du la le les ter ten te zu zur el al bin ben y i af op 't`)
	suffixes  = setOf(`jr sr ii iii 2nd 3rd`)
	editors   = setOf(`ed eds editor editors hrsg`)
	editions  = setOf(`ed edn edition aufl auflage éd`)
	// joiners are the small words within the name of a journal or an organisation.
	joiners = setOf(`of and the in on for & de für fur und der di`)
	months  = setOf(`january february march april may june july august september october november december
		jan feb mar apr jun jul aug sep sept oct nov dec`)
	volumeLeads = setOf(`vol volume bd v`)
	issueLeads  = setOf(`no number issue nr n`)
	pageLeads   = setOf(`pp p pages page`)

	// abbreviations end in a full stop that does not end a title.
	abbreviations = setOf(`vs v e.g i.e cf st dr mr mrs ms prof no nos spp sp subsp var inc al approx ca fig`)

	// venueWords are found in the names of journals, and hardly ever in those of people.
	venueWords = setOf(`j journal proc proceedings trans transactions conf conference symp symposium workshop int intl
		phys rev lett nucl math chem biol biochem mol am amer appl opt mech fluid high ann annu adv comput commun comm
		astron astrophys mod theor stat soc acad natl nat sci res eng med clin exp mater geom anal algebra eur mon class
		quantum quant grav prog rep rept suppl acta bull inf syst mach artif geophys cryst magn atmos neurosci immunol
		physiol psychol econ polym colloid cell differ diff funct pure reine angew inorg org catal comb combin sov
		ieee acm siam springer press university univ corr arxiv thesis`)
)
