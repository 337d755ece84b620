package bbl

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
	"github.com/citewalk/citewalk/ingest/record"
)

var (
	italicsStart = lazy.Pattern(`\\(?:emph|textit|textsl) ?\{|\{\\(?:em|it|sl|itshape)\b`)
	volumeStart  = lazy.Pattern(`^[, ]*[A-Z]? ?\d`)
)

// cutTitleAtItalics mends a guessed title that runs over a whole phrase in italics. Styles
// set either the title in italics, or the journal after it, and often part them by just a comma.
func cutTitleAtItalics(r *record.Record, source string) {
	at := italicsStart().FindStringIndex(source)
	if at == nil {
		return
	}
	brace := at[0] + strings.IndexByte(source[at[0]:], '{')
	content, rest, _ := tex.CutGroup(source[brace:])
	before, after := tex.Plain(source[:at[0]]), tex.Plain(rest)
	italics := strings.TrimRight(tex.Plain(content), ",.")
	lead, trail, within := strings.Cut(r.Title, italics)
	startsPhrase := strings.TrimRight(before, ",.:)") != before
	if italics == "" || !within || !startsPhrase {
		return
	}
	var title string
	switch {
	case strings.HasSuffix(lead, ", ") && volumeStart().MatchString(after):
		title = strings.TrimSuffix(lead, ", ")
	case strings.HasPrefix(trail, ","):
		title = italics
	default:
		return
	}
	// In quotes, a title cannot be mistaken.
	quoted := citation.Parse(strings.Replace(r.Text, title+",", "“"+title+",”", 1))
	leadIsNames := len(quoted.Authors) > len(r.Authors)
	if quoted.Title == title && len(quoted.Authors) > 0 && (strings.HasPrefix(r.Title, title) || leadIsNames) {
		quoted.Text = r.Text
		*r = quoted
	}
}
