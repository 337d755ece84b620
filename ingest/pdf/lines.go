package pdf

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// A glyph is a character and the box that it inks. Lengths are in points, and y grows upwards.
type glyph struct {
	text                     string
	left, right, top, bottom float64
	font
}

type font struct {
	size float64
	name string
	bold bool
}

func (g glyph) isSpace() bool {
	return strings.TrimFunc(g.text, unicode.IsSpace) == "" && texGlyphs[g.text] == ""
}

// texGlyphs are the characters that TeX's fonts keep at control codes, which show where a PDF
// does not map its fonts to Unicode. PDFium itself gives code 2 to a hyphen that ends a line.
var texGlyphs = map[string]string{
	"\x02": "-", "\ufffe": "-", "\x0b": "ff", "\x0c": "fi", "\x0e": "ffi", "\x10": "“", "\x11": "”", "\x15": "–", "\x16": "—",
	"\x1b": "ff", "\x1c": "fi", "\x1d": "fl", "\x1e": "ffi", "\x1f": "ffl",
}

// A line is a run of glyphs on one baseline. A number that stands apart at either end is a line of its own.
type line struct {
	text                  string
	left, right, baseline float64
	font                  // the size and name that most of its glyphs have; bold if all are

	marked      string // the text, with its superscripts marked and a tab for each wide space
	lead        string // the bold words that it starts with
	page, index int    // where it is among the lines of the paper
}

// These enclose a superscript in a line's marked text.
const raisedStart, raisedEnd = "⸢", "⸣"

var raisedText = lazy.Pattern(` ?⸢[^⸢⸣]*⸣`)

// wideSpace is more than the spaces of justified text are stretched to, in ems.
const wideSpace = 1.6

// linesOf returns the lines of a page in the order in which they are drawn. Typesetters draw
// one column after the other, so that is the order of reading.
func linesOf(glyphs []glyph) []line {
	var lines []line
	var run []glyph
	var last glyph // of the run, that is no space
	for _, g := range placeAccents(glyphs) {
		if g.isSpace() {
			run = append(run, g)
			continue
		}
		if last.text != "" && !continuesLine(last, g) {
			lines = appendLines(lines, run)
			run = run[:0]
		}
		run = append(run, g)
		last = g
	}
	return appendLines(lines, run)
}

// continuesLine reports whether g stands beside last, to its right.
func continuesLine(last, g glyph) bool {
	const highestStep, widestOverlap, widestSpace = 0.95, 1.5, 4 // in ems
	em := max(last.size, g.size)
	rise := (g.top + g.bottom - last.top - last.bottom) / 2
	gap := g.left - last.right
	return math.Abs(rise) < highestStep*em && gap > -widestOverlap*em && gap < widestSpace*em
}

// placeAccents puts each accent that is a glyph of its own on the letter that it is drawn over.
// It may be far from that letter in the order of drawing.
func placeAccents(glyphs []glyph) []glyph {
	const reach = 150 // glyphs, which is more than a line holds
	for i, g := range glyphs {
		c, _ := utf8.DecodeRuneInString(g.text)
		mark := list.Accent(c)
		if c == '`' {
			mark = '\u0300'
		} else if unicode.Is(unicode.Mn, c) {
			mark = c
		}
		if mark == 0 {
			continue
		}
		near := glyphs[max(0, i-reach):min(len(glyphs), i+reach)]
		x := (g.left + g.right) / 2
		at := slices.IndexFunc(near, func(base glyph) bool {
			first, _ := utf8.DecodeRuneInString(base.text)
			isOver := base.left-0.1*g.size <= x && x <= base.right+0.1*g.size
			touches := g.bottom < base.top+0.3*g.size && g.top > base.bottom-0.2*g.size
			return unicode.IsLetter(first) && list.Accent(first) == 0 && isOver && touches
		})
		if at >= 0 {
			near[at].text = strings.Replace(near[at].text, "ı", "i", 1) + string(mark)
			glyphs[i].text = ""
		}
	}
	return slices.DeleteFunc(glyphs, func(g glyph) bool { return g.text == "" })
}

