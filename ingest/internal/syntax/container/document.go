package container

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// A DocumentKind is a kind of file that is not text, and that is read whole.
type DocumentKind int

// The kinds of document.
const (
	PDF DocumentKind = iota + 1
	Word
	Excel
)

// maxDocumentBytes bounds a document, which is held in memory.
const maxDocumentBytes = 256 << 20

func isPDF(head []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(head, " \t\r\n"), []byte("%PDF-"))
}

// officeKind says which document a zip is, or zero if it is just an archive.
func officeKind(archive *zip.Reader) (DocumentKind, error) {
	for _, entry := range archive.File {
		switch entry.Name {
		case "xl/workbook.xml":
			return Excel, nil
		case "word/document.xml":
			return Word, nil
		case "META-INF/manifest.xml":
			return 0, errors.New("this is an OpenDocument file (ods, odt); save it as docx, xlsx, CSV or PDF")
		}
	}
	return 0, nil
}

func (w *walker) document(f File, kind DocumentKind, in io.Reader) error {
	content, err := io.ReadAll(io.LimitReader(in, maxDocumentBytes+1))
	if err != nil {
		return err
	}
	if err := w.meter.check(int64(len(content))); err != nil {
		return err
	}
	if len(content) > maxDocumentBytes {
		return fmt.Errorf("the document is larger than the limit of %d MiB", maxDocumentBytes>>20)
	}
	w.opened++
	return w.visitor.ReadDocument(w.ctx, f, kind, content)
}
