package match

import "fmt"

// Threshold is the score at which two records match.
const Threshold = 60

// A feature is a kind of evidence, and a row of Table.
type feature uint8

const (
	sameArXivID feature = iota
	sameDOI
	sameOtherID
	beliedID
	wordBesideID

	firstTitleWord
	titleWord
	furtherTitleWord
	sameTitle
	namesakes
	onlyCuratedTitle
	sameAuthors
	someAuthors
	mostAuthors
	furtherAuthor
	alikeNames
	fewAuthors
	garbledAuthor
	otherAuthors
	otherTeam

	noSharedWord
	genericTitle
	unplacedGenericTitle
	wholeVolume
	typo
	lookalikeWords
	movedWords
	insertedWords
	furtherClause
	cutTitle
	wordsAtEnd
	replacedWords
	otherSymbol
	looseWord
	clauseWord
	replacedWord

	sameYear
	preprintYear
	yearInVenue
	otherYearInVenue
	nextYearInVolume
	nextYear
	nextYearWithoutAuthors
	nextYearInSeries
	verbatimSeries
	otherYearAtSamePages
	otherYearAndVenue
	yearsApart
	yearBetween

	sameVenue
	doubtfulVenue
	otherVenue
	sameVolume
	samePages
	otherVolume
	otherVolumeAtSamePages
	otherPages
	otherPagesInVolume
	otherDOI
	otherForm
	doubtfulForm
	twoCuratedSources

	// These are for citations alone.
	extraCitedAuthors
	extraCitedWords
	smallWord
	omittedSubtitle
	citedMainTitle
	citedAfterPreprint
	citedBeforePreprint
	citedArXivYear
	unconfirmedCitation
	bookAgainstArticle
	bookAgainstOther
	citedOtherKind

	// These are discounts. They come last, since each takes a share off a group's total.
	likenessDiscount
	undatedDiscount
	locatedDiscount
	curatedDiscount
	citationDiscount

	numFeatures
)

// A Group is features whose total a discount may reduce.
type Group uint8

const (
	ungrouped Group = iota
	likeness        // of titles and authors
	wording         // differences between titles
	details         // differences in where the work appeared
	numGroups
)

func (g Group) String() string { return [...]string{"", "likeness", "wording", "details"}[g] }

// fullLikeness is the total of likeness from which on it is discounted.
const fullLikeness = 95

// A Row is what a feature is worth.
type Row struct {
	// Points is given for each time that the feature is counted. For a discount it is a
	// percentage. `make fit-match` writes this column.
	Points int
	// Prior is a judgement of what Points should be. The fit starts there, is drawn back
	// towards it, and keeps its sign.
	Prior int
	Group Group
	Text  string
}

