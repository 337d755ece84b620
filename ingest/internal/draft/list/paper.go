package list

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/words"
)

// headings are the names of a reference list, folded and without spaces or numbers.
var headings = func() map[string]bool {
	set := map[string]bool{}
	for name := range strings.SplitSeq(`references, reference, bibliography, works cited, literature cited, cited literature,
		references cited, reference list, list of references, references and notes, notes and references, literature,
		bibliographical references, language resource references, supplementary references, additional references,
		selected bibliography, reading list, doi, dois, literatur, literaturverzeichnis, quellenverzeichnis, bibliographie,
		références, références bibliographiques, referencias, referencias bibliográficas, bibliografía, referências,
		riferimenti bibliografici, referenties, literatuur, literatura, kaynakça, литература, список литературы,
		библиография, 参考文献, 參考文獻, 引用文献, 참고문헌`, ",") {
		set[onlyLetters(name)] = true
	}
	return set
}()

func onlyLetters(text string) string { return strings.ReplaceAll(words.Fold(text), " ", "") }

// sectionNumber matches the number in front of a heading.
var sectionNumber = regexp.MustCompile(`^(?:\d{1,2}(?:\.\d{1,2})?\.?|[IVX]{1,5}\.)\s*`)

// IsHeading reports whether text is the heading of a reference list.
func IsHeading(text string) bool {
	const longest = 60
	if len(text) > longest || strings.HasSuffix(text, ",") || strings.HasSuffix(text, ".") {
		return false
	}
	return headings[onlyLetters(sectionNumber.ReplaceAllString(text, ""))]
}

// laterHeading matches the headings that come after a reference list.
var laterHeading = regexp.MustCompile(`^(?:[A-H]\.? +|\d+\.? +)?(?:Appendi(?:x|ces)|APPENDI(?:X|CES)|Annex|Supplementa(?:ry|l) |SUPPLEMENTA(?:RY|L) |` +
	`Supporting [Ii]nformation|Acknowledge?ments?|ACKNOWLEDGE?MENTS?|Figure (?:[Ll]egends|[Cc]aptions)|Index$|Chapter \d+$|NeurIPS Paper Checklist)[^,]{0,80}$`)

// startsList reports whether a list without a heading may start at this line.
func startsList(text string) bool {
	l, found := readLabel(text)
	return found && l.number == 1 && opensWithNames(l.rest)
}

// MayStartList reports whether a reference list may start at this line.
func MayStartList(text string) bool { return IsHeading(text) || startsList(text) }

// isPaper reports whether a text is more than a list: there is prose before the list starts, or
// an appendix after it.
func isPaper(all []Line) bool {
	const fewestLines = 20
	start := slices.IndexFunc(all, func(l Line) bool { return MayStartList(l.Text) })
	if start < 0 {
		return false
	}
	if IsHeading(all[start].Text) && slices.ContainsFunc(all[start:], func(l Line) bool { return laterHeading.MatchString(l.Text) }) {
		_, wrapped := cut(all[start+1:])
		return wrapped
	}
	// Prose runs on from line to line, has sentences, and seldom starts a line with a reference.
	runsOn, sentences, references := 0, 0, 0
	for i := 1; i < start; i++ {
		line := all[i-1].Text
		if breaksOff(line, all[i].Text) {
			runsOn++
		}
		if strings.Contains(line, ". ") {
			sentences++
		}
		if isReference(line) {
			references++
		}
	}
	isProse := 10*runsOn > start && 10*sentences > start // in over a tenth of the lines
	hasFewReferences := 20*references < start
	return start >= fewestLines && isProse && hasFewReferences
}

// References returns the items of each reference list in the lines of a paper.
func References(paper []Line) []Item {
	paper = withoutRunningHeads(paper)
	var groups [][]Line
	for at := 0; at < len(paper); at++ {
		headed := IsHeading(paper[at].Text)
		if !headed && !startsList(paper[at].Text) {
			continue
		}
		from := at
		if headed {
			from++
		}
		found, lines := listAt(paper[from:])
		const fewestUnheaded = 3
		if headed && len(found) > 0 || len(found) >= fewestUnheaded {
			groups = append(groups, found...)
			at = from + lines - 1
		}
	}
	return newJoiner(paper).items(groups)
}

// listAt returns the items of the list that the lines start with, and how many lines they span.
// The list ends at the next heading, or sooner if what follows is more prose than references.
func listAt(rest []Line) (groups [][]Line, lines int) {
	end := slices.IndexFunc(rest, func(l Line) bool { return l.Heading || IsHeading(l.Text) || laterHeading.MatchString(l.Text) })
	if end >= 0 {
		rest = rest[:end]
	}
	rest, places := inOneSize(rest)
	// The list ends where a running score is highest. A reference adds itemWeight, any other
	// item takes that off, and each line that trails an item takes off one.
	const itemWeight = 8
	width := usualWidth(rest)
	all, _ := cut(rest)
	score, best, spanned := 0, 0, 0
	for i, group := range all {
		own := referenceLength(group, width, i == len(all)-1)
		all[i] = group[:own]
		score += itemWeight * referenceScore(all[i])
		if score >= best && score > 0 {
			best = score
			groups = all[:i+1]
			lines = places[spanned+own-1] + 1
		}
		score -= len(group) - own
		spanned += len(group)
	}
	return groups, lines
}

// referenceScore is 1 for an item that looks like a reference, -1 for one that does not, and 0 in doubt.
func referenceScore(item []Line) int {
	text := plainJoin(item)
	_, labelled := readLabel(text)
	named := opensWithNames(withoutOddLabel(text)) || sameAuthors.MatchString(text)
	switch {
	case len(item) > mostLines && !named:
		return -1
	case named && (labelled || isDated(text)):
		return 1
	case labelled && isDated(text):
		return 1
	case labelled || named:
		return 0
	}
	return -1
}

// inOneSize returns the lines that are set in the size of the first few, and their places. The
// others are footnotes, captions and the like.
func inOneSize(all []Line) (kept []Line, places []int) {
	const firstFew, tolerance = 5, 0.04
	var sizes []float64
	for _, line := range all[:min(len(all), firstFew)] {
		sizes = append(sizes, line.Size)
	}
	slices.Sort(sizes)
	for i, line := range all {
		size := sizes[len(sizes)/2]
		// Links are often set in a type of their own.
		if math.Abs(line.Size-size) <= tolerance*size || strings.Contains(line.Text, "/") && strings.Count(line.Text, " ") < 3 {
			kept = append(kept, line)
			places = append(places, i)
		}
	}
	return kept, places
}

// referenceLength returns how many of an item's lines come before any table, caption or prose that follows it.
func referenceLength(group []Line, width int, isLast bool) int {
	fewestOthers := 5
	if isLast {
		fewestOthers = 1
	}
	datedAfter := 0
	for _, line := range group {
		if isDated(line.Text) {
			datedAfter++
		}
	}
	for i, line := range group[:max(0, len(group)-fewestOthers)] {
		if isDated(line.Text) {
			datedAfter--
		}
		ending := endingOf(line.Text)
		endsItem := (ending == fullStop || ending == figure) && (isShort(line, width) || group[i+1].Gap)
		restIsUndated := 4*datedAfter < len(group)-i-1 // in over three quarters of its lines
		if endsItem && restIsUndated && i < mostLines && saysWherePublished(plainJoin(group[:i+1])) {
			return i + 1
		}
	}
	return len(group)
}
