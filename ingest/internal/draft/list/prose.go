package list

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/draft/prose"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
)

// One sentence cannot always be told from one title, but a text can be told from a list. Prose
// has words that titles seldom have, cites, and runs several sentences together. If enough of a
// text shows that, then only its evident references and identifiers are entries. Otherwise all
// of it is entries but for its evident prose.

// A passage is some lines that run on from each other.
type passage struct {
	from, to int
	text     string
	kind     passageKind
	signs    int // of prose
	telling  int // the bytes of the sentences that show them, or half for a weak one
}

type passageKind uint8

const (
	loose      passageKind = iota // a title or prose
	reference                     // a formatted one
	identifier                    // or several
	heading                       // in Markdown, or of a list
	leadIn                        // "Here are the papers:"
)

// What the signs of prose weigh. One sentence needs a strong sign, and a title may have that too.
const weakSign, strongSign, certainSigns = 1, 2, 3

// sortOut returns the role of each line, and how many lines are evidently references or
// identifiers. The text is prose if at least this share of its other passages shows signs of that.
func sortOut(all []Line, share float64) (roles []role, works int) {
	passages := passagesOf(all)
	var signs, telling, size, count, stopped int
	for _, p := range passages {
		switch p.kind {
		case reference, identifier:
			works += p.to - p.from
		case loose:
			signs += p.signs
			telling += p.telling
			size += len(p.text)
			count++
			if endsSentence(p.text) {
				stopped++
			}
		}
	}
	isProse := signs >= strongSign && float64(telling) >= share*float64(size)
	titlesHaveStops := 2*stopped > count

	roles = make([]role, len(all))
	isAnnounced := false // a lead-in has said that works follow
	for i, p := range passages {
		isEvident := p.signs >= certainSigns || p.signs >= strongSign && !titlesHaveStops
		r := inList
		switch {
		case p.kind == heading, p.kind == leadIn:
			isAnnounced = announcesWorks().MatchString(p.text)
			r = passedOver
			if isProse {
				r = inText
			}
		case p.kind != loose:
		case isEvident, isProse && p.signs >= strongSign:
			r, isAnnounced = inText, announcesWorks().MatchString(p.text)
		case isProse && !isAnnounced && !isPartOfReference(all, passages, i):
			r = inText
		case isProse && !isAnnounced:
			passages[i].kind = reference
		}
		for line := p.from; line < p.to; line++ {
			roles[line] = r
		}
	}
	return roles, works
}

// isPartOfReference reports whether a loose passage goes on with the reference above it, is the
// next item after it, or has the authors of the one below.
func isPartOfReference(all []Line, passages []passage, i int) bool {
	p := passages[i]
	_, isLabelled := readLabel(p.text)
	if i > 0 && passages[i-1].kind == reference && p.signs == 0 && (isLabelled || !all[p.from].Gap && !isWhole(passages[i-1].text)) {
		return true
	}
	return i+1 < len(passages) && passages[i+1].kind == reference && !all[p.to].Gap && p.signs == 0 && opensWithNames(p.text)
}

func passagesOf(all []Line) (passages []passage) {
	width := usualWidth(all)
	for from := 0; from < len(all); {
		to := from + 1
		isSentence := false
		for ; to < len(all); to++ {
			above := all[to-1]
			isSentence = isSentence || isWithinSentence(above.Text)
			if !runsOn(above, all[to], isSentence && !isShort(above, width)) {
				break
			}
			isSentence = isSentence || StartsInLowerCase(all[to].Text)
		}
		p := passage{from: from, to: to, text: plainJoin(all[from:to])}
		p.classify(all)
		passages = append(passages, p)
		from = to
	}
	// Above bare identifiers, a lead-in needs no colon.
	isOther := func(p passage) bool { return p.kind != identifier }
	if len(passages) > 1 && passages[0].kind == loose && !slices.ContainsFunc(passages[1:], isOther) && worksWord().MatchString(passages[0].text) {
		passages[0] = passage{to: passages[0].to, kind: leadIn}
	}
	return passages
}

// isWithinSentence reports whether a line shows that it is part of one, and no whole title.
func isWithinSentence(text string) bool {
	lastWord := text[strings.LastIndexByte(text, ' ')+1:]
	return words.IsStop(lastWord) || strings.Contains(text, ". ") || wordSigns(text) == strongSign
}

// narrowestText is the fewest bytes that text is wrapped at.
const narrowestText = 30

