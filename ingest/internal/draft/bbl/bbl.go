// Package bbl reads the bibliographies that BibTeX and Biber write for LaTeX,
// and those typed by hand into a .tex file.
package bbl

import (
	_ "embed"
	"errors"
	"fmt"
	"io"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
)

// Format reads .bbl files, and the references that are written out in a .tex file.
var Format = format.Format{Name: "bbl", Detect: detect, Read: read}

// maxFileBytes bounds a file, which is held in memory.
const maxFileBytes = 256 << 20

var (
	// texBibliography matches the start of a list or of an item. Those may lie beyond the head
	// of a document, so it also matches the document's class or macro package.
	texBibliography = lazy.Pattern(`(?m)^[ \t]*(?:\\begin ?\{(?:\w*thebibliography|biblist)\}|\\(?:bibitem|harvarditem|documentclass|documentstyle)\b|` +
		`\\input[ {]+(?:harvmac|lanlmac|phyzzx|amstex)|\\(?:[ln]ref|REF) ?\\|\\(?:entry|bib)\{[^\n]*\}\{|% \$ biblatex auxiliary file)`)
	otherKind = lazy.Pattern(`\A\s*(?:<[?!A-Za-z]|\{\s*"|\[\s*\{|TY  ?-)|(?m)^@[A-Za-z]+\{[^\n]*,`)

	errNoBibliography = errors.New(`this LaTeX file has no thebibliography environment; give its .bib or .bbl file instead`)
)

var (
	//go:embed styles.tex
	styleMacros string
	//go:embed customs.tex
	customaryMacros string
)

func detect(head []byte) bool { return texBibliography().Match(head) && !otherKind().Match(head) }

// NewScanner returns a scanner that knows the macros of bibliographies, for a List to read from.
func NewScanner() *tex.Scanner {
	in := tex.NewScanner()
	in.Define(styleMacros)
	in.ReserveDefined()
	in.Reserve(`begin end bibitem harvarditem lref nref ref REF Ref newblock BibitemOpen bibinfo bibfield
		url href path natexlab enquote emph selectlanguage`)
	in.Define(customaryMacros)
	return in
}

// ReadList collects the items of a file, with the macros that the scanner knows.
func ReadList(in *tex.Scanner, name, source string) *List {
	in.Include(name, source)
	list := NewList(in)
	for t, ok := in.Next(); ok; t, ok = in.Next() {
		list.Take(t)
	}
	return list
}

func read(file io.Reader, out format.Sink) error {
	source, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if err != nil {
		return err
	}
	if len(source) > maxFileBytes {
		return fmt.Errorf("the TeX file is larger than the limit of %d MiB", maxFileBytes>>20)
	}
	list := ReadList(NewScanner(), "", string(source))
	items, fault := list.Finish()
	for _, item := range items {
		if err := item.Send(out); err != nil {
			return err
		}
	}
	if fault == nil && !list.Found() {
		return errNoBibliography
	}
	return fault
}
