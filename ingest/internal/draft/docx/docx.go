// Package docx reads a Word document as a draft. The works that it cites come from the fields
// of a reference manager if it has them, and else from its typed list.
package docx

import (
	"context"
	"errors"

	"github.com/citewalk/citewalk/ingest/internal/draft/marker"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/office"
	"github.com/citewalk/citewalk/ingest/record"
)

// Read is a format.DocumentReader. The line of a record is its paragraph.
func Read(ctx context.Context, content []byte, out format.DraftSink) error {
	file, err := office.Open(ctx, content)
	if err != nil {
		return err
	}
	doc, err := readDocument(file)
	if err != nil {
		return err
	}
	works, err := readFields(file, doc.fields)
	if err != nil {
		return err
	}
	before, items := doc.typedList()
	citesNothing := len(works.cited)+len(works.faults)+len(items) == 0
	if citesNothing && (!out.WantsBody() || len(doc.body) == 0) {
		return errors.New(`this Word document has no citations by a reference manager, and no list under a heading such as "References"`)
	}
	var front frontMatter
	if len(before) > 0 {
		front = doc.describe(before)
	}
	if err := out.Draft(&front.own); err != nil {
		return err
	}
	// A few fields beside a far longer list came with text that was pasted in.
	readsList := len(items) > 2*len(works.cited)
	var entries []marker.Entry
	var listed map[int][]*record.Record
	if readsList {
		for range works.cited {
			out.Ignore("citation field beside a longer typed list")
		}
		works.byField = nil
		entries, listed, err = sendTyped(items, out)
	} else {
		err = works.deliver(out)
	}
	if err != nil {
		return err
	}
	var sentences []record.Sentence
	if out.WantsBody() && len(before) > 0 {
		sentences = doc.sentences(front, items, works.byField, listed)
	}
	if readsList {
		marker.Tie(sentences, entries)
	}
	return out.Body(sentences)
}
