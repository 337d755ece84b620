package ingest

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/container"
	"github.com/citewalk/citewalk/ingest/internal/format"
)

// prologueBytes is how far into a file the patterns below look.
const prologueBytes = 4096

// markupPrologue matches what may come before a document's first element.
const markupPrologue = `^(?:\s|<\?[^>]*>|<!--(?s:.*?)-->)*`

var (
	htmlPage    = regexp.MustCompile(markupPrologue + `(?i:<!doctype\s+html|<(?:html|head|body|script|meta|div|h1|center)[\s>])`)
	rootElement = regexp.MustCompile(markupPrologue + `(?:<!DOCTYPE[^>]*>\s*)?<([\w:.-]{1,60})(?:\s|/?>)`)
	dtd         = regexp.MustCompile(markupPrologue + `<!(?:ELEMENT|ENTITY|ATTLIST)\s`)
	checksums   = regexp.MustCompile(`^[0-9a-f]{32,128} [ *]\S+\.\w+\n`)
	manifest    = regexp.MustCompile(`^\s*\{[^\[]*"(?:entries|files)"\s*:\s*\[\s*\{[^\]]*?"url"\s*:\s*"s3://`)
)

// companion says what a file is, if it is one that comes with a dump but holds no records.
func companion(f container.File, head []byte) string {
	switch {
	case dtd.Match(head): // its opening comment can be long
		return "DTD or schema"
	case checksums.Match(head[:min(len(head), prologueBytes)]):
		return "checksum file"
	case manifest.Match(head[:min(len(head), prologueBytes)]):
		return "snapshot manifest"
	}
	return container.Companion(f.Base())
}

// detect returns the first format that claims a file.
func detect(head []byte) (*format.Format, error) {
	for i := range formats {
		if formats[i].Detect(head) {
			return &formats[i], nil
		}
	}
	kind := "text"
	if root := rootElement.FindSubmatch(head[:min(len(head), prologueBytes)]); root != nil {
		kind = fmt.Sprintf("XML that starts with <%s>", root[1])
	} else if bytes.IndexAny(bytes.TrimSpace(head), "{[") == 0 {
		kind = "JSON"
	}
	return nil, fmt.Errorf("this is %s, but in none of the known formats (%s)", kind, strings.Join(Formats(), ", "))
}
