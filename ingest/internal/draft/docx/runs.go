package docx

import "strings"

// A run is a stretch of a paragraph that is all of one kind, and within one field or none.
type run struct {
	text  string // for a note's mark, the name of the note: "footnote 3"
	kind  runKind
	field int // the number of the outermost field around it, or zero
}

type runKind int

const (
	plain runKind = iota
	raised
	formula
	noteMark
)

// A runWriter collects the runs of a paragraph.
type runWriter struct {
	runs []run
	text strings.Builder // of the last run
}

// write adds text to the last run, if that is alike. A field's text is one run, however it is set.
func (w *runWriter) write(r run) {
	if last := len(w.runs) - 1; last < 0 || !w.runs[last].goesOnWith(r) {
		w.text.Reset()
		w.runs = append(w.runs, r)
	}
	w.text.WriteString(r.text)
	w.runs[len(w.runs)-1].text = w.text.String()
}

func (r run) goesOnWith(next run) bool {
	hasMark := r.kind == noteMark || next.kind == noteMark
	return !hasMark && r.field == next.field && (r.kind == next.kind || r.field != 0)
}

// textOf joins runs, without the marks of notes.
func textOf(runs []run) string {
	var text strings.Builder
	for _, r := range runs {
		if r.kind != noteMark {
			text.WriteString(r.text)
		}
	}
	return strings.TrimSpace(text.String())
}
