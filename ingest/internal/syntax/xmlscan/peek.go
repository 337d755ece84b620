package xmlscan

import (
	"bytes"
	"iter"
)

// A Tag is a start tag as Peek sees it, undecoded.
type Tag struct {
	Name       string // without its namespace prefix
	Attributes string // all of them, as written
	Text       string // up to the next markup, or the content of a CDATA section there
}

// Attr returns the value of an attribute, or "".
func (t Tag) Attr(name string) string { return string(findAttribute([]byte(t.Attributes), name)) }

// Peek yields the start tags in the head of a file, for detecting its format.
// It yields none unless head starts with markup.
func Peek(head []byte) iter.Seq[Tag] {
	return func(yield func(Tag) bool) {
		if !bytes.HasPrefix(bytes.TrimSpace(head), []byte("<")) {
			return
		}
		for s := head; ; {
			at := bytes.IndexByte(s, '<')
			if at < 0 {
				return
			}
			s = s[at:]
			t := lexWhole(s)
			if t.kind == short {
				return
			}
			if t.nameEnd > 0 && s[1] != '/' {
				text := bytes.TrimPrefix(s[skipSpace(s, t.size):], []byte(cdataOpen))
				text, _, _ = bytes.Cut(text, []byte("<"))
				text, _, _ = bytes.Cut(text, []byte("]]>"))
				if !yield(Tag{string(t.name(s)), string(s[t.nameEnd:t.size]), string(bytes.TrimSpace(text))}) {
					return
				}
			}
			s = s[t.size:]
		}
	}
}

// Root returns the first tag that Peek yields, if any.
func Root(head []byte) Tag {
	for tag := range Peek(head) {
		return tag
	}
	return Tag{}
}
