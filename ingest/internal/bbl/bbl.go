// Package bbl reads the bibliographies that BibTeX and Biber write for LaTeX,
// and those typed by hand into a .tex file.
package bbl

import (
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/citation"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lines"
)

// Format reads .bbl files, and the thebibliography environment of .tex files.
var Format = format.Format{Name: "bbl", Detect: detect, Read: read}

var (
	// A document's bibliography may lie beyond the head, so its class has to do.
	sign = regexp.MustCompile(`(?m)^[ \t]*(?:\\begin ?\{\w*thebibliography\}|\\bibitem\b|\\document(?:class|style)\b|` +
		`\\entry\{[^\n]*\}\{|% \$ biblatex auxiliary file)`)
	otherKind = regexp.MustCompile(`\A\s*(?:<[?!A-Za-z]|\{\s*"|\[\s*\{|TY  ?-)|(?m)^@[A-Za-z]+\{[^\n]*,`)

	// boundary matches what starts or ends an item, or a list of them.
	boundary = regexp.MustCompile(`\\(?:(?:begin|end) ?\{\w*thebibliography\}|(?:bibitem|endentry|refsection|endrefsection)\b|entry\{)`)

	// definition matches a line that defines a macro, which may well mention \bibitem.
	definition = regexp.MustCompile(`^\s*\\(?:(?:new|renew|provide)command|def|let)\b`)

	errNoBibliography = errors.New(`this LaTeX file has no thebibliography environment; give its .bib or .bbl file instead`)
)

func detect(head []byte) bool { return sign.Match(head) && !otherKind.Match(head) }

type reader struct {
	out format.Sink

	opener string // of the item being read, if any
	line   int
	item   strings.Builder

	listLine int // where the open list began, or zero
	sawList  bool
	authors  []string // of the last item, for \bysame
	keys     citation.Keys
}

func read(in io.Reader, out format.Sink) error {
	r := reader{out: out, keys: citation.Keys{}}
	if err := lines.Each(in, r.readLine); err != nil {
		return err
	}
	switch {
	case r.opener == `\entry{`:
		return lines.CutShort(r.line, "an entry")
	case r.listLine > 0:
		return lines.CutShort(r.listLine, "the bibliography")
	case !r.sawList:
		return errNoBibliography
	}
	return r.finishItem()
}

func (r *reader) readLine(number int, line string) error {
	line = withoutComment(line)
	from := 0
	if definition.MatchString(line) {
		return nil
	}
	for _, at := range boundary.FindAllStringIndex(line, -1) {
		r.write(line[from:at[0]])
		from = at[1]
		if err := r.cross(number, line[at[0]:at[1]]); err != nil {
			return err
		}
	}
	if r.write(line[from:]); r.item.Len() > format.MaxRecordBytes {
		return lines.TooLarge(r.line)
	}
	return nil
}

func (r *reader) write(text string) {
	if r.opener != "" {
		r.item.WriteString(text)
	}
}

func (r *reader) cross(number int, boundary string) error {
	if err := r.finishItem(); err != nil {
		return err
	}
	r.sawList = true
	switch {
	case boundary == `\bibitem` || boundary == `\entry{`:
		r.opener, r.line = boundary, number
	case strings.HasPrefix(boundary, `\begin`) || boundary == `\refsection`:
		r.listLine = number
	case boundary != `\endentry`:
		r.listLine = 0
	}
	return nil
}

func (r *reader) finishItem() error {
	opener, text := r.opener, r.item.String()
	r.opener = ""
	r.item.Reset()
	switch opener {
	case `\bibitem`:
		rec, err := readBibitem(text, r.authors)
		if err != nil {
			return r.out.Skip(r.line, rec.Key, err)
		}
		rec.Key = r.keys.Distinct(rec.Key)
		r.authors = append(r.authors[:0], rec.Authors...)
		return r.out.Record(r.line, rec)
	case `\entry{`:
		// Biber writes an entry once for each sorted list and section that it is in.
		kind, key, fields := readEntry("{" + text)
		switch {
		case kind == "set":
			r.out.Ignore("@set entry")
		case r.keys.Distinct(key) != key:
			r.out.Ignore("repeated entry")
		default:
			return r.out.Record(r.line, fields.Record(kind, key))
		}
	}
	return nil
}

// withoutComment returns the line with its line end, or up to its comment. A
// percent sign within a link is none.
func withoutComment(line string) string {
	if strings.HasPrefix(strings.TrimLeft(line, " \t"), `\verb `) {
		return line + "\n"
	}
	// INSPIRE comments out the title.
	if strings.HasPrefix(line, "%``") && strings.HasSuffix(strings.TrimSpace(line), ",''") {
		return line[1:] + "\n"
	}
	inLink := false
	for i := 0; i < len(line); i++ {
		switch line[i] {
		case '\\':
			i++
		case '/':
			inLink = true
		case ' ', '}':
			inLink = false
		case '%':
			if !inLink || i+2 >= len(line) {
				return line[:i]
			}
		}
	}
	return line + "\n"
}
