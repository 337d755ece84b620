package find

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
	"github.com/citewalk/citewalk/merge/match"
)

// No parser knows every style of reference. So the corpus is asked too: if a reference holds
// a paper's first author, and then that paper's whole title, the title shows where to cut it.

// A token is a word of a reference as it is written, and its letters and digits, folded.
type token struct{ written, letters string }

var link = regexp.MustCompile(`://|\b10\.\d{4,}/`)

// wideMarks rewrites the punctuation of Chinese and Japanese, which has no space beside it.
var wideMarks = strings.NewReplacer("《", " “", "》", "” ", "「", " “", "」", "” ", "，", ", ", "、", ", ", "：", ": ", "。", ". ")

// tokensOf leaves out links and DOIs, whose words and numbers say nothing.
func tokensOf(text string) []token {
	var tokens []token
	for written := range strings.FieldsSeq(wideMarks.Replace(markup.Plain(text))) {
		if !link.MatchString(written) {
			tokens = append(tokens, token{written, lettersOf(written)})
		}
	}
	return tokens
}

// lettersOf leaves out spaces too, so that it does not matter how a line was broken.
func lettersOf(text string) string { return strings.ReplaceAll(words.Fold(text), " ", "") }

// cutAround returns the reference as it reads if it cites work, or nil if it cannot.
// parsed is what the parser made of it.
func cutAround(tokens []token, parsed, work *record.Record) *record.Record {
	const fewestWords = 2
	if len(tokens) == 0 {
		return nil
	}
	title := markup.Plain(work.Title)
	from, to := span(tokens, lettersOf(title))
	if to == from {
		return cutByPlace(tokens, work)
	}
	named := namedIn(tokens[:from], work)
	if to-from < fewestWords || named == nil || !leadsToTitle(tokens[:from], named) {
		return nil
	}
	if !endsTitle(tokens[to-1], tokens[to:]) && !holdsPlace(tokens[to:], work) {
		return nil
	}
	// A dummy author and title let the parser read the rest as details of publication.
	cut := ingest.ParseCitation("A. Name, “Title,” " + written(tokens[to:]))
	cut.Title = title
	cut.Text = ""
	cut.Authors = named
	for _, t := range tokens[:from] {
		start := t.letters[:min(len(t.letters), len("2001"))] // a letter may follow: "2001a"
		if year, err := strconv.Atoi(start); err == nil && year > 1000 {
			cut.Year = year
		}
	}
	cut.Type, cut.DOIs, cut.ArXiv = parsed.Type, parsed.DOIs, parsed.ArXiv
	return cut
}

// namedIn returns those of a work's authors whose family names are among the tokens, or nil
// if the first author's is not.
func namedIn(tokens []token, work *record.Record) []string {
	isAbsent := func(name string) bool { return indexOfName(tokens, name) < 0 }
	if len(work.Authors) == 0 || isAbsent(work.Authors[0]) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(work.Authors), isAbsent)
}

// span returns the first run of tokens that spells letters, or an empty one.
func span(tokens []token, letters string) (from, to int) {
	for from, first := range tokens {
		rest := letters
		for to := from; to < len(tokens) && first.letters != ""; to++ {
			var fits bool
			rest, fits = strings.CutPrefix(rest, tokens[to].letters)
			if !fits {
				break
			}
			if rest == "" {
				return from, to + 1
			}
		}
	}
	return 0, 0
}

// leadsToTitle reports whether the tokens hold only names and a date after the last of the authors.
// Otherwise the title that follows is the end of a longer one, or that of the book it is in.
func leadsToTitle(before []token, authors []string) bool {
	at := 0
	for _, name := range authors {
		at = max(at, indexOfName(before, name))
	}
	const longestParticle = len("della")
	lowerCase := 0
	for _, t := range before[at+1:] {
		switch {
		case t.letters == "in":
			return false
		case t.letters == "" || slices.Contains([]string{"and", "et", "al"}, t.letters) || !isLowerCase(t):
		case len(t.letters) > longestParticle || words.IsStop(t.letters):
			return false
		default:
			lowerCase++
		}
	}
	last := before[len(before)-1]
	endsInInitials := len(last.letters) <= 2
	isSetOff := at == len(before)-1 || strings.ContainsAny(last.written, ".,:)0123456789") || endsInInitials
	mostlyCapitalized := 3*lowerCase <= len(before)-at
	return isSetOff && mostlyCapitalized
}

func indexOfName(tokens []token, name string) int {
	family := match.ParsePerson(name).Family
	return slices.IndexFunc(tokens, func(t token) bool {
		return family != "" && slices.Contains(strings.Fields(words.Fold(t.written)), family)
	})
}

// endsTitle reports whether a title ends with the token last, and is not the start of a longer one.
func endsTitle(last token, after []token) bool {
	if len(after) == 0 {
		return true
	}
	next := after[0]
	closesQuote := strings.TrimRight(last.written, `”"’'»`) != last.written || strings.ContainsAny(last.written[1:], `”"»`)
	switch {
	case closesQuote:
		return true
	case numbersPart(next) || strings.HasSuffix(last.written, ":"):
		return false
	case strings.HasSuffix(last.written, "."):
		return true
	case strings.HasSuffix(last.written, ",") && (next.letters == "in" || isLowerCase(last) && !isLowerCase(next)):
		return true
	}
	// With any other mark or none, the rest must be details of publication and nothing else.
	return ingest.ParseCitation("A. Name, "+written(after)).Title == ""
}

// numbersPart reports whether a token starts the number of a part in a series: "Part", "II" or "2".
func numbersPart(t token) bool {
	isRoman := t.letters != "" && strings.Trim(t.letters, "iv") == ""
	isDigit := len(t.letters) == 1 && unicode.IsDigit(rune(t.letters[0]))
	return t.letters == "part" || isRoman || isDigit
}

func isLowerCase(t token) bool { return unicode.IsLower([]rune(t.written)[0]) }

func written(tokens []token) string {
	var text strings.Builder
	for _, t := range tokens {
		text.WriteString(t.written + " ")
	}
	return text.String()
}
