package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/engine"
)

// The answer comes first, so unless all entries are asked for, no more than this is shown of them.
const (
	mostEntriesShown    = 3
	mostCandidatesShown = 3
	mostLettersShown    = 120 // of one entry
)

// printSeeds says in a line what became of the entries, and lists those that the user must see to.
// If all is set, it lists every entry.
func printSeeds(out *console.Stream, seeds []engine.Seed, all bool) {
	if len(seeds) == 0 {
		return
	}
	out.Say(console.Plain, "%s", summarizeSeeds(seeds))
	for _, s := range seeds {
		if s.Paper != nil && s.Paper.Retracted {
			out.Say(console.Red, "  %s is retracted: %s", shortened(s.Input), s.Paper.Readable().Title)
		}
	}
	unmatched := unsettled(seeds)
	shown := seeds
	if !all {
		shown = mostPressing(unmatched)
	}
	for _, s := range shown {
		if !all {
			s.Candidates = s.Candidates[:min(len(s.Candidates), mostCandidatesShown)]
		}
		printSeed(out, s)
	}
	var advice []string
	toSettle := slices.DeleteFunc(slices.Clone(unmatched), func(s engine.Seed) bool { return s.Status != engine.Ambiguous })
	if len(toSettle) > 0 {
		advice = append(advice, fmt.Sprintf("%s to settle: add --seed with the right id.", console.Count(len(toSettle), "entry")))
	}
	if len(shown) < len(unmatched) {
		advice = append(advice, "--entries lists what became of each entry.")
	}
	if advice != nil {
		out.Say(console.Faint, "%s", strings.Join(advice, " "))
	}
}

// unsettled returns the entries that are not matched, but for those of which the user has also named a candidate.
func unsettled(seeds []engine.Seed) []engine.Seed {
	found := map[string]bool{}
	for _, s := range seeds {
		found[s.ID] = s.Paper != nil
	}
	return slices.DeleteFunc(slices.Clone(seeds), func(s engine.Seed) bool {
		return s.Status == engine.Matched || slices.ContainsFunc(s.Candidates, func(p engine.Paper) bool { return found[p.ID] })
	})
}

// summarizeSeeds counts the entries by what they do for the query.
func summarizeSeeds(seeds []engine.Seed) string {
	var found, guiding, unlinked, ambiguous, unreadable, absent int
	for _, s := range seeds {
		switch {
		case s.Status == engine.Matched:
			found++
		case s.Guides:
			guiding++
		case s.Status == engine.Unlinked:
			unlinked++
		case s.Status == engine.Ambiguous:
			ambiguous++
		case isUnreadable(s):
			unreadable++
		default:
			absent++
		}
	}
	summary := fmt.Sprintf("Using %s of %s", console.Number(found+guiding), console.Count(len(seeds), "entry"))
	if guiding > 0 {
		summary += fmt.Sprintf(": %s found in the corpus, and the words of %s more", console.Number(found), console.Number(guiding))
	}
	var unused tally
	unused.add(absent, "not in the corpus")
	unused.add(unlinked, "without usable links")
	unused.add(ambiguous, "ambiguous")
	unused.add(unreadable, "unreadable")
	return summary + unused.after(". Left out: ") + "."
}

func isUnreadable(s engine.Seed) bool { return strings.HasPrefix(s.Reason, "it cannot be read") }

// mostPressing returns all of a few unmatched entries. Of more, it returns the first that only
// the user can put right: those to settle, and those that could not be read.
func mostPressing(unmatched []engine.Seed) []engine.Seed {
	if len(unmatched) <= mostEntriesShown {
		return unmatched
	}
	pressing := slices.DeleteFunc(slices.Clone(unmatched), func(s engine.Seed) bool { return s.Status != engine.Ambiguous && !isUnreadable(s) })
	return pressing[:min(len(pressing), mostEntriesShown)]
}

func printSeed(out *console.Stream, s engine.Seed) {
	const statusWidth = len(engine.Ambiguous)
	name := s.Input
	if !strings.Contains(s.Input, s.Title) {
		name = phrase(": ", s.Input, s.Title)
	}
	style := console.Yellow
	if s.Status == engine.Matched {
		style = console.Faint
	}
	table := &console.Table{Indent: 2, Columns: []console.Column{{Style: style}, titleColumn("")}}
	table.Add(fmt.Sprintf("%-*s", statusWidth, s.Status), shortened(name)+" ("+cmp.Or(s.Reason, s.ID)+")")
	out.Table(table)
	out.Table(briefTable(4, s.Candidates))
}

// shortened cuts an entry to what a message may repeat of it.
func shortened(text string) string {
	start := fmt.Sprintf("%.*s", mostLettersShown, text)
	if len(start) < len(text) {
		return start + "…"
	}
	return text
}
