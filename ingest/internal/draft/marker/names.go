package marker

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
)

// A nameIndex finds works by a word of their first author's name, and a year.
type nameIndex map[nameAndYear][]*work

type nameAndYear struct{ name, year string }

// A work is a record, in the terms in which a marker names it.
type work struct {
	record  *record.Record
	family  string          // the last word of the first author's family name
	first   map[string]bool // all the words of that author's name
	words   map[string]bool // of all the names, and of the entry's text
	letter  string          // after its year: the "b" of "2003b"
	authors int
}

// year is the pattern of a year, or of what stands for one.
const year = `(?:1[5-9]\d\d|20\d\d|[Ii]n press|[Ff]orthcoming|to appear|n\. ?d\.)`

var yearAndLetter = lazy.Pattern(`(` + year + `)([a-z]\b)?`)

func indexNames(entries []Entry) nameIndex {
	const mostYears = 4 // in an entry's text, any of which may be the one that markers give
	x := nameIndex{}
	for _, e := range entries {
		for _, r := range e.Works {
			w := workOf(r)
			years := map[string]bool{strconv.Itoa(r.Year): true}
			for _, m := range yearAndLetter().FindAllStringSubmatch(r.Text, mostYears) {
				if r.Year == 0 || m[1] == strconv.Itoa(r.Year) || m[2] != "" || len(years) == 1 {
					years[key(m[1])] = true
				}
				if w.letter == "" {
					w.letter = m[2]
				}
			}
			for name := range w.first {
				for year := range years {
					x[nameAndYear{name, year}] = append(x[nameAndYear{name, year}], w)
				}
			}
		}
	}
	return x
}

func workOf(r *record.Record) *work {
	// An institution is often not read as an author, but the text opens with it.
	first := r.Text[:max(0, strings.IndexAny(r.Text, ".,("))]
	if len(r.Authors) > 0 {
		first = r.Authors[0]
	}
	family, _, _ := strings.Cut(first, ",")
	return &work{
		record:  r,
		family:  key(family[strings.LastIndexByte(family, ' ')+1:]),
		first:   keysOf(first),
		words:   keysOf(strings.Join(r.Authors, " ") + " " + r.Text),
		authors: len(r.Authors),
	}
}

func keysOf(text string) map[string]bool {
	keys := map[string]bool{}
	for _, word := range nameWord().FindAllString(text, -1) {
		keys[key(word)] = true
	}
	return keys
}

// A mention is the words before a year that may be names, as in "However, Och and Ney".
type mention struct {
	words  []mentioned
	others bool // "et al." follows
}

type mentioned struct {
	text, key string
	start     int
	afterAnd  bool
	isNew     bool // a comma or "and" parts it from the word before
}

var (
	nameWord = lazy.Pattern(`[\pL\pM]+(?:['’-][\pL\pM]+)*|&`)
	// afterNames matches all that may come between the last name and the year.
	afterNames = lazy.Pattern(`(,? (?:et\.? ?al\.?|and (?:colleagues|others|co-?workers)|u\. ?a\.))?(?:['’]s?)?,? ?[(\[]?(?:e\.g\.,? )?$`)
)

// mentionBefore returns the mention that ends at a byte of the text.
func mentionBefore(text string, at int) mention {
	const longest = 120
	from := max(0, at-longest)
	tail := afterNames().FindStringSubmatchIndex(text[from:at])
	m := mention{others: tail[2] >= 0}
	end := from + tail[0]
	for _, span := range slices.Backward(nameWord().FindAllStringIndex(text[from:end], -1)) {
		word := text[from+span[0] : from+span[1]]
		gap := text[from+span[1] : end]
		end = from + span[0]
		isLast := len(m.words) == 0
		if isLast && gap != "" || !isLast && gap != " " && gap != ", " {
			break
		}
		isAnd := slices.Contains([]string{"and", "&", "und", "et", "y", "e"}, word)
		if !isLast {
			next := &m.words[len(m.words)-1]
			next.afterAnd = next.afterAnd || isAnd
			next.isNew = next.afterAnd || gap == ", "
		}
		if !isAnd || isLast {
			m.words = append(m.words, mentioned{text: word, key: key(word), start: end})
		}
	}
	slices.Reverse(m.words)
	return m
}

func (w mentioned) isName() bool {
	return strings.ContainsFunc(w.text, func(c rune) bool { return unicode.IsLetter(c) && !unicode.IsLower(c) })
}

// lookUp returns the work that a mention and a year name, and the word at which its names start.
// Of the works whose entry has all the words from there on, the one with the most of them wins.
func (x nameIndex) lookUp(m mention, year, letter string) (found *record.Record, first int) {
	const mostNamesakes = 100
	for first, word := range m.words {
		if !word.isName() {
			continue
		}
		var best []*work
		highest := 0
		namesakes := x[nameAndYear{word.key, key(year)}]
		for _, w := range namesakes[:min(len(namesakes), mostNamesakes)] {
			fit := w.fit(mention{m.words[first:], m.others}, letter)
			if fit > highest {
				best, highest = nil, fit
			}
			if fit == highest && fit > 0 {
				best = append(best, w)
			}
		}
		if len(best) == 0 {
			continue
		}
		// Where the list prints no letters, they count the works in its order.
		w := best[0]
		if letter != "" && int(letter[0]-'a') < len(best) {
			w = best[letter[0]-'a']
		}
		for first > 0 && !m.words[first].isNew && w.first[m.words[first-1].key] { // "van der"
			first--
		}
		return w.record, first
	}
	return nil, 0
}

// fit says how well a mention and a year's letter suit a work. It is zero if they do not.
func (w *work) fit(m mention, letter string) int {
	people, hasFamily := 1, false
	for i, word := range m.words {
		if !w.words[word.key] {
			return 0
		}
		if i > 0 && word.isNew {
			people++
		}
		hasFamily = hasFamily || people == 1 && word.key == w.family
	}
	if letter != "" && w.letter != "" && letter != w.letter || !m.words[len(m.words)-1].isName() {
		return 0
	}
	fit := 1
	for _, agrees := range []bool{
		hasFamily,
		letter == w.letter,
		m.others && w.authors > people+1 || !m.others && w.authors == people,
		m.others == (w.authors > people),
	} {
		if agrees {
			fit++
		}
	}
	return fit
}
