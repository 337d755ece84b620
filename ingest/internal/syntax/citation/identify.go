package citation

import (
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
)

// wrappers is the punctuation that may stand around an identifier.
const wrappers = `()[]{}<>"'“”‘’.,;:`

// Identify adds the identifiers in text to r's DOIs, ArXiv and SameAs, and makes
// the first web link its URL if it has none. It reports whether text holds any
// of these. The caller must know that text speaks of the work itself, which an
// abstract or an annotation may not.
func Identify(r *record.Record, text string) bool {
	if strings.Contains(text, `\`) || strings.Contains(text, "{") {
		text = unescapeTeX(text)
	}
	if strings.Contains(text, "&") {
		text = entities.Replace(text)
	}
	found := false
	lead := "" // the word before
	text = respellArXiv(strings.TrimSpace(text))
	for field := range strings.FieldsSeq(text) {
		if hasDigit(field) || strings.Contains(field, "/") {
			found = identifyWord(r, lead, field, len(field) == len(text)) || found
		}
		if !word(field).in(fillers) {
			lead = field
		}
	}
	return found
}

var fillers = setOf(`preprint e-print e-prints eprint id`)

func identifyWord(r *record.Record, lead, field string, alone bool) bool {
	if len(field) < len("W1234") && lead == "" {
		return false
	}
	link := linkIn(field)
	if r.URL == "" {
		r.URL = link
	}
	if dois := doisIn(field); len(dois) > 0 {
		for _, doi := range dois {
			Add(r, "doi:"+doi)
		}
		return true
	}
	bare := strings.Trim(field, wrappers)
	if link != "" {
		bare = link
	}
	var id string
	switch {
	case arxivIn(bare) != "":
		id = "arxiv:" + arxivIn(bare)
	case word(lead).is("arxiv") || word(lead).is("corr"):
		id = record.ParseID("arxiv:" + bare)
	case isNumber(bare):
		if word(lead).is("pmid") || word(lead).is("pubmed") {
			id = "pmid:" + bare
		}
	case alone || mayBeID(bare):
		id = record.ParseID(bare)
	}
	return Add(r, id) || link != ""
}

// mayBeID spares most words the patterns of record.ParseID.
func mayBeID(s string) bool {
	if len(s) < len("pmid:1") || '0' <= s[0] && s[0] <= '9' {
		return strings.HasPrefix(s, "10.1.1.")
	}
	hasScheme := strings.ContainsAny(s, ":/") && !hasDigit(s[:4])
	return hasScheme || endsLikeHALID(s)
}

// endsLikeHALID reports whether s has the hyphen of "hal-00830421" or of "hal-00830421v2".
func endsLikeHALID(s string) bool {
	hasHyphenAt := func(tail string) bool { return len(s) >= len("hal")+len(tail) && s[len(s)-len(tail)] == '-' }
	return hasHyphenAt("-00830421") || hasHyphenAt("-00830421v2") && s[len(s)-2] == 'v'
}

// Add files a full id, as record.ParseID returns it, in the field of r where it
// belongs. It reports whether the id is of a source that others can name too.
func Add(r *record.Record, id string) bool {
	source, key, _ := strings.Cut(id, ":")
	switch source {
	case "doi":
		if strings.HasPrefix(key, "10.48550/") && record.ArXiv(key) != "" {
			return Add(r, "arxiv:"+record.ArXiv(key))
		}
		r.DOIs = appendNew(r.DOIs, key)
	case "arxiv":
		if record.ArXiv(key) != key || key == "" {
			return false
		}
		if r.ArXiv == "" {
			r.ArXiv = key
		}
	case "dblp", "hal", "openalex", "citeseer", "pmid":
		r.SameAs = appendNew(r.SameAs, id)
	default:
		return false
	}
	return true
}

// maxIDs is more identifiers of one kind than any one work has.
const maxIDs = 64

func appendNew(ids []string, id string) []string {
	if len(ids) >= maxIDs || slices.Contains(ids, id) {
		return ids
	}
	return append(ids, id)
}

var (
	entities   = strings.NewReplacer("&amp;", "&", "&lt;", "<", "&gt;", ">")
	texEscapes = strings.NewReplacer(
		`\textunderscore `, "_", `\textunderscore`, "_", `\textless `, "<", `\textless`, "<", `$<$`, "<",
		`\textgreater `, ">", `\textgreater`, ">", `$>$`, ">", `\textasciitilde `, "~", `\textasciitilde`, "~",
		`\url`, " ", `\href`, " ", `\doibase`, " ", `\doi`, " ", `\path`, " ", `\allowbreak `, "", `\allowbreak`, "",
		`\_}{`, "_", `}{\_`, "_", `}\_`, "_", `}{`, " ", `}\`, " ", `\ `, " ", `\`, "", "{", "", "}", "")
)

// unescapeTeX undoes the escapes that exporters put in links. Unlike
// markup.Plain it leaves "--" and "~" alone, which links do contain.
func unescapeTeX(s string) string { return texEscapes.Replace(s) }

// linkIn returns the http or https link in a word.
func linkIn(s string) string {
	at := strings.Index(s, "://")
	for _, scheme := range [...]string{"https", "http"} {
		if start := at - len(scheme); start >= 0 && strings.EqualFold(s[start:at], scheme) {
			if link := trimTail(s[start:]); len(link) > len(scheme+"://") {
				return link
			}
		}
	}
	return ""
}

// trimTail removes the punctuation of the sentence around an identifier, but not
// the brackets that belong to it, as in 10.1016/0022-2836(81)90087-5.
func trimTail(s string) string {
	const openers, closers = "([<", ")]>"
	var open [len(openers)]int
	for i := range len(s) {
		if kind := strings.IndexByte(openers, s[i]); kind >= 0 {
			open[kind]++
		} else if kind := strings.IndexByte(closers, s[i]); kind >= 0 {
			open[kind]--
			if open[kind] < 0 {
				s = s[:i]
				break
			}
		} else if s[i] == '"' {
			s = s[:i]
			break
		}
	}
	if at := strings.Index(s, "</"); at >= 0 {
		s = s[:at]
	}
	return strings.TrimRight(s, `.,;:'”’*`)
}

