package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/blevesearch/bleve/v2"
	"github.com/blevesearch/bleve/v2/search/query"

	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/words"
	"github.com/citewalk/citewalk/store/snapshot"
)

const (
	maxWords  = 32
	minPrefix = 3 // a shorter start of a word expands to too many
	minFuzzy  = 5 // a shorter word is one edit from too many
	// maxFuzzy bounds the automaton that is built for a word.
	maxFuzzy = 64
	// spareHits is how many beyond those asked for are ranked.
	spareHits = 80
	// maxPassed bounds how many hits of a shard are passed over, as stale or false.
	maxPassed = 5000
)

// An Index is open for searching, and safe for concurrent use.
type Index struct {
	snapshot *snapshot.Snapshot
	shards   []bleve.Index
}

// Open opens the index in dir, which was built from s.
func Open(dir string, s *snapshot.Snapshot) (*Index, error) {
	shards, err := shardsIn(dir)
	if err != nil {
		return nil, err
	}
	x := &Index{snapshot: s}
	for _, shard := range shards {
		if err := x.openShard(filepath.Join(dir, shard, bleveDir)); err != nil {
			return nil, errors.Join(fmt.Errorf("open search index %s: %w", dir, err), x.Close())
		}
	}
	return x, nil
}

func (x *Index) openShard(dir string) (err error) {
	defer survive(&err)
	shard, err := bleve.OpenUsing(dir, map[string]any{"read_only": true, "bolt_timeout": "2s"})
	if err == nil {
		x.shards = append(x.shards, shard)
	}
	return err
}

// survive turns a panic into an error. Bleve trusts its files.
func survive(err *error) {
	if r := recover(); r != nil {
		*err = fmt.Errorf("the search index is damaged: %v", r)
	}
}

// Close closes the index.
func (x *Index) Close() error {
	var errs []error
	for _, shard := range x.shards {
		errs = append(errs, shard.Close())
	}
	return errors.Join(errs...)
}

// An attempt is one way to read a query. Each is tried only if the stricter
// ones before it found too little.
type attempt int

const (
	allWords   attempt = iota
	unfinished         // the last word may be the start of one
	misspelt           // each long word may have a typo
	mostWords
)

// Search returns the numbers of up to limit papers that have the words of text,
// best first. text is never read as a query language.
func (x *Index) Search(ctx context.Context, text string, limit int) (papers []int, err error) {
	defer survive(&err)
	terms := slices.DeleteFunc(strings.Fields(words.Fold(markup.Plain(text))), words.IsStop)
	terms = terms[:min(len(terms), maxWords)]
	for how := allWords; how <= mostWords && len(terms) > 0 && len(papers) < limit; how++ {
		if how >= misspelt && len(papers) > 0 {
			break
		}
		hits, err := x.try(ctx, terms, how, limit)
		if err != nil {
			return nil, err
		}
		for _, h := range hits {
			if len(papers) < limit && !slices.Contains(papers, h.paper) {
				papers = append(papers, h.paper)
			}
		}
	}
	return papers, nil
}

type hit struct {
	paper int
	score float64
}

// try ranks Bleve's best hits again from the papers themselves, since its scores are
// only roughly alike across shards. It reads ever larger pages of them until enough
// hold, so that stale documents do not hide the live ones behind them.
func (x *Index) try(ctx context.Context, terms []string, how attempt, limit int) ([]hit, error) {
	var hits []hit
	for from, size := 0, limit+spareHits; len(x.shards) > 0; from, size = from+size, min(8*size, maxPassed) {
		result, err := bleve.NewIndexAlias(x.shards...).SearchInContext(ctx, bleve.NewSearchRequestOptions(how.query(terms), size, from, false))
		if err != nil {
			return nil, err
		}
		if err := errors.Join(slices.Collect(maps.Values(result.Status.Errors))...); err != nil {
			return nil, err
		}
		for _, doc := range result.Hits {
			found, err := x.snapshot.Find(doc.ID)
			if err != nil {
				return nil, err
			}
			for _, paper := range found {
				if score := x.score(paper, terms, how); score > 0 {
					hits = append(hits, hit{paper.Number, score})
				}
			}
		}
		if len(hits) >= limit || len(result.Hits) < size || from+size-len(hits) >= maxPassed {
			break
		}
	}
	slices.SortFunc(hits, func(a, b hit) int { return cmp.Or(cmp.Compare(b.score, a.score), a.paper-b.paper) })
	return hits, nil
}

// score is zero if p does not match. It grows with the share of the query that p
// has, the share of p's title that the query has, and slowly with p's citers.
func (x *Index) score(p *snapshot.Paper, terms []string, how attempt) float64 {
	has := strings.Fields(newDocument(x.snapshot, p).text)
	title := slices.DeleteFunc(strings.Fields(words.Fold(markup.Plain(p.Title))), words.IsStop)
	found, inTitle := 0, 0
	for i, term := range terms {
		at := slices.IndexFunc(has, func(word string) bool { return how.matches(term, word, i == len(terms)-1) })
		if at >= 0 {
			found++
			if at < len(title) {
				inTitle++
			}
		}
	}
	if found < how.needs(len(terms)) {
		return 0
	}
	cover := min(1, float64(inTitle)/float64(max(1, len(title))))
	return 10*float64(found)/float64(len(terms)) + 3*cover*cover + 0.2*math.Log2(1+float64(citers(x.snapshot, p.Number)))
}

func (how attempt) needs(terms int) int {
	if how == mostWords {
		return terms/2 + 1
	}
	return terms
}

func (how attempt) matches(term, word string, last bool) bool {
	return term == word ||
		how == unfinished && last && strings.HasPrefix(word, term) ||
		how == misspelt && len(term) >= minFuzzy && levenshtein.ComputeDistance(term, word) <= 2
}

func (how attempt) query(terms []string) query.Query {
	var parts []query.Query
	for i, term := range terms {
		switch last := i == len(terms)-1; {
		case how == unfinished && last && len(term) >= minPrefix:
			parts = append(parts, bleve.NewPrefixQuery(term))
		case how == unfinished && last && i > 0:
			// Too short to expand; score checks it.
		case how == misspelt && len(term) >= minFuzzy && len(term) <= maxFuzzy:
			fuzzy := bleve.NewFuzzyQuery(term)
			fuzzy.SetFuzziness(min(2, 1+len(term)/8))
			fuzzy.SetPrefix(1)
			parts = append(parts, fuzzy)
		default:
			parts = append(parts, bleve.NewTermQuery(term))
		}
	}
	q := bleve.NewBooleanQuery()
	if how == mostWords {
		some := bleve.NewDisjunctionQuery(parts...)
		some.SetMin(float64(how.needs(len(terms))))
		parts = []query.Query{some}
	}
	q.AddMust(parts...)
	for _, tier := range tiers {
		q.AddShould(bleve.NewTermQuery(tier))
	}
	return q
}
