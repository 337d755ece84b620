// Package check tells whether a reference is real, right and current. docs/check.md has the rules.
package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/engine/internal/find"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
	"github.com/citewalk/citewalk/merge/match"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A Checker checks references against one generation. It is safe for concurrent use.
type Checker struct {
	Snapshot *snapshot.Snapshot
	Venues   *Venues
}

// A Result is what was found out about one reference.
type Result struct {
	// Paper is the one that it is evidently meant for, or nil.
	Paper    *snapshot.Paper
	Findings []Finding

	// The rest is for a reference without a Paper. Absent says that the corpus would have the
	// paper if there were one, and Reason why that is or is not so.
	Absent bool
	Reason string
	// Nearest are the papers most like it. HasVersion says that the first may be another version of it.
	Nearest    []*snapshot.Paper
	HasVersion bool
}

// Reference checks what a reference says, given what the search for its paper found.
func (c *Checker) Reference(cited *record.Record, found find.Outcome) (Result, error) {
	candidates, err := c.candidates(cited, found)
	if err != nil {
		return Result{}, err
	}
	var best, otherVersion *candidate
	for _, k := range candidates {
		switch {
		case !k.isMeant():
		case k.mayBeOtherVersion():
			otherVersion = k
		case best == nil || k.points() > best.points():
			best = k
		}
	}
	if best != nil {
		return c.compare(best)
	}
	covered, err := c.Venues.Covered(cited)
	switch {
	case err != nil:
		return Result{}, err
	case otherVersion != nil && covered:
		return c.compare(otherVersion)
	case otherVersion != nil:
		p := otherVersion.paper
		reason := fmt.Sprintf("the corpus has only what may be another version of it, in %s", place(&p.Record))
		return Result{Reason: reason, Nearest: []*snapshot.Paper{p}, HasVersion: true}, nil
	}
	return c.absent(cited, candidates, found.Others, covered)
}

// candidates compares a reference with the papers that it may be meant for.
func (c *Checker) candidates(cited *record.Record, found find.Outcome) ([]*candidate, error) {
	profile := match.NewProfile(cited, 0)
	var candidates []*candidate
	if found.Match != nil {
		k, err := c.newCandidate(cited, profile, found.Match)
		if err != nil {
			return nil, err
		}
		k.matched = true
		candidates = append(candidates, k)
		if k.faults() == 0 || !k.identified {
			return candidates, nil
		}
		// The identifier may be the mistake, and the other fields those of another paper.
		bare := *cited
		bare.DOIs, bare.ArXiv, bare.SameAs = nil, "", nil
		if found, err = find.Weighed(c.Snapshot, &bare); err != nil {
			return nil, err
		}
	}
	said := words.Fold(plain(cited.Title + " " + cited.Text))
	isFar := func(p *snapshot.Paper) bool {
		return !sharesTitleWords(said, p) && (p.Pages == "" || p.Pages != cited.Pages) && !hasIDOf(p, cited)
	}
	others := slices.DeleteFunc(slices.Clone(found.Others), isFar)
	for _, p := range slices.Concat([]*snapshot.Paper{found.Match}, found.Candidates, others) {
		isListed := func(k *candidate) bool { return k.paper.Number == p.Number }
		if p == nil || slices.ContainsFunc(candidates, isListed) {
			continue
		}
		k, err := c.newCandidate(cited, profile, p)
		if err != nil {
			return nil, err
		}
		candidates = append(candidates, k)
	}
	return candidates, nil
}

// sharesTitleWords reports whether a folded text has half the words of a paper's main title. That
// is much quicker to see than to compare the two.
func sharesTitleWords(text string, p *snapshot.Paper) bool {
	mainTitle, _, _ := strings.Cut(p.Title, ":")
	sharesHalf := func(title string) bool {
		all := slices.DeleteFunc(strings.Fields(words.Fold(title)), words.IsStop)
		total := len(all)
		lacking := slices.DeleteFunc(all, func(word string) bool { return strings.Contains(text, word) })
		return 2*len(lacking) <= total
	}
	return sharesHalf(p.Title) || sharesHalf(mainTitle)
}

// absent is for a reference that is meant for none of the candidates. others are papers that share some words with it.
func (c *Checker) absent(cited *record.Record, candidates []*candidate, others []*snapshot.Paper, covered bool) (Result, error) {
	const mostNearest = 3
	var r Result
	slices.SortStableFunc(candidates, func(a, b *candidate) int { return b.likeness() - a.likeness() })
	for _, k := range candidates {
		if k.likeness() > 0 {
			r.Nearest = append(r.Nearest, k.paper)
		}
	}
	for _, p := range others {
		if covered && !slices.Contains(r.Nearest, p) {
			r.Nearest = append(r.Nearest, p)
		}
	}
	r.Nearest = r.Nearest[:min(len(r.Nearest), mostNearest)]
	switch {
	case cited.Title == "" && cited.Pages == "":
		r.Reason = "the corpus has no paper with its identifier, and it gives no title"
	case !isPaper(cited):
		r.Reason = fmt.Sprintf("it is not in the corpus, which need not have every %s", cited.Type)
	case cited.Venue == "" && cited.ArXiv != "":
		r.Reason = "it is not in the corpus, which need not have every preprint"
	case cited.Venue == "" || cited.Year == 0:
		r.Reason = "it is not in the corpus, and gives no venue and year where it should be"
	case !covered:
		r.Reason = fmt.Sprintf("it is not in the corpus, which does not cover %s", place(cited))
	default:
		r.Absent = true
		r.Reason = fmt.Sprintf("it is not in the corpus, which covers %s", place(cited))
	}
	if len(candidates) > 0 && candidates[0].Title == right {
		r.Reason += "; a paper with its title has other authors or details"
	}
	var err error
	r.Findings, err = c.foreignIDs(cited, nil)
	return r, err
}

// place returns a record's venue and year.
func place(r *record.Record) string {
	if r.Year == 0 {
		return plain(r.Venue)
	}
	return fmt.Sprintf("%s (%d)", plain(r.Venue), r.Year)
}
