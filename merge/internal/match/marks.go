package match

import (
	"regexp"
	"strings"

	"github.com/citewalk/citewalk/ingest/words"
)

// stripMarks removes what publishers and catalogues add to a title: "RETRACTED:" in
// front, and remarks such as "[Chinese]" or "(extended abstract)" behind. It reports
// whether a mark made the title that of an erratum.
func stripMarks(s string) (title string, corrects bool) {
	s, _ = cutRetracted(s)
	if !strings.ContainsAny(s, "[(") {
		return s, false
	}
	if strings.IndexByte(s, '[') > 0 {
		if at := laterNotice.FindStringIndex(s); at != nil && at[0] > 0 {
			s = s[:at[0]]
		}
	}
	if strings.HasSuffix(strings.TrimRight(s, " ."), ")") && hasDigit(s) {
		if at := correctedArticle.FindStringIndex(s); at != nil && at[0] > 0 {
			s, corrects = s[:at[0]], true
		}
	}
	for {
		s = strings.TrimRight(s, " .")
		open := -1
		switch {
		case strings.HasSuffix(s, "]"):
			open = strings.LastIndexByte(s, '[')
		case strings.HasSuffix(s, ")"):
			open = strings.LastIndexByte(s, '(')
		}
		if open <= 0 || !isRemark(s[open:]) {
			return s, corrects
		}
		s = s[:open]
	}
}

var (
	// laterNotice is how MEDLINE and CINAHL mark an article that has an erratum.
	laterNotice = regexp.MustCompile(`(?i)\[(corrected|(published )?(erratum|errata|retraction|comment|correction)s? (appears? )?in\b)`)
	// correctedArticle is how Web of Science, and Scopus, end the title of an erratum.
	correctedArticle = regexp.MustCompile(`(?i)\((vol\.? \d+, pg?\.? \w+, \d{4}|[^()]{6,}\((\w+ )?\d{4}\),? \d+.*\))\)[ .]*$`)
)

// Retracted reports whether a title starts with a publisher's mark of retraction.
func Retracted(title string) bool {
	_, found := cutRetracted(title)
	return found
}

func cutRetracted(s string) (rest string, found bool) {
	end := strings.IndexAny(s[:min(len(s), 24)], ":]")
	if end < 0 {
		return s, false
	}
	switch words.Fold(s[:end]) {
	case "retracted", "retracted article", "retracted chapter", "withdrawn", "article withdrawn":
		return s[end+1:], true
	}
	return s, false
}

// isRemark takes text with its brackets.
func isRemark(s string) bool {
	numbers, all := 0, strings.Fields(words.Fold(s))
	for _, word := range all {
		if isNumber(word) {
			numbers++
		} else if !remarkWords[word] {
			return false
		}
	}
	// A bare number in round brackets is a part, a year, or the order of a group: SU(2).
	return numbers < len(all) || s[0] == '['
}

var remarkWords = set(`abstract article brief demo demonstration description extended full invited keynote long only
	panel paper poster position preliminary refs report review session short summary talk tutorial version in and
	letter letters multiple retracted withdrawn translation authors transl english chinese czech danish dutch finnish
	french german greek hebrew hungarian italian japanese korean norwegian persian polish portuguese romanian russian
	serbian spanish swedish turkish ukrainian`)
