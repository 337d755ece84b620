package ris

import (
	"io"
	"regexp"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/lines"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

// An entry holds the values of one record by tag.
type entry map[string][]string

// continued marks a value from an untagged line. Whether that goes on with the
// value before it or is one more depends on the tag.
const continued = "\n"

// A dialect is one way of tagging lines.
type dialect struct {
	opener string // the tag that starts a record
	closer string // the tag that ends one, if there is any
	cut    func(line string) (tag, value string)
	record func(entry) *record.Record
}

func (d dialect) read(in io.Reader, out format.Sink) error {
	var (
		e           entry
		start, size int
		last        string // the tag that an untagged line continues
	)
	keys := citation.Keys{}
	finish := func() error {
		if e == nil {
			return nil
		}
		r := d.record(e)
		r.Key = keys.Distinct(r.Key)
		e = nil
		return out.Record(start, r)
	}
	err := lines.Each(in, func(number int, line string) error {
		tag, value := d.cut(line)
		// Where a tag closes each record, the opener need not come first.
		opens := tag == d.opener && (d.closer == "" || e[tag] != nil)
		if opens || tag == d.closer && tag != "" {
			if err := finish(); err != nil || tag == d.closer {
				return err
			}
		}
		if e == nil {
			if tag == "" || tag == "FN" || tag == "VR" || tag == "EF" { // these frame a file from Web of Science
				return nil
			}
			e = entry{}
			start = number
			size = 0
		}
		size += len(line)
		if size > format.MaxRecordBytes {
			return lines.TooLarge(start)
		}
		switch {
		case tag != "":
			e[tag] = append(e[tag], value)
			last = tag
		case value != "":
			e[last] = append(e[last], continued+value)
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case e != nil && d.closer != "":
		return lines.CutShort(start, "a record, which has no "+d.closer+" line")
	}
	return finish()
}

// cutter returns a dialect's cut for lines that start with a tag, a mark and a
// space, given as patterns. An indented line has no tag.
func cutter(tag, mark string) func(string) (string, string) {
	start := regexp.MustCompile(`^(` + tag + `)` + mark + `(?:[\s\x{a0}]|$)`)
	return func(line string) (string, string) {
		if m := start.FindStringSubmatch(line); m != nil {
			return m[1], strings.TrimSpace(line[len(m[0]):])
		}
		return "", strings.TrimSpace(line)
	}
}

// renamed returns the entry under the tags of RIS. pairs lists a tag and its RIS
// tag in turn; tags that are not listed are left out.
func (e entry) renamed(pairs string) entry {
	out := entry{}
	for tags := strings.Fields(pairs); len(tags) > 0; tags = tags[2:] {
		if values := e[tags[0]]; values != nil {
			out[tags[1]] = append(out[tags[1]], values...)
		}
	}
	return out
}

// raw returns the first value of a tag, with the lines that it is wrapped over.
func (e entry) raw(tag string) string { return unwrap(e[tag]) }

// unwrap returns the first of values, joined with those that continue it.
func unwrap(values []string) string {
	n := min(1, len(values))
	for n < len(values) && strings.HasPrefix(values[n], continued) {
		n++
	}
	return strings.Join(strings.Fields(strings.Join(values[:n], "")), " ")
}

// text returns the plain text of the first of the tags that has any.
func (e entry) text(tags ...string) string {
	for _, tag := range tags {
		if value := e.raw(tag); value != "" {
			return markup.Plain(value)
		}
	}
	return ""
}

// names returns the names under the first of the tags that has any.
func (e entry) names(tags ...string) []string {
	var names []string
	for _, tag := range tags {
		for _, value := range e[tag] {
			for name := range strings.SplitSeq(markup.Plain(value), ";") {
				name = strings.Trim(name, ", \n")
				if name != "" && name != "et al." {
					names = append(names, name)
				}
			}
		}
		if names != nil {
			break
		}
	}
	return names
}
