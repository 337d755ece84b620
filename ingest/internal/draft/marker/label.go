package marker

import (
	"slices"
	"sort"
	"strconv"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
)

// A labelIndex finds entries by their labels.
type labelIndex struct {
	entries    map[string][]Entry // by the label's key, in order
	arePrinted bool               // they are not just places in the list
	highest    int                // of the numbers
	hasLetters bool               // most labels are no numbers
}

// key returns the letters and digits of a label or a name.
func key(text string) string { return strings.ReplaceAll(words.Fold(text), " ", "") }

func indexLabels(entries []Entry) *labelIndex {
	x := &labelIndex{entries: map[string][]Entry{}}
	x.arePrinted = slices.ContainsFunc(entries, func(e Entry) bool { return key(e.Label) != "" })
	lettered := 0
	for i, e := range entries {
		label := key(e.Label)
		if !x.arePrinted {
			label = strconv.Itoa(i + 1)
		}
		if label == "" {
			continue
		}
		x.entries[label] = append(x.entries[label], e)
		number, err := strconv.Atoi(label)
		if err != nil {
			lettered++
		}
		x.highest = max(x.highest, number)
	}
	x.hasLetters = 2*lettered > len(entries)
	return x
}

// cite adds to m the works that a label means in a sentence.
func (x *labelIndex) cite(m *record.Marker, label string, sentence int) {
	entries := x.entries[key(label)]
	if len(entries) == 0 {
		m.Unknown = append(m.Unknown, label)
		return
	}
	next := sort.Search(len(entries)-1, func(i int) bool { return entries[i].After > sentence })
	m.Works = append(m.Works, entries[next].Works...)
}

// locator is the pattern of a place within a cited work: "p. 4", "Theorem 2.1".
const locator = `(?:pp?\b|§|(?i:page|ch|sec|app|eq|fig|tab|th|lem|prop|cor|def|rem|ex|vol|part|and ref))`

var (
	// squareBrackets also matches a range of two, as in "[3]–[5]".
	squareBrackets = lazy.Pattern(`[\[［]([^\[\]［］]{1,300})[\]］](?: ?[-–—] ?\[(\d{1,4})\])?`)
	roundBrackets  = lazy.Pattern(`\((?:(?:see|e\.g\.|[Rr]efs?\.),? )*(\d[\d ,;–—−-]{0,200})\)`)
	// raisedNumbers also matches "ref. 3", which these styles write where a raised number would mislead.
	raisedNumbers = lazy.Pattern(`[⁰¹²³⁴-⁹]+(?: ?[,⁻] ?[⁰¹²³⁴-⁹]+)*|\b[Rr]efs?\.? ?\d+(?:(?:[–-]|, ?|,? and )\d+)*`)

	numberOrRange = lazy.Pattern(`^(\d{1,4})[a-z]?(?: ?[-–—−]+ ?(\d{1,4}))?$`)
	separator     = lazy.Pattern(` ?[,;，] ?(?:and )?| and `)
	labelNotes    = lazy.Pattern(`^(?:(?:see|also|e\.g\.|cf\.|[Rr]efs?\.),? ?)+|[,:] ?` + locator + `[\pL.]* ?(?:[\dIVX]|[A-Z]\b|therein).*`)
	// letteredLabel matches the labels that BibTeX's alpha styles make.
	letteredLabel = lazy.Pattern(`^\p{Lu}\pL{0,7} ?\+? ?\d\d[a-z]?$`)

	// beforeMaths matches what comes before an interval or an index.
	beforeMaths = lazy.Pattern(`(?:[∈∉=×⊂⊆→] ?|\b(?:interval|range)(?: of)? |(?:^|[ (])\pL)$`)
	// beforeOwnNumber matches what comes before the number of an equation or an example, or an argument.
	beforeOwnNumber = lazy.Pattern(`(?i)(?:\b(?:eqn?s?\.?|equations?|formulae?|examples?|steps?|conditions?) ?|[\pL\d]|^|: )$`)
	// beforePower matches what comes before an exponent: a number, a variable or a unit.
	beforePower = lazy.Pattern(`(?:(?:^|[^\pL\d-])(?:\d{1,3}|\pL|[cmkµμn]m)|⁻|^)$`)
)

