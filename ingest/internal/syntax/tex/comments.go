package tex

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// commentMark stands for a comment and its line end, so that lines can still be counted.
// Decoded text has no carriage returns of its own.
const commentMark = "\r"

// EprintCommand is given the arXiv id that SPIRES and INSPIRE put in a comment after a reference.
const EprintCommand = "spires@eprint"

var (
	verbatimStart = lazy.Pattern(`^\\begin ?\{(filecontents\*?|[BL]?[Vv]erbatim\*?|lstlisting|minted|comment)\}`)
	spiresTitle   = lazy.Pattern("^%[ ]?``[^\n]*?(?:\n[ \t]*%[^\n]*?){0,3}?,''[ \t]*\n")
	spiresEprint  = lazy.Pattern(`^%%CITATION ?= ?([A-Za-z.-]+/\d{7}|(?i:arxiv):\d{4}\.\d{4,5})`)
	linkEscape    = lazy.Pattern(`/[^\s}%]*(?:%[0-9A-Fa-f]{2}[^\s}%]*)+$`)
)

// An Embedded file is the content of a filecontents environment.
type Embedded struct {
	Place // of its first line
	Text  string
}

// A cleaner removes the comments and the verbatim text of one file, and keeps its lines in place.
type cleaner struct {
	file     string
	rest     string
	line     int
	out      []byte
	embedded map[string]Embedded

	// inComments says that the last line with any text was all comment. The comments of
	// SPIRES that follow such a line belong to a reference that was commented out.
	inComments bool
}

func clean(file, source string, embedded map[string]Embedded) string {
	c := cleaner{file: file, rest: source, line: 1, embedded: embedded}
	for c.rest != "" {
		switch at := strings.IndexAny(c.rest, `\%`); {
		case at < 0:
			c.keep(len(c.rest))
		case at > 0:
			c.keep(at)
		case c.rest[0] == '%':
			c.comment()
		default:
			c.command()
		}
	}
	return string(c.out)
}

func (c *cleaner) keep(n int) {
	text := c.rest[:n]
	c.rest = c.rest[n:]
	c.out = append(c.out, text...)
	c.line += strings.Count(text, "\n")
	c.inComments = c.inComments && strings.TrimSpace(text) == ""
}

func (c *cleaner) drop(n int) {
	lines := strings.Count(c.rest[:n], "\n")
	c.rest = c.rest[n:]
	c.out = append(c.out, strings.Repeat(commentMark, lines)...)
	c.line += lines
}

// lineLength includes the line end.
func (c *cleaner) lineLength() int {
	if end := strings.IndexByte(c.rest, '\n'); end >= 0 {
		return end + 1
	}
	return len(c.rest)
}

// comment drops the comment that comes next. It keeps the % of an escape in a link, and the
// titles and arXiv ids that SPIRES and INSPIRE put in comments.
func (c *cleaner) comment() {
	const lookBack, lookAhead = 200, 1000
	before := string(c.out[max(len(c.out)-lookBack, 0):])
	if len(c.rest) > 2 && linkEscape().MatchString(before+c.rest[:3]) {
		c.keep(1)
		return
	}
	if !c.inComments {
		ahead := c.rest[:min(len(c.rest), lookAhead)]
		if title := spiresTitle().FindString(ahead); title != "" && !strings.Contains(title, `\cite`) {
			c.out = append(c.out, strings.ReplaceAll(title, "%", " ")...)
			c.line += strings.Count(title, "\n")
			c.rest = c.rest[len(title):]
			return
		}
		if m := spiresEprint().FindStringSubmatch(ahead); m != nil {
			c.out = append(c.out, `\`+EprintCommand+"{"+m[1]+"}"...)
		}
	}
	before = strings.TrimRight(before, " \t")
	c.inComments = strings.HasSuffix(before, "\n") || strings.HasSuffix(before, commentMark)
	c.drop(c.lineLength())
}

func (c *cleaner) command() {
	name := commandName(c.rest)
	end := min(1+max(len(name), 1), len(c.rest))
	switch name {
	case "begin":
		if m := verbatimStart().FindStringSubmatch(c.rest); m != nil {
			c.drop(len(m[0]))
			c.environment(m[1])
			return
		}
	case "verb", "lstinline":
		if strings.HasPrefix(c.rest, `\verb `) { // Biber's, which runs to the end of the line
			end = c.lineLength()
		} else if n := inlineVerbatimLength(c.rest[end:]); n > 0 {
			c.drop(end + n)
			return
		}
	}
	c.keep(end)
}

// inlineVerbatimLength measures the |text| that follows \verb, or returns zero.
func inlineVerbatimLength(s string) int {
	const longest = 1000
	body := strings.TrimPrefix(s, "*")
	if body == "" || body[0] <= ' ' || body[0] > '~' || body[0] == '{' || body[0] == '[' {
		return 0
	}
	line, _, _ := strings.Cut(body[1:min(len(body), longest)], "\n")
	end := strings.IndexByte(line, body[0])
	if end < 0 {
		return 0
	}
	return len(s) - len(body) + end + 2
}

// environment drops the rest of a verbatim environment.
func (c *cleaner) environment(name string) {
	body, after, _ := strings.Cut(c.rest, `\end{`+name+`}`)
	if strings.HasPrefix(name, "filecontents") {
		_, body, _ = CutOption(body)
		if file, text, ok := CutGroup(body); ok {
			c.embedded[strings.TrimSpace(file)] = Embedded{Place{c.file, c.line}, text}
		}
	}
	c.drop(len(c.rest) - len(after))
}
