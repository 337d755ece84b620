package jsonscan

import (
	"fmt"
	"slices"
	"strings"
)

// identifying holds the members that only a record has, never an envelope or an error reply.
var identifying = []string{"id", "DOI", "doi", "docid", "halId_s", "authors", "author", "year"}

// findList looks for the list of records in the object that text starts with.
// It returns the list's offset and the objects that are open there, or 0 if the
// object is no envelope.
func findList(text []byte) (offset int, open nesting) {
	return findListBelow(text, nesting{})
}

func findListBelow(text []byte, outer nesting) (offset int, open nesting) {
	outer.push('{')
	for name, rest := range members(text) {
		at := len(text) - len(rest)
		switch string(name) {
		case "response", "message":
			if offset > 0 || outer.depth > 1 {
				continue
			}
			if n, inner := findListBelow(rest, outer); n > 0 {
				offset, open = at+n, inner
			}
		case "docs", "results", "items", "records", "papers", "works", "publications", "data":
			if firstByte(rest) != '[' {
				continue
			}
			if item := firstByte(rest[1:]); item == '{' || offset == 0 && (item == ']' || item == 0) {
				offset, open = at, outer
			}
		default:
			if slices.Contains(identifying, string(name)) {
				return 0, nesting{}
			}
		}
	}
	return offset, open
}

// checkListType refuses a Crossref list of members, funders or the like.
func checkListType(envelope []byte) error {
	for name, rest := range members(envelope) {
		if string(name) == "message-type" {
			return checkMessageType(leadingScalar(rest))
		}
	}
	return nil
}

func checkMessageType(kind string) error {
	if kind == "work" || kind == "work-list" {
		return nil
	}
	return fmt.Errorf("this is a reply of type %.40q, which holds no works", kind)
}

// serviceError returns what v says if it is a service's refusal of a request.
func serviceError(v Value) error {
	if !v.Has("error") && !v.Has("message") || v.Has("title") || slices.ContainsFunc(identifying, v.Has) {
		return nil
	}
	v = v.Lenient()
	status := v.Get("status").Text()
	message := v.Get("message")
	if !v.Has("error") && status != "failed" && status != "error" && message.IsObject() {
		if v.Has("message-type") {
			return checkMessageType(v.Get("message-type").Text())
		}
		return nil
	}
	var said []string
	for _, part := range append(v.Get("error").List(), message.List()...) {
		if part.IsObject() {
			part = part.First("msg", "message", "description")
		}
		if text := part.Text(); text != "" {
			said = append(said, text)
		}
	}
	return fmt.Errorf("this is a service's error reply, not data: %.300q", strings.Join(said, ": "))
}
