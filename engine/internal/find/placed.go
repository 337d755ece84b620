package find

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
	"github.com/citewalk/citewalk/merge/match"
)

// Many styles print no title, and a parser cannot tell where their names end and their journal
// starts. So the corpus is asked: a reference cites a paper if it holds that paper's first
// author, venue, volume and page, and next to nothing else.

// A bag holds the folded words and the numbers of a reference that are not yet accounted for.
type bag struct{ words, numbers []string }

func bagOf(text string) bag {
	isNoDigit := func(c rune) bool { return !unicode.IsDigit(c) }
	isNoLetter := func(c rune) bool { return !unicode.IsLetter(c) }
	folded := words.Fold(text)
	return bag{strings.FieldsFunc(folded, isNoLetter), strings.FieldsFunc(folded, isNoDigit)}
}

// take removes the first item that fits from a list, and reports whether there was one.
func take(list *[]string, fits func(string) bool) bool {
	at := slices.IndexFunc(*list, fits)
	if at >= 0 {
		*list = slices.Delete(*list, at, at+1)
	}
	return at >= 0
}

// takeNumber takes the first number of a field, such as the first page of a range.
func (b *bag) takeNumber(field string) bool {
	numbers := bagOf(field).numbers
	return len(numbers) > 0 && take(&b.numbers, func(n string) bool { return n == numbers[0] })
}

// takeVenue takes the words of a venue, of which either side may abbreviate some. It reports
// whether there were two thirds of them.
func (b *bag) takeVenue(venue string) bool {
	all := slices.DeleteFunc(bagOf(venue).words, words.IsStop)
	taken := 0
	for _, word := range all {
		abbreviates := func(w string) bool { return len(w) > 1 && strings.HasPrefix(word, w) || strings.HasPrefix(w, word) }
		if take(&b.words, func(w string) bool { return w == word }) || take(&b.words, abbreviates) {
			taken++
		}
	}
	return taken > 0 && 3*taken >= 2*len(all)
}

// dropAfterVenue drops the words after the last two of a venue, such as a publisher and its town.
func (b *bag) dropAfterVenue(venue string) {
	all := bagOf(venue).words
	ending := all[max(0, len(all)-2):]
	for end := len(b.words); end >= len(ending); end-- {
		if slices.Equal(b.words[end-len(ending):end], ending) {
			b.words = b.words[:end]
			return
		}
	}
}

// rangeEnd matches the end of a range of pages, after the digit in group 1.
var rangeEnd = regexp.MustCompile(`(\d) ?[\p{Pd}−]+ ?\w+`)

// holdsPlace reports whether the tokens hold a work's year, unless they have none, its volume, and
// as their last other number its first page. An issue or a last page cannot pass for the page.
func holdsPlace(tokens []token, work *record.Record) bool {
	b := bagOf(rangeEnd.ReplaceAllString(written(tokens), "$1"))
	year := strconv.Itoa(work.Year)
	hasYear := slices.Contains(b.numbers, year)
	hasVolume := b.takeNumber(cmp.Or(work.Volume, year)) // proceedings go by their year
	others := slices.DeleteFunc(b.numbers, func(n string) bool { return n == year })
	if !hasVolume || len(others) == 0 {
		return false
	}
	last := bag{numbers: others[len(others)-1:]}
	isYear := func(n string) bool { return len(n) == len("2001") && n >= "1800" && n < "2100" }
	return last.takeNumber(work.Pages) && (hasYear || !slices.ContainsFunc(others[:len(others)-1], isYear))
}

// cutByPlace returns the reference as it reads if it cites work without a title, or nil if it cannot.
func cutByPlace(tokens []token, work *record.Record) *record.Record {
	named := namedIn(tokens, work)
	if named == nil || !holdsPlace(tokens, work) {
		return nil
	}
	b := bagOf(written(tokens))
	b.dropAfterVenue(work.Venue)
	for _, word := range bagOf(strings.Join(named, " ")).words {
		take(&b.words, func(w string) bool { return w == word })
	}
	if !b.takeVenue(work.Venue) {
		return nil
	}
	// Initials and words such as "vol" are short. More than a few others are the title of some work.
	const longestFiller, mostOthers = len("pages"), 2
	others := slices.DeleteFunc(b.words, func(w string) bool { return len(w) <= longestFiller })
	if len(others) > mostOthers {
		return nil
	}
	return &record.Record{Authors: named, Venue: work.Venue, Volume: work.Volume, Pages: work.Pages, Year: work.Year}
}

// samePlace returns papers that a reference may cite without a title: those that share the most
// with its first words, taken as names, and with any two of its numbers, taken as volume and page.
func (f *finder) samePlace() []int {
	const mostNumbers, mostNames = 8, 3
	b := bagOf(written(f.tokens))
	if len(b.numbers) < 2 {
		return nil
	}
	names := slices.DeleteFunc(b.words, func(w string) bool { return len(w) < 2 })
	named := record.Record{Authors: names[:min(len(names), mostNames)]}
	readings := []match.Profile{match.NewProfile(&named, 0), match.NewProfile(&record.Record{Authors: f.entry.Authors}, 0)}
	numbers := b.numbers[:min(len(b.numbers), mostNumbers)]
	for i, volume := range numbers {
		for _, page := range numbers[i+1:] {
			readings = append(readings, match.NewProfile(&record.Record{Volume: volume, Pages: page}, 0))
		}
	}
	return f.similarTo(readings)
}

// closest returns those of some equally good candidates of which the reference holds the most
// details. A paper that was printed twice, in proceedings and in a newsletter, differs in no more.
func (f *finder) closest(candidates []match.Candidate) []match.Candidate {
	held := map[int]int{}
	most := 0
	for _, c := range candidates {
		paper := f.papers[c.Work]
		b := bagOf(written(f.tokens))
		for _, isHeld := range []bool{b.takeVenue(paper.Venue), b.takeNumber(paper.Volume), b.takeNumber(paper.Pages), b.takeNumber(paper.Issue)} {
			if isHeld {
				held[c.Work]++
			}
		}
		most = max(most, held[c.Work])
	}
	return slices.DeleteFunc(candidates, func(c match.Candidate) bool { return held[c.Work] < most })
}