// arxivIn returns the arXiv id that a word is. A bare new-style id could be any
// number, so it does not count.
func arxivIn(s string) string {
	if len(s) < len("cs/0101001") || leadingDigits(s) > 0 || !strings.ContainsAny(s, ":/") && !hasPrefixFold(s, "arxiv") {
		return ""
	}
	return record.ArXiv(s)
}

// indexDOI returns where the first DOI in s starts, or -1.
func indexDOI(s string) int {
	for from := 0; ; {
		at := strings.Index(s[from:], "10.")
		if at < 0 {
			return -1
		}
		at += from
		from = at + len("10.")
		n := leadingDigits(s[from:])
		slash := s[from+n:]
		hasRegistrant := n >= 4 && n <= 9 && (strings.HasPrefix(slash, "/") || hasPrefixFold(slash, "%2f"))
		followsDigit := at > 0 && leadingDigits(s[at-1:]) > 0
		followsEscape := at > 2 && s[at-3] == '%' // as in "doi%2010.1000/x"
		if hasRegistrant && (!followsDigit || followsEscape) {
			return at
		}
	}
}

// doisIn returns the DOIs in a word, which may be a link to a publisher's page.
func doisIn(s string) []string {
	var dois []string
	for len(dois) < maxIDs {
		at := indexDOI(s)
		if at < 0 {
			if doi := natureDOI(s); doi != "" {
				dois = append(dois, doi)
			}
			break
		}
		before, doi := s[:at], s[at:]
		s = ""
		if next := indexDOI(doi[1:]); next >= 0 && (doi[next] == ',' || doi[next] == ';') {
			doi, s = doi[:next], doi[next+1:]
		}
		doi = trimTail(doi)
		if strings.Contains(before, "/") {
			doi = trimPage(before, doi)
		}
		doi = record.DOI(WithoutView(doi))
		if doi != "" {
			dois = append(dois, doi)
		}
	}
	return dois
}

// trimPage removes what a publisher's site, named in before, adds after a DOI.
func trimPage(before, doi string) string {
	if end := strings.IndexAny(doi, "?&#"); end >= 0 && !strings.HasSuffix(doi[:end+1], "-#") { // Wiley's check digit
		doi = doi[:end]
	}
	doi = strings.TrimSuffix(doi, "/")
	if strings.HasSuffix(before, "doi.org/") {
		return doi
	}
	for _, page := range [...]string{".pdf", ".html", "/pdf", "/html", "/summary", "/references", "/figures"} {
		doi = strings.TrimSuffix(doi, page)
	}
	doi = WithoutView(doi)
	switch {
	case strings.Contains(before, "rxiv.org/"): // a version follows
		if v := strings.LastIndexByte(doi, 'v'); v > 0 && isNumber(doi[v+1:]) {
			doi = doi[:v]
		}
	case strings.Contains(before, "/article"): // the site's own number, and perhaps a slug, follow
		parts := strings.Split(doi, "/")
		for i := 2; i < len(parts); i++ {
			if len(parts[i]) > 5 && isNumber(parts[i]) && strings.HasSuffix(before, "/doi/") {
				return strings.Join(parts[:i], "/")
			}
		}
	}
	return doi
}

// WithoutView removes the name of a publisher's view from the end of a DOI. It is left there by
// tools that take the DOI from a link. Some DOIs do end in ".pdf" or ".html", so those stay.
func WithoutView(doi string) string {
	for _, view := range [...]string{
		".full.pdf", ".full", ".full-text", ".abstract", ".short", ".long", "/abstract", "/full", "/fulltext", "/epdf", "/meta",
	} {
		if rest, found := strings.CutSuffix(doi, view); found && strings.Contains(rest, "/") {
			return rest
		}
	}
	return doi
}

// natureDOI returns the DOI of a page on nature.com, which spells only its suffix.
func natureDOI(s string) string {
	_, name, ok := strings.Cut(s, "nature.com/articles/")
	if !ok {
		return ""
	}
	return record.DOI("10.1038/" + trimPage("", trimTail(name)))
}
