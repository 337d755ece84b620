package list

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/citation"
)

const (
	// Text is wrapped at no fewer bytes than this, so a shorter line ends an item.
	minWrap = 30
	// maxItem bounds an item of several lines, well above a reference with a thousand authors.
	maxItem = 32 << 10
)

// An item is the text of one work so far.
type item struct {
	line        int
	indent      int
	text        string
	first, last string // of its lines
}

func indentOf(line string) int { return len(line) - len(strings.TrimLeft(line, " \t")) }

func (it *item) add(text string) {
	lastWord := it.last[strings.LastIndexByte(it.last, ' ')+1:]
	switch {
	case it.text == "":
		it.text, it.first = text, text
	case len(lastWord) > 1 && strings.HasSuffix(lastWord, "-"), strings.HasSuffix(lastWord, "–"),
		strings.HasSuffix(lastWord, "/") && (strings.Contains(lastWord, "10.") || strings.HasSuffix(lastWord, "doi.org/")):
		it.text += text
	default:
		it.text += " " + text
	}
	it.last = text
}

// continuesWith reports whether line goes on with the item. paragraphs says that
// the file parts its items with blank lines.
func (it *item) continuesWith(line string, paragraphs bool) bool {
	if it.text == "" || len(it.text) > maxItem || isIdentifier(it.text) {
		return false
	}
	text := content(line)
	body, labelled := citation.CutLabel(it.text)
	if rest, ok := citation.CutLabel(text); ok {
		// A line may also start with the year or the last page of a reference.
		isYear := citation.Year(text[:len(text)-len(rest)]) != 0
		if !isYear && (rest != "" || text[0] == '[') && !strings.HasSuffix(it.last, "–") {
			return false
		}
	}
	switch {
	case body == "" || indentOf(line) > it.indent && len(it.last) >= minWrap:
		return true
	case labelled:
		return len(it.last) >= minWrap || isIdentifier(text)
	case paragraphs:
		return !strings.HasSuffix(it.last, ".") || !isReference(text) || !isReference(it.text)
	}
	// With one item a line as the rule, only a reference that plainly breaks off goes on.
	if len(it.last) < minWrap || isIdentifier(text) {
		return false
	}
	first, _ := utf8.DecodeRuneInString(text)
	last, _ := utf8.DecodeLastRuneInString(it.last)
	dangles := strings.ContainsRune(",&–-", last) || strings.HasSuffix(it.last, " and")
	if !dangles && (!unicode.IsLetter(last) || !unicode.IsLower(first) || strings.Contains(it.last, "/")) {
		return false
	}
	start := citation.Parse(it.first)
	return len(start.Authors) > 0 && (dangles && start.Year == 0 || !isReference(text))
}

func isReference(text string) bool {
	r := citation.Parse(text)
	return len(r.Authors) > 0 && r.Year != 0
}

// isParagraphed tells references that are wrapped and parted by blank lines from
// groups of one-line items, by whether most runs of lines make one reference.
func isParagraphed(head string) bool {
	var (
		run     []string
		balance int
		runs    int
	)
	for line := range strings.SplitSeq(head+"\n", "\n") {
		if text := content(line); text != "" && !isHeading(text) {
			run = append(run, text)
			continue
		}
		if len(run) > 0 {
			runs++
		}
		if len(run) > 1 {
			if balance--; isWrapped(run) {
				balance += 2
			}
		}
		run = run[:0]
	}
	return balance > 0 && (runs > 1 || strings.Count(strings.TrimSpace(head), "\n") < 4 && !strings.HasSuffix(firstLine(head), "."))
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	return strings.TrimSpace(line)
}

func isWrapped(run []string) bool {
	const maxLines = 12
	first := citation.Parse(run[0])
	if len(run) > maxLines || len(run[0]) < minWrap || first.Year != 0 && first.Pages != "" && !isIdentifier(run[1]) {
		return false
	}
	for _, line := range run[1:] {
		if first.Year != 0 && isReference(line) {
			return false
		}
	}
	// Authors must show on the first line: titles in a row can look like one reference.
	return isReference(strings.Join(run, " ")) && (len(first.Authors) > 0 || strings.Contains(run[0], ",") || strings.Contains(run[0], ". "))
}
