package citation

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
)

// Two national standards mark the end of the title, so it need not be guessed.
//
//	GB/T 7714: 林小舟,陈远帆,等. 灯标衰减研究[J]. 港口学报,2021,32(10): 3122-3138.
//	GOST:      Haddad N. Charges of buoys // Harbour Letters. – 1995. – Т. 7. – С. 423-430.

// typeMark matches the code in brackets that GB/T 7714 puts after a title.
var typeMark = lazy.Pattern(`\S ?(\[([MJCDRSPNAGZ]|EB|DB|CP)(?:/OL|/CD)?\])\s*(?:[.．。]|//|$)`)

var markedTypes = map[string]record.Type{
	"M": record.Book, "J": record.Article, "C": record.Conference, "D": record.Thesis, "R": record.Report,
}

// latinMarks rewrites the punctuation and the abbreviations of both standards.
var latinMarks = strings.NewReplacer(
	"，", ", ", "．", ". ", "。", ". ", "：", ": ", "；", "; ", "（", "(", "）", ")", "、", ", ", ",", ", ", "//", " ",
	". – ", ", ", ". — ", ", ", ". - ", ", ", " – ", ", ", " — ", ", ",
	"Т. ", "vol. ", "№ ", "no. ", "№. ", "no. ", "С. ", "pp. ", "и др.", "et al.", "等", "et al",
)

// readMarked reads a reference in one of those standards, and reports whether text is one.
func readMarked(r *record.Record, text string) bool {
	head, details, kind, found := cutAtMark(text)
	if !found {
		return false
	}
	// GOST may name all the authors after the title and a slash.
	head, credits, _ := strings.Cut(head, " / ")
	r.Type = kind
	r.Authors, r.Title = cutAuthors(head)
	if names := Names(latinMarks.Replace(credits)); len(names) > len(r.Authors) {
		r.Authors = names
	}
	words := split(latinMarks.Replace(details))
	if kind == record.Book || kind == record.Thesis { // the details are a place and a publisher
		r.Year = Year(join(words))
	} else {
		readDetails(r, words)
	}
	return true
}

// cutAtMark cuts a reference into authors with title, and details.
func cutAtMark(text string) (head, details string, kind record.Type, found bool) {
	if strings.Contains(text, "]") {
		if at := typeMark().FindStringSubmatchIndex(text); at != nil {
			return text[:at[2]], text[at[1]:], markedTypes[text[at[4]:at[5]]], true
		}
	}
	head, details, found = strings.Cut(text, " //")
	return head, details, record.Unknown, found && !strings.HasSuffix(head, ":") && Year(details) != 0
}

// cutAuthors cuts the authors from the front of a title.
func cutAuthors(head string) (authors []string, title string) {
	words := split(head)
	list := scanNames(words, false)
	if list.words > 0 && list.words < len(words) && words[list.words-1].end() == '.' {
		return list.names, titleOf(words[list.words:])
	}
	// Names in capitals, or in a script without spaces, end at the first full stop.
	end := strings.IndexAny(head, ".．。")
	title = strings.TrimSpace(strings.TrimLeft(head[max(end, 0):], ".．。"))
	if end < 0 || title == "" {
		return nil, strings.TrimRight(head, ". ")
	}
	return looseNames(split(latinMarks.Replace(head[:end]))), title
}