// Table has every weight of the matcher.
var Table = [numFeatures]Row{
	sameArXivID:  {200, 200, ungrouped, "the same arXiv id"},
	sameDOI:      {200, 200, ungrouped, "the same DOI"},
	sameOtherID:  {200, 200, ungrouped, "a shared id"},
	beliedID:     {0, 0, ungrouped, "a shared identifier, which the other fields belie"},
	wordBesideID: {1, 1, ungrouped, "title words shared besides the identifier, each up to ten"},

	firstTitleWord:   {20, 20, likeness, "the titles share a word"},
	titleWord:        {13, 13, likeness, "a second to a fourth shared word, each"},
	furtherTitleWord: {5, 5, likeness, "a fifth to a ninth shared word, each"},
	sameTitle:        {2, 2, likeness, "the same title"},
	namesakes:        {-1, -1, likeness, "other works have this title, so fewer of its words count"},
	onlyCuratedTitle: {15, 12, likeness, "a curated source has one work of this title"},
	sameAuthors:      {32, 32, likeness, "the same authors"},
	someAuthors:      {26, 24, likeness, "the authors of one are among those of the other"},
	mostAuthors:      {15, 12, likeness, "most authors in common"},
	furtherAuthor:    {7, 7, likeness, "a second and a third author in common, each"},
	alikeNames:       {5, 5, likeness, "names that may be garbled or swapped, each up to three"},
	fewAuthors:       {-14, -15, likeness, "few authors in common"},
	garbledAuthor:    {-19, -16, likeness, "no author in common, but a lone name may be garbled"},
	otherAuthors:     {-46, -50, likeness, "no author in common"},
	otherTeam:        {-6, -7, likeness, "the team has changed, and so has the title or the pages"},

	noSharedWord:         {-60, -60, ungrouped, "the titles share no word"},
	genericTitle:         {0, 0, ungrouped, "a generic title"},
	unplacedGenericTitle: {-60, -60, ungrouped, "no pages and authors tell it from others of that title"},
	wholeVolume:          {60, 60, ungrouped, "both are the whole volume"},
	typo:                 {-3, -3, ungrouped, "words spelt differently, each"},
	lookalikeWords:       {-80, -80, ungrouped, "words that look alike are both well known, so neither is a typo"},
	movedWords:           {-34, -34, wording, "words in another order"},
	insertedWords:        {-37, -40, wording, "words within one title that the other lacks"},
	furtherClause:        {-15, -14, wording, "one title has a further clause"},
	cutTitle:             {-30, -32, wording, "one title may be cut short"},
	wordsAtEnd:           {-45, -44, wording, "one title has more words at one end"},
	replacedWords:        {-55, -55, wording, "the titles say different things in one place"},
	otherSymbol:          {-64, -65, wording, "the titles differ in a symbol"},
	looseWord:            {-7, -6, ungrouped, "words that are moved or added, each"},
	clauseWord:           {-1, -1, ungrouped, "words in that clause, or cut off, each"},
	replacedWord:         {-17, -18, ungrouped, "words that are replaced, each"},

	sameYear:               {14, 15, ungrouped, "the same year"},
	preprintYear:           {-1, -1, ungrouped, "years between a preprint and its publication, each up to 15"},
	yearInVenue:            {5, 5, ungrouped, "the venue of one names the year of the other"},
	otherYearInVenue:       {-5, -5, ungrouped, "one has no year, and its venue names another"},
	nextYearInVolume:       {0, 0, ungrouped, "a year apart, in the same volume"},
	nextYear:               {-12, -15, ungrouped, "a year apart"},
	nextYearWithoutAuthors: {-29, -30, ungrouped, "a year apart, with no authors to go by"},
	nextYearInSeries:       {-48, -48, ungrouped, "a year apart, like two of a series"},
	verbatimSeries:         {-20, -20, ungrouped, "the venues are equal to the letter, or the title says annual"},
	otherYearAtSamePages:   {-20, -20, ungrouped, "years apart, at the same pages"},
	otherYearAndVenue:      {-60, -60, ungrouped, "another venue in another year"},
	yearsApart:             {-39, -40, ungrouped, "years apart"},
	yearBetween:            {-6, -6, ungrouped, "years between them, each up to ten"},

	sameVenue:              {10, 10, ungrouped, "the same venue"},
	doubtfulVenue:          {-1, -2, ungrouped, "the venues may differ"},
	otherVenue:             {-33, -30, ungrouped, "the venues seem to differ"},
	sameVolume:             {10, 10, ungrouped, "the same volume"},
	samePages:              {26, 25, ungrouped, "the same pages"},
	otherVolume:            {-70, -70, details, "the volumes differ"},
	otherVolumeAtSamePages: {-25, -25, details, "the volumes differ, but not the pages"},
	otherPages:             {-85, -85, details, "the pages differ"},
	otherPagesInVolume:     {-72, -73, details, "the pages differ, within one volume"},
	otherDOI:               {-80, -80, details, "the DOIs differ"},
	otherForm:              {-80, -80, details, "they are different kinds of publication, such as a conference paper and a journal article"},
	doubtfulForm:           {-5, -5, ungrouped, "they may be different kinds of publication"},
	twoCuratedSources:      {17, 12, ungrouped, "two curated sources"},

	extraCitedAuthors:   {0, 0, likeness, "the citation has authors that the work lacks"},
	extraCitedWords:     {-20, -20, ungrouped, "it is the citation that has the added words"},
	smallWord:           {-8, -8, ungrouped, "the cited title differs in a small word or a symbol"},
	omittedSubtitle:     {-9, -9, ungrouped, "the citation leaves out a subtitle"},
	citedMainTitle:      {12, 12, ungrouped, "the citation has the very words of a short main title, and an author"},
	citedAfterPreprint:  {-5, -5, ungrouped, "years between a work on arXiv and its citation, each up to two"},
	citedBeforePreprint: {-45, -45, ungrouped, "the citation is of a year before the preprint"},
	citedArXivYear:      {-20, -20, ungrouped, "the citation's year fits the work's arXiv id, and not its later year"},
	unconfirmedCitation: {-40, -40, ungrouped, "the citation has other words or more authors, and no year confirms it"},
	bookAgainstArticle:  {-80, -80, ungrouped, "a book is cited, and the work is an article"},
	bookAgainstOther:    {-45, -45, ungrouped, "a book is cited, and the work may be none"},
	citedOtherKind:      {-10, -10, ungrouped, "only one of citation and work is ancillary, such as a data set"},

	likenessDiscount: {87, 87, likeness, "title and authors alone cannot tell related works apart"},
	undatedDiscount:  {82, 78, wording, "a record without a year is often garbled"},
	locatedDiscount:  {82, 78, wording, "the wording matters less at the same pages"},
	curatedDiscount:  {41, 40, wording, "a curated source would list a second work, which would match better"},
	citationDiscount: {75, 75, details, "a citation may give the details of another version"},
}

// IsDiscount reports whether a row of Table holds a percentage.
func IsDiscount(row int) bool { return feature(row) >= likenessDiscount }

// Weights are points for the rows of Table. A fit tries others than the table's.
type Weights [numFeatures]int

var shipped = func() (w Weights) {
	for f, row := range Table {
		w[f] = row.Points
	}
	return w
}()

// score adds up the points of the counted features. If evidence is not nil, it lists them there.
func (w *Weights) score(counts *[numFeatures]uint8, evidence *[]Evidence) (score int) {
	var totals [numGroups]int
	for f, count := range counts {
		if count == 0 {
			continue
		}
		row := &Table[f]
		points := int(count) * w[f]
		if IsDiscount(f) {
			points = discount(row.Group, totals[row.Group], w[f])
			if points == 0 {
				continue
			}
		}
		totals[row.Group] += points
		score += points
		if evidence != nil {
			text := row.Text
			if count > 1 {
				text += fmt.Sprintf(" (%d × %d)", count, w[f])
			}
			*evidence = append(*evidence, Evidence{points, text})
		}
	}
	return score
}

// discount returns the points that take a percentage off a group's total.
func discount(g Group, total, percent int) int {
	if g == likeness {
		total = max(0, total-fullLikeness)
	}
	return -total * percent / 100
}
