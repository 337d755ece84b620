package match

import (
	_ "embed"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
)

// A venueName is a venue, and the well-known ones that it names.
type venueName struct {
	venue
	all   []string // its words, but for stop words, numbers and those that any venue may have
	known []int    // rows of venues.txt
	// isLonger says that it goes beyond the well-known names, as "International Conference on
	// Machine Learning and Applications" does. A place or a subtitle does not count.
	isLonger bool
	// mainWords is how many of all come before a place or a subtitle.
	mainWords int
	isJournal bool
}

//go:embed venues.txt
var venueTable string

// A knownName is one name of a well-known venue.
type knownName struct {
	row   int
	words []string
	venue venue
}

// knownNames has the names of venues.txt, by their first letter.
var knownNames = sync.OnceValue(func() map[byte][]knownName {
	names := map[byte][]knownName{}
	for row, line := range strings.Split(venueTable, "\n") {
		if line == "" || line[0] == '#' {
			continue
		}
		for name := range strings.SplitSeq(line, "|") {
			list := nameWords(name)
			names[list[0][0]] = append(names[list[0][0]], knownName{row, list, parseVenue(name, "")})
		}
	}
	return names
})

var (
	// emptyWords may be added to the name of any venue.
	emptyWords = set("acm annual cvf ieee joint pages pp proc proceedings usenix vol volume")
	// seriesWords name a series of books, which prints the proceedings of many meetings.
	seriesWords = set("ceur lecture lipics lnai lncs pmlr")
	// sideWords name what goes on beside a meeting, and has proceedings of its own.
	sideWords = set("abstracts adjunct companion ea findings workshop workshops")
)

// speltEdition matches the words of "Twenty-Eighth" that ordinal does not know.
var speltEdition = regexp.MustCompile(`^(?:eleventh|twelfth|\w+teenth|(?:twen|thir|for|fif|six)t(?:y|ieth))$`)

func isEmptyWord(word string) bool {
	mayBeEdition := strings.HasSuffix(word, "th") || strings.HasSuffix(word, "ty")
	return words.IsStop(word) || emptyWords[word] || isDigit(rune(word[0])) || ordinal(word) > 0 || mayBeEdition && speltEdition.MatchString(word)
}

func nameWords(name string) (list []string) {
	for word := range strings.FieldsSeq(fold(name)) {
		word = strings.TrimRight(word, "0123456789")
		if word != "" && !isEmptyWord(word) && len(list) < 2*maxVenueWords {
			list = append(list, word)
		}
	}
	return list
}

// nameVenue finds the well-known names in a record's venue. Of those that overlap the longest
// counts, so that "Transactions of the ACL" is not the ACL.
func nameVenue(r *record.Record) *venueName {
	v := &venueName{venue: parseVenue(r.Venue, r.Volume), all: nameWords(r.Venue)}
	v.words = slices.DeleteFunc(v.words, isEmptyWord)
	v.mainWords = len(nameWords(r.Venue[:strings.IndexAny(r.Venue+",", ",(:=[")]))
	v.isJournal = r.Type == record.Article || r.Volume != "" && r.Type == record.Unknown
	end := 0
	for from, word := range v.all {
		longest, rows := 0, []int(nil)
		for _, name := range knownNames()[word[0]] {
			switch n := len(name.words); {
			case n < longest || !name.starts(v.all[from:]):
			case n > longest:
				longest, rows = n, []int{name.row}
			default:
				rows = append(rows, name.row)
			}
		}
		if longest > 0 && from+longest > end {
			v.known, end = append(v.known, rows...), from+longest
		}
		isSponsor := strings.HasPrefix(word, "sig") && len(word) <= len("sigaccess") && word != "signal"
		if end <= from && from < v.mainWords && !isSponsor && slices.Contains(v.words, word) {
			v.isLonger = true
		}
	}
	return v
}

// starts reports whether some words start with the name. They may abbreviate it, unless it is an acronym.
func (n *knownName) starts(list []string) bool {
	if len(n.words) == 1 {
		return list[0] == n.words[0]
	}
	return len(list) >= len(n.words) && slices.EqualFunc(list[:len(n.words)], n.words, shortens)
}

func shortens(short, long string) bool {
	return strings.HasPrefix(long, short) || len(short) > 1 && abbreviates(short, long)
}

// saysNothing reports whether the name is missing, or only that of a publisher or a series.
func (v *venueName) saysNothing() bool {
	inSeries := slices.ContainsFunc(v.all, func(word string) bool { return seriesWords[word] })
	return len(v.known) == 0 && (len(v.words) == 0 || v.isPublisher || inSeries)
}

