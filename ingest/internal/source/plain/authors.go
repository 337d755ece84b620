package plain

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

var (
	conjunction = lazy.Pattern(`,?\s+(?:and|AND|&|&amp;)\s+`)
	// annotation matches the ids that OpenCitations and Scopus put after a name.
	annotation = lazy.Pattern(` (?:\[[a-z]+:[^\]]*\]|\(\d{6,}\))`)
	etAl       = lazy.Pattern(`(?i)(?:^|[ ,;]+)(?:et\.? al\.?|and others|\.\.\.|…)$`)
	// vancouverList matches PubMed's "Roy AB, van der Berg JPM, Day C Jr".
	vancouverList = lazy.Pattern(`^(?:[^,.]*\p{Ll} \p{Lu}{1,4}(?: Jr| Sr| \d[a-z]{2})?(?:, |\.?$))+$`)
)

// splitAuthors cuts a list of names that is one string. The names keep their spelling and order.
func splitAuthors(s string) []string {
	if names, ok := cutLiteral(s); ok {
		return names
	}
	s = strings.Join(strings.Fields(joinLines(s)), " ")
	s = strings.ReplaceAll(s, ",null;", ";") // how RefWorks writes a missing given name
	s = strings.TrimSuffix(s, ",null")
	if strings.ContainsAny(s, "[(") {
		s = annotation().ReplaceAllString(s, "")
	}
	if strings.Contains(s, "al") || strings.HasSuffix(s, "others") || strings.HasSuffix(s, "...") || strings.HasSuffix(s, "…") {
		s = etAl().ReplaceAllString(s, "")
	}
	names := splitList(s)
	// PubMed puts a semicolon between the persons and any group.
	if len(names) > 0 && isVancouver(names[0]) {
		return append(strings.Split(strings.TrimSuffix(names[0], "."), ", "), names[1:]...)
	}
	if len(names) != 1 {
		for i, name := range names {
			names[i] = strings.TrimPrefix(strings.TrimPrefix(name, "and "), "& ")
		}
		return names
	}

	groups := conjunction().Split(names[0], -1)
	if len(groups) > 1 && !slices.ContainsFunc(groups, func(g string) bool { return len(commaParts(g)) != 2 }) {
		return groups // BibTeX's "Family, Given and Family, Given"
	}
	names = nil
	for _, group := range groups {
		names = append(names, splitAtCommas(group)...)
	}
	return names
}

func isVancouver(s string) bool {
	first, _, several := strings.Cut(s, ", ")
	last, _ := utf8.DecodeLastRuneInString(first)
	return several && (unicode.IsUpper(last) || isSuffix(first[strings.LastIndexByte(first, ' ')+1:])) && vancouverList().MatchString(s)
}

var familyPrefixes = []string{"Mc", "Mac", "De", "Di", "La", "Van", "Fitz"}

// separateNames parts the names that Springer's tables run together: "Jan MüllerAna McDay".
func separateNames(s string) string {
	if strings.ContainsAny(s, ",;|") {
		return s
	}
	var out strings.Builder
	start := 0 // of the current word
	words := 1 // of the current name, so far
	previous := ' '
	for i, c := range s {
		switch {
		case c == ' ':
			start = i + 1
			words++
		case words > 1 && unicode.IsLower(previous) && unicode.IsUpper(c) && !slices.Contains(familyPrefixes, s[start:i]):
			out.WriteByte(';')
			start = i
			words = 1
		}
		out.WriteRune(c)
		previous = c
	}
	return out.String()
}

// joinLines leaves a line end as a separator only where the list has no other;
// otherwise the text was merely wrapped.
func joinLines(s string) string {
	lines := strings.Split(s, "\n")
	wrapped := strings.ContainsAny(s, ";|") || slices.ContainsFunc(lines, func(line string) bool {
		return len(lines) == 1 || conjunction().MatchString(" "+line+" ") || len(splitAtCommas(line)) > 1
	})
	if wrapped {
		return s
	}
	return strings.Join(lines, ";")
}

// commaParts cuts s at commas, except before a suffix such as Jr.
func commaParts(s string) []string {
	var parts []string
	for part := range strings.SplitSeq(s, ",") {
		part = strings.TrimSpace(part)
		switch {
		case part == "":
		case len(parts) > 0 && isSuffix(part) && !strings.HasSuffix(parts[len(parts)-1], part):
			parts[len(parts)-1] += ", " + part
		default:
			parts = append(parts, part)
		}
	}
	return parts
}

// splitAtCommas tells the commas between names from those inside "Family, Given".
func splitAtCommas(s string) []string {
	parts := commaParts(s)
	paired := len(parts)%2 == 0
	for i := 0; paired && i < len(parts); i += 2 {
		paired = isInverted(parts[i], parts[i+1])
	}
	var names []string
	for i := 0; i < len(parts); i++ {
		name := parts[i]
		if i+1 < len(parts) && (paired || onlyInitials(parts[i+1]) && !hasInitial(name)) {
			i++
			name += ", " + parts[i]
		}
		names = append(names, name)
	}
	return names
}

// isInverted reports whether family and given are one name rather than two.
func isInverted(family, given string) bool {
	family, _, _ = strings.Cut(family, ",")
	givenWords := strings.Fields(given)
	switch {
	case hasInitial(family):
		return false
	case len(givenWords) == 1, onlyInitials(given), strings.HasSuffix(given, ".") && isInitial(givenWords[len(givenWords)-1]):
		return true
	}
	return len(slices.DeleteFunc(strings.Fields(family), isParticle)) <= 1
}

func hasInitial(s string) bool {
	words := strings.Fields(s)
	return len(words) > 1 && slices.ContainsFunc(words, isInitial)
}

func onlyInitials(s string) bool {
	s, _, _ = strings.Cut(s, ",")
	return !slices.ContainsFunc(strings.Fields(s), func(word string) bool { return !isInitial(word) && !isSuffix(word) })
}

// isInitial accepts A, a., A.B., AB and J.-P.
func isInitial(word string) bool {
	for piece := range strings.FieldsFuncSeq(word, func(c rune) bool { return c == '.' || c == '-' }) {
		n := utf8.RuneCountInString(piece)
		isWord := n > 2 || n == 2 && strings.ContainsFunc(piece, unicode.IsLower)
		if isWord || strings.ToLower(piece) == strings.ToUpper(piece) { // or has no case
			return false
		}
	}
	return true
}

func isSuffix(word string) bool {
	return slices.Contains([]string{"jr", "sr", "ii", "iii", "iv", "2nd", "3rd"}, strings.ToLower(strings.TrimSuffix(word, ".")))
}

func isParticle(word string) bool {
	switch word {
	case "van", "Van", "von", "Von", "der", "den", "ter", "ten", "de", "De", "del", "della", "di", "da", "dos", "du", "la", "le", "Le":
		return true
	}
	return false
}
