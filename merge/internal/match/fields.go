package match

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
)

// Fields says, field by field, whether a citation is true to a record: 1 if it is, −1 if it
// contradicts the record, and 0 if that cannot be told. Cites asks only whether the citation
// means the work, and so forgives mistakes. This forgives only other ways to write the same.
type Fields struct {
	Title, Authors, Year, Venue, Volume, Pages int
	// NearTitle says that the titles share most of their words, and SharesAuthors that the lists
	// share most of the shorter one's names.
	NearTitle, SharesAuthors bool
	// Distinctive says that the record's title is too long and too specific to be shared by chance.
	Distinctive bool
}

// CompareFields compares a citation with one record of a work.
func CompareFields(citation, work *Profile) Fields {
	c := comparison{a: citation, b: work, citation: citation, work: work}
	c.compareFields()
	c.findAuthors()
	p := proofreading{comparison: &c, text: strings.Fields(fold(citation.record.Text))}
	f := Fields{
		Title: int(p.checkTitle()), Authors: int(p.checkAuthors()), Year: int(p.checkYear()), Venue: int(p.checkVenue()),
		SharesAuthors: c.authors == agree, Distinctive: !work.title.generic && work.title.content >= shortTitle-1,
	}
	longer := max(citation.title.content, work.title.content)
	sameKind := citation.title.notice == work.title.notice && c.title.veto == noVeto
	f.NearTitle = f.Title == int(agree) || sameKind && longer > 0 && 5*c.title.shared >= 3*longer
	if !c.onePreprint {
		f.Volume, f.Pages = int(p.checkVolume()), int(p.checkPages())
	}
	return f
}

// A proofreading is a comparison that looks for mistakes.
type proofreading struct {
	*comparison
	// text has the folded words of a formatted reference. Its fields are a parser's guesses, so
	// one is not wrong if the right value stands anywhere in the text.
	text []string
}

// orInText overrules a difference if the text has one of the given numbers.
func (p *proofreading) orInText(outcome agreement, numbers ...string) agreement {
	holds := func(word string) bool {
		number, _ := firstNumber(word)
		return slices.Contains(numbers, number)
	}
	if outcome == differ && slices.ContainsFunc(p.text, holds) {
		return unknown
	}
	return outcome
}

func (p *proofreading) checkTitle() agreement {
	cited, work, d := &p.citation.title, &p.work.title, &p.title
	switch {
	case p.untitled():
		return unknown
	case cited.notice != work.notice || d.veto != noVeto && d.shared > 0:
		return differ
	case cited.shortensTo(work) || work.shortensTo(cited):
		return agree
	case p.isTitleInText():
		return agree
	}
	// A formula has many spellings, of which each leaves other letters.
	const formulaWords = 3
	hasFormula := strings.ContainsAny(p.citation.record.Title+p.work.record.Title, `$^_*=`)
	if hasFormula && d.shared > 0 && d.typos+d.replaced+d.inserted+d.front.words+d.back.words <= formulaWords {
		return unknown
	}
	return differ
}

// isTitleInText reports whether the parser cut a reference in the wrong place: the text holds the
// work's title, and the parser's is not that title with a few words added.
func (p *proofreading) isTitleInText() bool {
	const fewWords = 2
	extra := len(p.citation.title.words) - len(p.work.title.words)
	isExtended := 0 < extra && extra <= fewWords && p.citation.outlet.venue.initials != "" && p.title.isReworded()
	return len(p.text) > 0 && !isExtended && strings.Contains(skeleton(p.text), skeleton(p.work.title.words))
}

// shortensTo reports whether the other title is t, or t without some clauses at one end.
func (t *title) shortensTo(other *title) bool {
	short := skeleton(other.words)
	for i := 1; i <= len(t.words); i++ {
		if t.startsClause(i) && (skeleton(t.words[:i]) == short || skeleton(t.words[i:]) == short) {
			return short != ""
		}
	}
	return false
}

var (
	articles = set("a an and the")
	// sameSpelling is stricter than spellingVariants, which would hide a typo.
	sameSpelling = strings.NewReplacer("z", "s", "our", "or", "ll", "l", "ae", "e", "oe", "o", "ue", "u", "tre", "ter", "gue", "g")
)

// skeleton returns what two right spellings of the same words have in common. It has no articles,
// no spaces, and none of the ligatures that PDFs lose.
func skeleton(list []string) string {
	isArticle := func(word string) bool { return articles[word] }
	letters := strings.Join(slices.DeleteFunc(slices.Clone(list), isArticle), "")
	return sameSpelling.Replace(ligatures.Replace(letters))
}

// andOthers matches the ways in which a formatted reference says that it leaves authors out.
var andOthers = regexp.MustCompile(`(?i)\bet\.? ?al\b|\b(?:and|&) (?:\d+ )?others\b|\bu\. ?a\.|\. ?\. ?\.|…|и др|等|^others$|collaboration|consortium`)

