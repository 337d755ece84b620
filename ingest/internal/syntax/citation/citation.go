// Package citation reads formatted references, and finds the identifiers that
// hide in text.
//
// A reference is taken as authors, then a title, then the details of where it
// appeared; any of the three may be missing. The rules look at words and their
// punctuation, not at named styles, and keep regular expressions off the usual
// path, because a dump holds millions of references.
package citation

import (
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

// Parse returns a record with text as its Text, the identifiers in text, and a
// guess at its other fields. Text that shows no sign of being a formatted
// reference is taken for a title.
func Parse(text string) record.Record {
	r := record.Record{Text: strings.TrimSpace(text)}
	if Identify(&r, r.Text) && !strings.ContainsFunc(r.Text, unicode.IsSpace) {
		return r
	}
	unlabelled, _ := CutLabel(r.Text)
	if readCitedReference(&r, unlabelled) {
		return r
	}
	body := respellArXiv(markup.Plain(unlabelled))
	if readMarked(&r, body) {
		return r
	}
	words := split(respellNames(body))
	rest := readAuthors(&r, words)
	if len(r.Authors) > 0 || len(words) > 1 && words[0][0] == '(' && words[0].year() != 0 {
		rest = readDate(&r, rest)
	}
	readDetails(&r, readTitle(&r, rest))
	if label := strings.TrimSuffix(r.Text, unlabelled); r.Year == 0 && strings.HasPrefix(label, "[") {
		r.Year = Year(label)
	}
	return r
}

// ParseBlocks is like Parse for a reference in plain text that is already cut
// into authors, title and details, as BibTeX styles do with \newblock.
func ParseBlocks(blocks []string) record.Record {
	r := Parse(strings.Join(blocks, " "))
	if len(blocks) < 2 {
		return r
	}
	// ACM's style gives the year a block of its own.
	head, blocks := split(blocks[0]), blocks[1:]
	if next := split(blocks[0]); len(next) == 1 && next[0].year() != 0 && len(blocks) > 1 {
		head, blocks = append(head, next...), blocks[1:]
	}
	title := split(blocks[0])
	if len(title) == 0 || len(head) == 0 || startsWithVenue(title) && len(blocks) == 1 {
		return r
	}
	cut := record.Record{Text: r.Text, DOIs: r.DOIs, ArXiv: r.ArXiv, SameAs: r.SameAs, URL: r.URL}
	if last := len(head) - 1; head[last].year() != 0 {
		cut.Year = head[last].year()
		head = head[:last]
	}
	cut.Authors = blockNames(head)
	if cut.Authors == nil {
		return r
	}
	end := 1
	for end < len(title) && !startsDetails(title, end, false) {
		end++
	}
	cut.Title = titleOf(title[:end])
	readDetails(&cut, append(title[end:], split(strings.Join(blocks[1:], " "))...))
	return cut
}

// blockNames returns the names that fill a block, or nil if it holds other text too.
func blockNames(block []word) []string {
	if list := scanNames(block, true); list.words > 0 {
		return list.names
	}
	others := 0
	for _, w := range block {
		if !mayBeInName(w) {
			others++
		}
	}
	if others*10 > len(block) { // over a tenth
		return nil
	}
	return looseNames(block)
}

// CutLabel removes the "[12]", "12.", "12:", "(12)" or bullet from the start of a
// reference, and reports whether there was one.
func CutLabel(s string) (rest string, found bool) {
	for _, bullet := range [...]string{"- ", "* ", "•", "·", "▪", "◦", "‣", "– "} {
		if rest, ok := strings.CutPrefix(s, bullet); ok {
			rest, _ = cutNumber(strings.TrimSpace(rest))
			return rest, true
		}
	}
	return cutNumber(s)
}

func cutNumber(s string) (rest string, found bool) {
	const maxLabel = 16
	if strings.HasPrefix(s, "[") {
		end := strings.IndexByte(s[:min(len(s), maxLabel)], ']')
		if end < 0 {
			return s, false
		}
		// "[18F]FDG uptake" is a title.
		label, rest := s[1:end], s[end+1:]
		if leadingDigits(label) == len(label) || strings.HasPrefix(rest, " ") && hasDigit(label) {
			return strings.TrimSpace(rest), true
		}
		return s, false
	}
	number := strings.TrimPrefix(s, "(")
	n := leadingDigits(number)
	if n == 0 || n > 4 || n+1 >= len(number) || strings.IndexByte(".)\t:", number[n]) < 0 {
		return s, false
	}
	if n == 4 && number[n] == ':' { // "2001: A Space Odyssey"
		return s, false
	}
	if after := number[n+1]; after == ' ' || after == '\t' || 'A' <= after && after <= 'Z' {
		return strings.TrimSpace(number[n+1:]), true
	}
	return s, false
}

// Year returns the first year of publication in a date of any layout, or zero.
func Year(date string) int {
	for i := 0; i < len(date); i++ {
		n := leadingDigits(date[i:])
		if n == 4 || n == 8 { // 20240131
			if y := word(date[i : i+4]).year(); y != 0 {
				return y
			}
		}
		i += n
	}
	return 0
}

// Pages returns a page range with one hyphen, however its dash was typed.
func Pages(s string) string {
	parts := strings.FieldsFunc(s, isDash)
	for i := range parts {
		parts[i] = strings.TrimSpace(parts[i])
	}
	return strings.Join(parts, "-")
}

// IsPreprint reports whether a work at venue, which may be empty, with that
// arXiv id, which may be too, has only appeared on a preprint server.
func IsPreprint(venue, arxiv string) bool {
	venue = strings.ToLower(venue)
	return venue == "" && arxiv != "" || venue == "corr" || strings.Contains(venue, "rxiv")
}
