package record

import (
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// ParseID turns an identifier as people write it into a full id: "doi:10.1/x",
// "arxiv:1209.5809", "dblp:conf/www/BrinP98". It takes bare DOIs, arXiv, HAL,
// OpenAlex and CiteSeerX ids, DBLP keys, the URLs of all these and of PubMed,
// and any "source:key" without white space. It returns "" for anything else.
func ParseID(s string) string {
	s = strings.TrimSpace(s)
	if id := ArXiv(s); id != "" {
		return "arxiv:" + id
	}
	if doi := DOI(s); doi != "" {
		return "doi:" + doi
	}
	lower := strings.ToLower(s)
	for _, form := range idForms {
		if !slices.ContainsFunc(form.hints, func(hint string) bool { return strings.Contains(lower, hint) }) {
			continue
		}
		if m := form.pattern().FindStringSubmatch(s); m != nil {
			return form.source + ":" + form.spell(m[1])
		}
	}
	source, key, _ := strings.Cut(s, ":")
	if source == "" || key == "" || strings.HasPrefix(key, "//") || strings.ContainsAny(s, " \t\r\n") {
		return ""
	}
	return s
}

const (
	web     = `(?:https?://)?(?:[a-z0-9-]+\.)*`
	urlTail = `/?(?:[?#].*)?$`
)

var idForms = []struct {
	source string
	spell  func(string) string
	// Whatever fits the pattern has one of the hints. They spare a build the slow patterns, for
	// each reference to a work that the corpus lacks.
	hints   []string
	pattern func() *regexp.Regexp
}{
	{"dblp", strings.Clone, []string{"dblp"}, lazy.Pattern(`^(?i:dblp:)(\S+)$`)},
	{"dblp", strings.Clone, []string{"/"}, lazy.Pattern(`^((?:conf|journals|books|phd|series|reference|tr)/[\w-]+/[\w/-]+)$`)},
	{"dblp", strings.Clone, []string{"dblp"}, lazy.Pattern(`^` + web + `dblp\.(?:org|uni-trier\.de|dagstuhl\.de)/rec/(?:(?:bib\d?|bibtex\d?|html|xml)/)?([\w/-]+?)(?:\.[a-z]+)?` + urlTail)},
	{"hal", strings.ToLower, []string{"hal", "archives-ouvertes"}, lazy.Pattern(`(?i)^(?:hal: ?|oai:hal[^:]*:|` + web + `(?:hal\.science|archives-ouvertes\.fr|hal\.[a-z.-]+)/)([a-z][a-z0-9_-]*[-_]\d{8})(?:v\d+)?(?:/.*)?` + urlTail)},
	{"hal", strings.ToLower, []string{"-"}, lazy.Pattern(`(?i)^((?:hal[a-z]*|inria|tel|jpa|inserm|lirmm|pastel|cea|in2p3|insu|ensl|dumas|pasteur)-\d{8})(?:v\d+)?$`)},
	{"openalex", strings.ToUpper, []string{"openalex"}, lazy.Pattern(`(?i)^(?:openalex:|` + web + `openalex\.org/(?:works/)?)(W\d+)` + urlTail)},
	{"openalex", strings.Clone, []string{"w"}, lazy.Pattern(`^(W\d{3,})$`)},
	{"citeseer", strings.Clone, []string{"10.1.1."}, lazy.Pattern(`(?i)^(?:citeseer:|oai:citeseerx\.psu:|` + web + `psu\.edu/.*[=/])?(10\.1\.1\.\d+\.\d+)(?:&.*)?$`)},
	{"pmid", strings.Clone, []string{"pmid", "ncbi"}, lazy.Pattern(`(?i)^(?:pmid:? ?|` + web + `(?:pubmed\.ncbi\.nlm\.nih\.gov|ncbi\.nlm\.nih\.gov/pubmed)/)(\d+)` + urlTail)},
}

// DOI returns s as a bare, lower-case DOI, or "" if it is none. It takes the
// "doi:" and resolver URL forms too.
func DOI(s string) string {
	if doi, ok := plainDOI(strings.TrimPrefix(s, "https://doi.org/")); ok {
		return doi
	}
	s = strings.TrimSpace(s)
	start := strings.Index(s, "10.")
	if start < 0 || !isDOIPrefix(strings.ToLower(s[:start])) {
		return ""
	}
	doi := s[start:]
	if strings.Contains(s[:start], "/") {
		doi, _, _ = strings.Cut(doi, "?")
		// A # that comes last is the check character of a SICI, not a fragment.
		if hash := strings.IndexByte(doi, '#'); hash >= 0 && hash < len(doi)-1 {
			doi = doi[:hash]
		}
	}
	// No % may be left, or reading the result again would change it.
	if plain, err := url.PathUnescape(doi); err == nil && !strings.Contains(plain, "%") && utf8.ValidString(plain) {
		doi = plain
	}
	registrant, suffix, _ := strings.Cut(doi[len("10."):], "/")
	isBlank := func(c rune) bool { return unicode.IsSpace(c) || unicode.IsControl(c) }
	hasRegistrant := registrant != "" && strings.Trim(registrant, "0123456789.") == ""
	hasSuffix := suffix != "" && utf8.ValidString(suffix) && !strings.ContainsFunc(suffix, isBlank)
	if !hasRegistrant || !hasSuffix {
		return ""
	}
	return strings.ToLower(doi)
}

// plainDOI is the fast path: a bare DOI in printable ASCII, with nothing to
// unescape or cut off.
func plainDOI(s string) (doi string, ok bool) {
	var lower [128]byte
	slash := strings.IndexByte(s, '/')
	if !strings.HasPrefix(s, "10.") || slash < 0 || slash == len(s)-1 || len(s) > len(lower) || !isDigits(s[len("10."):slash]) {
		return "", false
	}
	for i := range len(s) {
		lower[i] = plainLower[s[i]]
		if lower[i] == 0 {
			return "", false
		}
	}
	if string(lower[:len(s)]) == s {
		return s, true
	}
	return string(lower[:len(s)]), true
}

// plainLower maps the bytes that plainDOI takes to lower case, and others to zero.
var plainLower = func() (table [256]byte) {
	for c := '!'; c <= '~'; c++ {
		if !strings.ContainsRune("%?#", c) {
			table[byte(c)] = byte(unicode.ToLower(c))
		}
	}
	return table
}()

func isDOIPrefix(s string) bool {
	s = strings.TrimLeft(strings.TrimPrefix(s, "doi"), ": ")
	for _, lead := range [...]string{"https://", "http://", "www.", "dx.", "doi"} {
		s = strings.TrimPrefix(s, lead)
	}
	switch s {
	case "", ".org/", ".acm.org/", ".ieeecomputersociety.org/", "info:doi/", "urn:doi:":
		return true
	}
	return false
}

// ArXiv returns s as a bare arXiv id without version or subject class, or ""
// if it is none. It takes the "arXiv:", OAI, URL and DOI forms too.
func ArXiv(s string) string {
	s = strings.ToLower(strings.TrimSpace(s))
	if _, rest, ok := strings.Cut(DOI(s), "10.48550/arxiv."); ok {
		s = rest
	}
	if lead := arxivLead(s); lead > 0 {
		s = strings.TrimLeft(s[lead:], " :")
		if end := strings.IndexAny(s, "?#[ "); end >= 0 {
			s = s[:end]
		}
		s = strings.TrimSuffix(strings.TrimSuffix(s, "/"), ".pdf")
	}
	if v := strings.LastIndexByte(s, 'v'); v > 0 && isDigits(s[v+1:]) {
		s = s[:v]
	}
	if archive, number, old := strings.Cut(s, "/"); old {
		archive, _, _ = strings.Cut(archive, ".")
		if arxivArchives[archive] && len(number) == 7 && isDigits(number) {
			return archive + "/" + number
		}
		return ""
	}
	month, number, _ := strings.Cut(s, ".")
	isMonth := len(month) == len("0704") && isDigits(month) && month[2:] >= "01" && month[2:] <= "12"
	isSerial := (len(number) == 4 || len(number) == 5) && isDigits(number)
	if isMonth && isSerial && month >= "0704" { // this form began in April 2007
		return s
	}
	return ""
}

var arxivURL = lazy.Pattern(`^` + web + `(?:arxiv\.org|lanl\.gov)/(?:abs|pdf|html|ps|format)/`)

// arxivLead returns the length of the wrapper in front of an arXiv id.
func arxivLead(s string) int {
	if usual := "https://arxiv.org/abs/"; strings.HasPrefix(s, usual) {
		return len(usual)
	}
	if strings.Contains(s, "arxiv.org/") || strings.Contains(s, "lanl.gov/") {
		return len(arxivURL().FindString(s))
	}
	for _, lead := range [...]string{"oai:arxiv.org", "arxiv", "abs/"} {
		if strings.HasPrefix(s, lead) {
			return len(lead)
		}
	}
	return 0
}

// arxivArchives holds the archives that issued ids until March 2007.
var arxivArchives = func() map[string]bool {
	set := map[string]bool{}
	for name := range strings.FieldsSeq(`acc-phys adap-org alg-geom ao-sci astro-ph atom-ph bayes-an chao-dyn
		chem-ph cmp-lg comp-gas cond-mat cs dg-ga funct-an gr-qc hep-ex hep-lat hep-ph hep-th math math-ph
		mtrl-th nlin nucl-ex nucl-th patt-sol physics plasm-ph q-alg q-bio quant-ph solv-int supr-con`) {
		set[name] = true
	}
	return set
}()

func isDigits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return s != ""
}
