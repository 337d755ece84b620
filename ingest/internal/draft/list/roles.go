package list

import (
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// A role is what a line of a typed text is there for.
type role uint8

const (
	inList     role = iota
	inText          // the writer's own words, which must never be taken for an entry
	passedOver      // a heading of a list, or the line that leads into it
)

// markdownHeading matches one, with its level in group 1 and its title in group 2. In a list it is a comment.
var markdownHeading = lazy.Pattern(`^ {0,3}(#{1,6})[ \t]+(\S.*?)(?: +\{[^{}]*\})?[ \t#]*$`)

// headingOf returns the title of a Markdown heading and its level, or else the line's text and zero.
func headingOf(l Line) (title string, level int) {
	if !l.Heading {
		return l.Text, 0
	}
	m := markdownHeading().FindStringSubmatch(l.Text)
	if m == nil {
		return l.Text, 0
	}
	return m[2], len(m[1])
}

func isListHeading(l Line) bool {
	title, _ := headingOf(l)
	return IsHeading(strings.Trim(title, "*_"))
}

func isAnyHeading(l Line) bool { return l.Heading || isListHeading(l) }

func startsAtOne(text string) bool {
	l, _ := readLabel(text)
	return l.number == 1
}

// The share of prose from which a text is taken for prose. It must be greater under a list's heading.
const proseShare, proseShareUnderHeading = 0.22, 0.5

// rolesOf returns the role of each line, and whether the text is a draft whose entries are just
// those under its headings for references.
func rolesOf(all []Line) (roles []role, isHeaded bool) {
	roles = make([]role, len(all))
	if len(all) > 0 && startsAtOne(all[0].Text) && isCitation(all[0].Text) && !slices.ContainsFunc(all, isAnyHeading) {
		return roles, false // the items of a numbered list may hold anything, as PubMed's hold abstracts
	}
	var others []int // the lines under no such heading
	firstHeading := -1
	for i := 0; i < len(all); i++ {
		section := listUnder(all, i)
		if section == nil {
			others = append(others, i)
			continue
		}
		if firstHeading < 0 {
			firstHeading = i
		}
		roles[i] = passedOver
		i += copy(roles[i+1:], section)
	}

	rest := make([]Line, len(others))
	for n, i := range others {
		rest[n] = all[i]
	}
	restRoles, works := sortOut(rest, proseShare)
	hasFront := len(others) > 0 && others[0] < firstHeading
	isHeaded = firstHeading >= 0 && (hasFront || slices.Contains(restRoles, inText)) && !isMostlyWorks(rest, works)
	for n, i := range others {
		roles[i] = restRoles[n]
		if isHeaded {
			roles[i] = inText
		}
	}
	return roles, isHeaded
}

// listUnder returns the roles of the lines in the section that starts at an index, or nil if that is no list.
func listUnder(all []Line, start int) []role {
	if !isListHeading(all[start]) {
		return nil
	}
	share := proseShareUnderHeading
	if strings.Contains(onlyLetters(all[start].Text), "literatur") { // which may as well be a review of it
		share = proseShare
	}
	roles, _ := sortOut(all[start+1:sectionEnd(all, start)], share)
	if !slices.Contains(roles, inList) {
		return nil
	}
	return roles
}

// isMostlyWorks reports whether so many lines are over half of those that are no headings.
func isMostlyWorks(all []Line, works int) bool {
	lines := 0
	for _, l := range all {
		if !l.Heading {
			lines++
		}
	}
	return 2*works > lines
}

// sectionEnd returns the index of the heading that ends the section which starts at an index.
func sectionEnd(all []Line, start int) int {
	_, level := headingOf(all[start])
	for i := start + 1; i < len(all); i++ {
		title, other := headingOf(all[i])
		isSubheading := level > 0 && other > level
		isLater := laterHeading().MatchString(title) && (other > 0 || isTitleLike(title) && strings.Count(title, " ") < 6)
		if other > 0 && !isSubheading || isLater || isListHeading(all[i]) {
			return i
		}
	}
	return len(all)
}

// IsList reports whether most of the lines at the start of a file are references or identifiers.
func IsList(head []byte) bool {
	all := linesIn(head)
	_, works := sortOut(all, proseShare)
	return isMostlyWorks(all, works)
}

// IsProse reports whether a whole text is mostly prose, and has no heading or labels that show a list.
func IsProse(text []byte) bool {
	all := linesIn(text)
	if slices.ContainsFunc(all, func(l Line) bool { return isListHeading(l) || startsList(l.Text) }) {
		return false
	}
	roles, _ := rolesOf(all)
	inProse := 0
	for i, r := range roles {
		if r == inText {
			inProse += len(all[i].Text)
		}
	}
	return 2*inProse > len(text)
}

// HasTypedList reports whether Format reads a text, and finds entries under a heading for references.
func HasTypedList(text []byte) bool {
	all := linesIn(text)
	roles, isHeaded := rolesOf(all)
	for i, line := range all {
		if isHeaded && roles[i] == inList && isDated(line.Text) {
			return detect(text[:min(len(text), format.HeadBytes)])
		}
	}
	return false
}

func linesIn(text []byte) (all []Line) {
	gap := false
	for line := range strings.Lines(string(text)) {
		if l, ok := lineOf(strings.TrimSuffix(line, "\n"), 0, &gap); ok {
			all = append(all, l)
		}
	}
	return all
}
