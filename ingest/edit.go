package ingest

import (
	"bytes"
	"errors"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/source/bibtex"
	"github.com/citewalk/citewalk/ingest/internal/syntax/container"
	"github.com/citewalk/citewalk/ingest/internal/syntax/text"
)

// A BibTeXEntry is an entry that EditBibTeX offers for editing. It has its Line, its Type, and its
// own Fields in TeX, by their names in lower case.
//
// Its method Change(type, name, value, name, value...) sets the type and some fields, and removes
// those whose value is empty. It changes all or nothing, and its error says why nothing.
type BibTeXEntry = bibtex.Editable

// EditBibTeX calls edit with each entry of a BibTeX file for which Read yields a record or an
// error, in order. It returns the file with edit's changes, and all its other bytes as they were.
func EditBibTeX(content []byte, edit func(*BibTeXEntry)) ([]byte, error) {
	notBibTeX := errors.New("it is not a plain BibTeX file")
	in, err := text.NewReader(bytes.NewReader(content))
	if err != nil {
		return nil, notBibTeX
	}
	found, err := detect(container.File{}, in.Head(format.HeadBytes))
	if err != nil || found.Name != bibtex.Format.Name {
		return nil, notBibTeX
	}
	return bibtex.Edit(content, edit)
}
