package marker

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
)

var (
	// years matches those of one mention: "2003", "2003a,b" or "2003, 2005".
	years        = lazy.Pattern(year + `(?:[a-z]\b(?:, ?[a-z]\b)*)?(?:[,;/] ?` + year + `(?:[a-z]\b(?:, ?[a-z]\b)*)?)*`)
	yearOrLetter = lazy.Pattern(`(` + year + `)([a-z]\b)?|\b([a-z])\b`)
	// runsOn matches what follows a number that is no year of publication.
	runsOn = lazy.Pattern(`^(?:[\pL\d%]|[-–.]\d)`)

	// These match the notes between the brackets and the citations, and between two citations.
	opening = lazy.Pattern(`[(\[](?i:(?:see|also|e\. ?g\.|i\. ?e\.|cf\.|for example|for instance),? )*$`)
	closing = lazy.Pattern(`^(?:` + pages + `)?(?:,? (?:inter alia|among others|i\.a\.))?[)\]]`)
	between = lazy.Pattern(`^(?:` + pages + `)? ?[;,] ?(?:(?:see|also|and|e\.g\.|cf\.),? )*$`)

	// surname matches a word that may be one: no acronym, month or part of a paper.
	surname   = lazy.Pattern(`^\pL*['’]?\p{Lu}\p{Ll}[\pL\pM'’-]*$`)
	noSurname = lazy.Pattern(`^(?:January|February|March|April|May|June|July|August|September|October|November|December|` +
		`Spring|Summer|Autumn|Fall|Winter|In|Since|From|Until|Before|After|The|Act|Version|Workshop|Conference|Task)$`)
)

const pages = `(?:[,:] ?(?:` + locator + `|\d)[^;()\[\]]{0,25})`

// find returns the markers that name authors and years. Citations that share brackets are one marker.
func (x nameIndex) find(text string, _ int) (markers []record.Marker) {
	for _, at := range years().FindAllStringIndex(text, -1) {
		if runsOn().MatchString(text[at[1]:]) {
			continue
		}
		// In "2003a, p. 4", the last letter is a page's.
		at[1] = at[0] + len(strings.TrimSuffix(text[at[0]:at[1]], ", p"))
		m, ok := x.citation(text, at[0], at[1])
		last := len(markers) - 1
		switch {
		case !ok, last >= 0 && m.Start < markers[last].End:
		case last >= 0 && isBracketed(text, m.Start) && between().MatchString(text[markers[last].End:m.Start]):
			markers[last].End = m.End
			markers[last].Works = append(markers[last].Works, m.Works...)
			markers[last].Unknown = append(markers[last].Unknown, m.Unknown...)
		default:
			markers = append(markers, m)
		}
	}
	for i := range markers {
		m := &markers[i]
		opened := opening().FindString(before(text, m.Start))
		closed := closing().FindString(text[m.End:])
		if opened != "" && closed != "" {
			m.Start -= len(opened)
			m.End += len(closed)
		}
	}
	return markers
}

// citation returns the marker whose years lie between two bytes of the text, if there is one.
func (x nameIndex) citation(text string, from, to int) (m record.Marker, ok bool) {
	names := mentionBefore(text, from)
	if len(names.words) == 0 {
		return m, false
	}
	// In "Koehn (2003)" the names are part of the sentence, and only the year has brackets.
	lead := text[names.words[len(names.words)-1].start:from]
	isNarrative := strings.ContainsAny(lead, "([")
	isBare := !isNarrative && !isBracketed(text, from)
	first, isCitation := names.guess(isNarrative || strings.Contains(lead, ","))

	m = record.Marker{Start: from, End: to}
	year := ""
	for _, part := range yearOrLetter().FindAllStringSubmatch(text[from:to], -1) {
		if part[1] != "" {
			year = part[1]
		}
		letter := part[2] + part[3]
		work, start := x.lookUp(names, year, letter)
		isSecondAuthor := names.words[start].afterAnd && start > first && !isNarrative
		switch {
		case work != nil && !isSecondAuthor:
			m.Works = append(m.Works, work)
			m.Start = min(m.Start, names.words[start].start)
		case names.others && isCitation, isCitation && !isBare:
			start := names.words[first].start
			m.Unknown = append(m.Unknown, strings.TrimRight(text[start:from], " ,([")+" "+year+letter)
			m.Start = min(m.Start, start)
		}
	}
	if isNarrative {
		m.End += len(closing().FindString(text[to:]))
	}
	return m, m.Start < from
}

// guess returns the word at which the names start, going by their form alone, and whether that
// is the form of a citation. One name is so only if it is set off from the year.
func (m mention) guess(isSetOff bool) (first int, isCitation bool) {
	isSurname := func(i int) bool {
		return i >= 0 && surname().MatchString(m.words[i].text) && !noSurname().MatchString(m.words[i].text)
	}
	last := len(m.words) - 1
	if m.words[last].afterAnd && isSurname(last-1) {
		return last - 1, isSurname(last)
	}
	endsLongerName := !m.words[last].isNew && isSurname(last-1) && m.words[last-1].start > 0 // "Penn Treebank (1993)"
	return last, isSurname(last) && (m.others || isSetOff && !endsLongerName)
}

// isBracketed reports whether a bracket is open at a byte of the text.
func isBracketed(text string, at int) bool {
	const longest = 1000
	depth := 0
	for i := at - 1; i >= max(0, at-longest) && depth >= 0; i-- {
		switch text[i] {
		case ')', ']':
			depth++
		case '(', '[':
			depth--
		}
	}
	return depth < 0
}
