package check

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/match"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A Finding is engine.Finding, which says what its fields mean.
type Finding struct {
	Kind, Field, Given, Expected, Source, Message string

	Certain bool
}

// The kinds of finding.
const (
	Differs   = "differs"
	Retracted = "retracted"
	Published = "published"
	Duplicate = "duplicate"
)

// compare lists what is wrong with a reference that is meant for a paper.
func (c *Checker) compare(k *candidate) (Result, error) {
	p := k.paper
	if k.cited.Text != "" && !k.NearTitle && !k.identified {
		k.Title = unknown // the reference prints none, and the parser took other words for it
	}
	findings := c.wrongFields(k)
	ids, err := c.foreignIDs(k.cited, k)
	if err != nil {
		return Result{}, err
	}
	findings = append(findings, ids...)
	if k.isPreprint && !k.citesPreprint && k.Venue == unknown {
		covered, err := c.Venues.Covered(k.cited)
		if err != nil {
			return Result{}, err
		}
		if covered {
			findings = append(findings, k.onlyPreprint())
		}
	}
	if p.Retracted {
		findings = append(findings, Finding{Kind: Retracted, Source: retractedBy(p), Message: "it has been retracted or withdrawn"})
	}
	if k.citesPreprint && !k.isPreprint && p.Venue != "" && !match.NewProfile(&p.Record, 0).Preprint() {
		findings = append(findings, k.published())
	}
	return Result{Paper: p, Findings: findings}, nil
}

func (c *Checker) wrongFields(k *candidate) (findings []Finding) {
	for _, f := range fields {
		if *f.outcome(&k.Fields) != wrong {
			continue
		}
		witness := k.witnesses[f.name]
		finding := differs(f.name, f.value(k.cited), f.value(witness), witness.Source)
		finding.Certain = k.isCertain()
		if f.name == "authors" {
			finding.Message = cmp.Or(c.compareAuthors(k.cited, witness), finding.Message)
		}
		findings = append(findings, finding)
	}
	return findings
}

// compareAuthors says which names only one of the two has. It returns "" if it finds none.
func (c *Checker) compareAuthors(cited, witness *record.Record) string {
	strangers, omitted := c.namesOnlyIn(cited, witness), c.namesOnlyIn(witness, cited)
	source := sourceName(witness.Source)
	switch {
	case strangers == "" && omitted == "":
		return ""
	case strangers == "":
		return fmt.Sprintf("authors lack %s, whom %s has", omitted, source)
	case omitted == "" || cited.MoreAuthors:
		return fmt.Sprintf("authors include %s, whom %s does not have", strangers, source)
	}
	return fmt.Sprintf("authors include %s, but %s has %s", strangers, source, omitted)
}

// namesOnlyIn lists the first few of a record's authors that the other lacks.
func (c *Checker) namesOnlyIn(r, other *record.Record) string {
	const mostCompared, mostListed = 20, 4
	others := match.NewProfile(&record.Record{Authors: other.Authors}, 0)
	var names []string
	for _, name := range r.Authors[:min(len(r.Authors), mostCompared)] {
		alone := match.NewProfile(&record.Record{Authors: []string{name}, MoreAuthors: true}, 0)
		if match.CompareFields(c.Snapshot, alone, others).Authors == wrong {
			names = append(names, "“"+plain(name)+"”")
		}
	}
	if len(names) > mostListed {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:mostListed-1], ", "), len(names)-mostListed+1)
	}
	return strings.Join(names, ", ")
}

// isCertain reports whether the paper is so surely the one meant that its fields may replace the
// reference's. With several of the main ones wrong, the reference may be a mix of two papers.
func (k *candidate) isCertain() bool {
	mistakes := 0
	for _, outcome := range []int{k.Title, k.Authors, k.Year, k.Venue} {
		if outcome == wrong {
			mistakes++
		}
	}
	// Another venue, at other pages, is as likely another version of the paper.
	isMoved := k.Venue == wrong && k.Pages != right && k.cited.Volume+k.cited.Pages != ""
	return k.NearTitle && k.SharesAuthors && (mistakes <= 1 && !isMoved || k.identified && k.Title == right)
}

func differs(field, given, expected, source string) Finding {
	show := func(value string) string {
		if field == "title" || field == "authors" || field == "venue" {
			return "“" + value + "”"
		}
		return value
	}
	label := cmp.Or(idLabels[field], field)
	message := fmt.Sprintf("%s %s, but %s has %s", label, show(given), sourceName(source), show(expected))
	return Finding{Kind: Differs, Field: field, Given: given, Expected: expected, Source: source, Message: message}
}

func (k *candidate) onlyPreprint() Finding {
	message := fmt.Sprintf("venue “%s”, but the corpus covers that, and has this paper only as a preprint", plain(k.cited.Venue))
	expected := cmp.Or(plain(k.paper.Venue), "preprint")
	return Finding{Kind: Differs, Field: "venue", Given: plain(k.cited.Venue), Expected: expected, Source: k.paper.Source, Message: message}
}

func (k *candidate) published() Finding {
	p := k.paper
	at := slices.IndexFunc(p.Members, func(m snapshot.Member) bool { return m.Venue == p.Venue })
	version := place(&p.Record)
	if len(p.DOIs) > 0 {
		version += ", doi:" + p.DOIs[0]
	}
	return Finding{
		Kind: Published, Given: cmp.Or(plain(k.cited.Venue), "arXiv:"+k.cited.ArXiv), Expected: version, Source: p.Members[max(at, 0)].Source,
		Message: "this preprint has been published in " + version, Certain: k.isCertain() || k.identified && k.faults() == 0,
	}
}

func retractedBy(p *snapshot.Paper) string {
	if at := slices.IndexFunc(p.Members, func(m snapshot.Member) bool { return m.Retracted }); at >= 0 {
		return p.Members[at].Source
	}
	return "" // a notice of retraction says so
}

var sourceNames = map[string]string{
	"arxiv": "arXiv", "citeseer": "CiteSeer", "crossref": "Crossref", "dblp": "DBLP", "hal": "HAL", "openalex": "OpenAlex", "pubmed": "PubMed",
}

func sourceName(source string) string { return cmp.Or(sourceNames[source], source) }

func plain(text string) string { return markup.Plain(text) }

func authorsOf(r *record.Record) string { return plain(strings.Join(r.Authors, "; ")) }

func yearOf(r *record.Record) string { return strconv.Itoa(r.Year) }
