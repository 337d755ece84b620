package bbl

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
)

// amsTeXFields are the commands that start a field of AMS-TeX's \ref, with BibTeX's name for it.
var amsTeXFields = map[string]string{
	"key": "key", "no": "key", "by": "authors", "paper": "title", "jour": "journal", "book": "booktitle", "inbook": "booktitle",
	"vol": "volume", "issue": "number", "yr": "year", "page": "pages", "pages": "pages", "publ": "publisher",
	"publaddr": "address", "ed": "note", "eds": "note", "paperinfo": "note", "bookinfo": "note", "finalinfo": "note",
}

// readPlainRef reads a reference of plain TeX:
//
//	\lref\name{text}                       harvmac; printed only if \name is used
//	\nref\name{text}, \ref\name{text}      harvmac
//	\REF\name{text}, \Ref\name{text}       phyzzx
//	\ref \by A. Lee \paper Walks \endref   AMS-TeX
func (l *List) readPlainRef(t tex.Token) {
	name := l.in.Name()
	if name == "" {
		l.write(t) // LaTeX's \ref{label}
		return
	}
	if t.Command == "ref" && (name == "key" || name == "no" || name == "by") {
		l.openItem(t.Place, "")
		l.text = append(l.text, `\bibinfo{`+amsTeXFields[name]+`}{`...)
		l.inField = true
		return
	}
	text, ok := l.in.Group()
	if !ok {
		return
	}
	l.in.Forget(name)
	l.openItem(t.Place, name)
	if t.Command == "lref" {
		l.unused[name] = l.open
	}
	// What follows the text ends the item, as in AMS-TeX.
	l.in.Insert(strings.TrimSpace(text) + `\endref`)
}
