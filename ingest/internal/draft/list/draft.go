package list

import (
	"sort"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/marker"
	"github.com/citewalk/citewalk/ingest/internal/draft/prose"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/record"
)

// A Draft is a paper that is known only as printed lines, taken apart.
type Draft struct {
	Own   *record.Record // what it says of itself
	Lists []List
	Body  []Paragraph
	Paged bool // the numbers of its lines are those of pages
}

// A Paragraph is some lines of running text.
type Paragraph struct {
	Section string
	Lines   []Line
	From    int // the index of its first line among all the paper's
}

// Report gives out the draft, its entries, and its sentences with their markers tied.
func (d Draft) Report(out format.DraftSink) error {
	if err := out.Draft(d.Own); err != nil {
		return err
	}
	if !out.WantsBody() {
		d.Body = nil
	}
	sentences, before := d.sentences()
	var entries []marker.Entry
	for _, l := range d.Lists {
		next := sort.Search(len(d.Body), func(i int) bool { return d.Body[i].From > l.From })
		works, err := Works(l.Items, out)
		if err != nil {
			return err
		}
		for i := range l.Items {
			entries = append(entries, marker.Entry{Label: l.labels[i], Works: works[i], After: before[next]})
		}
	}
	marker.Tie(sentences, entries)
	return out.Body(sentences)
}

// sentences returns those of the body, and how many come before each paragraph and before the end.
func (d Draft) sentences() (sentences []record.Sentence, before []int) {
	var all []Line
	for _, p := range d.Body {
		all = append(all, p.Lines...)
	}
	j := newJoiner(all)
	var text prose.Builder
	before = []int{0}
	for _, p := range d.Body {
		text.Heading(p.Section)
		for i, line := range p.Lines {
			at := prose.Place{Line: line.Number}
			if d.Paged {
				at = prose.Place{Page: line.Number}
			}
			// Joined to the next, a line loses its hyphen or gains a space.
			if i+1 < len(p.Lines) {
				line.Text = strings.TrimSuffix(j.join(p.Lines[i:i+2]), p.Lines[i+1].Text)
			}
			text.Text(at, line.Text)
		}
		sentences = text.Sentences()
		before = append(before, len(sentences))
	}
	return sentences, before
}

// Works gives out the works that each item names, and returns them.
func Works(items []Item, out format.Sink) ([][]*record.Record, error) {
	indexed := make([]Item, len(items))
	for i, item := range items {
		indexed[i] = Item{Line: i, Text: item.Text}
	}
	keeper := &workKeeper{Sink: out, items: items, works: make([][]*record.Record, len(items))}
	return keeper.works, Items(indexed, keeper)
}

// A workKeeper is a sink for items that have their indexes in place of their lines.
type workKeeper struct {
	format.Sink
	items []Item
	works [][]*record.Record
}

func (k *workKeeper) Record(index int, r *record.Record) error {
	k.works[index] = append(k.works[index], r)
	return k.Sink.Record(k.items[index].Line, r)
}
