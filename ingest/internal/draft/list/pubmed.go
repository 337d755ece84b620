package list

import (
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// PubMed saves a record in its Abstract format as paragraphs: the journal, the title, the
// authors, their addresses, the abstract, and last the identifiers.

var (
	// pubMedSource matches the start of the first: "1. Mar Signals. 1998 Feb;3(2):1-9."
	pubMedSource = lazy.Pattern(`^(\d+\. )?([^.]+\. \d{4}[ ;:.].*)`)
	// addressMark matches the "(1)" that ties an author to an address.
	addressMark = lazy.Pattern(`\((?:\d+|#)\)`)
)

// withoutAbstract returns such a record as a reference, and the lines of any other item as they are.
func withoutAbstract(item []Line) []Line {
	id := slices.IndexFunc(item, func(l Line) bool { return strings.HasPrefix(l.Text, "PMID: ") })
	if id < 0 {
		return item
	}
	var paragraphs []string
	from := 0
	for i := 1; i <= id; i++ {
		if item[i].Gap {
			paragraphs = append(paragraphs, plainJoin(item[from:i]))
			from = i
		}
	}
	// A note on the paper's language may come before the authors.
	paragraphs = slices.DeleteFunc(paragraphs, func(text string) bool { return strings.HasPrefix(text, "[Article in ") })
	if len(paragraphs) < 3 {
		return item
	}
	source := pubMedSource().FindStringSubmatch(paragraphs[0])
	if source == nil {
		return item
	}
	title, authors := paragraphs[1], addressMark().ReplaceAllString(paragraphs[2], "")
	pmid, _, _ := strings.Cut(item[id].Text, " [")
	return []Line{{Text: source[1] + authors}, {Text: "“" + title + "”"}, {Text: source[2]}, {Text: pmid}}
}
