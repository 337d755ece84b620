package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/container"
	"github.com/citewalk/citewalk/ingest/record"
)

// prologueBytes is how far into a file the patterns below look.
const prologueBytes = 4096

func prologue(head []byte) []byte { return head[:min(len(head), prologueBytes)] }

// markupPrologue matches what may come before a document's first element.
const markupPrologue = `^(?:\s|<\?[^>]*>|<!--(?s:.*?)-->)*`

var (
	htmlPage    = lazy.Pattern(markupPrologue + `(?i:<!doctype\s+html|<(?:html|head|body|script|meta|div|h1|center|title|br|pre|p)[\s>])`)
	rootElement = lazy.Pattern(markupPrologue + `(?:<!DOCTYPE[^>]*>\s*)?<([\w:.-]{1,60})(?:\s|/?>)`)
	dtd         = lazy.Pattern(markupPrologue + `<!(?:ELEMENT|ENTITY|ATTLIST)\s`)
	checksums   = lazy.Pattern(`^[0-9a-f]{32,128} [ *]\S+\.\w+\n`)
	manifest    = lazy.Pattern(`^\s*\{(?:[^\[]*"entities"\s*:\s*\[)?[^\[]*"(?:entries|files)"\s*:\s*\[\s*\{[^\]]*?"url"\s*:\s*"s3://`)
	inventory   = lazy.Pattern(`^\s*\{(?s:.*)(?:"entities"|"record_count"|"s3://)`)
	numbers     = lazy.Pattern(`^(?:\s*\d{1,9}\b,?)+\s*$`)
	notesName   = lazy.Pattern(`(?i)(?:^|[\W_])(?:read_?me|licen[cs]es?|copyright|terms|notes?|todo|about|info|description|changelog|history|news|` +
		`version|authors|contributing|contributors|credits|citation|install|usage)(?:[\W_].*\.(?:txt|md|rst)|\.(?:txt|md|rst)|[_-][^.]*)?$`)
	dumpName = lazy.Pattern(`(?i)(?:\.(?:xml|jsonl?|ndjson|bib|ris|tar|tgz|zip)|^[^.]*\.(?:gz|zst|bz2|xz))(?:\.(?:gz|zst|bz2|xz))?$`)
)

// companion says what a file is, if it is one that comes with a dump but holds no records.
func companion(f container.File, head []byte) string {
	start := prologue(head)
	switch {
	case dtd().Match(head): // its opening comment can be long
		return "DTD or schema"
	case checksums().Match(start):
		return "checksum file"
	case manifest().Match(start), strings.TrimSuffix(f.Base(), ".json") == "manifest" && inventory().Match(start):
		return "snapshot manifest"
	case f.Member && isNotes(f, head):
		return "README or licence"
	}
	return container.Companion(f.Base())
}

// isNotes reports whether a file is named like notes on a dump, and is neither data nor a list of works.
func isNotes(f container.File, head []byte) bool {
	if !notesName().MatchString(f.Base()) {
		return false
	}
	isData := slices.ContainsFunc(formats, func(each format.Format) bool { return each.Name != list.Format.Name && each.Detect(head) })
	return !isData && !list.IsList(head)
}

// isNotice reports whether a file with a dump's name holds just a few words, such
// as "Too Many Requests", which would otherwise be read as a list of one title.
func isNotice(f container.File, head []byte) bool {
	const longestNotice = 200
	line := string(bytes.TrimSpace(head))
	return len(line) < longestNotice && !strings.Contains(line, "\n") && dumpName().MatchString(f.Base()) && record.ParseID(line) == ""
}

// detect returns the first format that recognises a file.
func detect(f container.File, head []byte) (*format.Format, error) {
	i := slices.IndexFunc(formats, func(each format.Format) bool { return each.Detect(head) })
	switch {
	case i >= 0 && formats[i].Name == list.Format.Name && isNotice(f, head):
		return nil, fmt.Errorf("it holds only the text %q; a server may have sent that in place of the data", bytes.TrimSpace(head))
	case i >= 0:
		return &formats[i], nil
	case numbers().Match(head):
		return nil, errors.New(`this is a list of bare numbers; if they are PubMed's ids, add the line "PMID" above them`)
	}
	kind := "text"
	if root := rootElement().FindSubmatch(prologue(head)); root != nil {
		kind = fmt.Sprintf("XML that starts with <%s>", root[1])
	} else if bytes.IndexAny(bytes.TrimSpace(head), "{[") == 0 {
		kind = "JSON"
	}
	return nil, fmt.Errorf("this is %s, but in none of the known formats (%s)", kind, strings.Join(Formats(), ", "))
}
