package list

import (
	"io"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/lines"
)

// batchBytes is how much of a file is looked at together. No paper is nearly as long, and a
// file of millions of identifiers still streams.
const batchBytes = 8 << 20

func read(in io.Reader, out format.Sink) error {
	var batch []Line
	size := 0
	gap := false
	err := lines.Each(in, func(number int, line string) error {
		text := content(line)
		if text == "" {
			gap = true
			return nil
		}
		indent := len(line) - len(strings.TrimLeft(line, " \t"))
		batch = append(batch, Line{Number: number, Text: text, Indent: indent, Gap: gap})
		gap = false
		size += len(text)
		if size < batchBytes {
			return nil
		}
		full := batch
		batch, size = nil, 0
		return readLines(full, out)
	})
	if err != nil {
		return err
	}
	return readLines(batch, out)
}

func readLines(all []Line, out format.Sink) error {
	all = withoutLineNumbers(all)
	if isPaper(all) {
		var items []Item
		for _, l := range Lists(all) {
			items = append(items, l.Items...)
		}
		if len(items) > 0 {
			out.Ignore("text of a paper around its references")
			return Items(items, out)
		}
	}
	var body []Line
	for _, line := range all {
		if IsHeading(line.Text) {
			out.Ignore("heading")
		} else {
			body = append(body, line)
		}
	}
	groups, wrapped := cut(body)
	if wrapped {
		kept, _ := withoutRunningHeads(body)
		for range len(body) - len(kept) {
			out.Ignore("running head or page number")
		}
		groups, _ = cut(kept)
	} else {
		groups = unwrap(groups)
	}
	return Items(newJoiner(body).items(groups), out)
}
