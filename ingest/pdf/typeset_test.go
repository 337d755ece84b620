package pdf

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
)

// A paper is a made-up paper, with some pages of prose before its references and an appendix after them.
type paper struct {
	title, abstract, runningHead string
	references                   []string
	columns                      int
	lineNumbers, labels          bool
	unheaded                     bool
}

const step = "Each probabilistic step of the walk leads on to another, as Pell and Okabe (1998) have shown."

// A typesetter fills columns and pages with lines of Courier, whose letters are 0.6 em wide.
type typesetter struct {
	paper
	pages            []string
	column, row, set int
}

func (p paper) pdf() []byte {
	prose := strings.Repeat(step+" ", 80)
	t := typesetter{paper: p, column: p.columns}
	t.paragraph(p.title, 14, 0)
	t.paragraph("Ann Lee and Bob Ray", 10, 0)
	t.paragraph("Harbour University", 8, 0)
	t.paragraph("Abstract", 11, 0)
	t.paragraph(p.abstract, 9, 0)
	t.paragraph("1 Introduction", 11, 0)
	t.paragraph(prose, 10, 0)
	if p.references != nil && !p.unheaded {
		t.paragraph("References", 11, 0)
	}
	for i, text := range p.references {
		if p.labels {
			text = fmt.Sprintf("[%d] %s", i+1, text)
		}
		t.paragraph(text, 9, 10)
	}
	t.paragraph("A Proofs", 12, 0)
	t.paragraph(prose, 9, 0)
	return pdfOf(t.pages)
}

// paragraph wraps text with a hanging indent, and hyphenates the word "probabilistic" if it can.
func (t *typesetter) paragraph(text string, size, hanging float64) {
	width := int((500/float64(t.columns) - 40) / (0.6 * size))
	for indent := 0.0; text != ""; indent = hanging {
		end := len(text)
		if end > width {
			end = strings.LastIndexByte(text[:width], ' ') + 1
		}
		line := text[:end]
		text = text[end:]
		if rest, found := strings.CutPrefix(text, "prob"); found {
			line, text = line+"prob-", rest
		}
		t.line(strings.TrimSpace(line), size, indent)
	}
}

func (t *typesetter) line(text string, size, indent float64) {
	const rows = 50
	if t.row == rows {
		t.column, t.row = t.column+1, 0
	}
	if t.column == t.columns {
		t.column = 0
		t.pages = append(t.pages, "")
		t.draw(fmt.Sprint(len(t.pages)), 9, 300, 40)
		if len(t.pages) > 1 {
			t.draw(t.runningHead, 9, 60, 760)
		}
	}
	x, y := 60+270*float64(t.column), 720-13*float64(t.row)
	t.row++
	t.set++
	if t.lineNumbers {
		t.draw(fmt.Sprintf("%3d", t.set), 5, x-20, y)
	}
	t.draw(text, size, x+indent, y)
}

func (t *typesetter) draw(text string, size, x, y float64) {
	t.pages[len(t.pages)-1] += fmt.Sprintf("BT /F1 %v Tf %v %v Td <%x> Tj ET\n", size, x, y, text)
}

// pdfOf returns a PDF whose pages have these content streams.
func pdfOf(pages []string) []byte {
	objects := []string{"<</Type/Catalog/Pages 2 0 R>>", "", "<</Type/Font/Subtype/Type1/BaseFont/Courier>>", "<</Type/Font/Subtype/Type1/BaseFont/Courier-Bold>>"}
	kids := ""
	for _, content := range pages {
		kids += fmt.Sprintf("%d 0 R ", len(objects)+1)
		objects = append(objects,
			fmt.Sprintf("<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Resources<</Font<</F1 3 0 R/F2 4 0 R>>>>/Contents %d 0 R>>", len(objects)+2),
			fmt.Sprintf("<</Length %d>>\nstream\n%s\nendstream", len(content), content))
	}
	objects[1] = fmt.Sprintf("<</Type/Pages/Kids[%s]/Count %d>>", kids, len(pages))
	file := bytes.NewBufferString("%PDF-1.4\n")
	table := fmt.Sprintf("xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		table += fmt.Sprintf("%010d 00000 n \n", file.Len())
		fmt.Fprintf(file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	fmt.Fprintf(file, "%strailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n", table, len(objects)+1, file.Len())
	return file.Bytes()
}

// setPages returns a PDF with a line for each of the text's. A line may start with its size, and
// then "b" for bold and a bar. "^" goes before and after a superscript, and a form feed starts a page.
func setPages(text string) []byte {
	var pages []string
	for page := range strings.SplitSeq(text, "\f") {
		content := ""
		for row, line := range strings.Split(page, "\n") {
			size, font := 10.0, 1
			if style, rest, found := strings.Cut(line, "|"); found {
				style, isBold := strings.CutSuffix(style, "b")
				size, _ = strconv.ParseFloat(style, 64)
				line = rest
				if isBold {
					font = 2
				}
			}
			x := 60.0
			for i, part := range strings.Split(line, "^") {
				raised := float64(i % 2)
				partSize := size * (1 - 0.3*raised)
				for _, word := range strings.Split(part, "\t") {
					content += fmt.Sprintf("BT /F%d %v Tf %v %v Td <%x> Tj ET\n", font, partSize, x, 720-12*float64(row)+4*raised, word)
					x += 0.6*partSize*float64(len(word)) + 30
				}
				x -= 30
			}
		}
		pages = append(pages, content)
	}
	return pdfOf(pages)
}
