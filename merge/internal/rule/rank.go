package rule

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/internal/match"
)

// A Rank orders records by trust, the most trusted first: by source, then by how
// few of the main fields they lack. The lowest bit is set unless the source is curated.
type Rank uint8

const (
	rankDBLP Rank = iota << 4
	rankArXiv
	rankHAL
	rankCoRR // DBLP's copy of an arXiv record
	rankCurated
	rankCrossref
	rankOpenAlex
	rankOther
	rankCiteSeer // extracted from PDFs by machine
)

func (r Rank) source() Rank { return r &^ 0xf }

func (r Rank) curated() bool { return r&1 == 0 }

// RankOf returns the rank of a record, whose profile is p.
func RankOf(r *record.Record, p *match.Profile) Rank {
	rank := sourceRank(r.Source, p.Curated, p.Preprint())
	// A missing title counts twice. Steps of two leave the lowest bit free.
	for _, lacks := range [...]bool{r.Title == "", !isWhole(r.Title), len(r.Authors) == 0, r.Year == 0, !isWhole(r.Venue)} {
		if lacks {
			rank += 2
		}
	}
	if !p.Curated {
		rank++
	}
	return rank
}

// isWhole reports whether a field is there, and not cut short as in a search engine's results.
func isWhole(field string) bool {
	return field != "" && !strings.HasPrefix(field, "…") && !strings.HasSuffix(field, "…") && !strings.HasSuffix(field, "...")
}

func sourceRank(source string, curated, preprint bool) Rank {
	switch {
	case source == "dblp" && preprint:
		return rankCoRR
	case source == "dblp":
		return rankDBLP
	case source == "arxiv":
		return rankArXiv
	case source == "hal":
		return rankHAL
	case curated:
		return rankCurated
	case source == "crossref":
		return rankCrossref
	case source == "openalex":
		return rankOpenAlex
	case source == "citeseer":
		return rankCiteSeer
	}
	return rankOther
}
