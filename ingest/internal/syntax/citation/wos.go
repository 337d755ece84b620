package citation

import (
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
)

// readCitedReference reads Web of Science's "Day C, 1999, J RUNS, V7, P1", which
// has no title, and reports whether text is of that form. Some exports write the
// author as "Day, C", and a journal that they do not index in mixed case.
func readCitedReference(r *record.Record, text string) bool {
	parts := strings.Split(text, ", ")
	yearAt := slices.IndexFunc(parts, func(part string) bool { return isNumber(part) && Year(part) != 0 })
	if yearAt < 1 || yearAt > 2 || yearAt+1 == len(parts) {
		return false
	}
	venue := parts[yearAt+1]
	var volume, page string
	hasDOI := false
	for _, detail := range parts[yearAt+2:] {
		switch {
		case strings.HasPrefix(detail, "DOI "):
			hasDOI = true
		case !hasDigit(detail) || strings.ContainsAny(detail, " ."):
		case detail[0] == 'V':
			volume = detail[1:]
		case detail[0] == 'P' || detail[0] == 'p': // "pE12"
			page = detail[1:]
		}
	}
	hasBoth := volume != "" && page != ""
	hasAny := volume != "" || page != "" || hasDOI
	if !hasAny || !hasBoth && venue != strings.ToUpper(venue) {
		return false
	}
	r.Year, r.Venue, r.Volume, r.Pages = Year(parts[yearAt]), venue, volume, page
	if author := strings.Join(parts[:yearAt], ", "); author != "[Anonymous]" {
		r.Authors = Names(author)
	}
	return true
}

// CitedReferences cuts the text in which a database lists what a work cites. Web of
// Science gives each reference a line, and Scopus ends each with "; ".
func CitedReferences(list, separator string) []record.Reference {
	var refs []record.Reference
	for text := range strings.SplitSeq(list, separator) {
		// The final period is the list's, and would spoil a page such as "P12.".
		text = strings.Trim(text, ".; \t\n")
		if text != "" {
			refs = append(refs, scopusReference(text))
		}
	}
	return refs
}

// scopusReference reads "Day, C., Title (1999) Venue, 7 (2), pp. 1-9", in which only the
// year ends the title. Of any other text it returns the text alone, for Parse to read.
func scopusReference(text string) record.Reference {
	ref := record.Reference{Text: text}
	head, year, tail := cutAtYear(text)
	parts := strings.Split(head, ", ")
	var authors []string
	for len(parts) > 2 && strings.HasSuffix(parts[1], ".") && parts[1] == strings.ToUpper(parts[1]) {
		authors = append(authors, parts[0]+", "+parts[1])
		parts = parts[2:]
	}
	// A book has its title after the year, and no venue: "Day, C., (1999) Title, , Publisher".
	if title, _, isBook := strings.Cut(tail, ", ,"); isBook && len(parts) == 2 && strings.HasSuffix(head, ".,") {
		authors = append(authors, parts[0]+", "+strings.TrimSuffix(parts[1], ","))
		ref.Authors, ref.Title, ref.Year = authors, title, year
		ref.ID = idIn(tail)
		return ref
	}
	if authors == nil || strings.HasSuffix(head, ",") || strings.HasSuffix(head, ".") {
		return ref
	}
	ref.Authors, ref.Title, ref.Year = authors, strings.Join(parts, ", "), year
	ref.ID = idIn(tail)
	tail, _, _ = strings.Cut(tail, ". ,") // remarks follow
	ref.Venue, tail, _ = strings.Cut(tail, ", ")
	for detail := range strings.SplitSeq(tail, ", ") {
		switch first, rest, _ := strings.Cut(detail, " "); {
		case first == "p." || first == "pp.":
			ref.Pages = Pages(rest)
		case isNumber(first) && ref.Volume == "":
			ref.Volume = first
		}
	}
	return ref
}

// idIn returns the DOI or the arXiv id in text as a full id, or "".
func idIn(text string) string {
	var named record.Record
	Identify(&named, text)
	switch {
	case len(named.DOIs) > 0:
		return "doi:" + named.DOIs[0]
	case named.ArXiv != "":
		return "arxiv:" + named.ArXiv
	}
	return ""
}

// cutAtYear cuts text around the first " (1999) ". It returns nothing if there is none.
func cutAtYear(text string) (before string, year int, after string) {
	const size = len(" (1999) ")
	for i := 0; i+size <= len(text); i++ {
		if part := text[i : i+size]; strings.HasPrefix(part, " (") && strings.HasSuffix(part, ") ") && Year(part) != 0 {
			return text[:i], Year(part), text[i+size:]
		}
	}
	return "", 0, ""
}
