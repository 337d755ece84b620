package update

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/config"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/harvest"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/match"
)

// A Neighbourhood is what a harvest around a bibliography found. It lists entries by their
// labels, where harvest.Neighbourhood has their indexes.
type Neighbourhood struct {
	harvest.Neighbourhood
	Entries    int      `json:"entries"`
	Missing    []string `json:"missing"`
	Unsearched []string `json:"unsearched"`
	Unreadable []string `json:"unreadable"`
}

// harvestAround fetches from OpenAlex the entries of the bibliographies in source.Around, and
// the works near them. It fails if it finds no entry.
func (u *Updater) harvestAround(ctx context.Context, into *stager, source config.Source, opts harvest.Options) (*Neighbourhood, error) {
	entries, unreadable, err := u.readBibliographies(ctx, source.Around)
	if err != nil {
		return nil, err
	}
	bibliography := harvest.Bibliography{Choose: chooseWorks}
	if source.Budget != nil {
		bibliography.Budget = *source.Budget
	}
	for _, e := range entries {
		bibliography.Entries = append(bibliography.Entries, e.Record)
	}
	if err := tieToOpenAlex(ctx, into.Writer); err != nil {
		return nil, err
	}
	found, err := harvest.Around(ctx, into, bibliography, opts)
	n := &Neighbourhood{
		Neighbourhood: found,
		Entries:       len(entries) + len(unreadable),
		Missing:       entryLabels(entries, found.Missing),
		Unsearched:    entryLabels(entries, found.Unsearched),
		Unreadable:    unreadable,
	}
	if err == nil && n.Found == 0 {
		err = n.whyNoneFound()
	}
	return n, err
}

// readBibliographies returns the publications that the files list, and a message for each
// entry that cannot be read.
func (u *Updater) readBibliographies(ctx context.Context, paths []string) (entries []ingest.Entry, unreadable []string, err error) {
	unreadable = []string{}
	for _, path := range paths {
		err := u.Bibliographies.Scan(ctx, path, func(e ingest.Entry) error {
			if e.Err != nil {
				unreadable = append(unreadable, fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err))
			} else if e.Record != nil && e.Record.Kind == record.Publication {
				entries = append(entries, e)
			}
			if len(entries)+len(unreadable) > engine.MaxEntries {
				return fmt.Errorf("%s has more than %d entries, which is the limit for a bibliography", e.File, engine.MaxEntries)
			}
			return nil
		})
		if err != nil {
			return nil, nil, err
		}
	}
	if len(entries) == 0 {
		return nil, nil, fmt.Errorf("%s has no entry that can be read", strings.Join(paths, ", "))
	}
	return entries, unreadable, nil
}

func (n *Neighbourhood) whyNoneFound() error {
	switch {
	case n.Obstacle != "":
		return errors.New("no entry was found in OpenAlex: " + n.Obstacle)
	case len(n.Unsearched) > 0:
		return fmt.Errorf("a budget of %s found no entry: a search by title costs 10", console.Count(n.Budget, "credit"))
	}
	listed := n.Missing[:min(len(n.Missing), maxListed)]
	return errors.New("OpenAlex has none of the entries:\n" + strings.Join(listed, "\n"))
}

func entryLabels(entries []ingest.Entry, indexes []int) []string {
	labels := []string{}
	for _, i := range indexes {
		labels = append(labels, entryLabel(entries[i]))
	}
	return labels
}

func entryLabel(e ingest.Entry) string {
	r := e.Record
	description := cmp.Or(r.Text, r.Title, strings.Join(r.DOIs, " "), r.ArXiv, strings.Join(r.SameAs, " "), r.URL)
	if e.Key == "" || e.Key == description {
		return description
	}
	return strings.TrimSuffix(e.Key+": "+description, ": ")
}

// chooseWorks returns those of a search's hits that the entry names. It goes by the rules that
// will later find the same entry in the snapshot.
func chooseWorks(entry *record.Record, works []*record.Record) (chosen []*record.Record) {
	described := *entry
	described.Source, described.Key = "", ""
	citation := match.NewProfile(&described, 0)
	candidates := make([]match.Candidate, len(works))
	for i, work := range works {
		score, _ := match.Cites(citation, match.NewProfile(work, 0))
		candidates[i] = match.Candidate{Work: i, Score: score}
	}
	for _, c := range match.Choose(candidates) {
		chosen = append(chosen, works[c.Work])
	}
	return chosen
}
