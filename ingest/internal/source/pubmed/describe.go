package pubmed

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/internal/syntax/xmlscan"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

// describeArticle fills r's fields from a MedlineCitation.
func describeArticle(r *record.Record, work xmlscan.Element) {
	article := work.Child("Article")
	journal := article.Child("Journal")
	issue := journal.Child("JournalIssue")
	r.Title = title(article)
	r.Authors = people(article, "authors")
	r.Venue = cmp.Or(journal.Child("Title").Text(), journal.Child("ISOAbbreviation").Text(), work.Child("MedlineJournalInfo", "MedlineTA").Text())
	r.Volume = issue.Child("Volume").Text()
	r.Issue = issue.Child("Issue").Text()
	r.Pages = pages(article.Child("Pagination"))
	r.Abstract = abstract(cmp.Or(article.Child("Abstract"), otherAbstract(work)))

	// The year is the issue's, by which the article is cited. The day on which it went online
	// is the better date, if it is in that year.
	r.Year, r.Date = date(issue.Child("PubDate"))
	if year, online := date(article.Child("ArticleDate")); year != 0 && (year == r.Year || r.Year == 0) {
		r.Year, r.Date = year, online
	}

	types := article.Child("PublicationTypeList").Texts("PublicationType")
	r.Retracted = slices.Contains(types, "Retracted Publication")
	r.Type = TypeOf(types)
}

// TypeOf returns the type of an item in a journal that has these publication types.
func TypeOf(types []string) record.Type {
	has := func(name string) bool { return slices.Contains(types, name) }
	switch {
	case has("Retraction of Publication"), has("Retraction Notice"):
		return record.Retraction
	case has("Published Erratum"):
		return record.Erratum
	case has("Preprint"):
		return record.Preprint
	case has("Dataset") && !has("Journal Article"): // an article that describes a data set has both
		return record.Dataset
	}
	return record.Article
}

// describeBook fills r's fields from a BookDocument, which is a chapter if it has a title of its own.
func describeBook(r *record.Record, work xmlscan.Element) {
	book := work.Child("Book")
	bookTitle := markup.Plain(book.Child("BookTitle").Text())
	r.Title = title(work)
	r.Authors = people(work, "authors")
	if r.Authors == nil {
		r.Authors = people(book, "authors")
	}
	r.Volume = book.Child("Volume").Text()
	r.Pages = pages(work.Child("Pagination"))
	r.Abstract = abstract(work.Child("Abstract"))
	// A book such as GeneReviews grows for decades, so its date says little about a chapter.
	r.Year, r.Date = date(cmp.Or(work.Child("ContributionDate"), book.Child("PubDate")))
	if r.Title != "" {
		r.Type, r.Venue = record.Chapter, bookTitle
		return
	}
	r.Type, r.Title, r.Venue = record.Book, bookTitle, book.Child("CollectionTitle").Text()
	if r.Authors == nil {
		r.Authors = people(book, "editors")
	}
}

// title returns the English title, without its full stop and the brackets that mark a
// translation. Failing that, it returns the title in the original language.
func title(article xmlscan.Element) string {
	text := strings.TrimSuffix(article.Child("ArticleTitle").Text(), ".")
	if strings.HasPrefix(text, "[") && closingBracket(text) == len(text)-1 {
		text = text[1 : len(text)-1]
	}
	if text == "" || strings.EqualFold(text, "Not Available") {
		text = article.Child("VernacularTitle").Text()
	}
	return markup.Plain(strings.TrimSuffix(text, "."))
}

// closingBracket returns the index of the bracket that closes the one that text starts with, or -1.
func closingBracket(text string) int {
	depth := 0
	for i, c := range text {
		switch c {
		case '[':
			depth++
		case ']':
			depth--
		}
		if depth == 0 {
			return i
		}
	}
	return -1
}

// people returns the names in parent's list of "authors" or "editors". A name that an
// erratum has corrected stays in the list, marked as not valid, and is left out.
func people(parent xmlscan.Element, role string) []string {
	var names []string
	for list := range parent.All("AuthorList") {
		if cmp.Or(list.Attr("Type"), "authors") != role {
			continue
		}
		for author := range list.All("Author") {
			if author.Attr("ValidYN") != "N" {
				names = append(names, name(author))
			}
		}
	}
	return names
}

// name returns "Family, Given, Suffix", or the name of a group.
func name(author xmlscan.Element) string {
	family := author.Child("LastName").Text()
	if family == "" {
		return author.Child("CollectiveName").Text()
	}
	given := cmp.Or(author.Child("ForeName"), author.Child("FirstName"), author.Child("Initials")).Text()
	if given == "" {
		return family
	}
	if suffix := author.Child("Suffix").Text(); suffix != "" {
		return family + ", " + given + ", " + suffix
	}
	return family + ", " + given
}

func pages(pagination xmlscan.Element) string {
	if first := pagination.Child("StartPage").Text(); first != "" {
		return scalar.Pages(first, pagination.Child("EndPage").Text())
	}
	return pagination.Child("MedlinePgn").Text()
}

// date reads a date that is given in parts, or as free text such as "1998 Dec-1999 Jan".
func date(e xmlscan.Element) (year int, written string) {
	freeText := e.Child("MedlineDate").Text()
	if freeText == "" {
		year = xmlscan.Year(e.Child("Year").Text())
		month := cmp.Or(e.Child("Month"), e.Child("Season")).Text() // a season may be "Jan-Mar"
		return year, scalar.JoinDate(year, month, e.Child("Day").Text())
	}
	if !strings.ContainsFunc(freeText, unicode.IsLetter) { // "2011-12" is two years
		return xmlscan.Year(freeText), ""
	}
	return xmlscan.Year(freeText), freeText
}

// abstract joins the sections of an abstract, each after its label, as PubMed shows them.
func abstract(e xmlscan.Element) string {
	var sections []string
	for section := range e.All("AbstractText") {
		text := section.Prose()
		if text == "" {
			continue
		}
		if label := section.Attr("Label"); label != "" && label != "UNLABELLED" {
			text = label + ": " + text
		}
		sections = append(sections, text)
	}
	return markup.Plain(strings.Join(sections, " "))
}

// otherAbstract returns the first English abstract that is not from the article itself.
func otherAbstract(work xmlscan.Element) xmlscan.Element {
	for other := range work.All("OtherAbstract") {
		if cmp.Or(other.Attr("Language"), "eng") == "eng" {
			return other
		}
	}
	return xmlscan.Element{}
}
