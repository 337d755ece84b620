package project

import (
	"fmt"
	"strings"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"

	"github.com/citewalk/citewalk/ingest/internal/draft/prose"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// maxSettingBytes bounds the text of one setting.
const maxSettingBytes = 32 << 10

var topLevelKey = lazy.Pattern(`(?m)^["']?([\w-]+)["']?[ \t]*:`)

// settings are the top-level entries of a YAML text, by key. Each is parsed only when
// it is asked for, so that a fault in another does no harm.
type settings map[string]setting

type setting struct {
	line int
	text string // with its key
}

// readSettings cuts up a YAML text that starts on the given line.
func readSettings(text string, line int) settings {
	all := settings{}
	keys := topLevelKey().FindAllStringSubmatchIndex(text, -1)
	counted := 0
	for i, at := range keys {
		end := len(text)
		if i+1 < len(keys) {
			end = keys[i+1][0]
		}
		line += strings.Count(text[counted:at[0]], "\n")
		counted = at[0]
		all[text[at[2]:at[3]]] = setting{line, text[at[0]:end]}
	}
	return all
}

// values returns the strings under a top-level key, in order. With a field, it returns only
// those under that key further down. Aliases are not followed.
func (s settings) values(key, field string) ([]string, error) {
	entry, ok := s[key]
	if !ok {
		return nil, nil
	}
	file, err := parser.ParseBytes([]byte(entry.text[:min(len(entry.text), maxSettingBytes)]), 0)
	if err != nil {
		cause, _, _ := strings.Cut(err.Error(), "\n")
		return nil, fmt.Errorf("line %d: %s is not valid YAML: %s", entry.line, key, cause)
	}
	var values []string
	for _, document := range file.Docs {
		values = appendStrings(values, document.Body, field)
	}
	return values, nil
}

// text returns the first of values, if there is one.
func (s settings) text(key, field string) string {
	values, err := s.values(key, field)
	if err != nil && field == "" { // as for a title with a colon but no quotes
		_, value, _ := strings.Cut(s[key].text, ":")
		return value
	}
	if len(values) == 0 {
		return ""
	}
	return values[0]
}

// valueStart matches a key, and the sign or the quote that starts its text.
var valueStart = lazy.Pattern(`\A[^:]*:[ \t]*(?:[|>][-+\d]*|["'])?|["']\s*\z|(?m)^[ \t]+`)

// unindented returns a setting's text as it is written, on the same lines, without key and indents.
func (s setting) unindented() string { return valueStart().ReplaceAllLiteralString(s.text, "") }

// authors returns the names under author or authors, at the top or in the settings of a book.
func (s settings) authors() []string {
	var names []string
	for _, key := range [...]string{"author", "authors", "book", "project"} {
		file, err := parser.ParseBytes([]byte(s[key].text[:min(len(s[key].text), maxSettingBytes)]), 0)
		if err != nil {
			continue
		}
		for _, document := range file.Docs {
			names = appendAuthors(names, document.Body)
		}
	}
	return names
}

// appendAuthors takes a name, a list of names, or a mapping that has one of these or the parts of a name.
func appendAuthors(names []string, node ast.Node) []string {
	switch node := node.(type) {
	case *ast.SequenceNode:
		for _, item := range node.Values {
			names = appendAuthors(names, item)
		}
		return names
	case *ast.MappingNode:
		var parts []string
		for _, pair := range node.Values {
			switch pair.Key.GetToken().Value {
			case "book", "project", "author", "authors", "name", "literal":
				names = appendAuthors(names, pair.Value)
			case "given", "given-names", "firstname":
				parts = append(appendStrings(nil, pair.Value, ""), parts...)
			case "family", "surname", "lastname":
				parts = appendStrings(parts, pair.Value, "")
			}
		}
		return append(names, prose.Byline(strings.Join(parts, " "))...)
	}
	for _, text := range appendStrings(nil, node, "") {
		lines := authorLine().Split(strings.ReplaceAll(markdownMark().ReplaceAllLiteralString(text, ""), "\n", `\\`), -1)
		for i := range lines {
			lines[i] = plainMarkdown(withoutAuthorNotes(lines[i]))
		}
		names = append(names, prose.Byline(lines...)...)
	}
	return names
}

// markdownMark matches a note or a superscript.
var markdownMark = lazy.Pattern(`\^\[[^\]]*\]|\[\^[^\]]*\]|\^[^^\s]*\^|\$[^$]*\$`)

func appendStrings(values []string, node ast.Node, field string) []string {
	switch node := node.(type) {
	case *ast.MappingNode:
		for _, pair := range node.Values {
			values = appendStrings(values, pair, field)
		}
	case *ast.MappingValueNode:
		if node.Key.GetToken().Value == field {
			field = ""
		}
		return appendStrings(values, node.Value, field)
	case *ast.SequenceNode:
		for _, item := range node.Values {
			values = appendStrings(values, item, field)
		}
	case *ast.AnchorNode:
		return appendStrings(values, node.Value, field)
	case *ast.LiteralNode:
		return appendStrings(values, node.Value, field)
	case *ast.StringNode:
		if field == "" {
			return append(values, node.Value)
		}
	}
	return values
}
