package main

import (
	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/watch"
)

type watchOutcome struct {
	watch.Digest
	Error string `json:"error,omitempty"`
}

func (a *app) printWatch(w watchOutcome) {
	a.out.Blank()
	arrived := console.Count(w.New, "new paper")
	switch {
	case len(w.Results) > 0:
		a.out.Say(console.Bold, "Watch %s: added %s of %s to its feed.", w.Name, console.Number(len(w.Results)), arrived)
		a.printDated(w.Results)
	case w.Error != "":
		a.out.Say(console.Red, "Watch %s: failed.", w.Name)
	case w.FirstRun:
		a.out.Say(console.Plain, "Watch %s: the first run only takes note of what is there. Later ones add new papers to its feed.", w.Name)
		if w.Feed != "" {
			a.out.Say(console.Plain, "Subscribe to %s", w.Feed)
		}
	case w.New == 0:
		a.out.Say(console.Plain, "Watch %s: nothing new.", w.Name)
	default:
		a.out.Say(console.Plain, "Watch %s: nothing to add among %s.", w.Name, arrived)
	}
	for _, note := range w.Notes {
		a.log.Report(console.Yellow, "note:", "watch "+w.Name+": "+note)
	}
}
