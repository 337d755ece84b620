package list

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/text"
)

// typesetting undoes ligatures and special spaces, and drops the marks that PDF viewers leave
// where they have joined a hyphenated word.
var typesetting = strings.NewReplacer(
	"ﬀ", "ff", "ﬁ", "fi", "ﬂ", "fl", "ﬃ", "ffi", "ﬄ", "ffl", "ﬅ", "st", "ﬆ", "st", "‐", "-", "‑", "-",
	"\u00a0", " ", "\ufeff", "", "\ufffe", "", text.Placeholder(2), "",
)

// looseAccent matches an accent that a PDF has as a character of its own, with its letter
// unless the viewer has parted them.
var looseAccent = lazy.Pattern(` [¨´ˆˇ˘˙˚˜˝¯¸](?: |$)| ?[¨´ˆˇ˘˙˚˜˝¯] ?\pL|\pL ?¸|¸\pL`)

var combining = map[rune]rune{
	'¨': 0x308, '´': 0x301, 'ˆ': 0x302, 'ˇ': 0x30C, '˘': 0x306, '˙': 0x307, '˚': 0x30A, '˜': 0x303, '˝': 0x30B, '¯': 0x304, '¸': 0x327,
}

// Accent returns the combining form of an accent that stands alone, or zero for any other character.
func Accent(c rune) rune { return combining[c] }

// Mend returns a line of text that was taken from a PDF as it was written.
func Mend(line string) string {
	if utf8.RuneCountInString(line) == len(line) {
		return line
	}
	line = typesetting.Replace(line)
	if strings.HasSuffix(strings.TrimSpace(line), "\u00ad") {
		line = strings.TrimSuffix(strings.TrimSpace(line), "\u00ad") + "-"
	}
	return looseAccent().ReplaceAllStringFunc(line, func(pair string) string {
		var base, accent rune
		for _, c := range pair {
			if mark, isAccent := combining[c]; isAccent {
				accent = mark
			} else if c != ' ' {
				base = c
			}
		}
		switch base {
		case 0:
			return " "
		case 'ı':
			base = 'i'
		}
		whole := norm.NFC.String(string([]rune{base, accent}))
		if pair[0] == ' ' && unicode.IsUpper(base) {
			return " " + whole
		}
		return whole
	})
}

// A joiner puts wrapped lines together. It decides which hyphens at their ends belong to the
// words, by how the rest of the text spells them.
type joiner struct {
	words      map[string]bool // in lower case, compounds whole
	hyphenates bool            // the text breaks words at the ends of lines
}

func newJoiner(all []Line) *joiner {
	const fewestBreaks = 2
	j := &joiner{words: map[string]bool{}}
	breaks := 0
	for i := 1; i < len(all); i++ {
		first, _ := utf8.DecodeRuneInString(all[i].Text)
		if strings.HasSuffix(all[i-1].Text, "-") && unicode.IsLower(first) {
			breaks++
		}
	}
	j.hyphenates = breaks >= fewestBreaks
	if breaks == 0 {
		return j
	}
	broken := false
	for _, line := range all {
		words := wordsOf(line.Text)
		if broken && len(words) > 0 {
			words = words[1:]
		}
		broken = strings.HasSuffix(line.Text, "-")
		for _, word := range words {
			j.words[word] = true
		}
	}
	return j
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(c rune) bool { return c != '-' && !unicode.IsLetter(c) })
}

func (j *joiner) items(groups [][]Line) []Item {
	items := make([]Item, len(groups))
	for i, group := range groups {
		items[i] = Item{group[0].Number, withoutOddLabel(j.join(withoutAbstract(group)))}
	}
	return items
}

// Join returns wrapped lines as one. all is the text that they are part of.
func Join(lines, all []Line) string { return newJoiner(all).join(lines) }

// plainJoin is join for a quick look at some lines.
func plainJoin(group []Line) string { return (&joiner{hyphenates: true}).join(group) }

// brokenLink matches a last word that is the start of a link or an identifier.
var brokenLink = lazy.Pattern(`(?i)(?:^https?:|^www\.|^doi:.|^10\.(?:\d{4,}/|$)|^\[?arxiv:.|^\[?[a-z]+-[a-z]{2,3}/$)`)

// afterLink matches a first word that is no part of a link on the line before.
var afterLink = lazy.Pattern(`^(?i:url|doi|https?:|arxiv|accessed|retrieved|visited|pmid)|^[(\[]|^\p{Lu}\pL*[,.:]?$`)

func (j *joiner) join(group []Line) string {
	const longestWord = 300
	var joined []byte
	for _, line := range group {
		tail := joined[max(0, len(joined)-longestWord):]
		last := string(tail[bytes.LastIndexByte(tail, ' ')+1:])
		next, _, _ := strings.Cut(line.Text, " ")
		end, _ := utf8.DecodeLastRuneInString(last)
		switch {
		case last == "", unicode.Is(unicode.Han, end):
		case strings.ContainsRune("/.:_-=?", end) && brokenLink().MatchString(last) && (end == '-' || !afterLink().MatchString(next)):
		case end == '-' && j.isOneWord(last, next):
			joined = joined[:len(joined)-1]
		case end != '-' && end != '–', last == string(end):
			joined = append(joined, ' ')
		}
		joined = append(joined, line.Text...)
	}
	return string(joined)
}

// isOneWord reports whether the hyphen between two words was put there only to end a line.
func (j *joiner) isOneWord(last, next string) bool {
	end, _ := utf8.DecodeLastRuneInString(strings.TrimSuffix(last, "-"))
	first, _ := utf8.DecodeRuneInString(next)
	if !unicode.IsLetter(end) || !unicode.IsLetter(first) || strings.Contains(next, "/") {
		return false
	}
	heads := wordsOf(last)
	head, tail := strings.TrimSuffix(heads[len(heads)-1], "-"), wordsOf(next)[0]
	switch {
	case j.words[head+tail]:
		return true
	case j.words[head+"-"+tail], unicode.IsUpper(first):
		return false
	}
	const shortestWord = 4 // shorter ones are syllables too: "in-formation"
	isCompound := len(head) >= shortestWord && j.words[head] && j.words[tail]
	return j.hyphenates && !isCompound
}
