package match

// A Kind is the main reason for a join.
type Kind uint8

// The kinds of join.
const (
	ByTitle      Kind = iota // title, with authors, year and venue
	ByIdentifier             // a DOI, an arXiv id or another shared id
	ByPreprint               // a preprint and its published version
	ByLocation               // the same pages of one volume
)

// A Verdict is the outcome of comparing two records.
type Verdict struct {
	Score int
	Kind  Kind
	// Veto, if not empty, says why the records stay apart whatever the score.
	Veto string
	// Conflict says that the records are evidently different works, and not merely
	// too vague to join, so that they should not meet in a cluster.
	Conflict bool
	// Exclusive says that the veto rests on their ids or their source, and so holds
	// however damaged the records are.
	Exclusive bool
	// Slip says that the records do not match, but would if one had miscopied its year, volume or pages.
	Slip bool
	// Namesake, which Cites alone sets, says that the title fits and the authors may.
	Namesake bool
	// Lookalikes are the pairs of title words of which one may be a typo of the other. The
	// verdict depends on the Vocabulary only through these words.
	Lookalikes [][2]string
	// Evidence is filled by Explain alone.
	Evidence []Evidence
}

// Same reports whether the records describe one work.
func (v Verdict) Same() bool { return v.Veto == "" && v.Score >= Threshold }

// Evidence is one observation and the points that it is worth.
type Evidence struct {
	Points int
	Text   string
}

// A Matcher compares the records of one corpus. The zero Matcher knows no word well.
type Matcher struct {
	Known Vocabulary
	// Weights, if not nil, replace the points of Table.
	Weights *Weights
}

// Compare weighs the evidence that a and b describe one work. It is symmetric.
func (m Matcher) Compare(a, b *Profile) Verdict {
	c := comparison{a: a, b: b, known: m.Known}
	c.examine()
	return m.verdict(&c)
}

// Explain is Compare with the evidence listed.
func (m Matcher) Explain(a, b *Profile) Verdict {
	c := comparison{a: a, b: b, known: m.Known}
	c.examine()
	v := m.verdict(&c)
	m.weights().score(&c.counts, &v.Evidence)
	return v
}

// Examine returns the findings that Compare weighs, or Cites if a is a citation.
func (m Matcher) Examine(a, b *Profile, cites bool) Findings {
	c := comparison{a: a, b: b, known: m.Known}
	if cites {
		c.citation, c.work = a, b
	}
	c.examine()
	return c.Findings
}

func (m Matcher) weights() *Weights {
	if m.Weights == nil {
		return &shipped
	}
	return m.Weights
}

func (m Matcher) verdict(c *comparison) Verdict {
	v := m.weights().Judge(&c.Findings)
	v.Lookalikes = c.title.lookalikes
	return v
}

// Findings are the evidence on a pair, before any weight is put on it.
type Findings struct {
	counts [numFeatures]uint8
	kind   Kind
	// minScore, if not zero, is what a citation gets for a title that nothing speaks against,
	// or only the year.
	minScore int

	veto      veto
	exclusive bool // as in Verdict
	conflict  bool // some evidence makes a conflict, unless the records match
	maySlip   bool // only the year, the volume or the pages can keep the records apart
	reworded  bool // the titles differ in more than spelling and clauses
}

// Has reports whether the feature in a row of Table was found.
func (f *Findings) Has(row int) bool { return f.counts[row] > 0 }

// Judge turns findings into a verdict.
func (w *Weights) Judge(f *Findings) Verdict {
	// Under this score, a reworded title is more likely another work's than a damaged copy.
	const nearMiss = 50
	v := Verdict{Score: w.score(&f.counts, nil), Kind: f.kind, Veto: Vetoes[f.veto].Text, Exclusive: f.exclusive}
	if f.minScore > 0 {
		v.Score = max(v.Score, f.minScore)
	}
	v.Conflict = !v.Same() && (f.conflict || f.reworded && v.Score < nearMiss)
	v.Slip = !v.Same() && f.maySlip
	return v
}

// A comparison gathers the findings on one pair. Its methods find evidence, and know no weights.
type comparison struct {
	Findings
	a, b  *Profile
	known Vocabulary
	// citation and work are a and b in some order, if one cites the other.
	citation, work *Profile

	title                         difference
	authors, venue, volume, pages agreement
	onePreprint                   bool // exactly one is a preprint
	identified                    bool // they share an identifier that nothing belies
}

func (c *comparison) examine() {
	// Alignment breaks ties by position, so a fixed order makes it symmetric.
	if c.a.title.letters > c.b.title.letters {
		c.a, c.b = c.b, c.a
	}
	c.compareFields()
	c.findAuthors()
	c.findIdentifiers()
	if !c.citing() {
		c.findExports()
		c.findRetractions()
	}
	switch {
	case c.identified:
		c.kind = ByIdentifier
		// This only orders the joins of records that share an identifier.
		c.count(wordBesideID, min(c.title.shared, 10))
		return
	case c.onePreprint:
		c.kind = ByPreprint
	case c.located():
		c.kind = ByLocation
	}
	c.findTitles()
	c.findYears()
	c.findOutlets()
	c.findSources()
	c.findAncillary()
	if c.citing() {
		c.findSiblingWork()
		c.findBook()
		c.findBareTitle()
		c.findMisdatedWork()
		return
	}
	c.maySlip = c.sameTitleAndAuthors() && c.mayBeOnePublication()
}

func (c *comparison) compareFields() {
	a, b := &c.a.outlet, &c.b.outlet
	c.title = compareTitles(c.a, c.b)
	c.venue = compareVenues(&a.venue, &b.venue)
	c.volume = compareVolumes(a, b)
	c.pages = comparePages(a, b)
	if c.citing() && c.untitled() && c.volume == agree && a.page != "" && a.page == b.page {
		c.pages = agree // even page 1, which a citation without a title means as it says
	}
	c.onePreprint = c.a.Preprint() != c.b.Preprint()
}

// note records a feature once.
func (c *comparison) note(f feature) { c.counts[f]++ }

// count records a feature n times.
func (c *comparison) count(f feature, n int) { c.counts[f] += uint8(n) }

// object records a feature that also makes a conflict.
func (c *comparison) object(f feature) {
	c.note(f)
	c.conflict = true
}

// other returns the profile that is not p.
func (c *comparison) other(p *Profile) *Profile {
	if p == c.a {
		return c.b
	}
	return c.a
}

// located reports whether the two name the same place in a journal or volume.
func (c *comparison) located() bool {
	return c.pages == agree && c.volume != differ && (c.volume == agree || c.venue == agree)
}

func (c *comparison) sameAuthorsAndPages() bool { return c.located() && c.authors == agree }

func (c *comparison) untitled() bool { return c.a.title.letters == "" || c.b.title.letters == "" }

// undated reports whether a record lacks its year. It was then probably extracted by machine,
// and its other fields are likely to be damaged too.
func (c *comparison) undated() bool { return c.a.outlet.year == 0 || c.b.outlet.year == 0 }

func (c *comparison) bothCurated() bool { return c.a.Curated && c.b.Curated }

func (c *comparison) citing() bool { return c.citation != nil }
