// Package record defines what every source is read into, and the identifiers
// by which records name each other.
package record

import "strings"

// A Record is one statement by one source: usually a publication, sometimes a
// deletion or a lone citation. Its text is UTF-8 on one line.
type Record struct {
	Source string // "dblp"; never holds a colon
	Key    string // its id within the source: "conf/www/BrinP98"
	Kind   Kind

	// Updated only orders the versions of one record: a lower one never replaces
	// a higher. It is zero if the source does not say, and usually the Unix time of
	// the last change, but it is no date to show: HAL's grows with each version.
	Updated int64

	Title   string
	Authors []string // as the source writes them: "Given Family" or "Family, Given"
	Year    int      // zero if unknown
	Venue   string
	Volume  string
	Issue   string
	Pages   string
	Type    Type

	// Date is the day or the month of first publication, as "2012-09-26" or "2012-09". It is
	// empty if only the year is known.
	Date     string
	Abstract string

	// Text is a formatted reference as it was written, when the source gives no
	// fields. Title, Authors and Year are then guesses, or empty.
	Text string

	DOIs      []string // as DOI returns them; the work's own comes first
	ArXiv     string   // as ArXiv returns it
	SameAs    []string // other full ids of the same work, as ParseID returns them
	URL       string   // an http or https link to the work
	Retracted bool
	// OpenCopy is an http or https link to a copy that anyone may read, unless CopyFromIDs gives that.
	OpenCopy string

	References []Reference
	Citers     []string // works that cite this one, each named like Reference.ID

	// Retracts are the full ids of the works that this one is a notice of retraction for.
	Retracts []string
	// Members is set only in a paper that citewalk exported. It has the ids of the records
	// that the paper was merged from, its own first.
	Members []string
	// MoreAuthors says that Authors ended in "et al." or the like. It is not stored.
	MoreAuthors bool
	// Absent are the fields of which a partial reply says nothing. Where they are empty, what
	// an earlier version of the record had stays.
	Absent Fields
}

// Fields is a set of a record's fields. The values are stored on disk.
type Fields uint16

// The fields that a reply may leave out.
const (
	FieldTitle Fields = 1 << iota
	FieldAuthors
	FieldDate // Year and Date
	FieldVenue
	FieldPages // Volume, Issue and Pages
	FieldType
	FieldIDs       // DOIs, ArXiv, SameAs, URL and OpenCopy
	FieldRetracted // Retracted and Retracts
	FieldAbstract
	FieldReferences // References and Citers
)

// ID returns the record's full id, "source:key".
func (r *Record) ID() string { return r.Source + ":" + r.Key }

// CopyFromIDs returns the address of the work's copy at PubMed Central or else at arXiv, or "".
func (r *Record) CopyFromIDs() string {
	for _, id := range r.SameAs {
		if number, ok := strings.CutPrefix(id, "pmcid:PMC"); ok && isDigits(number) {
			return "https://pmc.ncbi.nlm.nih.gov/articles/PMC" + number + "/"
		}
	}
	if id := ArXiv(r.ArXiv); id != "" {
		return "https://arxiv.org/pdf/" + id
	}
	return ""
}

// A Reference names a cited work by id, by description, or by both.
type Reference struct {
	// ID is a key in the citing record's source or, failing that, anything that
	// ParseID accepts.
	ID string

	Title   string
	Authors []string
	Year    int
	Venue   string
	Volume  string
	Pages   string
	Text    string // as in Record
}

// Kind says what a record states. The values are stored on disk.
type Kind uint8

const (
	// Publication describes a work.
	Publication Kind = iota
	// Deletion withdraws the record that has this key. If the source merged it
	// into another record, SameAs holds that one's id.
	Deletion
	// Link says only that the work named by Key cites References[0]. Key is read
	// like Reference.ID.
	Link
)

// Type is the form in which a work was published. The values are stored on disk.
type Type uint8

// The types that merging tells apart.
const (
	Unknown     Type = iota
	Article          // in a journal
	Conference       // a paper, poster or abstract at a meeting
	Preprint         // on arXiv or the like, and DBLP's CoRR records
	Book             // a monograph or an edited volume
	Chapter          // a part of a book or an encyclopedia
	Proceedings      // the volume of a meeting
	Thesis
	Report

	// These are ancillary.
	Dataset
	Supplement // a paper's further figures, tables or files
	PeerReview // a referee's report, a decision letter or the authors' answer
	Paratext   // a cover, a table of contents or the like
	Erratum
	Retraction // the notice, and not the work that is retracted
)

var typeNames = [...]string{
	"", "article", "conference", "preprint", "book", "chapter", "proceedings", "thesis", "report",
	"dataset", "supplementary-materials", "peer-review", "paratext", "erratum", "retraction",
}

// IsAncillary reports whether works of this type only accompany papers, whose titles they often bear.
func (t Type) IsAncillary() bool { return Dataset <= t && t <= Retraction }

// String returns the type's name in the plain format, which is empty for Unknown.
func (t Type) String() string {
	if int(t) >= len(typeNames) {
		return ""
	}
	return typeNames[t]
}

// MarshalText implements encoding.TextMarshaler.
func (t Type) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler. Any name that String does
// not return is Unknown.
func (t *Type) UnmarshalText(name []byte) error {
	*t = Unknown
	for i, n := range typeNames {
		if n == string(name) {
			*t = Type(i)
		}
	}
	return nil
}
