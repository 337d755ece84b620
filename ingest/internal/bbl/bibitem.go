package bbl

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/bibtex"
	"github.com/citewalk/citewalk/ingest/internal/citation"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

// styleCommands rewrites the commands of bibliography styles as ones that
// markup.Plain knows. \label stands in for any that goes with its argument.
var styleCommands = strings.NewReplacer(
	`\href@noop`, `\href`, `\Eprint`, `\href`, `\BibitemOpen`, "", `\BibitemShut`, ` \label`, `\bibAnnoteFile`, `\label`,
	`\EndOfBibitem`, "", `\mciteBstWouldAddEndPuncttrue`, "", `\mciteBstWouldAddEndPunctfalse`, "",
	`\mciteSetBstMidEndSepPunct`, `\label`, `\mcitedefaultmidpunct`, "", `\mcitedefaultendpunct`, "", `\mcitedefaultseppunct`, "",
	`\BIBentryALTinterwordspacing`, "", `\BIBentrySTDinterwordspacing`, "", `\BIBforeignlanguage`, `\label`,
	`\showarticletitle`, "", `\showDOI`, "", `\showURL`, "", `\urldef\tempurl`, "", `\tempurl`, "", `\showISBNx`, `\label`,
	`\showISSN`, `\label`, `\showeprint[arxiv]`, " arXiv:", `\urlprefix`, "", `\DOIprefix`, "", `\URLprefix`, "", `\ArXivprefix`, "",
	`\doibase`, " ", `\doi{`, ` \url{doi:`, `\eprint`, " ", `\MR{`, `\label{`, `\etalchar`, `\label`, `\bysame`, "A. Same",
)

// readBibitem reads what follows \bibitem. previous are the authors of the item before.
func readBibitem(item string, previous []string) (*record.Record, error) {
	_, item, _ = cutOption(item)
	key, body, ok := cutGroup(item)
	if !ok {
		return &record.Record{}, errors.New(`\bibitem has no {key}; is a brace or bracket missing?`)
	}
	tex := styleCommands.Replace(body)
	var blocks []string
	for block := range strings.SplitSeq(tex, `\newblock`) {
		if block = strings.Join(strings.Fields(markup.Plain(block)), " "); block != "" {
			blocks = append(blocks, block)
		}
	}
	r := citation.ParseBlocks(blocks)
	r.Key = strings.TrimSpace(key)
	if r.Text == "" {
		return &r, errors.New(`\bibitem has no text`)
	}
	if strings.Contains(body, `\bibinfo`) {
		readBibinfo(&r, body)
	}
	if strings.Contains(body, `\bysame`) {
		r.Authors = slices.Clone(previous)
		r.Text = strings.Replace(r.Text, "A. Same", strings.Join(previous, ", "), 1)
	}
	// The source has the targets of links, and has not had its "--" made a dash.
	printed := r
	r.DOIs, r.URL = nil, ""
	citation.Identify(&r, strings.ReplaceAll(tex, `\newblock`, " "))
	if r.URL = cmp.Or(r.URL, printed.URL); r.DOIs == nil {
		r.DOIs = printed.DOIs
	}
	if strings.HasPrefix(r.Key, "DBLP:") {
		citation.Identify(&r, r.Key)
	}
	if r.Type == record.Unknown && citation.IsPreprint(r.Venue, r.ArXiv) {
		r.Type = record.Preprint
	}
	return &r, nil
}

// readBibinfo replaces r's guesses with the fields that REVTeX, ACM's and
// Elsevier's styles mark with \bibinfo.
func readBibinfo(r *record.Record, body string) {
	fields := bibtex.Fields{"title": argument(body, `\showarticletitle`)}
	var authors []string
	// ACM's style calls editors persons too, but lists the authors first.
	persons := cmp.Or(argument(body, `\bibfield{author}`), body)
	eachPair(persons, `\bibinfo`, func(name, value string) {
		if name == "author" || name == "person" {
			authors = append(authors, "{"+value+"}")
		}
	})
	eachPair(body, `\bibinfo`, func(name, value string) { fields[name] = cmp.Or(fields[name], value) })
	fields["author"] = strings.Join(authors, " and ")
	kind := ""
	switch {
	case fields["journal"] != "":
		kind = "article"
	case fields["title"] == "" && fields["pages"] == "" && fields["booktitle"] != "":
		kind, fields["title"], fields["booktitle"] = "book", fields["booktitle"], ""
	case fields["booktitle"] != "":
	case fields["school"] != "":
		kind = "thesis"
	case fields["publisher"] != "":
		kind = "book"
	}
	marked := fields.Record(kind, r.Key)
	if marked.Title == "" && marked.Venue == "" {
		return
	}
	r.Type, r.Title, r.Authors, r.Year = marked.Type, marked.Title, marked.Authors, marked.Year
	r.Venue, r.Volume, r.Issue, r.Pages = marked.Venue, marked.Volume, marked.Issue, marked.Pages
}
