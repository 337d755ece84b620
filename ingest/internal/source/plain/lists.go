package plain

import (
	"encoding/json"
	"html"
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
)

// splitList cuts s at semicolons, bars and line ends, and drops empty items. It
// spares the semicolon of an entity (&#233;) and of a SICI (3.0.CO;2-X).
func splitList(s string) []string {
	var items []string
	start := 0
	for i := 0; i <= len(s); i++ {
		if i == len(s) || s[i] == '|' || s[i] == '\n' || s[i] == ';' && !keepsSemicolon(s[start:i], s[i+1:]) {
			if item := strings.TrimSpace(s[start:i]); item != "" {
				items = append(items, item)
			}
			start = i + 1
		}
	}
	return items
}

// keepsSemicolon reports whether the semicolon between two texts is part of an item.
func keepsSemicolon(before, after string) bool {
	const longestEntity = 12
	before = before[max(0, len(before)-longestEntity):]
	if amp := strings.LastIndexByte(before, '&'); amp >= 0 && !strings.HasSuffix(html.UnescapeString(before[amp:]+";"), ";") {
		return true
	}
	return strings.HasPrefix(after, "2-") && strings.HasSuffix(strings.ToLower(before), ".co")
}

var (
	quotedItem  = lazy.Pattern(`'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"`)
	literalList = lazy.Pattern(`^\[\s*(?:(?:` + quotedItem().String() + `|\d+)\s*,?\s*)*\]$`)
	listItem    = lazy.Pattern(quotedItem().String() + `|(\d+)`)
)

// cutLiteral reads a list that a script wrote into a cell as ['a', "b", 3].
func cutLiteral(s string) (items []string, ok bool) {
	if !strings.HasPrefix(s, "[") || !literalList().MatchString(s) {
		return nil, false
	}
	if json.Unmarshal([]byte(s), &items) == nil {
		return items, true
	}
	items = nil
	for _, m := range listItem().FindAllStringSubmatch(s, -1) {
		items = append(items, strings.ReplaceAll(m[1], `\'`, "'")+m[2]+m[3])
	}
	return items, true
}

// splitIDs cuts a list in which no item holds white space.
func splitIDs(s string) []string {
	if items, ok := cutLiteral(s); ok {
		return items
	}
	var ids []string
	for _, item := range splitList(strings.ReplaceAll(s, ",10.", " 10.")) {
		for word := range strings.FieldsSeq(item) {
			ids = append(ids, strings.TrimSuffix(word, ","))
		}
	}
	return ids
}

// splitReferences reads a cell of ids or of formatted references.
func splitReferences(s string) []record.Reference {
	items, ok := cutLiteral(s)
	if !ok {
		items = splitList(s)
	}
	if !ok && len(items) == 1 {
		items = splitBareIDs(items[0])
	}
	var refs []record.Reference
	for _, item := range items {
		refs = append(refs, reference(wholeNumber(item)))
	}
	return refs
}

// wholeNumber undoes the 7.0 that a data frame writes for 7.
func wholeNumber(s string) string {
	if digits, ok := strings.CutSuffix(s, ".0"); ok && isNumber(digits) {
		return digits
	}
	return s
}

func isNumber(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// splitBareIDs cuts s at commas or spaces if that leaves nothing but ids.
func splitBareIDs(s string) []string {
	words := strings.Fields(s)
	if len(words) == 1 && record.DOI(s) != "" && !strings.Contains(s, ",10.") && !strings.Contains(s, ",doi:") {
		return words
	}
	byComma := strings.Split(s, ",")
	for i, item := range byComma {
		byComma[i] = strings.TrimSpace(item)
	}
	if !slices.ContainsFunc(byComma, func(item string) bool { return strings.Contains(item, " ") }) {
		return slices.DeleteFunc(byComma, func(item string) bool { return item == "" })
	}
	if slices.ContainsFunc(words, func(word string) bool { return len(word) > 1 && !strings.ContainsFunc(word, unicode.IsDigit) }) {
		return []string{s}
	}
	return splitIDs(s)
}

// reference reads a reference given as text. A few words may be someone's key as
// well as a citation, so they are offered as both.
func reference(s string) record.Reference {
	const longestKey = 64
	switch {
	case strings.Count(s, " ") < 3:
		return record.Reference{ID: s}
	case len(s) <= longestKey:
		return record.Reference{ID: s, Text: s}
	}
	return record.Reference{Text: s}
}
