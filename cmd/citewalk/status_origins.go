package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/store"
)

// goneTables returns the tables that own records, but have left the file of sources.
//
// It looks in the data folder's own file first. If that has none of the tables, the user keeps
// the file elsewhere, and the list of runs says which tables the last update found in it.
func (a *app) goneTables(staged store.Staged, runs []store.Run) map[string]map[string]int {
	gone := maps.Clone(staged.Tables)
	if file, err := a.loadConfig(""); err == nil { // update reports any fault
		for _, source := range file.Sources {
			delete(gone, source.Name)
		}
	}
	if len(gone) == len(staged.Tables) {
		for _, run := range runs {
			delete(gone, run.Name)
		}
	}
	return gone
}

// passedOver returns the part of staged.Legacy whose sources a table has read again. Another
// update would not reach those records.
func passedOver(staged store.Staged) map[string]int {
	counts := map[string]int{}
	for _, sources := range staged.Tables {
		for source := range sources {
			if n := staged.Legacy[source]; n > 0 {
				counts[source] = n
			}
		}
	}
	return counts
}

// printOrigins names the records that nothing keeps current.
func (a *app) printOrigins(s status) {
	for _, table := range slices.Sorted(maps.Keys(s.GoneTables)) {
		a.out.Say(console.Yellow, "The table %q has left the file of sources, and its records stay: %s. To take them out, run 'citewalk remove --table NAME'.",
			table, bySource(s.GoneTables[table]))
	}
	unread := maps.Clone(s.Legacy)
	maps.DeleteFunc(unread, func(source string, _ int) bool { return s.passedOver[source] > 0 })
	const lack = "Some records were read before abstracts and full dates were kept"
	if len(unread) > 0 {
		a.out.Say(console.Yellow, "%s: %s. Read them again as they came: by 'citewalk update', 'citewalk harvest --restart' or 'citewalk ingest'. Those still counted then have left their source, and 'citewalk ingest --complete' of all its files takes them out.",
			lack, bySource(unread))
	}
	if len(s.passedOver) > 0 {
		a.out.Say(console.Yellow, "%s, and no table has brought them since: %s. If they came by hand, ingest their files again. To keep only what the tables bring, run 'citewalk remove --allow-shrink --source NAME' and then 'citewalk update'.",
			lack, bySource(s.passedOver))
	}
	if len(s.GoneTables)+len(s.Legacy) > 0 {
		a.out.Blank()
	}
}

func bySource(counts map[string]int) string {
	var list []string
	for _, source := range slices.Sorted(maps.Keys(counts)) {
		list = append(list, fmt.Sprintf("%s of %s", console.Number(counts[source]), source))
	}
	return strings.Join(list, ", ")
}