func (v *venueName) sharesKnown(other *venueName) bool {
	return slices.ContainsFunc(v.known, func(row int) bool { return slices.Contains(other.known, row) })
}

// isFormOf tells whether v may be another way to write the other's name.
func (v *venueName) isFormOf(other *venueName) agreement {
	switch {
	case v.saysNothing() || other.saysNothing():
		return unknown
	case v.series != 0 && other.series != 0 && v.series != other.series:
		return differ
	case v.sharesKnown(other):
		return agree
	case len(v.known) > 0 && len(other.known) > 0:
		return differ
	case v.spellsOut(other) || other.spellsOut(v):
		return agree
	case len(v.known)+len(other.known) > 0 && formsDiffer(v.form, other.form), v.isSisterOf(other), other.isSisterOf(v):
		return differ
	}
	return agreeIf(compareVenues(&v.venue, &other.venue) == agree)
}

// isSisterOf reports whether v is a journal whose name adds to another's short one, as "Nature
// Physics" does. A longer name may gain a word in another catalogue.
func (v *venueName) isSisterOf(short *venueName) bool {
	const shortName = 2
	if !v.isJournal || !short.isJournal || len(short.words) > shortName || v.form == record.Conference {
		return false
	}
	isOwn := func(word string) bool {
		alike := func(other string) bool { return shortens(word, other) || shortens(other, word) }
		return slices.Contains(v.words, word) && !publisherWords[word] && !slices.ContainsFunc(short.all, alike)
	}
	main := v.all[:min(v.mainWords, len(v.all))]
	return slices.ContainsFunc(main, isOwn) && !slices.ContainsFunc(short.words, func(word string) bool { return isAcronym(word, v.initials) })
}

// spellsOut reports whether v is a longer form of a short name: it has the words of that name's
// row in the table, or words whose beginnings make it up, as "Ubiquitous Computing" does UbiComp.
func (v *venueName) spellsOut(short *venueName) bool {
	if len(short.known) == 0 {
		word := short.words[0]
		isOneWord := slices.ContainsFunc(v.all, func(long string) bool { return strings.HasPrefix(long, word) })
		return len(short.words) <= 2 && !isOneWord && isBlend(word, v.all)
	}
	for _, names := range knownNames() {
		for _, name := range names {
			if !slices.Contains(short.known, name.row) {
				continue
			}
			isWhole := len(name.venue.words) > 1 && name.venue.wordsIn(&v.venue) == len(name.venue.words)
			if isWhole && len(v.words) <= len(name.venue.words) && !formsDiffer(v.form, name.venue.form) {
				return true
			}
		}
	}
	return false
}

// isBlend reports whether a word is made of the beginnings of some of the words of a list, in order.
func isBlend(word string, list []string) bool {
	made := make([]bool, len(word)+1) // made[n] says that its first n letters are
	made[0] = true
	for _, part := range list {
		for from := len(word) - 1; from >= 0; from-- {
			for n := 1; made[from] && n <= len(part) && strings.HasPrefix(word[from:], part[:n]); n++ {
				made[from+n] = true
			}
		}
	}
	return made[len(word)]
}

// mentions reports whether a text that was taken for a venue has the other's name among its words.
func (v *venueName) mentions(other *venueName) bool {
	if len(other.known) > 0 {
		return v.sharesKnown(other)
	}
	return len(other.words) > 0 && other.wordsIn(&v.venue) == len(other.words)
}

// A Venue is the name of a journal or a meeting, in the form in which it is compared.
type Venue struct{ name *venueName }

// NewVenue parses a name.
func NewVenue(name string) Venue { return Venue{nameVenue(&record.Record{Venue: name})} }

// IsMeeting reports whether the name says that it is a meeting's.
func (v Venue) IsMeeting() bool { return v.name.form == record.Conference }

// Is reports whether two names are beyond doubt of one venue, and not of a meeting and a workshop at it.
func (v Venue) Is(other Venue) bool {
	a, b := v.name, other.name
	if len(a.words) == 0 || len(b.words) == 0 || a.series != b.series || a.isSideEvent() != b.isSideEvent() {
		return false
	}
	if len(a.known)+len(b.known) > 0 && !a.isSideEvent() && !a.isLonger && !b.isLonger {
		return a.sharesKnown(b) && !formsDiffer(a.form, b.form)
	}
	alike := func(s, t string) bool { return shortens(s, t) || shortens(t, s) }
	return slices.EqualFunc(a.all, b.all, alike) && !formsDiffer(a.form, b.form)
}

func (v *venueName) isSideEvent() bool {
	return slices.ContainsFunc(v.all, func(word string) bool { return sideWords[word] })
}
