package search

import (
	"math/bits"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/words"
	"github.com/citewalk/citewalk/store/snapshot"
)

const (
	textField  = "text"
	maxAuthors = 20
)

// A document is a paper's id, and the words that find it: title, authors, year,
// and a mark of how often it is cited.
type document struct{ id, text string }

func newDocument(s *snapshot.Snapshot, p *snapshot.Paper) document {
	var text strings.Builder
	add := func(s string) {
		for word := range strings.SplitSeq(words.Fold(markup.Plain(s)), " ") {
			if word != "" && !words.IsStop(word) {
				text.WriteString(word)
				text.WriteByte(' ')
			}
		}
	}
	add(p.Title)
	for _, name := range p.Authors[:min(len(p.Authors), maxAuthors)] {
		add(name)
	}
	if p.Year > 0 {
		add(strconv.Itoa(p.Year))
	}
	if tier := tierOf(citers(s, p.Number)); tier > 0 {
		text.WriteString(tiers[tier-1])
	}
	return document{p.ID(), text.String()}
}

// tiers are the marks of papers with at least 2, 8, 32 ... citers. They let Bleve
// put cited papers first, and change too seldom to cause much indexing. No folded
// word holds a '#'.
var tiers = [...]string{"#2", "#8", "#32", "#128", "#512"}

func citers(s *snapshot.Snapshot, number int) int {
	v, linked := s.Graph().Vertex(number)
	if !linked {
		return 0
	}
	_, n := s.Graph().Degree(v)
	return n
}

func tierOf(citers int) int { return min(bits.Len(uint(citers))/2, len(tiers)) }

// Hash stands for the fields of p that its document is made of. It must change if the
// way of making documents does.
func Hash(p *snapshot.Paper) uint64 {
	var room [512]byte
	b := strconv.AppendInt(room[:0], int64(p.Year), 10)
	for _, list := range [...][]string{{p.Source, p.Key, p.Title}, p.Authors[:min(len(p.Authors), maxAuthors)]} {
		for _, s := range list {
			b = append(append(b, 0), s...)
		}
	}
	return xxhash.Sum64(b)
}
