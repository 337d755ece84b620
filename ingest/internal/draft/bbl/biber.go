package bbl

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/source/bibtex"
	"github.com/citewalk/citewalk/ingest/internal/syntax/lines"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
	"github.com/citewalk/citewalk/ingest/record"
)

// readBiberEntry reads from \entry to \endentry.
func (l *List) readBiberEntry(t tex.Token) {
	text, ok := l.in.Until(`\endentry`)
	if !ok {
		if !l.inDocument { // where \entry may be any class's command
			l.cutShort = lines.CutShort(t.Line, "an entry")
		}
		return
	}
	l.closeItem()
	// An entry that lacks its \endentry ends at the next.
	for entry := range strings.SplitSeq(text, `\entry{`) {
		kind, key, fields := readEntry("{" + strings.TrimPrefix(entry, "{"))
		item := &Item{Place: t.Place, Key: key}
		l.items = append(l.items, item)
		switch {
		case kind == "set":
			item.Ignored = "@set entry"
		case l.keys.Distinct(key) != key: // Biber writes an entry once for each list that it is in
			item.Ignored = "repeated entry"
		default:
			item.Works = []*record.Record{fields.Record(kind, key)}
		}
	}
}

// readEntry turns what follows Biber's \entry back into the entry of a .bib file.
func readEntry(text string) (kind, key string, fields bibtex.Fields) {
	key, text, _ = tex.CutGroup(text)
	kind, text, _ = tex.CutGroup(text)
	fields = bibtex.Fields{}
	eachPair(text, `\field`, func(name, value string) { fields[name] = value })
	for _, name := range [...]string{"author", "editor"} {
		fields[name] = readNames(listIn(text, `\name{`+name+`}`))
	}
	for _, name := range [...]string{"publisher", "institution"} {
		fields[name], _, _ = tex.CutGroup(listIn(text, `\list{`+name+`}`))
	}
	for _, name := range [...]string{"doi", "url", "eprint"} {
		if _, block, ok := strings.Cut(text, `\verb{`+name+`}`); ok {
			block, _, _ = strings.Cut(block, `\endverb`)
			fields[name] = strings.Join(strings.Fields(strings.ReplaceAll(block, `\verb `, "")), "")
		}
	}
	return kind, key, fields
}

// listIn returns the last argument of a command, after its count and options.
func listIn(text, command string) string {
	_, text, _ = strings.Cut(text, command)
	var last string
	for {
		group, rest, ok := tex.CutGroup(text)
		if !ok {
			return last
		}
		last, text = group, rest
	}
}

// readNames returns a list of names in BibTeX's syntax. Each is a group of
// options, then either "family={..},given={..}" or, before format 2.6, the
// family name, given name, prefix and suffix, each followed by its initials.
func readNames(list string) string {
	var names []string
	for {
		name, rest, ok := tex.CutGroup(list)
		if !ok {
			return strings.Join(names, " and ")
		}
		list = rest
		var parts [8]string
		_, name, _ = tex.CutGroup(name)
		for i := range parts {
			parts[i], name, _ = tex.CutGroup(name)
		}
		family, given, prefix, suffix := parts[0], parts[2], parts[4], parts[6]
		if labelled := parts[0]; strings.Contains(labelled, "family=") {
			family, given = argument(labelled, "family="), argument(labelled, "given=")
			prefix, suffix = argument(labelled, "prefix="), argument(labelled, "suffix=")
		}
		names = append(names, "{"+prefix+" "+family+"}, {"+given+"}, {"+suffix+"}")
	}
}