// appendLines appends the line that a run of glyphs makes, and the numbers that stand apart at its ends.
func appendLines(lines []line, run []glyph) []line {
	const narrowestSpace, apart = 0.15, 0.7 // in ems
	var words [][]glyph
	var gaps []float64 // before each word
	var last glyph
	spaced := false
	for _, g := range run {
		if g.isSpace() {
			spaced = true
			continue
		}
		gap := (g.left - last.right) / max(g.size, last.size)
		// PDFium takes the step to an accent and back for a space.
		isAccented := utf8.RuneCountInString(last.text+g.text) > 2
		if words == nil || gap > apart || spaced && (!isAccented || gap > narrowestSpace) {
			words = append(words, nil)
			gaps = append(gaps, gap)
		}
		words[len(words)-1] = append(words[len(words)-1], g)
		last = g
		spaced = false
	}
	from := 0
	for i := 1; i <= len(words); i++ {
		isBreak := i == len(words) || gaps[i] > apart && (i == 1 && isNumber(words[0]) || i == len(words)-1 && isNumber(words[i]))
		if isBreak {
			lines = append(lines, lineOf(words[from:i]))
			from = i
		}
	}
	return lines
}

func isNumber(word []glyph) bool {
	return !slices.ContainsFunc(word, func(g glyph) bool { return g.text[0] < '0' || g.text[0] > '9' })
}

func lineOf(words [][]glyph) line {
	var sizes, bottoms []float64
	glyphs := slices.Concat(words...)
	l := line{left: glyphs[0].left, right: glyphs[len(glyphs)-1].right}
	uses := map[string]int{}
	for _, g := range glyphs {
		sizes = append(sizes, g.size)
		bottoms = append(bottoms, g.bottom)
		uses[g.name]++
		if uses[g.name] > uses[l.name] {
			l.name = g.name
		}
	}
	// Most letters stand on the baseline, and small capitals are smaller than their line's type.
	l.baseline = quantile(bottoms, 0.5)
	l.size = quantile(sizes, 0.8)
	l.text = textOf(words)
	l.marked = l.mark(words)
	regular := slices.IndexFunc(words, func(word []glyph) bool { return !word[0].bold })
	l.bold = regular < 0
	l.lead = textOf(words[:max(regular, 0)])
	return l
}

func textOf(words [][]glyph) string {
	var text strings.Builder
	for _, word := range words {
		text.WriteByte(' ')
		for _, g := range word {
			text.WriteString(g.meaning())
		}
	}
	return mended(text.String())
}

func (g glyph) meaning() string { return cmp.Or(texGlyphs[g.text], g.text) }

func mended(text string) string { return strings.TrimSpace(list.Mend(norm.NFC.String(text))) }

// mark returns the marked text of a line's words.
func (l line) mark(words [][]glyph) string {
	const narrowestSpace = 0.2 // ems
	var text strings.Builder
	right := l.left // a subscript may end before the superscript above it does
	inRaised := false
	for _, word := range words {
		for i, g := range word {
			isRaised := l.isRaised(g, inRaised)
			if inRaised && !isRaised {
				text.WriteString(raisedEnd)
			}
			gap := (g.left - right) / l.size
			switch {
			case i > 0:
			case gap > wideSpace:
				text.WriteByte('\t')
			case !inRaised || gap > narrowestSpace: // PDFium takes the step down from a superscript for a space
				text.WriteByte(' ')
			}
			if isRaised && !inRaised {
				text.WriteString(raisedStart)
			}
			text.WriteString(g.meaning())
			right, inRaised = max(right, g.right), isRaised
		}
	}
	if inRaised {
		text.WriteString(raisedEnd)
	}
	return mended(text.String())
}

// isRaised reports whether a glyph is part of a superscript. A raised comma is hardly above
// the baseline, so it counts only within one.
func (l line) isRaised(g glyph, afterRaised bool) bool {
	const leastRise, smaller = 0.2, 0.9
	rise := (g.bottom - l.baseline) / l.size
	isSmall := g.size < smaller*l.size
	c, _ := utf8.DecodeRuneInString(g.text)
	if unicode.IsDigit(c) && g.top-g.bottom < l.size/2 { // a font may have raised digits of its own
		isSmall = true
	}
	return isSmall && rise > leastRise || afterRaised && rise > 0 && (isSmall || c == ',')
}

func quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[int(share*float64(len(values)))]
}