// runsOn reports whether a line goes on with the one above it. In a sentence it may start with a capital.
func runsOn(above, line Line, isSentence bool) bool {
	if line.Gap || isAnyHeading(line) || len(above.Text) < narrowestText || !strings.Contains(above.Text, " ") && !hasWideScript(above.Text) {
		return false
	}
	isOpen := !endsSentence(above.Text) || strings.HasSuffix(above.Text, " al.")
	l, isLabelled := readLabel(line.Text)
	switch {
	case isIdentifier(line.Text):
		return isOpen && isSentence && endsSentence(line.Text)
	case isLabelled && l.shape == bracketedNumber:
		return isOpen && !isCitation(line.Text)
	case isLabelled && l.shape != bareNumber && !StartsInLowerCase(l.rest):
		return false
	case endsInColon(above.Text):
		return StartsInLowerCase(line.Text) && !announcesWorks().MatchString(above.Text)
	}
	return breaksOff(above.Text, line.Text) || isOpen && isSentence
}

// StartsInLowerCase reports whether the first character of a text is a small letter.
func StartsInLowerCase(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return unicode.IsLower(first)
}

func hasWideScript(text string) bool {
	return strings.ContainsFunc(text, func(c rune) bool { return unicode.Is(unicode.Han, c) })
}

func endsSentence(text string) bool {
	last, _ := utf8.DecodeLastRuneInString(strings.TrimRight(text, `)"”’*_⁰¹²³⁴⁵⁶⁷⁸⁹`))
	return strings.ContainsRune(".!?。", last)
}

const wordsForWorks = `(?i)\b(?:papers|articles|books|titles|references|publications|dois|ids|links|to read|reading)\b`

var worksWord = lazy.Pattern(wordsForWorks)

// announcesWorks matches the end of "Here are the papers I mentioned:".
var announcesWorks = lazy.Pattern(wordsForWorks + `(?: (?:I|we|you|to|on|about|for|below)\b[^.]*)?:\W*$`)

func endsInColon(text string) bool { return strings.HasSuffix(strings.TrimRight(text, "*_"), ":") }

func (p *passage) classify(all []Line) {
	switch {
	case isAnyHeading(all[p.from]):
		p.kind = heading
	case isIdentifier(p.text), identifiers(p.text) != nil:
		p.kind = identifier
	case isCitation(p.text):
		p.kind = reference
	case p.leadsIn(all):
		p.kind = leadIn
	case strings.ContainsAny(p.text, ".!?。") && (endsSentence(p.text) || endsInColon(p.text) || strings.Contains(p.text, ". ")):
		p.weigh()
	}
}

// leadsIn reports whether a passage only introduces what follows. A wrapped reference may have a
// colon at a line's end too.
func (p *passage) leadsIn(all []Line) bool {
	const mostInHeading = 4 // words
	if !endsInColon(p.text) || strings.Contains(p.text, ". ") {
		return false
	}
	isSetOff := p.from == 0 || all[p.from].Gap || isIdentifier(all[p.from-1].Text)
	isAboveID := p.to < len(all) && isIdentifier(all[p.to].Text)
	return isSetOff && (isAboveID || strings.Count(p.text, " ") < mostInHeading || announcesWorks().MatchString(p.text) || wordSigns(p.text) > 0)
}

// weigh finds the signs of prose in each sentence of a passage.
func (p *passage) weigh() {
	const fewestWords, longerThanTitles = 5, 18
	var text prose.Builder
	text.Text(prose.Place{}, p.text)
	sentences := slices.DeleteFunc(text.Sentences(), func(s record.Sentence) bool {
		isLongEnough := strings.Count(s.Text, " ")+1 >= fewestWords || strings.HasPrefix(s.Text, "We ")
		isWhole := endsSentence(s.Text) || endsInColon(s.Text)
		return !isWhole || !strings.HasSuffix(s.Text, "。") && (!isLongEnough || isTitleCase(s.Text))
	})
	for _, s := range sentences {
		signs := wordSigns(s.Text)
		isLong := strings.Count(s.Text, " ") >= longerThanTitles
		isAlone := len(sentences) == 1 || len(sentences) == 2 && strings.HasSuffix(sentences[0].Text, "?")
		hasSubtitle := isAlone && strings.Contains(s.Text, ": ")
		switch {
		case len(s.Markers) > 0, citingText().MatchString(s.Text):
			signs = strongSign
		case strings.HasSuffix(s.Text, "?") && len(sentences) <= 2: // many a title opens so
			signs = 0
		case hasSubtitle && (!isLong || signs < strongSign):
			signs = max(0, signs-weakSign)
		case signs == weakSign && (!isAlone || sentenceShape().MatchString(s.Text)):
			signs = strongSign
		case !isAlone, isLong, sentenceShape().MatchString(s.Text):
			signs = max(signs, weakSign)
		}
		p.signs += signs
		p.telling += len(s.Text) * signs / strongSign
	}
}