func (p *proofreading) checkAuthors() agreement {
	cited, work := p.citation.authors, p.work.authors
	if len(cited) == 0 || len(work) == 0 {
		return unknown
	}
	// Many styles cut a long list, and some do not say so.
	const longList = 10
	r := p.citation.record
	isCut := r.MoreAuthors || len(cited) >= longList || andOthers.MatchString(r.Text) || slices.ContainsFunc(r.Authors, andOthers.MatchString)
	inText := func(n name) bool { return slices.Contains(p.text, n.family) }
	omitted := slices.DeleteFunc(absentFrom(work, cited), inText)
	strangers := absentFrom(cited, work)
	switch {
	case len(p.text) > 0 && len(omitted) == 0 && len(work) >= len(cited)-1:
		return agree // the parser may have split a name, or taken a word for one
	case len(strangers) > 0 && (len(work) < maxAuthors || len(strangers) == len(cited)):
		return differ
	}
	return agreeIf(isCut || len(omitted) == 0)
}

// absentFrom returns those of some names that are no form of any of the others.
func absentFrom(names, others []name) (absent []name) {
	for i := range names {
		n := &names[i]
		isForm := func(other name) bool {
			return sameName(n, &other) || n.isAlike(&other) || other.isAlike(n) || n.isRespaced(&other)
		}
		if !slices.ContainsFunc(others, isForm) {
			absent = append(absent, *n)
		}
	}
	return absent
}

// isRespaced reports whether two names have the same letters, as "Wei Li" and "Weili" do. A letter
// with an accent that one has lost does not count.
func (n *name) isRespaced(other *name) bool {
	s, t := strings.Join(n.parts, ""), strings.Join(other.parts, "")
	return s == t || len(n.parts) != len(other.parts) && min(len(s), len(t)) >= 8 && editsWithin(s, t, 2)
}

func (p *proofreading) checkYear() agreement {
	cited, work := &p.citation.outlet, &p.work.outlet
	if p.undated() {
		return unknown
	}
	r, year := p.work.record, strconv.Itoa(cited.year)
	if cited.year == work.year || cited.year == work.venue.year || strings.HasPrefix(r.Date, year) || isArXivOf(r.ArXiv, year) {
		return agree
	}
	// A preprint is revised and published for some years.
	const preprintYears = 3
	gap := cited.year - work.year
	inJournal := work.form == record.Article || work.form == record.Unknown && (cited.form == record.Article || work.volume.number != "")
	switch {
	case p.work.Preprint() && 0 < gap && gap <= preprintYears:
		return unknown
	case p.citation.Preprint() && -preprintYears <= gap && gap < 0:
		return unknown
	case abs(gap) == 1 && inJournal: // one has the year of the online version
		return unknown
	case abs(gap) == 1 && cited.venue.year == work.year: // proceedings that came out after their meeting
		return unknown
	}
	return p.orInText(differ, strconv.Itoa(work.year))
}

// isArXivOf reports whether an arXiv id, such as 1209.5809 or hep-th/9711200, is of a year.
func isArXivOf(id, year string) bool {
	return len(year) == len("2001") && strings.HasPrefix(id[strings.IndexByte(id, '/')+1:], year[2:])
}

func (p *proofreading) checkVenue() agreement {
	if p.work.Preprint() {
		return unknown
	}
	work := nameVenue(p.work.record)
	outcome := nameVenue(p.citation.record).isFormOf(work)
	if p.citation.Preprint() {
		outcome = unknown
	}
	if outcome != agree && len(p.text) > 0 && p.textAfterTitle().mentions(work) {
		return agree
	}
	return outcome
}

// textAfterTitle returns, as a venue, what a formatted reference has after the last word of its title.
func (p *proofreading) textAfterTitle() *venueName {
	rest := p.text
	for _, word := range p.work.title.words {
		rest = rest[1+slices.Index(rest, word):]
	}
	return nameVenue(&record.Record{Venue: strings.Join(rest, " ")})
}

func (p *proofreading) checkVolume() agreement {
	// The volume of proceedings may be that of the series, of the meeting or of the part.
	if p.volume == differ && (p.work.outlet.form != record.Article && p.citation.outlet.form != record.Article || p.work.outlet.form == record.Conference) {
		return unknown
	}
	return p.orInText(p.volume, p.work.outlet.volume.number)
}

func (p *proofreading) checkPages() agreement {
	cited, work := &p.citation.outlet, &p.work.outlet
	if cited.page != work.page {
		return p.orInText(p.pages, work.page)
	}
	// Catalogues disagree on whether a blank page at the end counts. "123-45" ends at 145.
	last := cited.page[:max(0, len(cited.page)-len(cited.lastPage))] + cited.lastPage
	workLast := work.page[:max(0, len(work.page)-len(work.lastPage))] + work.lastPage
	isNumbered := strings.Contains(p.citation.record.Pages+p.work.record.Pages, ":") // "12:1-12:20"
	if p.pages == agree && cited.lastPage != "" && work.lastPage != "" && !isNumbered && abs(atoi(last)-atoi(workLast)) > 1 {
		return p.orInText(differ, work.lastPage)
	}
	return p.pages
}
