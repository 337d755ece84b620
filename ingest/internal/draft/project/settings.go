package project

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
)

// maxSettingBytes bounds the text of one setting.
const maxSettingBytes = 32 << 10

var topLevelKey = regexp.MustCompile(`(?m)^["']?([\w-]+)["']?[ \t]*:`)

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
	keys := topLevelKey.FindAllStringSubmatchIndex(text, -1)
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
