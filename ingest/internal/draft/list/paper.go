package list

import (
	"math"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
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
var sectionNumber = lazy.Pattern(`^(?:\d{1,2}(?:\.\d{1,2})?\.?|[IVX]{1,5}\.)\s*`)

// IsHeading reports whether text is the heading of a reference list.
func IsHeading(text string) bool {
	const longest = 60
	if len(text) > longest || strings.HasSuffix(text, ",") || strings.HasSuffix(text, ".") {
		return false
	}
	return headings[onlyLetters(sectionNumber().ReplaceAllString(text, ""))]
}

// laterHeading matches the headings that come after a reference list.
var laterHeading = lazy.Pattern(`^(?:[A-H]\.? +|\d+\.? +)?(?:Appendi(?:x|ces)|APPENDI(?:X|CES)|Annex|Supplementa(?:ry|l) |SUPPLEMENTA(?:RY|L) |` +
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
	if IsHeading(all[start].Text) && slices.ContainsFunc(all[start:], func(l Line) bool { return laterHeading().MatchString(l.Text) }) {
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

// A List is one reference list of a paper.
type List struct {
	Items    []Item
	labels   []string // of the items, as printed
	From, To int      // the indexes of its heading, or first line, and of the line after its last
}

func (j *joiner) list(groups [][]Line, from, to int) List {
	l := List{Items: j.items(groups), From: from, To: to}
	for _, group := range groups {
		printed := ""
		if found, ok := readLabel(group[0].Text); ok {
			printed = strings.TrimSuffix(group[0].Text, found.rest)
		}
		l.labels = append(l.labels, printed)
	}
	return l
}

// Lists returns the reference lists in the lines of a paper.
func Lists(all []Line) (lists []List) {
	paper, places := withoutRunningHeads(all)
	j := newJoiner(paper)
	var last label // of the list before
	for at := 0; at < len(paper); at++ {
		headed := IsHeading(paper[at].Text)
		resumes := last.number > 0 && follows(paper[at].Text, last)
		if !headed && !resumes && !startsList(paper[at].Text) {
			continue
		}
		from := at
		if headed {
			from++
		}
		groups, lines := listAt(paper[from:])
		// Without a heading, only their dates tell references from the steps of a recipe.
		const fewestUnheaded = 3
		isList := headed || mostAreDated(groups) && (resumes || len(groups) >= fewestUnheaded)
		if len(groups) > 0 && isList {
			lists = append(lists, j.list(groups, places[at], places[from+lines-1]+1))
			last, _ = readLabel(groups[len(groups)-1][0].Text)
			at = from + lines - 1
		}
	}
	if len(lists) > 0 {
		return lists
	}
	// Some journals print neither a heading nor labels.
	if at := firstOfReferences(paper); at >= 0 {
		if groups, lines := listAt(paper[at:]); mostAreDated(groups) {
			lists = append(lists, j.list(groups, places[at], places[at+lines-1]+1))
		}
	}
	return lists
}

// follows reports whether a line starts the reference that comes after a label. A figure or a
// section on methods may part the two.
func follows(text string, last label) bool {
	l, _ := readLabel(text)
	return l.shape == last.shape && l.number == last.number+1 && opensWithNames(l.rest)
}

func mostAreDated(groups [][]Line) bool {
	dated := 0
	for _, group := range groups {
		if isDated(plainJoin(group[:min(len(group), mostLines)])) {
			dated++
		}
	}
	return 2*dated > len(groups)
}

// listAt returns the items of the list that the lines start with, and how many lines they span.
// The list is set in one size. A figure may come within its first few lines, so each of their sizes is tried.
func listAt(rest []Line) (groups [][]Line, lines int) {
	const firstFew = 5
	end := slices.IndexFunc(rest, func(l Line) bool { return l.Heading || IsHeading(l.Text) || laterHeading().MatchString(l.Text) })
	if end >= 0 {
		rest = rest[:end]
	}
	var tried []float64
	for _, line := range rest[:min(len(rest), firstFew)] {
		if slices.Contains(tried, line.Size) {
			continue
		}
		tried = append(tried, line.Size)
		if found, spanned := listIn(inSize(rest, line.Size)); len(found) > len(groups) {
			groups, lines = found, spanned
		}
	}
	return groups, lines
}

// listIn is listAt for lines of one size, which have these places among all. The list ends where
// what follows is more prose than references.
func listIn(rest []Line, places []int) (groups [][]Line, lines int) {
	// That is where a running score is highest. A reference adds itemWeight, any other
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
	named := opensWithNames(withoutOddLabel(text)) || sameAuthors().MatchString(text)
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

// inSize returns the lines that are set in a size, and their places. The others are footnotes,
// captions and the like.
func inSize(all []Line, size float64) (kept []Line, places []int) {
	const tolerance = 0.04
	for i, line := range all {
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

// HasReferences reports whether some lines of a paper look like a list. Where Lists finds none, it missed one.
func HasReferences(paper []Line) bool { return firstOfReferences(paper) >= 0 }

// firstOfReferences returns the first of several lines close together that each start a reference, or -1.
func firstOfReferences(paper []Line) int {
	const fewest, span, longestItem = 4, 24, 4 // references, within so many lines, and the lines of each that are read
	var starts []int
	for i, line := range paper {
		startsAfresh := i == 0 || line.Gap || line.Size != paper[i-1].Size || !breaksOff(paper[i-1].Text, line.Text)
		if !startsAfresh || !opensWithNames(withoutOddLabel(line.Text)) {
			continue
		}
		end := i + 1
		for end < min(len(paper), i+longestItem) && !saysWherePublished(plainJoin(paper[i:end])) {
			end++
		}
		if item := plainJoin(paper[i:end]); !isCitation(item) || !saysWherePublished(item) {
			continue
		}
		starts = append(starts, i)
		if len(starts) >= fewest && i-starts[len(starts)-fewest] <= span {
			return starts[len(starts)-fewest]
		}
	}
	return -1
}
