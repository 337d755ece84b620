// Package docx reads the works that a Word document cites: from the fields of a
// reference manager if it has them, and else from its typed list.
package docx

import (
	"context"
	"errors"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/office"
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
	prose, items := doc.typedList()
	if len(works.cited)+len(works.faults)+len(items) == 0 {
		return errors.New(`this Word document has no citations by a reference manager, and no list under a heading such as "References"`)
	}
	if len(prose) > 0 {
		if err := out.Draft(describe(prose, doc.statedTitle)); err != nil {
			return err
		}
	}
	// A few fields beside a far longer list came with text that was pasted in.
	if len(items) > 2*len(works.cited) {
		for range works.cited {
			out.Ignore("citation field beside a longer typed list")
		}
		return list.Items(items, out)
	}
	return works.deliver(out)
}
