package bbl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/source/bibtex"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
	"github.com/citewalk/citewalk/ingest/record"
)

// siamRule is SIAM's form of \bysame, which styles.tex turns into citation.SameAuthors.
const siamRule = `\vrule height 2pt depth -1.6pt width 23pt`

// bareOthers matches the "others" that apacite leaves at the end of a long list of authors.
var bareOthers = lazy.Pattern(`, +others\b`)

// readWorks returns the works in the expanded text of an item. previous are the authors of the item before.
func readWorks(source string, previous []string) []*record.Record {
	source = strings.Replace(source, siamRule, citation.SameAuthors, 1)
	var works []*record.Record
	// REVTeX marks the start of each work that it merges into one item.
	for part := range strings.SplitSeq(source, `\BibitemOpen`) {
		var blocks []string
		for block := range strings.SplitSeq(part, `\newblock`) {
			block = tex.Plain(block)
			if block != "" {
				blocks = append(blocks, block)
			}
		}
		if len(blocks) == 0 {
			continue
		}
		if len(blocks) > 1 {
			blocks[0] = bareOthers().ReplaceAllLiteralString(blocks[0], " et al.")
		}
		texts := blocks[:1]
		if len(blocks) == 1 && !strings.Contains(part, `\bibinfo`) {
			texts = citation.SplitWorks(blocks[0])
		}
		if len(texts) == 1 {
			works = append(works, readWork(part, blocks))
			continue
		}
		for _, text := range texts {
			work := citation.Parse(text)
			works = append(works, &work)
		}
	}
	for _, r := range works {
		if strings.Contains(r.Text, citation.SameAuthors) {
			r.Authors = slices.Clone(previous)
			r.Text = strings.Replace(r.Text, citation.SameAuthors, strings.Join(previous, ", "), 1)
		}
		if r.Type == record.Unknown && citation.IsPreprint(r.Venue, r.ArXiv) {
			r.Type = record.Preprint
		}
	}
	return works
}

var fieldMark = lazy.Pattern(`\\bib(?:info|field)\s*\{\w+\}|\\newblock`)

// readWork reads one work from its source, and from its blocks of plain text.
func readWork(source string, blocks []string) *record.Record {
	r := citation.ParseBlocks(blocks)
	if strings.Contains(source, `\bibinfo`) {
		readBibinfo(&r, source)
	} else {
		cutTitleAtItalics(&r, source)
	}
	// The source has the targets of links, and has not had its "--" made a dash.
	printed := r
	r.DOIs, r.URL = nil, ""
	citation.Identify(&r, fieldMark().ReplaceAllLiteralString(source, " "))
	r.URL = cmp.Or(r.URL, printed.URL)
	if r.DOIs == nil {
		r.DOIs = printed.DOIs
	}
	return &r
}

// readBibinfo replaces r's guesses with the fields that are marked with \bibinfo.
func readBibinfo(r *record.Record, source string) {
	var authors []string
	// ACM's style calls editors persons too, but lists the authors first.
	persons := cmp.Or(argument(source, `\bibfield{author}`), source)
	eachPair(persons, `\bibinfo`, func(name, value string) {
		switch name {
		case "author", "person":
			authors = append(authors, "{"+tex.Plain(value)+"}")
		case "authors":
			authors = append(authors, citation.Names(tex.Plain(value))...)
		}
	})
	fields := bibtex.Fields{}
	eachPair(source, `\bibinfo`, func(name, value string) {
		fields[name] = cmp.Or(fields[name], tex.Plain(value))
	})
	fields["author"] = strings.Join(authors, " and ")
	if fields["lastpage"] != "" {
		fields["pages"] += "-" + fields["lastpage"]
	}
	kind := ""
	switch {
	case fields["journal"] != "":
		kind = "article"
	case fields["title"] == "" && fields["pages"] == "" && fields["booktitle"] != "":
		kind = "book"
		fields["title"] = fields["booktitle"]
		fields["booktitle"] = ""
	case fields["booktitle"] != "":
	case fields["school"] != "":
		kind = "thesis"
	case fields["publisher"] != "":
		kind = "book"
	}
	marked := fields.Record(kind, "")
	if marked.Title == "" && marked.Venue == "" {
		return
	}
	if len(marked.Authors) > 0 {
		r.Authors = marked.Authors
	}
	r.Type, r.Title = marked.Type, marked.Title
	r.Year = cmp.Or(marked.Year, r.Year)
	r.Venue, r.Volume, r.Issue, r.Pages = marked.Venue, marked.Volume, marked.Issue, marked.Pages
}

// eachPair calls yield with the two arguments of each use of a command in s.
func eachPair(s, command string, yield func(name, value string)) {
	for {
		var name, value string
		var ok bool
		_, s, ok = strings.Cut(s, command)
		if !ok {
			return
		}
		name, s, ok = tex.CutGroup(s)
		if !ok {
			continue
		}
		value, s, ok = tex.CutGroup(s)
		if ok {
			yield(name, value)
		}
	}
}

// argument returns the argument of the first use of a command in s.
func argument(s, command string) string {
	_, s, _ = strings.Cut(s, command)
	_, s, _ = tex.CutOption(s)
	content, _, _ := tex.CutGroup(s)
	return content
}
