package yamlbib

import (
	"errors"
	"fmt"
	"maps"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"github.com/citewalk/citewalk/ingest/internal/format"
)

// A mapping holds values that are each a string, a []any, a mapping or nil.
type mapping map[string]any

// maxAliasBytes bounds what aliases add to one file, since each can double the last.
const maxAliasBytes = 16 << 20

var errAliases = fmt.Errorf("aliases expand to more than the limit of %d MiB", maxAliasBytes>>20)

// A decoder turns YAML into values. The library's own decoder would not bound aliases,
// and would read the arXiv id 2003.13720 as a number, without its last digit.
type decoder struct {
	anchors    map[string]anchor // of all the entries so far
	size       int               // of all the values so far, with their aliases expanded
	aliasBytes int               // the part of size that came from aliases
}

type anchor struct {
	value any
	size  int
}

// syntaxError is what the parser's errors implement.
type syntaxError interface {
	error
	GetToken() *token.Token
	GetMessage() string
}

// decode returns the value of an entry that starts on the given line.
func (d *decoder) decode(text string, line int) (any, error) {
	if len(text) > maxEntryBytes {
		return nil, errTooLarge
	}
	tokens := lexer.Tokenize(text)
	if isTooDeep(tokens) {
		return nil, format.ErrTooDeep
	}
	if isTooWide(tokens) {
		return nil, errTooWide
	}
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if syntax, ok := errors.AsType[syntaxError](err); ok && syntax.GetToken() != nil {
		return nil, fmt.Errorf("malformed YAML on line %d: %.100s; does a value need quotes?",
			line+syntax.GetToken().Position.Line-1, syntax.GetMessage())
	}
	if err != nil || len(file.Docs) == 0 {
		return nil, err
	}
	return d.value(file.Docs[0].Body)
}

// isTooDeep finds the nesting that takes no indentation: "[[[[" and "- - - -".
func isTooDeep(tokens token.Tokens) bool {
	depth := 0
	for _, t := range tokens {
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			depth++
		case token.SequenceEndType, token.MappingEndType:
			depth = max(depth-1, 0)
		case token.SequenceEntryType, token.MappingKeyType:
			if t.Position.Column > format.MaxDepth*len("- ") {
				return true
			}
		}
		if depth > format.MaxDepth {
			return true
		}
	}
	return false
}

// maxKeys bounds one mapping, which takes the parser time by the square of its keys.
const maxKeys = 500

var errTooWide = fmt.Errorf("the entry has more than the limit of %d fields", maxKeys)

// isTooWide counts the keys that stand in one column, with no key or dash further left between them.
func isTooWide(tokens token.Tokens) bool {
	type level struct{ column, keys int }
	var open []level
	for _, t := range tokens {
		isKey := t.NextType() == token.MappingValueType
		if !isKey && t.Type != token.SequenceEntryType {
			continue
		}
		for len(open) > 0 && open[len(open)-1].column > t.Position.Column {
			open = open[:len(open)-1]
		}
		if !isKey {
			continue
		}
		if len(open) == 0 || open[len(open)-1].column < t.Position.Column {
			open = append(open, level{column: t.Position.Column})
		}
		innermost := &open[len(open)-1]
		innermost.keys++
		if innermost.keys > maxKeys {
			return true
		}
	}
	return false
}

func (d *decoder) value(node ast.Node) (any, error) {
	const nodeBytes = 8 // so that empty values count too
	d.size += nodeBytes
	switch node := node.(type) {
	case nil, *ast.NullNode:
		return nil, nil
	case *ast.MappingNode:
		return d.mapping(node.Values...)
	case *ast.MappingValueNode:
		return d.mapping(node)
	case *ast.SequenceNode:
		return d.list(node.Values)
	case *ast.TagNode:
		return d.value(node.Value)
	case *ast.MappingKeyNode:
		return d.value(node.Value)
	case *ast.LiteralNode:
		return d.value(node.Value)
	case *ast.AnchorNode:
		return d.anchor(node)
	case *ast.AliasNode:
		return d.alias(node.Value.GetToken().Value)
	default:
		text := node.GetToken().Value
		d.size += len(text)
		return text, nil
	}
}

func (d *decoder) mapping(pairs ...*ast.MappingValueNode) (mapping, error) {
	merged, own := mapping{}, mapping{}
	for _, pair := range pairs {
		key, err := d.value(pair.Key)
		if err != nil {
			return nil, err
		}
		value, err := d.value(pair.Value)
		if err != nil {
			return nil, err
		}
		if name, _ := key.(string); name != "<<" {
			own[name] = value
			continue
		}
		for _, source := range asList(value) {
			inherited, _ := source.(mapping)
			maps.Copy(merged, inherited)
		}
	}
	maps.Copy(merged, own)
	return merged, nil
}

func (d *decoder) list(nodes []ast.Node) ([]any, error) {
	items := make([]any, len(nodes))
	for i, node := range nodes {
		item, err := d.value(node)
		if err != nil {
			return nil, err
		}
		items[i] = item
	}
	return items, nil
}

func (d *decoder) anchor(node *ast.AnchorNode) (any, error) {
	before := d.size
	value, err := d.value(node.Value)
	if err != nil {
		return nil, err
	}
	if d.anchors == nil {
		d.anchors = map[string]anchor{}
	}
	d.anchors[node.Name.GetToken().Value] = anchor{value, d.size - before}
	return value, nil
}

func (d *decoder) alias(name string) (any, error) {
	target, ok := d.anchors[name]
	if !ok {
		return nil, fmt.Errorf("the alias %.40q has no anchor above it; does a value need quotes?", "*"+name)
	}
	d.size += target.size
	d.aliasBytes += target.size
	if d.aliasBytes > maxAliasBytes {
		return nil, errAliases
	}
	return target.value, nil
}

// asList returns the items of a list, or any other value as the only item.
func asList(value any) []any {
	if list, ok := value.([]any); ok || value == nil {
		return list
	}
	return []any{value}
}
