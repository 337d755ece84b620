package list

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

var (
	// foreignStart matches the start of markup, JSON, TeX, RTF, PDF, BibTeX and scripts.
	foreignStart = lazy.Pattern(`\A\s*(?:<[?!]|<[A-Za-z][\w:.-]*(?:>\s*(?:<|\n)|\s+[\w:-]+=|/>)|\{\s*(?:["\\}']|\z)|\[\s*(?:[\[\]{"]|\z)|%PDF|%!|#!/|@\w)`)
	// foreignLine matches a line from within such a file, or one in a tagged format such as RIS or MEDLINE.
	foreignLine = lazy.Pattern(`^(?:<[/?!]|<[A-Za-z][\w:.-]*[ >].*>$|<[\w:.-]+/?>$|[{}\]\[],?$|@\w+\s*[{(]|\\[A-Za-z]{3,}\s*[{\[\\]|` +
		`[\w-]+\s*=\s*[{"\d]|[A-Z][A-Z0-9]{1,3} {1,2}- |ER +-|PMID- |%[0-9A-Z] |(?:PT|FN|VR|AU|TI|SO|PY) )|"\w+": ?["\[{\d]|</\w+><\w`)
)

func detect(head []byte) bool {
	text := string(head)
	if foreignStart().MatchString(text) || isBinary(text) {
		return false
	}
	var total, foreign, rows, wordless int
	for line := range strings.Lines(text) {
		line = content(line)
		if line == "" || pageNumber().MatchString(line) {
			continue
		}
		total++
		switch {
		case foreignLine().MatchString(line):
			foreign++
		case !strings.Contains(strings.TrimRight(line, ","), ",") && len(identifiers(line)) < 2 && isIdentifier(line):
		case total == 1 && identifiers(line) != nil: // on later lines, they would be the cells of a table
		case isRow(line):
			rows++
		case !hasWord(line):
			wordless++
		}
	}
	// Under a fifth of the lines may be of another format, and under half may be no prose.
	return total > 0 && foreign*5 < total && (rows+wordless)*2 < total
}

// isBinary allows the odd bad character, which a list pasted from a PDF has.
func isBinary(text string) bool {
	bad := 0
	for _, c := range text {
		if c == 0 {
			return true
		}
		if c == utf8.RuneError || unicode.IsControl(c) && !unicode.IsSpace(c) {
			bad++
		}
	}
	return bad > 1+len(text)/100
}

// isRow reports whether a line is cut into cells. In prose a space follows a comma.
func isRow(line string) bool {
	if _, rest, ok := strings.Cut(line, "\t"); ok && (strings.Contains(rest, "\t") || !strings.Contains(rest, " ")) {
		return true
	}
	tight := 0
	for i := 1; i < len(line); i++ {
		if strings.IndexByte(",;|", line[i-1]) >= 0 && line[i] != ' ' && line[i] < utf8.RuneSelf {
			tight++
		}
	}
	return tight > 0 && !strings.Contains(line, " ") || tight > 1 && 5*tight > strings.Count(line, " ") && !isReference(line)
}

// hasWord reports whether a line could be a title: it has letters, and is no long run of code.
func hasWord(line string) bool {
	const maxWord = 40
	return strings.ContainsFunc(line, unicode.IsLetter) &&
		(strings.Contains(line, " ") || len(line) <= maxWord || utf8.RuneCountInString(line) < len(line))
}
