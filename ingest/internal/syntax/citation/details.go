package citation

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/record"
)

// readDetails sets the venue, volume, issue, pages and year from the words that follow the title.
func readDetails(r *record.Record, words []word) {
	if at := slices.IndexFunc(words, func(w word) bool { return w.in(trailingNotes) }); at >= 0 {
		words = words[:at]
	}
	if startsEdition(words) {
		words = words[2:]
	}
	if len(words) > 0 && words[0].year() != 0 && words[0].punctuated() && r.Year == 0 {
		r.Year = words[0].year()
		words = words[1:]
	}
	// "vol. 68 of Mathematical Surveys" is how BibTeX's styles place a book in its series.
	if len(words) > 3 && words[0].in(volumeLeads) && words[2] == "of" {
		r.Type = record.Book
		r.Year = cmp.Or(r.Year, Year(join(words[3:])))
		return
	}
	within := len(words) > 0 && words[0].is("in")
	if within {
		words = afterEditors(words[1:])
	}
	n := venueLength(words, within)
	if n > 0 {
		r.Venue = strings.Trim(join(words[:n]), "(,;: ")
		if strings.Count(r.Venue, ".") == 1 {
			r.Venue = strings.TrimSuffix(r.Venue, ".")
		}
	}
	readNumbers(r, numbersIn(words[n:]), within)
	if r.Year == 0 {
		r.Year = Year(r.Venue)
	}
}

var trailingNotes = setOf(`accessed retrieved visited isbn issn epub pmcid erratum`)

// afterEditors returns the words after "A. Lee and B. Ray, editors,", or all if they start otherwise.
func afterEditors(words []word) []word {
	const maxWords = 40
	for i, w := range words {
		if i > 0 && w.in(editors) && !hasDigit(string(words[i-1])) && i+1 < len(words) && scanNames(words[:i], false).words > 0 {
			return words[i+1:]
		}
		if i > maxWords {
			break
		}
	}
	return words
}

// venueLength counts the words of the venue. That of a paper within a book or
// proceedings may hold numbers: "Proc. 7th WWW Conference".
func venueLength(words []word, within bool) int {
	for i, w := range words {
		followed := i+1 < len(words) && hasDigit(string(words[i+1]))
		switch {
		case followed && (w.in(volumeLeads) || w.in(pageLeads) || w.in(issueLeads) || w.in(months)):
			return i
		case hasDigit(string(w)) && !isOrdinal(w) && numberEndsVenue(words, i, within):
			return i
		case w.end() == ',' || w.end() == ';':
			return i + 1
		case within && w.end() == '.' && len(w) > len("Comput."): // too long for an abbreviation
			return i + 1
		}
	}
	return len(words)
}

// numberEndsVenue reports whether words[i], which has a digit, is past the name of the venue.
func numberEndsVenue(words []word, i int, within bool) bool {
	if i > 0 {
		return !within || words[i-1].punctuated()
	}
	isName := words[0].capitalised() && !words[0].punctuated() // such as "F1000Research"
	return !within && !isName
}

func isOrdinal(w word) bool {
	s := w.bare()
	s = s[leadingDigits(s):]
	return s == "th" || s == "st" || s == "nd" || s == "rd"
}

// A number is a numeric detail, and the word or mark that comes before it.
type number struct {
	text word
	lead word
	mark byte // '(' or ':' if that stands before it, else zero
}

func (n number) isRange() bool { return strings.ContainsFunc(string(n.text), isDash) }

// numbersIn takes "2001;12(3):45-67" and "12 (3), pp. 45 – 67" apart alike.
func numbersIn(words []word) []number {
	var (
		numbers []number
		lead    word
		mark    byte
		ranging bool // a dash has come after the last number
	)
	for _, w := range words {
		for s := string(w); s != ""; {
			end := strings.IndexAny(s, "()[],;:.")
			if end < 0 {
				end = len(s)
			}
			switch piece := word(s[:end]); {
			case end == 0:
				if s[0] == '(' || s[0] == ':' {
					mark = s[0]
				} else if s[0] == ';' && lead.in(months) { // in "2020 Jan;7(2)", 7 is no day
					lead = ""
				}
				end = 1
			case len(numbers) > 0 && lead == "" && strings.TrimFunc(string(piece), isDash) == "":
				ranging = true
			case !hasDigit(string(piece)) || isOrdinal(piece):
				lead, ranging = piece, false
			case ranging && !numbers[len(numbers)-1].isRange():
				numbers[len(numbers)-1].text += "-" + piece
				ranging = false
			default:
				numbers = append(numbers, number{piece, lead, mark})
				lead, mark = "", 0
			}
			s = s[end:]
		}
	}
	return numbers
}

func readNumbers(r *record.Record, numbers []number, within bool) {
	if at := yearAmong(numbers); at >= 0 && (r.Year == 0 || r.Year == numbers[at].text.year()) {
		r.Year = numbers[at].text.year()
		numbers = slices.Delete(numbers, at, at+1)
	}
	for i, n := range numbers {
		text := string(n.text)
		switch {
		case n.lead.in(months) && len(text) <= len("10–12") && n.mark != ':':
		case n.lead.in(volumeLeads):
			r.Volume = text
		case n.lead.in(issueLeads):
			r.Issue = text
		case n.lead.in(pageLeads):
			r.Pages = Pages(text)
		case r.Pages != "":
		case n.mark == '(' && r.Volume != "" && r.Issue == "":
			r.Issue = text
		case n.isRange() || r.Volume != "" && (n.mark == ':' || i+1 == len(numbers) || !numbers[i+1].isRange()):
			r.Pages = Pages(text)
		case r.Volume != "":
			r.Issue = text
		case !within && n.lead == "" && r.Venue != "":
			r.Volume = text
		}
	}
	// "Nucl. Phys. B123" is volume 123 of series B.
	if v := r.Volume; len(v) > 1 && unicode.IsUpper(rune(v[0])) && isNumber(v[1:]) && r.Venue != "" {
		r.Venue, r.Volume = r.Venue+" "+v[:1], v[1:]
	}
}

// yearAmong returns the index of the year, or -1. Pages and volumes can look
// like years, so one in brackets or after a month wins, then the first if it
// leads the details, then the last.
func yearAmong(numbers []number) int {
	best := -1
	for i, n := range numbers {
		switch {
		case n.text.year() == 0 || n.lead.in(pageLeads) || n.lead.in(volumeLeads):
		case n.mark == '(' || n.lead.in(months):
			return i
		case best != 0 && (best < 0 || n.mark != ':'):
			best = i
		}
	}
	return best
}
