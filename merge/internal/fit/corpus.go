package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/merge/internal/gold"
	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/merge/internal/rule"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A corpus is a labelled set in memory, with the findings on each pair that a build would compare.
type corpus struct {
	gold.Set
	truth map[gold.Pair]bool
	known match.Vocabulary

	// By record, in the order of their ids:
	records  []*snapshot.Member
	profiles []*match.Profile

	candidates []candidate
}

type candidate struct {
	a, b     uint32
	findings match.Findings
}

func readCorpus(ctx context.Context, dir string, set gold.Set) (*corpus, error) {
	truth, err := gold.ReadPairs(dir)
	if err != nil {
		return nil, err
	}
	c := &corpus{Set: set, truth: truth}
	for _, source := range set.Sources {
		err := ingest.ReadFile(ctx, filepath.Join(dir, source.File), ingest.Options{}, func(e ingest.Entry) error {
			if e.Record != nil {
				c.records = append(c.records, &snapshot.Member{Record: *e.Record, Curated: source.Curated})
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	slices.SortFunc(c.records, func(a, b *snapshot.Member) int { return strings.Compare(a.ID(), b.ID()) })

	count := match.NewWordCount(len(c.records))
	for _, r := range c.records {
		p := rule.ProfileOf(r)
		c.profiles = append(c.profiles, p)
		for _, word := range p.WordTerms(nil) {
			count.Add(word, p.TitleTerm())
		}
	}
	c.known = match.NewVocabulary(count.WellKnown())

	matcher := match.Matcher{Known: c.known}
	for _, pair := range c.block() {
		a, b := uint32(pair>>32), uint32(pair)
		c.candidates = append(c.candidates, candidate{a, b, matcher.Examine(c.profiles[a], c.profiles[b], false)})
	}
	return c, nil
}

// block counts each record's namesakes, and returns the pairs that are worth comparing, each
// as two record numbers.
func (c *corpus) block() (pairs []uint64) {
	sketches := make([]match.Sketch, len(c.profiles))
	blocks := map[match.Key][]uint32{}
	for r, p := range c.profiles {
		sketches[r] = p.Sketch()
		for _, key := range p.Keys(nil) {
			blocks[key] = append(blocks[key], uint32(r))
		}
	}
	var block []match.Sketch
	for key, records := range blocks {
		rule.Arrange(records, func(r uint32) *match.Sketch { return &sketches[r] }, cmp.Compare)
		block = block[:0]
		for _, r := range records {
			block = append(block, sketches[r])
		}
		match.Pairs(key, block, func(i, j int) {
			pairs = append(pairs, uint64(min(records[i], records[j]))<<32|uint64(max(records[i], records[j])))
		})
		if key.IsTitle() {
			namesakes := int(rule.Namesakes(block))
			for _, r := range records {
				c.profiles[r].Namesakes = namesakes
			}
		}
	}
	return rule.Distinct(pairs)
}

// examples returns the labelled candidates. The more true matches two records have, the less
// their pair counts, so that one much-cited work does not decide the fit.
func (c *corpus) examples() (examples []example) {
	matches := map[string]float64{}
	for pair := range c.truth {
		matches[pair[0]]++
		matches[pair[1]]++
	}
	// In dblp-scholar such records are mostly those without a match, which comes of how the
	// set was put together and is nothing to learn.
	isBare := func(r *snapshot.Member) bool { return r.Year == 0 && r.Venue == "" }
	for _, k := range c.candidates {
		a, b := c.records[k.a], c.records[k.b]
		pair := gold.NewPair(a.ID(), b.ID())
		// A record that has its match in a curated source cannot join a second one there, so
		// the clustering gets such a pair right whatever its score.
		taken := !c.truth[pair] && (a.Curated && matches[b.ID()] > 0 || b.Curated && matches[a.ID()] > 0)
		if !c.Labels(pair) || isBare(a) || isBare(b) || taken {
			continue
		}
		cost := 1 / math.Sqrt(max(1, matches[pair[0]])*max(1, matches[pair[1]]))
		if !c.truth[pair] {
			cost *= falseCost
		}
		examples = append(examples, example{Findings: k.findings, same: c.truth[pair], cost: cost})
	}
	return examples
}

// joinedPairs clusters the records as a build with these weights would.
func (c *corpus) joinedPairs(w *match.Weights) (map[gold.Pair]bool, error) {
	rank := func(r uint32) rule.Rank { return rule.RankOf(&c.records[r].Record, c.profiles[r]) }
	var joins []rule.Join
	for _, k := range c.candidates {
		outcome := rule.OutcomeOf(w.Judge(&k.findings))
		if outcome.MayJoin() {
			joins = append(joins, rule.Join{A: k.a, B: k.b, Outcome: outcome.Ranked(rank(k.a), rank(k.b))})
		}
	}
	clusterer := rule.Clusterer{
		Matcher: match.Matcher{Known: c.known, Weights: w},
		Profile: func(r uint32) (*match.Profile, error) { return c.profiles[r], nil },
	}
	forest := rule.NewForest(len(c.records))
	err := clusterer.Settle(forest, joins, func(rule.Join) {})
	clusters := make([][]string, len(c.records))
	for r, member := range c.records {
		root := forest.Find(uint32(r))
		clusters[root] = append(clusters[root], member.ID())
	}
	return c.PairsIn(clusters), err
}

// printErrors prints each false and each missed pair on three lines: its evidence, and its records.
func (c *corpus) printErrors(out io.Writer, w *match.Weights, found map[gold.Pair]bool) {
	numbers := map[string]int{}
	for r, member := range c.records {
		numbers[member.ID()] = r
	}
	either := maps.Clone(found)
	maps.Copy(either, c.truth)
	for _, pair := range slices.SortedFunc(maps.Keys(either), func(p, q gold.Pair) int { return slices.Compare(p[:], q[:]) }) {
		if found[pair] == c.truth[pair] {
			continue
		}
		fault := "false"
		if c.truth[pair] {
			fault = "missed"
		}
		a, b := numbers[pair[0]], numbers[pair[1]]
		v := match.Matcher{Known: c.known, Weights: w}.Explain(c.profiles[a], c.profiles[b])
		fmt.Fprintf(out, "%s %s %d %s %v\n", c.Name, fault, v.Score, v.Veto, v.Evidence)
		for _, r := range []*snapshot.Member{c.records[a], c.records[b]} {
			fmt.Fprintf(out, "  %s|%.80s|%d|%.60s|%s|%s\n", r.Title, strings.Join(r.Authors, ";"), r.Year, r.Venue, r.Volume, r.Pages)
		}
	}
}
