package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge"
)

func (a *app) whyCommand() *cobra.Command {
	var format string
	cmd := &cobra.Command{
		Use:   "why ID ID",
		Short: "Explain why two records were joined, or were not",
		Long: `Show the evidence for and against joining two records, what the last build made
of it, and the line for corrections.txt that overrules it. ID is a record's id,
or anything else that 'citewalk show' takes.`,
		Example: `  citewalk why dblp:conf/www/BrinP98 citeseer:10.1.1.109.4049
  citewalk why arxiv:1209.5809 hal:hal-00830421 --format json`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 2 || strings.TrimSpace(args[0]) == "" || strings.TrimSpace(args[1]) == "" {
				return usagef("why takes two ids, or titles in quotes")
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(_ *cobra.Command, args []string) error {
			e, err := a.why(args[0], args[1])
			if err != nil {
				return err
			}
			if e.Stale {
				a.log.Report(console.Yellow, "warning:", rulesChanged+" since the last build: run 'citewalk build'")
			}
			if format == formatJSON {
				return export.WriteJSON(a.out, e)
			}
			a.printSides(e.Records)
			a.printEvidence(e)
			a.printOutcome(e)
			a.printOverrule(e)
			return nil
		},
	}
	formatFlag(cmd, &format)
	return cmd
}

func (a *app) why(first, second string) (*merge.Explanation, error) {
	dir, err := a.dataDir()
	if err != nil {
		return nil, err
	}
	err = a.query(func(e *engine.Engine) (err error) {
		if first, err = recordID(e, first); err == nil {
			second, err = recordID(e, second)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return merge.Why(dir, first, second)
}

// recordID turns whatever finds a paper into an id for merge.Why.
func recordID(e *engine.Engine, text string) (string, error) {
	text = strings.TrimSpace(text)
	paper, err := e.Lookup(text, 0)
	if err != nil {
		return "", err
	}
	for _, m := range paper.Members {
		if m.ID == text {
			return text, nil
		}
	}
	if record.ParseID(text) != "" {
		return text, nil
	}
	for _, m := range paper.Members {
		if _, key, _ := strings.Cut(m.ID, ":"); key == text || strings.EqualFold(m.Title, text) {
			return m.ID, nil
		}
	}
	return paper.ID, nil
}

func (a *app) printSides(sides [2]merge.Side) {
	half := console.Column{Min: 20, Wrap: true}
	table := &console.Table{Columns: []console.Column{{Style: console.Faint}, half, half}}
	add := func(label, left, right string) {
		if left != "" || right != "" {
			table.Add(label, left, right)
		}
	}
	x, y := sides[0], sides[1]
	heading := table.Add("Record", x.ID, y.ID)
	heading[1].Style, heading[2].Style = console.Bold, console.Bold
	add("Title", x.Title, y.Title)
	add("Text", x.Text, y.Text)
	add("Authors", strings.Join(x.Authors, "; "), strings.Join(y.Authors, "; "))
	add("Year", year(x.Year), year(y.Year))
	add("Venue", x.Venue, y.Venue)
	add("Volume", x.Volume, y.Volume)
	add("Issue", x.Issue, y.Issue)
	add("Pages", x.Pages, y.Pages)
	add("Type", x.Type, y.Type)
	add("DOI", strings.Join(x.DOIs, " "), strings.Join(y.DOIs, " "))
	add("arXiv", x.ArXiv, y.ArXiv)
	add("Same as", strings.Join(x.SameAs, " "), strings.Join(y.SameAs, " "))
	add("Curated", yesNo(x.Curated), yesNo(y.Curated))
	add("Paper", x.Paper, y.Paper)
	a.out.Table(table)
}

func (a *app) printEvidence(e *merge.Explanation) {
	table := &console.Table{Columns: []console.Column{{Name: "POINTS", Right: true}, {Name: "EVIDENCE", Min: 20, Wrap: true}}}
	for _, piece := range e.Evidence {
		switch {
		case piece.Points > 0:
			table.Add("+"+strconv.Itoa(piece.Points), piece.Text)[0].Style = console.Green
		case piece.Points < 0:
			table.Add(strconv.Itoa(piece.Points), piece.Text)[0].Style = console.Red
		default:
			table.Add("0", piece.Text)
		}
	}
	table.Add(strconv.Itoa(e.Score), fmt.Sprintf("in all, where a match needs %d", e.Threshold))[0].Style = console.Bold
	if e.Veto != "" {
		table.Add("veto", e.Veto)[0].Style = console.Red
	}
	a.out.Blank()
	a.out.Table(table)
}

func (a *app) printOutcome(e *merge.Explanation) {
	a.out.Blank()
	a.out.Say(console.Bold, "%s", outcome(e))
	if e.Cause == merge.CauseEvidence {
		return
	}
	for _, links := range [...][]merge.Link{e.Chain, e.Conflicts} {
		for _, link := range links {
			a.out.Say(console.Plain, "  %s and %s: %s", link.A, link.B, phrase(" in ", link.Reason, link.Correction))
		}
	}
}

func outcome(e *merge.Explanation) string {
	what := "Kept apart"
	if e.Joined {
		what = "Joined"
	}
	switch e.Cause {
	case merge.CauseChain:
		return "Joined through other records, although these two do not match:"
	case merge.CauseMajority:
		return "Joined although they do not match, because the other records of their paper outvote the difference:"
	case merge.CauseCorrection:
		return what + " by corrections.txt:"
	case merge.CauseConflict:
		return "Kept apart although they match, because other records of their papers conflict:"
	case merge.CauseUntried:
		return "Kept apart although they match: either one of them matches another paper just as well, " +
			"so that a join would be a guess, or the candidate index never brought them together."
	case merge.CauseUnknown:
		return what + " for a reason that today's rules and corrections do not show."
	case merge.CauseEvidence:
	}
	switch {
	case e.Joined:
		return "Joined directly: they match."
	case e.Veto != "":
		return "Kept apart by the veto, whatever the points."
	}
	return "Kept apart: the evidence is not enough."
}

func (a *app) printOverrule(e *merge.Explanation) {
	aim, edit := "To join them", e.Overrule
	if e.Joined {
		aim = "To part them"
	}
	a.out.Blank()
	if edit.Add == "" {
		a.out.Say(console.Plain, "No correction can name these records, since an id has both a space and a double quote.")
		return
	}
	if len(edit.Remove) > 0 {
		aim += ", remove " + strings.Join(edit.Remove, " and ")
	}
	a.out.Say(console.Plain, "%s, add this line to %s, and run 'citewalk build':", aim, edit.File)
	// A table leaves it on one line, however narrow the terminal.
	line := &console.Table{Indent: 2, Columns: []console.Column{{Style: console.Cyan}}}
	line.Add(edit.Add)
	a.out.Table(line)
}
