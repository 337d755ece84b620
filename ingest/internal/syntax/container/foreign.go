package container

import (
	"bytes"
	"errors"
	"regexp"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

const specialFile = "link or special file"

// textExtension is the pattern of those that files for people to read have.
const textExtension = `(?:\.(?:txt|md|markdown|rst|html?|pdf|1st))`

var companions = [...]struct {
	what string
	name func() *regexp.Regexp
}{
	{"README or licence", lazy.Pattern(`^(?:\d*_?read[_-]?me|licen[cs]e|copying|notice|changes|change_?log|release[_-]notes)` + textExtension + `?$`)},
	{"checksum file", lazy.Pattern(`(?:\.(?:md5|sha\d*)(?:sums?)?|^(?:md5|sha\d*|check)sums?(?:\.txt)?|\.(?:sig|asc))$`)},
	{"DTD or schema", lazy.Pattern(`\.(?:dtd|xsd)(?:\.gz)?$`)},
	{"system file", lazy.Pattern(`^(?:thumbs\.db|desktop\.ini|_success)$`)},
	{"index page", lazy.Pattern(`^browse\.html$`)}, // of OpenAlex's bucket
}

// Companion says what a file of this name is, if it is one of those that come
// with a dump but hold no records.
func Companion(name string) string {
	name = strings.ToLower(name)
	for _, c := range companions {
		if c.name().MatchString(name) {
			return c.what
		}
	}
	return ""
}

const openAlexEntities = `(authors|awards|concepts|continents|countries|domains|fields|funders|institutions|` +
	`keywords|languages|licenses|publishers|sdgs|sources|subfields|topics|venues|[a-z]+[-_]types)`

// openAlexExtras match the paths in an OpenAlex snapshot that need not be read: all
// that is not about works, and the second copy in Parquet.
var openAlexExtras = [...]func() *regexp.Regexp{
	lazy.Pattern(`(?:^|/)(parquet)/[\w-]+/updated_date=`),
	lazy.Pattern(`(?:^|/)` + openAlexEntities + `/(?:updated_date=|deleted_ids\.)`),
	lazy.Pattern(`(?:^|/)merged_ids/` + openAlexEntities + `/`),
}

// openAlexExtra says what the file or folder at name is, if it is one of those.
func openAlexExtra(name string) string {
	for _, pattern := range openAlexExtras {
		if m := pattern().FindStringSubmatch(name); m != nil {
			return "part of OpenAlex's " + m[1]
		}
	}
	return ""
}

// IsHidden reports whether a file, or a folder in its path, is hidden.
func IsHidden(name string) bool {
	for part := range strings.SplitSeq(name, "/") {
		if part == "__MACOSX" || strings.HasPrefix(part, ".") && part != "." && part != ".." {
			return true
		}
	}
	return false
}

const exportAdvice = "export the references as BibTeX, RIS, CSV or plain text"

var foreignFiles = [...]struct{ magic, reason string }{
	{"7z\xbc\xaf\x27\x1c", "this is a 7z archive; unpack it first"},
	{"Rar!\x1a\x07", "this is a RAR archive; unpack it first"},
	{"\x04\x22\x4d\x18", "this is an LZ4 file; unpack it first"},
	{"\x1f\x9d", "this is a Unix .Z file; unpack it first"},
	{`{\rtf`, "this is an RTF document; " + exportAdvice},
	{"\xd0\xcf\x11\xe0", "this is an Excel or Word file (xls, doc); " + exportAdvice},
	{"SQLite format 3\x00", "this is an SQLite database; " + exportAdvice},
	{"version https://git-lfs.", "this is a Git LFS pointer, not the file itself; fetch that with git lfs pull"},
	{"PAR1\x15", "this is a Parquet file; convert it to JSON Lines or CSV"},
}

// refuseForeignFile names the kinds of file that people bring but that cannot be read.
func refuseForeignFile(head []byte) error {
	for _, f := range foreignFiles {
		if bytes.HasPrefix(head, []byte(f.magic)) {
			return errors.New(f.reason)
		}
	}
	return nil
}