func (x *labelIndex) inSquareBrackets(text string, sentence int) (markers []record.Marker) {
	for _, at := range squareBrackets().FindAllStringSubmatchIndex(text, -1) {
		labels := text[at[2]:at[3]]
		if at[4] >= 0 {
			labels += "-" + text[at[4]:at[5]]
		}
		m, ok := x.read(labels, sentence)
		if ok && !beforeMaths().MatchString(before(text, at[0])) {
			m.Start, m.End = at[0], at[1]
			markers = append(markers, m)
		}
	}
	return markers
}

func (x *labelIndex) inRoundBrackets(text string, sentence int) (markers []record.Marker) {
	for _, at := range roundBrackets().FindAllStringSubmatchIndex(text, -1) {
		m, ok := x.read(text[at[2]:at[3]], sentence)
		if ok && len(m.Works) > 0 && !beforeOwnNumber().MatchString(before(text, at[0])) {
			m.Start, m.End = at[0], at[1]
			markers = append(markers, m)
		}
	}
	return markers
}

func (x *labelIndex) raised(text string, sentence int) (markers []record.Marker) {
	for _, at := range raisedNumbers().FindAllStringIndex(text, -1) {
		written := text[at[0]:at[1]]
		labels := lower.Replace(written)
		isPower := labels != written && beforePower().MatchString(before(text, at[0]))
		m, ok := x.read(strings.TrimLeft(labels, "Rrefs. "), sentence)
		if ok && !isPower {
			m.Start, m.End = at[0], at[1]
			markers = append(markers, m)
		}
	}
	return markers
}

// read returns what a list of labels cites, and whether it is such a list.
func (x *labelIndex) read(list string, sentence int) (m record.Marker, ok bool) {
	if x.hasLetters && x.entries[key(list)] != nil { // it may have commas: "[Pell et al., 1998]"
		x.cite(&m, list, sentence)
		return m, true
	}
	parts := separator().Split(strings.TrimSpace(labelNotes().ReplaceAllString(list, "")), -1)
	for i, part := range parts {
		labels := x.labelsIn(part, len(parts) == 1)
		if labels == nil || slices.Contains(parts[:i], part) { // only a vector repeats a number
			return m, false
		}
		for _, label := range labels {
			x.cite(&m, label, sentence)
		}
	}
	return m, true
}

// labelsIn returns the labels that one part of a marker stands for, or nil if it is none. A number
// far beyond the list is a quantity, unless it is all that the brackets hold.
func (x *labelIndex) labelsIn(part string, isAlone bool) (labels []string) {
	const slack, longestRange, lowestYear = 20, 200, 1000
	if x.entries[key(part)] != nil && strings.ContainsFunc(part, unicode.IsLetter) || x.hasLetters && letteredLabel().MatchString(part) {
		return []string{part}
	}
	numbers := numberOrRange().FindStringSubmatch(part)
	if numbers == nil || x.hasLetters {
		return nil
	}
	first, _ := strconv.Atoi(numbers[1])
	last := first
	if numbers[2] != "" {
		last, _ = strconv.Atoi(numbers[2])
	}
	mayBeUnknown := (isAlone && first == last || x.highest == 0) && last < lowestYear
	if part[0] == '0' || last-first > longestRange || last > x.highest+slack && !mayBeUnknown {
		return nil
	}
	for number := first; number <= last; number++ {
		labels = append(labels, strconv.Itoa(number))
	}
	return labels
}

var (
	raise = strings.NewReplacer("0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹",
		"-", "⁻", "–", "⁻", "−", "⁻")
	lower = strings.NewReplacer("⁰", "0", "¹", "1", "²", "2", "³", "3", "⁴", "4", "⁵", "5", "⁶", "6", "⁷", "7", "⁸", "8", "⁹", "9", "⁻", "-")
)

// Raise returns text that is set as a superscript, with its digits and dashes in their raised forms.
func Raise(text string) string { return raise.Replace(text) }
