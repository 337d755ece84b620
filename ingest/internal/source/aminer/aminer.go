// Package aminer reads AMiner's citation networks of DBLP and ACM: the text layout of the
// early releases, and the JSON of versions 10 to 14.
package aminer

import (
	"errors"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/markup"
)

// The two layouts are two sources, because both have numbers as ids, and one number names
// a different paper in each.
const (
	jsonSource = "aminer"
	textSource = "aminer-text"
)

var errNoID = errors.New("the paper has no id, by which others could cite it")

// closingQuote matches a \" that cannot be TeX's umlaut, because no letter follows it.
var closingQuote = lazy.Pattern(`\\"(?:$|[^\pL{\\])`)

// plainText resolves markup, after it has mended the quotes that AMiner escaped twice.
func plainText(text string) string {
	if strings.Contains(text, `\"`) && closingQuote().MatchString(text) {
		text = strings.ReplaceAll(text, `\"`, `"`)
	}
	return markup.Plain(text)
}

// plainTitle also drops the full stop that DBLP ends each title with.
func plainTitle(title string) string { return strings.TrimSuffix(plainText(title), ".") }

// withoutHomonymNumber turns DBLP's "Wei Wang 0001" into "Wei Wang".
func withoutHomonymNumber(name string) string {
	return strings.TrimSpace(strings.TrimRight(name, "0123456789"))
}

// parseYear counts a year that is none, such as 300, so that the paper keeps its citations.
func parseYear(text string, out format.Sink) int {
	year, err := scalar.Year(text)
	if err != nil && text != "-1" { // the text layout's "unknown"
		out.Ignore("malformed year")
	}
	return year
}
