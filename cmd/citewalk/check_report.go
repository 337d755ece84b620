package main

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/engine"
)

// printReport prints what check found, and then a summary.
func (c *queryCommand) printReport(report *engine.Report) (err error) {
	c.printNotes(report.Notes)
	switch c.format {
	case formatJSON:
		err = export.WriteJSON(c.out, report)
	case formatCSV:
		err = export.WriteRows(c.out, reportRows(report))
	default:
		printFindings(c.out, report, c.listsEntries)
	}
	c.log.Say(console.Bold, "%s", summarizeReport(report))
	return err
}

// printFindings lists what needs mending last, where it stays on the screen. If all is set, it
// lists the verified entries too.
func printFindings(out *console.Stream, report *engine.Report, all bool) {
	for _, isPressing := range []bool{false, true} {
		for i := range report.Entries {
			entry := &report.Entries[i]
			if isPressing == (len(entry.Findings) > 0 || entry.Verdict == engine.NotFound) {
				printChecked(out, entry, all)
			}
		}
	}
}

// printChecked prints a line for each finding, in the form that editors link to a place in a file.
func printChecked(out *console.Stream, entry *engine.Checked, all bool) {
	say := func(style console.Style, message string) {
		out.Verbatim(style, phrase(": ", placeOf(entry), nameOf(entry), message))
	}
	for _, f := range entry.Findings {
		say(console.Plain, f.Message)
	}
	switch {
	case entry.Verdict == engine.NotFound:
		say(console.Plain, "not found: "+entry.Reason)
		for i := range entry.Nearest {
			p := &entry.Nearest[i]
			out.Verbatim(console.Faint, "    nearest: "+phrase(", ", "“"+title(p)+"”", year(p.Year), p.ID))
		}
	case entry.Verdict == engine.Unchecked:
		say(console.Faint, "unchecked: "+entry.Reason)
	case all && len(entry.Findings) == 0:
		say(console.Faint, "verified as "+entry.ID)
	}
}

func placeOf(entry *engine.Checked) string {
	if entry.File == "" || entry.Line == 0 {
		return entry.File
	}
	return fmt.Sprintf("%s:%d", entry.File, entry.Line)
}

// nameOf returns an entry's key, or else the start of its text.
func nameOf(entry *engine.Checked) string {
	const mostLetters = 48
	name := fmt.Sprintf("%.*s", mostLetters, entry.Input)
	if len(name) < len(entry.Input) {
		name = strings.TrimRight(name, " ,.") + "…"
	}
	return cmp.Or(entry.Key, name)
}

// reportRows has a row for each finding, and one for each entry that has none.
func reportRows(report *engine.Report) [][]string {
	rows := [][]string{{"file", "line", "key", "input", "verdict", "id", "kind", "field", "given", "expected", "source", "message"}}
	for _, e := range report.Entries {
		findings := e.Findings
		if len(findings) == 0 {
			findings = []engine.Finding{{Message: e.Reason}}
		}
		line := ""
		if e.Line > 0 {
			line = strconv.Itoa(e.Line)
		}
		for _, f := range findings {
			rows = append(rows, []string{e.File, line, e.Key, e.Input, string(e.Verdict), e.ID, f.Kind, f.Field, f.Given, f.Expected, f.Source, f.Message})
		}
	}
	return rows
}

func summarizeReport(report *engine.Report) string {
	counts := map[string]int{} // by verdict, and by kind of finding
	for _, entry := range report.Entries {
		counts[string(entry.Verdict)]++
		for _, f := range entry.Findings {
			if f.Kind != string(engine.Differs) {
				counts[f.Kind]++
			}
		}
	}
	list := func(labels ...[2]string) string {
		var parts []string
		for _, label := range labels {
			if n := counts[label[0]]; n > 0 {
				parts = append(parts, console.Number(n)+" "+label[1])
			}
		}
		return strings.Join(parts, ", ")
	}
	verdicts := list([2]string{"verified", "verified"}, [2]string{"differs", "with mistakes"}, [2]string{"not_found", "not found"}, [2]string{"unchecked", "unchecked"})
	others := list([2]string{"retracted", "retracted"}, [2]string{"published", "since published"}, [2]string{"duplicate", "listed twice"})
	return phrase("; ", phrase(": ", console.Count(len(report.Entries), "entry"), verdicts), others) + "."
}