// citingText matches a marker within a sentence.
var citingText = lazy.Pattern(strings.Join([]string{
	`\S ?\[(?:\d{1,3}(?:[,–-] ?\d{1,3})*|@[^\]]+)\]|\\cite`,   // "nets [3, 5]"
	`\p{Ll} \p{Lu}\pL+ et al\.,? \(?\d{4}[a-z]?\)`,            // "by Pell et al. (1998)"
	`\(\p{Lu}[^()]{2,60},? \d{4}[a-z]?[;)],? ?(?:\p{Ll}|\.$)`, // "(Pell, 1998) and"
	`\p{Lu}\pL+(?: et al\.)? \(\d{4}[a-z]?\) \p{Ll}+ `,        // "Pell (1998) shows"
}, "|"))

// sentenceShape matches an opening such as "Finally," or "In short,", a passive, a figure, and the Chinese full stop.
var sentenceShape = lazy.Pattern(`^(?:\pL+ly|Now|First|Second|Next|Yet|(?:In|For|As|To|By|At|On|If|When|While)(?: [\pL\d-]+)+), |` +
	`\b(?:is|are|be) \pL+ed (?:by|in|on|to|for|as|from)\b|^The .* (?:is|are) |\d ?%| = |。$`)

// signWords are those by which a writer speaks or points back, and then those that titles leave out.
var signWords = func() map[string]int {
	signs := map[string]int{}
	for word := range strings.FieldsSeq(`we our my this these however therefore thus hence moreover furthermore here please
		wir unsere diese dieser nous notre cette nuestro este esta мы`) {
		signs[word] = strongSign
	}
	for word := range strings.FieldsSeq(`it they them those there also which was were has have had been would could should will must may
		because although though but then such often usually still very several each both either so that can cannot than
		ist sind wird werden dass nicht est sont qui que são è`) {
		signs[word] = weakSign
	}
	return signs
}()

// wordSigns returns the weight of the most telling word in a text.
func wordSigns(text string) (signs int) {
	if strings.HasPrefix(text, "I ") || strings.HasPrefix(text, "I'") || strings.HasPrefix(text, "I’") {
		return strongSign
	}
	isFirst := true
	for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return !unicode.IsLetter(c) && c != '-' }) {
		if isFirst {
			word = strings.ToLower(word)
		}
		signs, isFirst = max(signs, signWords[word]), false
	}
	return signs
}

// isTitleCase reports whether fewer than two in five words start in lower case.
func isTitleCase(text string) bool {
	lower, upper := 0, 0
	for word := range strings.FieldsSeq(text) {
		first, _ := utf8.DecodeRuneInString(word)
		if unicode.IsLower(first) {
			lower++
		} else if unicode.IsUpper(first) {
			upper++
		}
	}
	return 3*lower < 2*upper
}

var (
	// yearInSentence matches a text whose first year has a sentence going on after it.
	yearInSentence = lazy.Pattern(`^\D*\d{4}[a-z]?\)?,? \p{Ll}+,? \pL`)
	// proseEnding matches the last words of a sentence, and any marker after them.
	proseEnding = lazy.Pattern(`(?:^| )\p{Ll}+ [\p{Ll}-]+(?: \[[^\]]*\]| \(\p{Lu}[^()]*\))?[.!?:]$`)
	// detailsEnding matches the pages or the year with which a reference ends.
	detailsEnding = lazy.Pattern(`(?:[,;:.)] ?(?:pp?\. ?|pages )?\(?\pL?\d+(?:[–-]+\d+)?\)?)[.。]?$`)
)

// isCitation reports whether a text is a formatted reference, and no sentence that has names and a year.
func isCitation(text string) bool {
	l, isLabelled := readLabel(text)
	// A marker that starts a line of prose has a stop, a small letter or the writer's own words after it.
	hasNumber := isLabelled && l.shape == bracketedNumber && isTitleLike(strings.TrimRight(l.rest, ".:;,-"))
	if hasNumber && (opensWithNames(l.rest) || wordSigns(l.rest) == 0) {
		return true
	}
	if !strings.ContainsFunc(text, unicode.IsDigit) && !undatedWork().MatchString(text) || !isDated(text) {
		return false
	}
	if isLabelled {
		text = l.rest
	}
	opening := citation.Opens(text)
	endsAsProse := proseEnding().MatchString(text)
	speaks := wordSigns(text) == strongSign
	switch {
	case yearInSentence().MatchString(text) && (endsAsProse || speaks || citingText().MatchString(text)):
		return false
	case opening.Dated:
		return true
	case citingText().MatchString(text) && !isTitleCase(text):
		return false
	case opening.Style != 0:
		return !endsAsProse || wordSigns(text) == 0
	}
	hasParts := strings.Contains(text, ". ") || strings.Count(text, ",") > 2 // which a date under a title has not
	return hasParts && !endsAsProse && !speaks && (detailsEnding().MatchString(text) || isTitleCase(text))
}
