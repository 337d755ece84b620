package match

// A veto keeps two records apart whatever their score. It is a row of Vetoes. Where several
// apply, a verdict names the first.
type veto uint8

const (
	noVeto veto = iota
	otherArXivID
	twoExports
	retractionOfOther
	retractionNotice
	listedSeparately
	onlyOneIsNotice
	onlyOneIsAncillary
	otherTitleYear
	otherNumber
	otherName
	otherLetter
	negation
	sequel
	missingTitle
)

// An Exception says which pairs a veto spares.
type Exception string

const (
	never        Exception = "never"
	ifIdentified Exception = "by an identifier"
	ifSamePages  Exception = "by an identifier, or by the same authors at the same pages"
)

// A Veto is a row of Vetoes.
type Veto struct {
	Text   string
	Lifted Exception
	// exclusive is as in Verdict.
	exclusive bool
}

// Vetoes has every veto of the matcher, after an empty row.
var Vetoes = [...]Veto{
	otherArXivID:       {"the arXiv ids differ", never, true},
	twoExports:         {"citewalk exported them as two papers", never, true},
	retractionOfOther:  {"one is the notice of the other's retraction", never, true},
	retractionNotice:   {"one is a notice of retraction, and they share no identifier", ifIdentified, false},
	listedSeparately:   {"a curated source lists them separately", ifIdentified, true},
	onlyOneIsNotice:    {"only one is an erratum, a comment, a reply or a review", ifSamePages, false},
	onlyOneIsAncillary: {"one is ancillary, such as a data set, and the other is not of its type", ifSamePages, false},
	otherTitleYear:     {"the titles name different years", ifSamePages, false},
	otherNumber:        {"the titles are numbered differently", ifSamePages, false},
	otherName:          {"the titles differ in a name or a number", ifIdentified, false},
	otherLetter:        {"the titles differ in a letter that names something", ifIdentified, false},
	negation:           {"one title negates the other", ifSamePages, false},
	sequel:             {"one title marks a sequel or another edition", ifSamePages, false},
	missingTitle:       {"a title is missing", ifIdentified, false},
}

// forbid notes a veto, unless its exception applies.
func (c *comparison) forbid(v veto) {
	lifted := Vetoes[v].Lifted
	// Pages excuse a word that was lost, but not "Part I" against "Part II".
	excused := c.sameAuthorsAndPages() && (v == onlyOneIsNotice || c.title.replaced == 0)
	if v == noVeto || lifted != never && c.identified || lifted == ifSamePages && excused {
		return
	}
	if c.veto == noVeto || v < c.veto {
		c.veto = v
	}
	c.exclusive = c.exclusive || Vetoes[v].exclusive
	// A record without a title is too vague to match, but contradicts nothing.
	c.conflict = c.conflict || v != missingTitle
}
