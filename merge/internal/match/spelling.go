package match

import (
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/words"
)

// forgiveSpelling takes out of a gap its stop words, and what differs only by typos,
// spacing, an acronym or being cut short.
func (d *difference) forgiveSpelling(g *gap) {
	x, y := g.a.words, g.b.words
	if len(x) > 0 && len(y) > 0 && !g.first && x[0] != y[0] && isLetter(x[0]) && isLetter(y[0]) {
		d.veto = otherLetter // "Hepatitis A" against "Hepatitis B": the A is no article
	}
	// Both ends are tried, since a subtitle may follow a misspelt word.
	for len(x) > 0 && len(y) > 0 {
		if n, m := d.forgiveAt(firstWords, x, y); n+m > 0 {
			x, y = x[n:], y[m:]
		} else if n, m := d.forgiveAt(lastWords, x, y); n+m > 0 {
			x, y = x[:len(x)-n], y[:len(y)-m]
		} else if n, m := skipStopWord(x[0], y[0]); n+m > 0 {
			x, y = x[n:], y[m:]
		} else if n, m := skipStopWord(x[len(x)-1], y[len(y)-1]); n+m > 0 {
			x, y = x[:len(x)-n], y[:len(y)-m]
		} else {
			break
		}
	}
	if g.last && len(x) > 0 && len(y) > 0 {
		switch {
		case len(x) == 1 && isCutFrom(x[0], y[0]):
			x, y = nil, y[1:]
			d.typos++
		case len(y) == 1 && isCutFrom(y[0], x[0]):
			x, y = x[1:], nil
			d.typos++
		}
	}
	g.a.words = slices.DeleteFunc(slices.Clone(x), words.IsStop)
	g.b.words = slices.DeleteFunc(slices.Clone(y), words.IsStop)
}

// A side returns n words from one end of a list.
type side func(list []string, n int) []string

func firstWords(list []string, n int) []string { return list[:n] }

func lastWords(list []string, n int) []string { return list[len(list)-n:] }

// maxRun is the most words that may have lost their spaces, or that an acronym stands for.
const maxRun = 12

// forgiveAt finds the fewest words at one end of x and of y that say the same thing, and
// returns how many of each.
func (d *difference) forgiveAt(take side, x, y []string) (n, m int) {
	n, m = findRespaced(take, x, y)
	if n == 0 {
		n, m = findMisspelt(take, x, y)
		if n == 1 && m == 1 {
			d.noteLookalike(take(x, 1)[0], take(y, 1)[0])
		}
		if n == 0 {
			n, m = findAcronym(take, x, y)
			d.acronyms += min(n, 1)
		}
		if n == 0 {
			return 0, 0
		}
		d.typos++
	}
	d.shared += max(countContent(take(x, n)), countContent(take(y, m)))
	return n, m
}

// noteLookalike is given two words that were taken for one.
func (d *difference) noteLookalike(s, t string) {
	if !words.IsStop(s) && !words.IsStop(t) && !areFormsOfOneWord(s, t) {
		d.lookalikes = append(d.lookalikes, [2]string{s, t})
	}
}

// findRespaced finds words that have the same letters, as "data base" and "database" do.
func findRespaced(take side, x, y []string) (n, m int) {
	for n, m = 1, 1; n <= min(len(x), maxRun) && m <= min(len(y), maxRun); {
		p, q := take(x, n), take(y, m)
		switch excess := countLetters(p) - countLetters(q); {
		case excess < 0:
			n++
		case excess > 0:
			m++
		case strings.Join(p, "") == strings.Join(q, ""):
			return n, m
		default:
			return 0, 0
		}
	}
	return 0, 0
}

// findMisspelt finds one word that is a typo of one or more, run together.
func findMisspelt(take side, x, y []string) (n, m int) {
	for n := 1; n <= min(len(x), maxRun); n++ {
		for m := 1; m <= min(len(y), maxRun) && min(n, m) == 1; m++ {
			p, q := take(x, n), take(y, m)
			if abs(countLetters(p)-countLetters(q)) > maxTypos {
				continue
			}
			if isTypo(strings.Join(p, ""), strings.Join(q, "")) && !losesWord(p, q) {
				return n, m
			}
		}
	}
	return 0, 0
}

// losesWord reports whether the typo that would make one word of several is the
// loss of a whole one, as from "branes ii" to "brane".
func losesWord(p, q []string) bool {
	if len(p) < len(q) {
		p, q = q, p
	}
	return len(p) > 1 && (isTypo(strings.Join(p[1:], ""), q[0]) || isTypo(strings.Join(p[:len(p)-1], ""), q[0]))
}

// findAcronym finds one word that is the acronym of several.
func findAcronym(take side, x, y []string) (n, m int) {
	for n := 2; n <= min(max(len(x), len(y)), maxRun); n++ {
		if n <= len(x) && isAcronymOf(take(y, 1)[0], take(x, n)) {
			return n, 1
		}
		if n <= len(y) && isAcronymOf(take(x, 1)[0], take(y, n)) {
			return 1, n
		}
	}
	return 0, 0
}

// isAcronymOf accepts "AdS" for "anti-de Sitter", "CFTs" for "conformal field theories", "P2P"
// for "peer-to-peer", and both "QoS" and "QS" for "quality of service".
func isAcronymOf(acronym string, list []string) bool {
	last := list[len(list)-1]
	if words.IsStop(acronym) || ordinal(acronym) > 0 || words.IsStop(list[0]) || words.IsStop(last) {
		return false
	}
	rest := acronym
	for _, word := range list {
		switch {
		case rest != "" && (rest[0] == word[0] || rest[0] == '2' && word == "to"):
			rest = rest[1:]
		case !words.IsStop(word):
			return false
		}
	}
	return rest == "" || rest == "s" && strings.HasSuffix(last, "s")
}

// skipStopWord returns 1 for each of two words that is a stop word, or a typo of the other,
// which is one. A stop word is too short for isTypo, but says too little to make a difference.
func skipStopWord(s, t string) (n, m int) {
	n, m = btoi(words.IsStop(s)), btoi(words.IsStop(t))
	mayBeTypo := func(word string) bool { return len(word) > 1 && ordinal(word) == 0 && !negations[word] }
	if n+m == 1 && mayBeTypo(s) && mayBeTypo(t) && editsWithin(s, t, 1) {
		return 1, 1
	}
	return n, m
}

func isLetter(word string) bool { return len(word) == 1 && !isNumber(word) }

// isCutFrom reports whether a title that was cut off may end in stub where the other has word.
func isCutFrom(stub, word string) bool {
	return strings.HasPrefix(word, stub) && ordinal(word) == 0 && !hasDigit(word)
}

func countLetters(list []string) (n int) {
	for _, word := range list {
		n += len(word)
	}
	return n
}
