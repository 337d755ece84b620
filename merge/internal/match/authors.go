package match

import (
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/markup"
)

// maxAuthors is how many names are compared. Sources cut long lists anyway.
const maxAuthors = 20

// A name is an author's, in whatever order it was written.
type name struct {
	parts  []string // folded; an initial is a part of one letter
	family string   // the part most likely to be the family name
}

func parseNames(list []string) []name {
	names := make([]name, 0, min(len(list), maxAuthors))
	for _, s := range list {
		// A source may have failed to split its list.
		for one := range strings.SplitSeq(strings.ReplaceAll(s, " & ", " and "), " and ") {
			if len(names) == maxAuthors {
				return names
			}
			if n := parseName(one); n.family != "" {
				names = append(names, n)
			}
		}
	}
	return names
}

func parseName(s string) name {
	n := name{parts: make([]string, 0, 3)}
	if strings.HasSuffix(s, ";") { // it may end an entity
		s = markup.Plain(s)
	}
	s = strings.Trim(s, " ,.;")
	for part := range strings.SplitSeq(splitInitials(s), ",") {
		// The family name is the last long word before the first comma.
		hasFamily := n.family != ""
		for word := range strings.SplitSeq(fold(part), " ") {
			if isLetter(word) {
				n.parts = append(n.parts, word)
				continue
			}
			if institutionWords[word] {
				return name{}
			}
			if word == "" || notNames[word] || isNumber(word) {
				continue
			}
			n.parts = append(n.parts, word)
			if !hasFamily {
				n.family = word
			}
		}
	}
	return n
}

// splitInitials turns "Smith JK" into "Smith,J K": a few capitals after a word that is not in
// capitals are initials.
func splitInitials(s string) string {
	at := strings.LastIndexByte(s, ' ')
	if at <= 0 {
		return s
	}
	family, last := s[:at], s[at+1:]
	if last == "" || len(last) > 3 || last[len(last)-1] > 'Z' || !isUpper(last) || isUpper(family) || last == "II" || last == "III" {
		return s
	}
	return family + "," + strings.Join(strings.Split(last, ""), " ")
}

func isUpper(s string) bool { return strings.ToUpper(s) == s && strings.ToLower(s) != s }

var notNames = set("al and anon anonymous by dr ed editor editors eds et ii iii jr others prof sr the unknown")

// institutionWords mark an affiliation, a sponsor or other text of a title page that
// was taken for an author.
var institutionWords = set(`association center centre college committee corp corporate corporation department dept
	inc institut institute laboratories laboratory labs ltd society univ universitat universitaet university
	abstract anthology author authors copyright dipartimento edition introduction proceedings report science sciences`)

// sameName reports whether two names can be one person's: the family name of one
// is in the other, and the initials of the rest do not contradict.
func sameName(a, b *name) bool { return hasFamilyOf(a, b) || hasFamilyOf(b, a) }

func hasFamilyOf(a, b *name) bool {
	at := slices.IndexFunc(a.parts, func(part string) bool { return sameFamily(part, b.family) })
	if at < 0 {
		// "Le Quintrec" against "Lequintrec", and initials run into the name.
		return len(b.family) >= 6 && strings.HasSuffix(b.family, a.family) && len(a.family) >= 5
	}
	// Few share a long family name, so it outweighs a nickname or garbled initials.
	x, y := initials(a.parts, a.parts[at]), initials(b.parts, b.family)
	return x == 0 || y == 0 || x&y != 0 || len(b.family) >= 6 && a.parts[at] == a.family
}

func sameFamily(s, t string) bool {
	if s == t {
		return true
	}
	if len(s) > len(t) {
		s, t = t, s
	}
	edits := 1
	if len(t) >= 7 {
		edits = 2
	}
	// Short names one letter apart are different names: Wang, Yang, Tang.
	longEnough := len(s) >= 6 || len(s) >= 4 && len(t) >= 5 && s[0] == t[0]
	return longEnough && editsWithin(s, t, edits) || len(s) >= 3 && lostLigatures(s, t)
}

// initials returns the set of first letters of all parts but one.
func initials(parts []string, except string) (letters uint64) {
	for _, part := range parts {
		if part == except {
			continue
		}
		letters |= 1 << (part[0] % 64)
		if len(part) <= 3 || !strings.ContainsAny(part, "aeiouy") { // perhaps initials run together
			letters |= 1 << (part[len(part)-1] % 64)
		}
	}
	return letters
}

// hasName reports whether a word is part of an author's name, or ends in a family name as
// "andjsmith" does.
func (p *Profile) hasName(word string) bool {
	return len(word) > 1 && slices.ContainsFunc(p.authors, func(n name) bool {
		return slices.Contains(n.parts, word) || sameFamily(n.family, word) || len(n.family) >= 5 && strings.HasSuffix(word, n.family)
	})
}

// sharedAuthors returns how many authors of a are among those of b. An extractor
// may have left a name in the title, where it counts too.
func sharedAuthors(a, b *Profile) (shared int) {
	var taken [maxAuthors]bool
	take := func(n *name) bool {
		for j := range b.authors {
			if !taken[j] && sameName(n, &b.authors[j]) {
				taken[j] = true
				return true
			}
		}
		return false
	}
	inTitle := func(family string) bool {
		return len(family) > 3 && slices.Contains(b.title.words, family) && !slices.Contains(a.title.words, family)
	}
	for i := range a.authors {
		if take(&a.authors[i]) || inTitle(a.authors[i].family) {
			shared++
		}
	}
	return shared
}

// countAlikeNames returns how many authors have a word in their name that starts or ends a word
// of a name in the other list. Extraction cuts names at accents and glues initials to them.
func countAlikeNames(a, b *Profile) int {
	count := func(names, others []name) (n int) {
		for _, x := range names {
			if slices.ContainsFunc(others, func(y name) bool { return x.isAlike(&y) || y.isAlike(&x) }) {
				n++
			}
		}
		return n
	}
	return min(count(a.authors, b.authors), count(b.authors, a.authors))
}

// isAlike reports whether a word of n is part of the other's family name, or has it as a part.
func (n *name) isAlike(other *name) bool {
	return slices.ContainsFunc(n.parts, func(part string) bool {
		short, long := part, other.family
		if len(short) > len(long) {
			short, long = long, short
		}
		// Many people are called Wang or Chen.
		return len(short) >= 4 && len(long) >= 5 && (strings.HasPrefix(long, short) || strings.HasSuffix(long, short))
	})
}

// mayBeSwapped reports whether most authors of one record may be the other's with
// the given name taken for the family name, as "S Arnaud" for "A Sahuguet".
func mayBeSwapped(a, b *Profile) bool {
	hasInitialOf := func(x, y *name) bool { return initials(x.parts, x.family)>>(y.family[0]%64)&1 != 0 }
	n, swapped := min(len(a.authors), len(b.authors)), 0
	for i := range n {
		x, y := &a.authors[i], &b.authors[i]
		if hasInitialOf(x, y) && hasInitialOf(y, x) {
			swapped++
		}
	}
	return 2*swapped >= n
}
