package bbl

import (
	"cmp"
	"errors"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/source/bibtex"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
	"github.com/citewalk/citewalk/ingest/record"
)

// readAmsrefsEntry reads \bib{key}{type}{field={value}, ...}.
func (l *List) readAmsrefsEntry(t tex.Token) {
	onlyReferredTo := l.in.Accept("*")
	key, _ := l.in.Group()
	kind, ok := l.in.Group()
	if !ok {
		return // some other \bib
	}
	l.closeItem()
	item := &Item{Place: t.Place, Key: strings.TrimSpace(key)}
	l.items = append(l.items, item)
	switch body, ok := l.in.Group(); {
	case !ok:
		item.Err = errors.New(`\bib has no {fields}; is a brace missing?`)
	case onlyReferredTo:
		item.Ignored = `\bib* entry`
	default:
		fields := amsrefsFields(l.in.Expand(body))
		for _, container := range [...]string{"book", "conference"} {
			outer := amsrefsFields(fields[container])
			fields["booktitle"] = cmp.Or(fields["booktitle"], outer["title"])
			fields["date"] = cmp.Or(fields["date"], outer["date"])
		}
		item.Works = []*record.Record{fields.Record(strings.ToLower(kind), l.keys.Distinct(item.Key))}
	}
}

func amsrefsFields(body string) bibtex.Fields {
	fields := bibtex.Fields{}
	people := map[string][]string{}
	for body != "" {
		name, rest, _ := strings.Cut(body, "=")
		name = strings.ToLower(strings.TrimSpace(name[strings.LastIndexByte(name, ',')+1:]))
		value, rest, ok := tex.CutGroup(rest)
		if !ok {
			value, rest, _ = strings.Cut(rest, ",")
		}
		if name == "author" || name == "editor" {
			people[name] = append(people[name], value)
		} else {
			fields[name] = strings.ReplaceAll(value, `\ndash`, "--")
		}
		body = rest
	}
	for role, names := range people {
		fields[role] = strings.Join(names, " and ")
	}
	return fields
}
