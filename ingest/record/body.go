package record

// A Sentence is one sentence of a draft's running text. Headings, captions, displayed
// maths, code and the reference list are no sentences.
type Sentence struct {
	// Text is plain text on one line. It keeps its markers, in the form in which a reader would see
	// or type them: "[3]", "(Koehn et al., 2003)", "[koehn03]".
	Text string
	// Section is the nearest heading above the sentence, without its number.
	Section string

	// File and Line are where the sentence starts. In a Word file, Line counts paragraphs.
	// A PDF has a Page instead.
	File       string
	Line, Page int

	Markers []Marker // in the order of the text
}

// A Marker is one place in a sentence that cites, or is meant to.
type Marker struct {
	Start, End int // its bytes in the sentence's text
	// Works are the records of the draft's entries that it cites.
	Works []*Record
	// Unknown are its keys or labels that name no entry. A marker with no Works and no Unknown
	// was left open by the author, as \cite{} and "[citation needed]" are.
	Unknown []string
}

// A Body is the running text of a draft.
type Body struct {
	Sentences []Sentence
}
