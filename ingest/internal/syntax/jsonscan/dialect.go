package jsonscan

import (
	"bytes"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
)

// A Dialect is a family of JSON records. They are told apart in this one place,
// so that no file is taken by two formats.
type Dialect int

// The dialects. Plain also stands for replies and lists that name no source.
const (
	none Dialect = iota
	Plain
	CSL
	Crossref
	OpenAlex
	HAL
	Kaggle
	SemanticScholar
	Zotero
	AMiner
	dialects
)

// Detect is a format.Format's Detect.
func (d Dialect) Detect(head []byte) bool { return sniff(head) == d }

// sniff lets each record in head vote, even if it is damaged or cut off.
func sniff(head []byte) Dialect {
	head = skipToJSON(head)
	if head == nil {
		return none
	}
	// With few fields selected, Crossref's works look like CSL or like plain records.
	if kind := leadingScalar(shapeOf(head)["message-type"]); kind == "work" || kind == "work-list" {
		return Crossref
	}
	var votes [dialects]int
	vote := func(text []byte) {
		if d := shapeOf(text).dialect(); d != none {
			votes[d]++
		}
	}
	s := scanner{input: input{ahead: head, line: 1}}
	s.object = func(_ int, text []byte) error { vote(text); return nil }
	s.damaged = func(_ int, text []byte, _ error) error { vote(text); return nil }
	_ = s.run() // head may stop anywhere
	// Any dialect's record looks plain when it has few fields, so Plain loses a tie.
	if most := slices.Max(votes[:]); most > 0 {
		if i := slices.Index(votes[Plain+1:], most); i >= 0 {
			return Plain + 1 + Dialect(i)
		}
		return Plain
	}

	// No record is whole, so the first one or the envelope must tell.
	first := head
	if offset, _ := findList(head); offset > 0 || head[0] == '[' {
		first = head[offset+1:]
	}
	for _, text := range [][]byte{first, head} {
		if d := shapeOf(text).dialect(); d != none {
			return d
		}
	}
	if _, err := cut(head, nesting{}); err != nil || firstByte(first) == ']' {
		return Plain
	}
	return none
}

// skipToJSON returns head from its first object or list of objects on, or nil
// if it is no JSON. A few comments or damaged lines may come first.
func skipToJSON(head []byte) []byte {
	const maxLines = 4
	if c := firstByte(head); c == '<' || c == '@' {
		return nil
	}
	for range maxLines {
		head = skipComma(head)
		if startsObject(head) || firstByte(head) == '[' && (startsList(head[1:]) || string(bytes.TrimSpace(head[1:])) == "]") {
			return head
		}
		_, head, _ = bytes.Cut(head, []byte{'\n'})
	}
	return nil
}

// skipComma passes over white space and a comma, which AMiner puts in front of each record.
func skipComma(text []byte) []byte {
	return trimSpace(bytes.TrimPrefix(trimSpace(text), []byte(",")))
}

// startsList tells a list of objects from a bracket that opens a TeX group.
func startsList(items []byte) bool {
	items = skipComma(items)
	if firstByte(items) != '{' {
		return false
	}
	return firstByte(items[1:]) == '"' || firstByte(items[1:]) == '}' || bytes.Contains(items, []byte(`":`))
}

func startsObject(text []byte) bool {
	for range members(text) {
		return true
	}
	return false
}

// A shape maps the names of an object's members to the text from their values on.
type shape map[string][]byte

func shapeOf(text []byte) shape {
	s := shape{}
	for name, rest := range members(text) {
		s[string(name)] = rest
	}
	return s
}

// has reports whether the object has any of the names, which are separated by spaces.
func (s shape) has(names string) bool {
	for name := range strings.FieldsSeq(names) {
		if _, ok := s[name]; ok {
			return true
		}
	}
	return false
}

func (s shape) dialect() Dialect {
	plain := s.has("authors year venue references members")
	switch {
	case s.has("authors_parsed"), s.looksLikeKaggle():
		return Kaggle
	case s.has("citingcorpusid"), s.has("corpusid") && s.has("externalids openaccessinfo sha") && !s.has("id references"):
		return SemanticScholar
	case shapeOf(s["data"]).has("itemType"), s.has("itemType") && s.has("creators parentItem dateAdded") && !plain:
		return Zotero
	case s.looksLikeAMiner():
		return AMiner
	case s.has("halId_s label_s title_s uri_s label_xml responseHeader"), s.has("docid response") && !plain && !s.has("id title"):
		return HAL
	case s.has("authorships referenced_works"), !plain && s.looksLikeOpenAlex():
		return OpenAlex
	case s.has("message-type"), !plain && s.looksLikeCrossref():
		return Crossref
	case s.has("issued container-title") && !s.has("authors year venue members"), !plain && s.looksLikeCSL():
		return CSL
	case plain, s.has("error message"):
		return Plain
	}
	for name := range s {
		if slices.Contains([]string{"id", "title", "doi", "arxiv", "citing", "cited"}, strings.ToLower(name)) {
			return Plain
		}
	}
	return none
}

func (s shape) looksLikeKaggle() bool {
	return s.has("journal-ref report-no submitter update_date") && !s.has("year venue references") &&
		(!s.has("id") || record.ArXiv(leadingScalar(s["id"])) != "")
}

// looksLikeAMiner asks for more than the count of citers, which a plain record may have too.
func (s shape) looksLikeAMiner() bool {
	const uuid = "00000000-0000-0000-0000-000000000000" // the form of an id in version 10
	switch {
	case !s.has("id _id"):
		return false
	case s.has("indexed_abstract v12_id"), shapeOf(s["venue"]).has("raw"):
		return true
	}
	return s.has("n_citation") && (s.has("_id page_start doc_type fos") || len(leadingScalar(s["id"])) == len(uuid))
}

func (s shape) looksLikeOpenAlex() bool {
	manifest := s["entries"]
	if manifest == nil {
		manifest = s["files"]
	}
	return s.has("abstract_inverted_index primary_location host_venue is_paratext cited_by_api_url") ||
		strings.Contains(leadingScalar(s["id"]), "openalex.org/") ||
		s.has("meta") && s.has("results") && !s.has("id title") ||
		bytes.Contains(manifest[:min(len(manifest), 1<<10)], []byte("openalex"))
}

// looksLikeCrossref tells Crossref's works from CSL, which they extend: their titles are lists.
func (s shape) looksLikeCrossref() bool {
	marked := s.has("reference-count references-count is-referenced-by-count indexed deposited content-domain")
	switch {
	case s.has("id"):
		return false
	case s.has("title") && !s.has("reference"):
		return firstByte(s["title"]) == '[' && (marked || s.has("DOI"))
	}
	// Thousands of authors can fill all that is seen of a work.
	authors := s["author"]
	return marked || firstByte(s["reference"]) == '[' || firstByte(authors) == '[' && shapeOf(authors[1:]).has("sequence")
}

func (s shape) looksLikeCSL() bool {
	if authors := s["author"]; firstByte(authors) == '[' && shapeOf(authors[1:]).has("family literal") {
		return true
	}
	kind := leadingScalar(s["type"])
	return s.has("citation-key title-short publisher-place accessed collection-title") ||
		strings.HasPrefix(kind, "article-") || kind == "paper-conference" ||
		s.has("type") && s.has("DOI URL page")
}
