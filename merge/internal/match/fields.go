package match

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
)

// Fields says, field by field, whether a citation is true to a record: 1 if it is, −1 if it
// contradicts the record, and 0 if that cannot be told. Cites asks only whether the citation
// means the work, and so forgives mistakes. This forgives only other ways to write the same.
type Fields struct {
	Title, Authors, Year, Venue, Volume, Pages int
	// NearTitle says that the titles share most of their words, and CloseTitle all but one of
	// several. SharesAuthors says that the lists share most of the shorter one's names.
	NearTitle, CloseTitle, SharesAuthors bool
	// Distinctive says that the record's title is too long and too specific to be shared by chance.
	Distinctive bool
	// OtherKind says that a thesis, a report or a book is cited, and that the work is none.
	OtherKind bool
}

// CompareFields compares a citation with one record of a work.
func (m Matcher) CompareFields(citation, work *Profile) Fields {
	c := comparison{a: citation, b: work, citation: citation, work: work, known: m.Known}
	c.compareFields()
	c.findAuthors()
	p := proofreading{comparison: &c, text: strings.Fields(fold(citation.record.Text))}
	f := Fields{
		Title: int(p.checkTitle()), Authors: int(p.checkAuthors()), Year: int(p.checkYear()), Venue: int(p.checkVenue()),
		SharesAuthors: c.authors == agree, Distinctive: !work.title.generic && work.title.content >= shortTitle-1,
	}
	cited := &citation.outlet
	f.OtherKind = (cited.form == record.Thesis || cited.form == record.Report || cited.isBook()) && work.outlet.form != cited.form && !work.outlet.isBook()
	longer := max(citation.title.content, work.title.content)
	sameKind := citation.title.notice == work.title.notice && c.title.veto == noVeto
	f.NearTitle = f.Title == int(agree) || sameKind && longer > 0 && 5*c.title.shared >= 3*longer
	f.CloseTitle = f.NearTitle && longer >= shortTitle && c.title.shared >= longer-1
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
	both := p.citation.record.Title + p.work.record.Title
	hasFormula := strings.ContainsAny(both, `$^_=`) || strings.Contains(both, "**")
	switch {
	case p.untitled():
		return unknown
	case skeleton(cited.words) == skeleton(work.words):
		return agree
	case cited.notice != work.notice || d.veto != noVeto && d.shared > 0 && !hasFormula:
		return differ
	case cited.shortensTo(work) || work.shortensTo(cited):
		return agree
	case d.isNone() && slices.Equal(smallWords(cited), smallWords(work)):
		return agree
	case d.isOnlySpelling() && d.acronyms > 0 && d.typos == d.acronyms, p.isTitleInText():
		return agree
	case d.isOnlySpelling() && d.typos > 0 && d.typos == len(d.lookalikes) && !slices.ContainsFunc(d.lookalikes, p.mayBeCitationsTypo):
		return unknown
	}
	// A formula has many spellings, of which each leaves other letters.
	const formulaWords = 3
	if hasFormula && d.shared > 0 && d.typos+d.replaced+d.inserted+d.front.words+d.back.words <= formulaWords {
		return unknown
	}
	return differ
}

// mayBeCitationsTypo is false for a well-known word in whose place the record has a rare one.
func (p *proofreading) mayBeCitationsTypo(pair [2]string) bool {
	return p.known == nil || !p.known(wordTerm(pair[0])) || p.known(wordTerm(pair[1]))
}

// smallWords returns the stop words of a title, but for its articles.
func smallWords(t *title) []string {
	return slices.DeleteFunc(slices.Clone(t.words), func(word string) bool { return !words.IsStop(word) || articles[word] })
}

// isTitleInText reports whether the parser cut a reference in the wrong place: the text holds the
// work's title, and the parser's is not that title with a few words added.
func (p *proofreading) isTitleInText() bool {
	const fewWords = 2
	if len(p.text) == 0 || p.authors == differ || !strings.Contains(skeleton(p.text), skeleton(p.work.title.words)) {
		return false
	}
	extra := len(p.citation.title.words) - len(p.work.title.words)
	ownWords, venueWords := p.work.title.words, strings.Fields(fold(p.work.record.Venue))
	isAdded := func(word string) bool {
		startsVenue := func(long string) bool { return strings.HasPrefix(long, word) }
		return len(word) > 2 && !isNumber(word) && !slices.Contains(ownWords, word) && !slices.ContainsFunc(venueWords, startsVenue)
	}
	isParsedWell := p.title.shared > 0 && extra <= fewWords && p.citation.record.Venue != ""
	return !isParsedWell || !slices.ContainsFunc(p.citation.title.words, isAdded)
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
	// optionalWords are left out before a number, or written as signs.
	optionalWords = set("part plus prime times")
	// sameSpelling is stricter than spellingVariants, which would hide a typo.
	sameSpelling = strings.NewReplacer("z", "s", "our", "or", "ll", "l", "ae", "e", "oe", "o", "ue", "u", "tre", "ter", "gue", "g")
)

