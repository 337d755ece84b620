package bibtex

import (
	"cmp"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

// Fields holds an entry's values, still in TeX, by their names in lower case.
type Fields map[string]string

// optionalFields are kept beside usedFields, but damage in them does not cost the entry.
var optionalFields = map[string]bool{
	"abstract": true, "month": true, "day": true,
	"references": true, "art_number": true, "pubmed_id": true, // Scopus
	"cited-references": true, "article-number": true, "earlyaccessdate": true, // Web of Science
}

// usedFields say which work an entry is. file is not among them, as it tells of the
// user's folders; nor is annote, whose identifiers may be of other works.
var usedFields = func() map[string]bool {
	set := map[string]bool{}
	for name := range strings.FieldsSeq(`title subtitle chapter author editor year date journal journaltitle booktitle eventtitle
		school university institution publisher howpublished volume number issue pages eid type crossref xdata ids entryset
		doi url ee link bdsk-url-1 biburl eprint eprinttype archiveprefix primaryclass eprintclass slaccitation arxiv arxivid pmid hal_id note`) {
		set[name] = true
	}
	return set
}()

var types = map[string]record.Type{
	"article": record.Article, "inproceedings": record.Conference, "conference": record.Conference,
	"book": record.Book, "mvbook": record.Book, "booklet": record.Book, "collection": record.Book,
	"mvcollection": record.Book, "reference": record.Book, "mvreference": record.Book,
	"inbook": record.Chapter, "incollection": record.Chapter, "inreference": record.Chapter, "bookinbook": record.Chapter,
	"proceedings": record.Proceedings, "mvproceedings": record.Proceedings,
	"thesis": record.Thesis, "phdthesis": record.Thesis, "mastersthesis": record.Thesis,
	"report": record.Report, "techreport": record.Report, "preprint": record.Preprint, "dataset": record.Dataset,
}

// Record returns the record for an entry of that kind, such as "article", and key.
func (f Fields) Record(kind, key string) *record.Record {
	r := &record.Record{
		Key:     key,
		Type:    types[kind],
		Title:   f.text("title"),
		Authors: names(f["author"]),
		Year:    cmp.Or(citation.Year(f["year"]), citation.Year(f["date"]), citation.Year(f["earlyaccessdate"])),
		Venue:   f.text("journal", "journaltitle", "booktitle", "eventtitle", "school", "university", "institution"),
		Volume:  f.text("volume"),
		Issue:   f.text("number", "issue"),
		Pages:   citation.Pages(f.text("pages", "eid", "art_number", "article-number")),
	}
	r.MoreAuthors = citation.EndsInEtAl(f["author"])
	r.Abstract = f.text("abstract")
	r.References = f.references()
	r.Date = f.text("date")
	if len(r.Date) <= len("2006") {
		r.Date = scalar.JoinDate(r.Year, f.text("month"), f.text("day"))
	}
	if scalar.Missing(r.Issue) { // ACM writes "null"
		r.Issue = ""
	}
	if strings.HasPrefix(r.Pages, "arXiv:") {
		r.Pages = ""
	}
	if subtitle := f.text("subtitle"); subtitle != "" && r.Title != "" {
		r.Title = scalar.Title(r.Title, subtitle)
	}
	// In BibTeX the title of an @inbook is the book's, and chapter may hold its own.
	if chapter := f.text("chapter"); kind == "inbook" && r.Venue == "" && strings.Count(chapter, " ") > 1 {
		r.Title, r.Venue = chapter, r.Title
	}
	if r.Type == record.Book || r.Type == record.Proceedings {
		if r.Authors == nil {
			r.Authors = names(f["editor"])
		}
		r.Venue = cmp.Or(f.text("publisher"), r.Venue)
	}
	f.identify(r)
	if (r.Type == record.Article || r.Type == record.Unknown) && citation.IsPreprint(r.Venue, r.ArXiv) {
		r.Type = record.Preprint
	}
	if r.Title == "" && r.Venue == "" {
		// Some put a whole formatted reference in one field.
		r.Text = f.text("note", "howpublished")
	}
	return r
}

// unescaper undoes "{[}Anonymous]" and "\_". Unlike markup.Plain, it spares the line ends
// between references, and the "--" and "~" of their DOIs.
var unescaper = strings.NewReplacer("{*}", "", "{", "", "}", "", `\`, "")

// references returns the works that Web of Science or Scopus says the entry cites.
func (f Fields) references() []record.Reference {
	if list := f["cited-references"]; list != "" {
		return citation.CitedReferences(unescaper.Replace(list), "\n")
	}
	return citation.CitedReferences(strings.Join(strings.Fields(f["references"]), " "), "; ")
}

// text returns the first of the named fields that has any text.
func (f Fields) text(names ...string) string {
	for _, name := range names {
		if text := plain(f[name]); text != "" {
			return text
		}
	}
	return ""
}

func plain(tex string) string { return strings.Join(strings.Fields(markup.Plain(tex)), " ") }

var speaksOfAnother = lazy.Pattern(`(?i)errat|corrig|\bsee\b|\breprint|comment|reply|supersed|translat|cited|version of`)

func (f Fields) identify(r *record.Record) {
	citation.Identify(r, strings.ReplaceAll(f["doi"], "\n", " "))
	doiLink := r.URL
	r.URL = ""
	for _, name := range [...]string{"url", "ee", "link", "bdsk-url-1", "howpublished"} {
		citation.Identify(r, f[name])
	}
	f.identifyEprint(r)
	citation.Identify(r, "arXiv "+f.text("arxiv", "arxivid"))
	citation.Identify(r, "PMID "+f.text("pmid", "pubmed_id"))
	citation.Add(r, record.ParseID(f.text("hal_id")))
	// Google Scholar puts the arXiv id in journal, DBLP in volume, ADS in pages.
	for _, text := range [...]string{r.Venue + " " + r.Volume, r.Issue, f["pages"], f["eid"]} {
		if strings.ContainsAny(text, ":/.") {
			citation.Identify(r, text)
		}
	}
	if note := f["note"]; note != "" && !speaksOfAnother().MatchString(note) {
		dois := r.DOIs // a DOI in the note counts only if there is no other
		citation.Identify(r, note)
		if dois != nil {
			r.DOIs = dois
		}
	}
	r.URL = cmp.Or(r.URL, doiLink)
	if strings.HasPrefix(r.Key, "DBLP:") || r.DOIs == nil && record.DOI(r.Key) != "" {
		citation.Add(r, record.ParseID(r.Key))
	}
	if strings.Contains(f["biburl"], "dblp") {
		citation.Add(r, record.ParseID(f.text("biburl")))
	}
}

func (f Fields) identifyEprint(r *record.Record) {
	eprint := strings.TrimSpace(f["eprint"])
	switch archive := strings.ToLower(f.text("eprinttype", "archiveprefix")); {
	case eprint == "":
	case archive == "pubmed" || archive == "pmid":
		citation.Identify(r, "PMID "+eprint)
	case archive == "" || archive == "arxiv":
		citation.Identify(r, "arXiv "+eprint)
		citation.Identify(r, eprint)
		// Mendeley and others cut an old id in two, and keep its archive as the class.
		citation.Add(r, record.ParseID("arxiv:"+f.text("primaryclass", "eprintclass")+"/"+eprint))
	case archive == "hal" || archive == "doi" || strings.HasSuffix(archive, "rxiv"):
		citation.Identify(r, eprint)
	default: // the archive may be one of arXiv's
		citation.Add(r, record.ParseID("arxiv:"+archive+"/"+eprint))
	}
	// SPIRES writes "%%CITATION = HEP-TH/9711200;%%", or a journal's code and page.
	_, cited, _ := strings.Cut(f["slaccitation"], "=")
	cited, _, _ = strings.Cut(cited, ";")
	citation.Identify(r, cited)
}
