package match

import (
	"slices"
	"strings"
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
	s = strings.Trim(s, " ,.;")
	// "Smith JK": capitals after a word that is not in capitals are initials.
	if at := strings.LastIndexByte(s, ' '); at > 0 && len(s)-at <= 4 && s[len(s)-1] <= 'Z' && isUpper(s[at+1:]) && !isUpper(s[:at]) && s[at+1:] != "II" && s[at+1:] != "III" {
		s = s[:at] + "," + strings.Join(strings.Split(s[at+1:], ""), " ")
	}
	for part := range strings.SplitSeq(s, ",") {
		known := n.family != ""
		for word := range strings.SplitSeq(fold(part), " ") {
			if len(word) == 1 && word[0] > '9' {
				n.parts = append(n.parts, word)
				continue
			}
			if institutionWords[word] {
				return name{}
			}
			if word == "" || notNames[word] || isNumber(word) {
				continue
			}
			if n.parts = append(n.parts, word); len(word) > 1 && !known {
				n.family = word
			}
		}
	}
	return n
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
func sameName(a, b *name) bool { return holds(a, b) || holds(b, a) }

func holds(a, b *name) bool {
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
	short, long := min(len(s), len(t)), max(len(s), len(t))
	// Short names one letter apart are different names: Wang, Yang, Tang.
	return short >= 4 && long >= 5 && (s[0] == t[0] || short >= 6) && editsWithin(s, t, 1+btoi(long >= 7)) ||
		short >= 3 && (lostLigatures(s, t) || lostLigatures(t, s))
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

// hasName reports whether a word is part of an author's name.
func (p *Profile) hasName(word string) bool {
	return len(word) > 1 && slices.ContainsFunc(p.authors, func(n name) bool {
		return slices.Contains(n.parts, word) || sameFamily(n.family, word)
	})
}

// sharedAuthors returns how many authors of a are among those of b. An extractor
// may have left a name in the title, where it counts too.
func sharedAuthors(a, b *Profile) (shared int) {
	var taken uint32
	for i := range a.authors {
		found := false
		for j := 0; j < len(b.authors) && !found; j++ {
			if found = taken>>j&1 == 0 && sameName(&a.authors[i], &b.authors[j]); found {
				taken |= 1 << j
			}
		}
		family := a.authors[i].family
		shared += btoi(found || len(family) > 3 && slices.Contains(b.title.words, family) && !slices.Contains(a.title.words, family))
	}
	return shared
}

// swappedNames reports whether most authors of one record may be the other's with
// the given name taken for the family name, as "S Arnaud" for "A Sahuguet".
func swappedNames(a, b *Profile) bool {
	starts := func(x, y *name) bool { return initials(x.parts, x.family)>>(y.family[0]%64)&1 != 0 }
	n, swapped := min(len(a.authors), len(b.authors)), 0
	for i := range n {
		x, y := &a.authors[i], &b.authors[i]
		swapped += btoi(starts(x, y) && starts(y, x))
	}
	return 2*swapped >= n
}

// hidesName reports whether a word ends in a family name, as "andjsmith" does.
func (p *Profile) hidesName(word string) bool {
	return slices.ContainsFunc(p.authors, func(n name) bool { return len(n.family) >= 5 && strings.HasSuffix(word, n.family) })
}