// skeleton returns what two right spellings of the same words have in common. It has no articles,
// no spaces, and none of the ligatures that PDFs lose.
func skeleton(list []string) string {
	var letters strings.Builder
	for _, word := range list {
		if n := ordinal(word); n > 0 {
			word = strconv.Itoa(n)
		}
		if !articles[word] && !optionalWords[word] {
			letters.WriteString(word)
		}
	}
	return sameSpelling.Replace(ligatures.Replace(letters.String()))
}

// andOthers matches the ways in which a formatted reference says that it leaves authors out.
var andOthers = regexp.MustCompile(`(?i)\bet\.? ?al\b|\b(?:and|&) (?:\d+ )?others\b|\bu\. ?a\.|\. ?\. ?\.|…|и др|等|^others$`)

func (p *proofreading) checkAuthors() agreement {
	cited, work := persons(p.citation.authors), persons(p.work.authors)
	if len(cited) == 0 || len(work) == 0 {
		return unknown
	}
	inText := func(n name) bool { return slices.Contains(p.text, n.family) }
	omitted := slices.DeleteFunc(absentFrom(work, cited), inText)
	strangers := absentFrom(cited, work)
	switch {
	case len(p.text) > 0 && len(omitted) == 0 && len(work) >= len(cited)-1:
		return agree // the parser may have split a name, or taken a word for one
	case len(strangers) > 0 && (len(work) < maxAuthors || len(strangers) == len(cited)):
		return differ
	}
	hasGroup := len(cited) < len(p.citation.authors) // which stands for the rest
	return agreeIf(len(omitted) == 0 || hasGroup || leavesAuthorsOut(p.citation))
}

func leavesAuthorsOut(citation *Profile) bool {
	// Many styles cut a long list, and some do not say so.
	const longList = 10
	r := citation.record
	return r.MoreAuthors || len(citation.authors) >= longList || andOthers.MatchString(r.Text) || slices.ContainsFunc(r.Authors, andOthers.MatchString)
}

var groupWords = set("collaboration collaborators consortium group investigators network study team trial trialists")

// persons leaves out the groups, which one list has among its authors and the next has not.
func persons(names []name) []name {
	isGroupWord := func(word string) bool { return groupWords[word] }
	return slices.DeleteFunc(slices.Clone(names), func(n name) bool { return slices.ContainsFunc(n.parts, isGroupWord) })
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
	r := p.work.record
	posted, _ := ArXivMonth(r.ArXiv)
	if cited.year == work.year || cited.year == work.venue.year || cited.year == posted || strings.HasPrefix(r.Date, strconv.Itoa(cited.year)) {
		return agree
	}
	// A preprint is revised and published for some years.
	const preprintYears = 4
	gap := cited.year - work.year
	inJournal := work.form == record.Article || work.form == record.Unknown && (cited.form == record.Article || cited.volume.number+work.volume.number != "")
	switch {
	case (p.work.Preprint() || r.Venue == "") && 0 < gap && gap <= preprintYears:
		return unknown
	case p.citation.Preprint() && -preprintYears <= gap && gap < 0, len(p.text) > 0 && len(cited.venue.words) == 0 && gap == -1:
		return unknown
	case inJournal && work.year == posted && 0 < gap && gap <= usualDelay: // the record has its preprint's year
		return unknown
	case abs(gap) == 1 && inJournal: // one has the year of the online version
		return unknown
	case abs(gap) == 1 && cited.venue.year == work.year: // proceedings that came out after their meeting
		return unknown
	}
	return p.orInText(differ, strconv.Itoa(work.year))
}

func (p *proofreading) checkVenue() agreement {
	if p.work.Preprint() {
		return unknown
	}
	work := nameVenue(p.work.record)
	outcome := nameVenue(p.citation.record).isFormOf(work)
	// A chapter's venue may be its book, or that book's series.
	isChapter := p.work.outlet.form == record.Chapter || p.citation.outlet.form == record.Chapter
	isCut := strings.Contains(p.citation.record.Venue, "…") // as Google Scholar cuts a long name
	if p.citation.Preprint() || outcome == differ && (isCut || isChapter && p.pages == agree) {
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
	form := cmp.Or(p.work.outlet.form, p.citation.outlet.form)
	if p.volume == differ && form != record.Article && form != record.Unknown {
		return unknown
	}
	number := p.work.outlet.volume.number
	return p.orInText(p.volume, number, number+p.work.record.Issue) // some styles run the two together
}

func (p *proofreading) checkPages() agreement {
	cited, work := &p.citation.outlet, &p.work.outlet
	if cited.page != work.page {
		return p.orInText(p.pages, work.page)
	}
	// Catalogues disagree on whether a blank page at the end counts. "123-45" ends at 145.
	last := cited.page[:max(0, len(cited.page)-len(cited.lastPage))] + cited.lastPage
	workLast := work.page[:max(0, len(work.page)-len(work.lastPage))] + work.lastPage
	isOneRange := !strings.ContainsAny(p.citation.record.Pages+p.work.record.Pages, ":,") // unlike "12:1-12:20"
	const mostPages = 1000                                                                // a greater difference is a number run into the next
	off := abs(atoi(last) - atoi(workLast))
	if p.pages == agree && cited.lastPage != "" && work.lastPage != "" && isOneRange && 1 < off && off < mostPages {
		return p.orInText(differ, work.lastPage)
	}
	return p.pages
}
