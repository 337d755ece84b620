package bibtex

import (
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// A layout is an entry's text cut into pieces, so that some can change and the rest stay.
type layout struct {
	head   string // from the @ to the end of the key
	fields []writtenField
	tail   string // after the last value

	newline string
	style   []writtenField // the fields as they first were, for new ones to copy
}

// A writtenField is, for example, ",\n  ", "Year", "  ", "=", " ", "{2003}".
type writtenField struct {
	gap, name, beforeEquals, afterEquals, value string

	folded string // the name in lower case
}

// A span is where a field stands in its entry, from its name to the end of its value.
type span struct {
	name       string
	start, end int
}

const blanks = " \t\r\n\u00a0"

var (
	// soundGap matches what may stand between two fields: one comma, white space and comments.
	soundGap = lazy.Pattern(`^(?:[\s\x{a0}]|%.*\n)*,(?:[\s\x{a0}]|%.*\n)*$`)
	// gapComma matches a gap up to its comma.
	gapComma = lazy.Pattern(`^((?:\s|%[^\r\n]*[\r\n])*),`)
	lineEnd  = lazy.Pattern(`\r*\n|\r`)
)

// newLayout returns nil for an entry without fields, or with a comma or a brace too few or too many.
func newLayout(source, blanked string, keyEnd int, spans []span) *layout {
	if len(spans) == 0 {
		return nil
	}
	end := len(strings.TrimRight(blanked[:keyEnd], blanks))
	l := &layout{head: source[:end], newline: lineEnd().FindString(source)}
	for _, s := range spans {
		if !soundGap().MatchString(blanked[end:s.start]) {
			return nil
		}
		left, right, _ := strings.Cut(source[s.start:s.end], "=")
		name, value := strings.TrimRight(left, blanks), strings.TrimLeft(right, blanks)
		if value == "" || value[0] == '%' {
			return nil
		}
		l.fields = append(l.fields, writtenField{
			gap: source[end:s.start], name: name, beforeEquals: left[len(name):], afterEquals: right[:len(right)-len(value)], value: value, folded: s.name,
		})
		end = s.end
	}
	l.tail, l.style = source[end:], slices.Clone(l.fields)
	return l
}

func (l *layout) String() string {
	var out strings.Builder
	out.WriteString(l.head)
	for _, f := range l.fields {
		out.WriteString(f.gap + f.name + f.beforeEquals + "=" + f.afterEquals + f.value)
	}
	return out.String() + l.tail
}

func (l *layout) setType(kind string) {
	old := strings.TrimSpace(l.head[1:strings.IndexAny(l.head, "{(")])
	l.head = strings.Replace(l.head, old, inCaseOf(old, kind), 1)
}

// inCaseOf writes a word as "YEAR", "Year" or "year", after a model.
func inCaseOf(model, word string) string {
	switch {
	case model == strings.ToUpper(model):
		return strings.ToUpper(word)
	case 'A' <= model[0] && model[0] <= 'Z':
		return strings.ToUpper(word[:1]) + word[1:]
	}
	return word
}

func (l *layout) set(name, value string) {
	if l.newline != "" && l.newline != "\n" {
		value = strings.NewReplacer(" \n", l.newline, "\n", l.newline).Replace(value)
	}
	if at := slices.IndexFunc(l.fields, func(f writtenField) bool { return f.folded == name }); at >= 0 {
		l.fields[at].value = l.delimit(value, l.fields[at].value)
		return
	}
	// Before the last field, a new one needs no comma added to another line.
	l.fields = slices.Insert(l.fields, max(0, len(l.fields)-1), l.newField(name, value))
	if last := len(l.fields) - 1; last > 0 && (last == 1 || strings.Contains(l.fields[last].gap, "%")) {
		// The gap after the key, and one with a comment, stay with what is before them.
		l.fields[last-1].gap, l.fields[last].gap = l.fields[last].gap, l.fields[last-1].gap
	}
}

// delimit writes a value as the old one was written, or else as most of the entry's are.
func (l *layout) delimit(value, old string) string {
	if isNumber(old) && isNumber(value) {
		return value
	}
	quotes := 0
	for _, f := range l.style {
		quotes += strings.Count(f.value[:1], `"`) - strings.Count(f.value[:1], "{")
	}
	wantsQuotes := strings.HasPrefix(old, `"`) || quotes > 0 && !strings.HasPrefix(old, "{")
	if wantsQuotes && len(splitOutsideBraces(value, `"`)) == 1 && !strings.HasSuffix(value, `\`) {
		return `"` + value + `"`
	}
	return "{" + value + "}"
}

// newField copies the field with the shortest name, whose padding shows any alignment best.
func (l *layout) newField(name, value string) writtenField {
	peers := l.style[min(1, len(l.style)-1):] // the first may share the key's line
	model := slices.MinFunc(peers, func(a, b writtenField) int { return len(a.name) - len(b.name) })
	// Spaces whose number varies from field to field are there to align them.
	align := func(piece func(writtenField) string) string {
		text := piece(model)
		isOther := func(f writtenField) bool { return len(f.name) > len(model.name) && len(piece(f)) < len(text) }
		if !slices.ContainsFunc(peers, isOther) || !strings.HasSuffix(text, " ") {
			return text
		}
		bare := strings.TrimRight(text, " ")
		return bare + strings.Repeat(" ", max(1, len(text)-len(bare)+len(model.name)-len(name)))
	}
	return writtenField{
		gap:          align(l.gapWithoutComments),
		name:         inCaseOf(model.name, name),
		beforeEquals: align(func(f writtenField) string { return f.beforeEquals }),
		afterEquals:  align(func(f writtenField) string { return f.afterEquals }),
		value:        l.delimit(value, ""),
		folded:       name,
	}
}

func (l *layout) gapWithoutComments(f writtenField) string {
	if !strings.Contains(f.gap, "%") {
		return f.gap
	}
	lastLine := f.gap[strings.LastIndexAny(f.gap, "\r\n")+1:]
	if strings.Contains(lastLine, ",") {
		return l.newline + lastLine
	}
	return "," + l.newline + lastLine
}

// remove takes out each field of that name with the gap before it, unless that has a comment.
func (l *layout) remove(name string) {
	var kept []writtenField
	comments := "" // the gap before the fields that were just removed
	for _, f := range l.fields {
		if comments != "" {
			f.gap, comments = joinGaps(comments, f.gap), ""
		}
		if f.folded != name {
			kept = append(kept, f)
		} else if strings.Contains(f.gap, "%") {
			comments = f.gap
		}
	}
	if comments != "" {
		l.tail = joinGaps(comments, l.tail)
	}
	l.fields = kept
}

// joinGaps returns one gap with the comments of two, and the comma of the first.
func joinGaps(first, second string) string {
	return first + strings.TrimLeft(gapComma().ReplaceAllString(second, "$1"), blanks)
}
