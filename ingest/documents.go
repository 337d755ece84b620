package ingest

import (
	"context"
	"errors"

	"github.com/citewalk/citewalk/ingest/internal/draft/docx"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/source/xlsx"
	"github.com/citewalk/citewalk/ingest/internal/syntax/container"
)

// document reads one file that is not text.
func (r *reading) document(ctx context.Context, f container.File, kind container.DocumentKind, content []byte) error {
	out := &sink{reading: r, file: f.Path, fileSource: sourceName(f)}
	switch kind {
	case container.Word:
		return docx.Read(ctx, content, out)
	case container.Excel:
		return xlsx.Read(ctx, content, out)
	}
	if format.ReadPDF == nil {
		return errors.New("this is a PDF file, which a program reads only if it imports the package ingest/pdf")
	}
	return format.ReadPDF(ctx, content, out)
}
