package list

import (
	"io"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/lines"
)

// batchBytes is how much of a file is looked at together. No paper is nearly as long, and a
// file of millions of identifiers still streams.
const batchBytes = 8 << 20

func read(in io.Reader, out format.Sink) error {
	drafts, _ := out.(format.DraftSink)
	var batch []Line
	size := 0
	gap := false
	err := lines.Each(in, func(number int, line string) error {
		l, ok := lineOf(line, number, &gap)
		if !ok {
			return nil
		}
		batch = append(batch, l)
		size += len(l.Text)
		if size < batchBytes {
			return nil
		}
		full := batch
		batch, size, drafts = nil, 0, nil
		return readLines(full, out, nil)
	})
	if err != nil {
		return err
	}
	return readLines(batch, out, drafts)
}

// lineOf returns a line of a text, unless it is blank. gap says whether the one before was, and is kept up to date.
func lineOf(line string, number int, gap *bool) (l Line, ok bool) {
	l = Line{Number: number, Text: content(line), Indent: len(line) - len(strings.TrimLeft(line, " \t")), Gap: *gap}
	*gap = l.Text == ""
	if l.Text == "" && markdownHeading().MatchString(line) {
		l.Text, l.Heading = strings.TrimSpace(line), true
	}
	return l, l.Text != ""
}

// readLines gives out the entries of a text. If there is more to it, and drafts is not nil, it is given out as a draft.
func readLines(all []Line, out format.Sink, drafts format.DraftSink) error {
	all = withoutLineNumbers(all)
	lists, isText := findLists(all, out)
	if slices.Contains(isText, true) {
		out.Ignore("text of a paper around its references")
		if draft := textDraft(all, isText, lists); drafts != nil && draft.Own != nil {
			if len(lists) == 0 && drafts.WantsBody() {
				drafts.Warn(`this reads as running text with no reference list; if it lists titles, put the line "References" above them`)
			}
			return draft.Report(drafts)
		}
	}
	for _, l := range lists {
		if err := Items(l.Items, out); err != nil {
			return err
		}
	}
	return nil
}

// findLists returns the lists in a text, and which of its lines are the text around them.
func findLists(all []Line, out format.Sink) (lists []List, isText []bool) {
	isMarkdown := slices.ContainsFunc(all, func(l Line) bool { return l.Heading && isListHeading(l) })
	if !isMarkdown && isPaper(all) {
		lists = Lists(all)
	}
	if len(lists) > 0 { // the text of a printed paper
		return lists, outside(lists, all)
	}
	roles, isHeaded := rolesOf(all)
	isText = make([]bool, len(all))
	var listed []Line
	from := 0
	endList := func(to int) {
		if len(listed) > 0 {
			lists = append(lists, typedList(listed, from, to, out))
		}
		listed, from = nil, to
	}
	for i, line := range all {
		isText[i] = roles[i] == inText
		switch {
		case roles[i] == inList:
			line.Gap = line.Gap || i > 0 && roles[i-1] != inList
			if strings.Contains(line.Text, "](") {
				line.Text = markdownLink().ReplaceAllString(line.Text, "$1 $2")
			}
			listed = append(listed, line)
		case roles[i] == passedOver:
			out.Ignore("heading")
		case isHeaded:
			endList(i)
		default:
			listed = append(listed, identifiersWithin(line)...)
		}
	}
	endList(len(all))
	return lists, isText
}

// markdownLink matches one, with its text in group 1 and its target in group 2.
var markdownLink = lazy.Pattern(`\[([^\[\]]*\pL[^\[\]]*)\]\((https?://\S+)\)`)

// outside says which lines are in no list, and are no running heads or page numbers.
func outside(lists []List, all []Line) []bool {
	isText := make([]bool, len(all))
	_, places := withoutRunningHeads(all)
	for _, i := range places {
		isText[i] = true
	}
	for _, l := range lists {
		clear(isText[l.From:l.To])
	}
	return isText
}

// identifiersWithin returns a line for each DOI or arXiv id that a line of prose cites.
func identifiersWithin(line Line) (found []Line) {
	for word := range strings.FieldsSeq(line.Text) {
		if _, target, isLink := strings.Cut(word, "]("); isLink {
			word = target
		}
		word = strings.Trim(word, `()[]<>,;.:"“”`)
		if strings.ContainsAny(word, "/:") && len(identifiers(word)) == 1 {
			found = append(found, Line{Number: line.Number, Text: word, Gap: true})
		}
	}
	return found
}

// typedList cuts lines into items, all of which count. They lie between two indexes of the text.
func typedList(listed []Line, from, to int, out format.Sink) List {
	groups, wrapped := cut(listed)
	if wrapped {
		kept, _ := withoutRunningHeads(listed)
		for range len(listed) - len(kept) {
			out.Ignore("running head or page number")
		}
		groups, _ = cut(kept)
	} else {
		groups = unwrap(groups)
	}
	return newJoiner(listed).list(groups, from, to)
}
