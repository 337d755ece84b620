package citation

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
)

// looseArXiv matches an old arXiv id as people typed it: "hep--th/9901001", "hepth 9901001",
// "hep-th / 9901001", "HEP-TH-9901001".
var looseArXiv = lazy.Pattern(`(?i)\b([a-z]{2,7}?)[\p{Pd}− ]{0,3}(th|ph|ex|lat|qc|mat|geom|alg|int|dyn|sol|lg|ga|an|org|gas|sys|nn|con)[ /:#\p{Pd}]{1,3}([09]\d[01]\d{4})\b`)

// respellArXiv returns text with its old arXiv ids in their proper spelling.
func respellArXiv(text string) string {
	const serialDigits = 7
	if !hasDigitRun(text, serialDigits) {
		return text
	}
	return looseArXiv().ReplaceAllStringFunc(text, func(typed string) string {
		part := looseArXiv().FindStringSubmatch(typed)
		id := record.ArXiv(part[1] + "-" + part[2] + "/" + part[3])
		if id == "" {
			return typed
		}
		return id
	})
}

// hasDigitRun reports whether s has a run of exactly n digits.
func hasDigitRun(s string, n int) bool {
	for s != "" {
		at := strings.IndexAny(s, "0123456789")
		if at < 0 {
			break
		}
		run := leadingDigits(s[at:])
		if run == n {
			return true
		}
		s = s[at+run:]
	}
	return false
}
