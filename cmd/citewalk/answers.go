package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/query"
	"github.com/citewalk/citewalk/engine"
)

// printAnswer prints the results, after what a user should know before reading them.
func (c *queryCommand) printAnswer(answer *query.Answer) error {
	if fresh, ok := answer.Value.(*engine.FreshAnswer); ok {
		c.log.Say(console.Plain, "Looking at what was published since %s.", fresh.Since)
	}
	printSeeds(c.log, answer.Seeds, c.listsEntries)
	c.printNotes(*answer.Notes)
	if c.format == formatJSON {
		return export.WriteJSON(c.out, answer.Value)
	}
	if c.format == formatTable && c.out.IsTerminal() {
		c.log.Blank()
	}
	if groups, ok := answer.Value.(*engine.Groups); ok {
		return c.printGroups(c.format, strings.TrimSuffix(c.kind.Lists, "s"), groups)
	}
	if c.format == formatTable {
		switch value := answer.Value.(type) {
		case *engine.Exploration:
			c.printTopics(c.newPaperTable(), value)
			return nil
		case *engine.FreshAnswer:
			c.printDated(value.Results)
			return nil
		}
	}
	return c.printPapers(c.format, answer.Papers)
}

func (a *app) printNotes(notes []string) {
	for _, note := range notes {
		a.log.Report(console.Yellow, "note:", note)
	}
}

// printTopics lists the results under their topics. They are numbered in the order picked,
// so a paper keeps its number in a longer list.
func (a *app) printTopics(table *paperTable, x *engine.Exploration) {
	numbers := map[string]int{}
	for i, r := range x.Results {
		numbers[r.ID] = i + 1
	}
	var emptyTopics []string
	for _, topic := range x.Topics {
		if len(topic.Results) == 0 {
			emptyTopics = append(emptyTopics, topic.Label)
			continue
		}
		heading := topic.Label
		if len(topic.Seeds) > 0 {
			heading += fmt.Sprintf(" (%s of your papers)", console.Number(len(topic.Seeds)))
		}
		table.AddHeading(heading, console.Yellow)
		for _, id := range topic.Results {
			table.add(numbers[id], &x.Results[numbers[id]-1])
		}
	}
	a.out.Table(&table.Table)
	if len(emptyTopics) > 0 && len(x.Results) > 0 {
		a.log.Report(console.Yellow, "note:", "this list has nothing on: "+strings.Join(emptyTopics, "; "))
	}
}

func (a *app) printDated(results []engine.Result) {
	table := a.newPaperTable()
	table.dated = true
	table.Columns[yearCell].Name = "DATE"
	for i := range results {
		table.add(i+1, &results[i])
	}
	a.out.Table(&table.Table)
}

func (a *app) printGroups(format, noun string, groups *engine.Groups) error {
	if format == formatCSV {
		rows := [][]string{{noun, "score", "papers", "best"}}
		for _, g := range groups.Results {
			var ids []string
			for _, p := range g.Best {
				ids = append(ids, p.ID)
			}
			rows = append(rows, []string{g.Name, decimal(g.Score), strconv.Itoa(g.Papers), strings.Join(ids, "; ")})
		}
		return export.WriteRows(a.out, rows)
	}
	table := &console.Table{Columns: []console.Column{
		{Name: "#", Right: true, Style: console.Faint},
		{Name: strings.ToUpper(noun), Min: 30, Wrap: true, Style: console.Bold},
		{Name: "PAPERS", Right: true},
		{Name: "SCORE", Right: true},
		{Name: "BEST PAPER", Min: 30, Style: console.Faint},
	}}
	for i, g := range groups.Results {
		best := &g.Best[0]
		table.Add(strconv.Itoa(i+1), g.Name, console.Number(g.Papers), score(g.Score), phrase(" ", year(best.Year), title(best)))
	}
	a.out.Table(table)
	return nil
}

// decimal writes x in full, for programs.
func decimal(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
