package assistant

import (
	"fmt"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/engine"
)

// An assistant pays for every word that it reads, so answers list no more than these.
const (
	maxListAuthors  = 3  // of a paper in a list
	maxShownAuthors = 50 // of the paper that show is asked for
	maxSeedProblems = 20
	maxCandidates   = 3 // of an ambiguous seed
)

// A paper is an engine.Paper cut down to what tells it from others, with its TeX and HTML resolved.
type paper struct {
	ID        string `json:"id"`
	Title     string `json:"title"`
	Authors   string `json:"authors,omitempty"`
	Year      int    `json:"year,omitempty"`
	Venue     string `json:"venue,omitempty"`
	DOI       string `json:"doi,omitempty"`
	ArXiv     string `json:"arxiv,omitempty"`
	Citations int    `json:"citations" jsonschema:"How many papers of this corpus cite it"`
	Retracted bool   `json:"retracted,omitempty"`
}

func shorten(p *engine.Paper, maxAuthors int) paper {
	text := p.Readable()
	authors := strings.Join(text.Authors[:min(len(text.Authors), maxAuthors)], "; ")
	if len(text.Authors) > maxAuthors {
		authors += fmt.Sprintf(" and %d more", len(text.Authors)-maxAuthors)
	}
	return paper{
		ID: p.ID, Title: text.Title, Authors: authors, Year: p.Year, Venue: p.Venue,
		DOI: p.DOI, ArXiv: p.ArXiv, Citations: p.CitationCount, Retracted: p.Retracted,
	}
}

func shortenAll(papers []engine.Paper) []paper {
	short := []paper{}
	for i := range papers {
		short = append(short, shorten(&papers[i], maxListAuthors))
	}
	return short
}

type searchAnswer struct {
	Results []paper `json:"results"`
}

// A showAnswer is what the tool show returns.
type showAnswer struct {
	paper
	Type           string  `json:"type,omitempty"`
	Date           string  `json:"date,omitempty"`
	URL            string  `json:"url,omitempty"`
	OpenCopy       string  `json:"open_copy,omitempty" jsonschema:"Where anyone may read it"`
	Abstract       string  `json:"abstract,omitempty"`
	ReferenceCount int     `json:"reference_count" jsonschema:"How many papers of this corpus it cites"`
	References     []paper `json:"references"`
	Citers         []paper `json:"citers"`
}

func newShowAnswer(d *engine.Details) *showAnswer {
	return &showAnswer{
		paper: shorten(&d.Paper, maxShownAuthors), Type: d.Type.String(), Date: d.Date, URL: d.URL, OpenCopy: d.OpenCopy,
		Abstract: d.Readable().Abstract, ReferenceCount: d.ReferenceCount, References: shortenAll(d.References), Citers: shortenAll(d.Citers),
	}
}

// A queryReply has the fields of the API's replies to explore, recommend and new.
type queryReply struct {
	engine.Exploration
	Since string `json:"since"`
}

// A queryAnswer is what the tools explore, missing and new return.
type queryAnswer struct {
	Seeds   seedSummary `json:"seeds,omitzero"`
	Since   string      `json:"since,omitempty" jsonschema:"The first day that new looked at"`
	Topics  []topic     `json:"topics,omitempty" jsonschema:"The topics that explore found, largest first"`
	Results []result    `json:"results" jsonschema:"Best first"`
	Notes   []string    `json:"notes,omitempty"`
}

type topic struct {
	Label string `json:"label"`
	Seeds int    `json:"seeds" jsonschema:"How many of the seeds belong to it"`
}

type result struct {
	paper
	Date   string `json:"date,omitempty"`
	Topic  string `json:"topic,omitempty"`
	Reason string `json:"reason"`
}

func newQueryAnswer(reply *queryReply) *queryAnswer {
	answer := &queryAnswer{Seeds: summarizeSeeds(reply.Seeds), Since: reply.Since, Results: []result{}, Notes: reply.Notes}
	labels := map[string]string{} // by the id of a result
	for _, t := range reply.Topics {
		answer.Topics = append(answer.Topics, topic{t.Label, len(t.Seeds)})
		for _, id := range t.Results {
			labels[id] = t.Label
		}
	}
	for _, r := range reply.Results {
		answer.Results = append(answer.Results, result{
			paper: shorten(&r.Paper, maxListAuthors), Date: r.Date, Topic: labels[r.ID], Reason: r.Reason.Text,
		})
	}
	return answer
}

// A seedSummary counts the seeds, and lists only those that the user should hear of.
type seedSummary struct {
	Given        int           `json:"given"`
	Matched      int           `json:"matched"`
	Problems     []seedProblem `json:"problems,omitempty" jsonschema:"Seeds that are not matched, or are retracted"`
	MoreProblems int           `json:"more_problems,omitempty" jsonschema:"How many further problems are not listed"`
}

type seedProblem struct {
	Input      string  `json:"input"`
	Problem    string  `json:"problem"`
	Candidates []paper `json:"candidates,omitempty" jsonschema:"Papers that fit an ambiguous seed. Pass the right one's id instead"`
}

func summarizeSeeds(seeds []engine.Seed) seedSummary {
	summary := seedSummary{Given: len(seeds)}
	var retracted, unmatched []seedProblem
	for _, s := range seeds {
		if s.Paper != nil && s.Paper.Retracted {
			retracted = append(retracted, seedProblem{Input: s.Input, Problem: "retracted"})
		}
		if s.Status == engine.Matched {
			summary.Matched++
			continue
		}
		candidates := s.Candidates[:min(len(s.Candidates), maxCandidates)]
		unmatched = append(unmatched, seedProblem{s.Input, fmt.Sprintf("%s: %s", s.Status, s.Reason), shortenAll(candidates)})
	}
	problems := slices.Concat(retracted, unmatched)
	summary.Problems = problems[:min(len(problems), maxSeedProblems)]
	summary.MoreProblems = len(problems) - len(summary.Problems)
	return summary
}
