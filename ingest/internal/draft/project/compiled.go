package project

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/bbl"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
)

// readAux reads the file in which LaTeX lists the citations for BibTeX. It is TeX itself.
func (d *draft) readAux(source string) error {
	if err := d.readLaTeX(source); err != nil && !errors.Is(err, ErrNoDraft) {
		return err
	}
	d.body = body{}
	d.completeFromSource()
	return nil
}

// readBCF reads the file in which biblatex lists the citations for Biber.
func (d *draft) readBCF(source string) error {
	decoder := xml.NewDecoder(strings.NewReader(source))
	decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil } // it is decoded already
	element := ""
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return fmt.Errorf("%w; did LaTeX stop before the end?", err)
		}
		line, _ := decoder.InputPos()
		at := tex.Place{File: d.main, Line: line}
		switch token := token.(type) {
		case xml.StartElement:
			element = token.Name.Local
		case xml.EndElement:
			element = ""
		case xml.CharData:
			value := strings.TrimSpace(string(token))
			switch element {
			case "citekey":
				d.addKeys(at, value, false)
			case "datasource":
				d.bibliographies = append(d.bibliographies, bibliography{at, value, []string{path.Dir(d.main), "."}})
			}
		}
	}
	d.scanner = bbl.NewScanner()
	d.completeFromSource()
	return nil
}

// completeFromSource adds what only the .tex file of the same name says, if that is at hand.
func (d *draft) completeFromSource() {
	d.isComplete = true
	original := newDraft(d.files, withoutExtension(d.main)+".tex")
	source, err := d.files.read(original.main)
	if err != nil || original.main == d.main || original.readLaTeX(source) != nil {
		return
	}
	d.title, d.abstract, d.authors, d.body = original.title, original.abstract, original.authors, original.body
	d.printed, d.hasList = original.printed, original.hasList
	d.scanner = original.scanner
	d.bibliographies = append(d.bibliographies, original.bibliographies...)
}
