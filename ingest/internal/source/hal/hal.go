// Package hal reads the open archive HAL: its TEI exports, its OAI-PMH replies
// and the JSON of its search API.
package hal

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

// splitVersion takes "hal-00830421v2" apart. An id without a version is version 1.
func splitVersion(id string) (key string, version int) {
	id = strings.ToLower(id)
	if at := strings.LastIndexByte(id, 'v'); at > 0 {
		if n, err := strconv.ParseUint(id[at+1:], 10, 16); err == nil {
			return id[:at], int(n)
		}
	}
	return id, 1
}

// versionedTime gives the Updated of one version of a deposit. All versions share a
// key, and HAL goes on editing and deleting the old ones, so the time alone
// would let them replace the newest. Each version after the first therefore
// adds 2³² seconds, more than any real difference.
func versionedTime(version int, modified int64) int64 {
	return int64(max(version, 1)-1)<<32 + modified
}

// typeOf translates a code of HAL's typology.
func typeOf(code string) record.Type {
	switch code {
	case "ART":
		return record.Article
	case "COMM", "POSTER", "PRESCONF":
		return record.Conference
	case "UNDEFINED", "PREPRINT", "WORKINGPAPER":
		return record.Preprint
	case "OUV", "DOUV":
		return record.Book
	case "COUV", "NOTICE":
		return record.Chapter
	case "PROCEEDINGS":
		return record.Proceedings
	case "THESE", "HDR", "MEM", "ETABTHESE":
		return record.Thesis
	case "REPORT", "RESREPORT", "TECHREPORT", "OTHERREPORT":
		return record.Report
	}
	return record.Unknown
}

// addIdentifier notes another name of the same work, if HAL's scheme for it is known.
func addIdentifier(r *record.Record, scheme, value string) {
	switch strings.ToLower(scheme) {
	case "doi", "arxiv":
		if id := record.ArXiv(value); id != "" {
			r.ArXiv = id
		} else if doi := record.DOI(value); doi != "" && !slices.Contains(r.DOIs, doi) {
			r.DOIs = append(r.DOIs, doi)
		}
	case "pubmed", "pmid":
		isNumber := value != "" && strings.Trim(value, "0123456789") == ""
		if id := "pmid:" + value; isNumber && !slices.Contains(r.SameAs, id) {
			r.SameAs = append(r.SameAs, id)
		}
	}
}

// abstractIn returns the first of the texts that is an abstract. HAL puts a label for
// the audience in the same place, and depositors a note that there is none.
func abstractIn(texts []string) string {
	for _, text := range texts {
		if text != "" && !noAbstract().MatchString(text) {
			return plainText(text)
		}
	}
	return ""
}

var noAbstract = lazy.Pattern(`(?i)^(?:(?:inter)?national audience|audience (?:inter)?nationale|no abstract|pas de résumé|absent)\.?$`)

// plainText resolves markup. HAL has both TeX accents and apostrophes that were
// escaped with a backslash; text that spells other accents out has the second.
func plainText(s string) string {
	if strings.Contains(s, `\'`) && strings.ContainsFunc(s, func(c rune) bool { return c > unicode.MaxASCII && unicode.IsLetter(c) }) {
		s = strings.ReplaceAll(s, `\'`, "'")
	}
	return markup.Plain(s)
}
