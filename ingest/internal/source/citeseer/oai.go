// Package citeseer reads the dumps of CiteSeer and CiteSeerX, whose metadata
// was extracted from the papers by machine.
package citeseer

import (
	"cmp"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/syntax/oai"
	"github.com/citewalk/citewalk/ingest/internal/syntax/xmlscan"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

const source = "citeseer"

var (
	// Classic is the dump of the first CiteSeer, with links in both directions.
	Classic = oai.Repository{Source: source, Key: classicKey, Describe: describeClassic}.Format("citeseer-classic")
	// OAI is a reply of CiteSeerX in oai_dc.
	OAI = oai.Repository{Source: source, Key: modernKey, Describe: describeModern}.Format("citeseer-oai")
)

func classicKey(identifier string) string { return after("oai:CiteSeerPSU:", identifier) }
func modernKey(identifier string) string  { return after("oai:CiteSeerX.psu:", identifier) }

// after returns what follows prefix, in either case, or "".
func after(prefix, s string) string {
	if len(s) > len(prefix) && strings.EqualFold(s[:len(prefix)], prefix) {
		return s[len(prefix):]
	}
	return ""
}

// describeClassic gives no year. dc:date is that of the crawled file, often years
// after the paper's, and a wrong year keeps a record from merging where none does not.
func describeClassic(r *record.Record, metadata xmlscan.Element) error {
	if err := describeDublinCore(r, metadata); err != nil {
		return err
	}
	for author := range metadata.All("author") {
		addAuthor(&r.Authors, author.Attr("name"))
	}
	for relation := range metadata.All("relation") {
		key := classicKey(relation.Text())
		if key == "" || key == r.Key {
			continue
		}
		switch relation.Attr("type") {
		case "References":
			r.References = append(r.References, record.Reference{ID: key})
		case "Is Referenced By":
			r.Citers = append(r.Citers, key)
		}
	}
	return nil
}

func describeModern(r *record.Record, metadata xmlscan.Element) error {
	if err := describeDublinCore(r, metadata); err != nil {
		return err
	}
	// Full dates are those of crawling and indexing.
	for date := range metadata.All("date") {
		if text := date.Text(); len(text) == len("2006") {
			r.Year = xmlscan.Year(text)
		}
	}
	for relation := range metadata.All("relation") {
		text := relation.Text()
		if key := cmp.Or(modernKey(text), text); key != "" && key != r.Key {
			r.References = append(r.References, record.Reference{ID: key})
		}
	}
	return nil
}

func describeDublinCore(r *record.Record, metadata xmlscan.Element) error {
	if name := metadata.Name(); name != "dc" && name != "oai_citeseer" {
		return oai.UnknownMetadata(metadata)
	}
	r.Title = markup.Plain(metadata.Child("title").Text())
	r.Abstract = markup.Plain(metadata.Child("description").Prose())
	for creator := range metadata.All("creator") {
		addAuthor(&r.Authors, creator.Text())
	}
	// CiteSeer's own pages are gone, so the address it crawled is the better link.
	addLink(r, metadata.Child("source").Text())
	addLink(r, metadata.Child("identifier").Text())
	return nil
}

func addAuthor(names *[]string, name string) {
	name = strings.TrimSpace(name)
	if name != "" && !strings.EqualFold(strings.TrimSuffix(name, "."), "et al") {
		*names = append(*names, markup.Plain(name))
	}
}

func addLink(r *record.Record, link string) {
	if r.URL == "" && (strings.HasPrefix(link, "http://") || strings.HasPrefix(link, "https://")) {
		r.URL = link
	}
}
