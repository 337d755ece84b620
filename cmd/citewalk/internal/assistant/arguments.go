package assistant

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/google/jsonschema-go/jsonschema"
	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/query"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/server"
	"github.com/citewalk/citewalk/engine"
)

// These types stand for the schemas in argumentSchemas.
type (
	paperNames  []string
	resultCount int
	linkCount   int
)

// argumentSchemas states the limits, defaults and choices that a Go type cannot. The SDK
// checks them, and fills in the defaults.
func argumentSchemas(limits server.Limits) map[reflect.Type]*jsonschema.Schema {
	count := func(least, most int) *jsonschema.Schema {
		return &jsonschema.Schema{Type: "integer", Minimum: new(float64(least)), Maximum: new(float64(most)), Default: []byte("10")}
	}
	return map[reflect.Type]*jsonschema.Schema{
		reflect.TypeFor[paperNames]():  {Type: "array", Items: &jsonschema.Schema{Type: "string"}},
		reflect.TypeFor[resultCount](): count(1, limits.K),
		reflect.TypeFor[linkCount]():   count(0, limits.Links),
	}
}

// querySchema returns the schema for those of a query's fields that are offered to assistants.
func querySchema(kind *query.Kind, limits server.Limits) *jsonschema.Schema {
	none := &jsonschema.Schema{Not: &jsonschema.Schema{}}
	schema := &jsonschema.Schema{Type: "object", Properties: map[string]*jsonschema.Schema{}, AdditionalProperties: none}
	for _, field := range kind.Fields {
		if field.Help == "" {
			continue
		}
		property := fieldSchema(field, limits)
		property.Description = field.Help
		schema.Properties[field.Name] = property
		schema.PropertyOrder = append(schema.PropertyOrder, field.Name)
	}
	return schema
}

func fieldSchema(field query.Field, limits server.Limits) *jsonschema.Schema {
	if field.Name == "k" {
		return argumentSchemas(limits)[reflect.TypeFor[resultCount]()]
	}
	switch field.In(new(query.Request)).(type) {
	case *[]engine.Entry:
		return &jsonschema.Schema{Type: "array", Items: entrySchema()}
	case *int:
		return &jsonschema.Schema{Type: "integer"}
	case *bool:
		return &jsonschema.Schema{Type: "boolean"}
	}
	schema := &jsonschema.Schema{Type: "string"}
	for _, choice := range field.Choices {
		schema.Enum = append(schema.Enum, choice)
	}
	return schema
}

// entrySchema returns the schema of one paper in a list.
func entrySchema() *jsonschema.Schema {
	name := &jsonschema.Schema{Type: "string", Description: "An id, DOI, arXiv id, title, formatted reference or BibTeX entry"}
	fields := &jsonschema.Schema{Type: "object", Properties: map[string]*jsonschema.Schema{
		"authors": {Type: "array", Items: &jsonschema.Schema{Type: "string"}},
		"year":    {Type: "integer"},
	}}
	for _, text := range []string{"key", "title", "venue", "volume", "pages", "doi", "arxiv"} {
		fields.Properties[text] = &jsonschema.Schema{Type: "string"}
	}
	return &jsonschema.Schema{AnyOf: []*jsonschema.Schema{name, fields}}
}

// schemaFor returns the schema of a Go type. It has no list of types, for which some clients
// would reject every tool.
func schemaFor[T any](limits server.Limits) *jsonschema.Schema {
	schema, err := jsonschema.For[T](&jsonschema.ForOptions{TypeSchemas: argumentSchemas(limits)})
	if err != nil {
		panic(err) // as mcp.AddTool does, since only a mistake in the type can cause it
	}
	forbidNull(schema)
	return schema
}

// forbidNull makes a plain array of each that may also be null.
func forbidNull(schema *jsonschema.Schema) {
	if slices.Contains(schema.Types, "array") {
		schema.Type, schema.Types = "array", nil
		forbidNull(schema.Items)
	}
	for _, property := range schema.Properties {
		forbidNull(property)
	}
}

// acceptYearAsNumber lets the tool new take a number for since, which its schema calls a string.
func acceptYearAsNumber(next mcp.MethodHandler) mcp.MethodHandler {
	return func(ctx context.Context, method string, request mcp.Request) (mcp.Result, error) {
		call, ok := request.(*mcp.CallToolRequest)
		if ok && call.Params != nil && call.Params.Name == query.New.Name {
			call.Params.Arguments = withSinceAsString(call.Params.Arguments)
		}
		return next(ctx, method, request)
	}
}

// withSinceAsString leaves it to the schema to refuse arguments that it cannot read.
func withSinceAsString(arguments json.RawMessage) json.RawMessage {
	var fields map[string]json.RawMessage
	if json.Unmarshal(arguments, &fields) != nil {
		return arguments
	}
	var since query.Date
	if json.Unmarshal(fields["since"], &since) != nil {
		return arguments
	}
	fields["since"], _ = json.Marshal(since) // a string always encodes
	arguments, _ = json.Marshal(fields)      // and so does what was decoded
	return arguments
}

// adviseOnSchema rewords the SDK's error for arguments that do not fit a tool's schema, so that
// it says what to do.
func adviseOnSchema(next mcp.MethodHandler) mcp.MethodHandler {
	return func(ctx context.Context, method string, request mcp.Request) (mcp.Result, error) {
		result, err := next(ctx, method, request)
		call, ok := result.(*mcp.CallToolResult)
		if !ok || call == nil || call.GetError() == nil {
			return result, err
		}
		if fault, ok := strings.CutPrefix(call.GetError().Error(), `validating "arguments": validating root: `); ok {
			advice := fmt.Sprintf("the arguments do not fit this tool's input schema: %.500s. "+
				"Correct them, leave out those that you do not need, and call it again", fault)
			call.Content = []mcp.Content{&mcp.TextContent{Text: advice}}
		}
		return call, err
	}
}

type searchArguments struct {
	Query string      `json:"query" jsonschema:"Words from the title, authors' family names and the year, in any order"`
	K     resultCount `json:"k,omitempty" jsonschema:"The most papers to list"`
}

type showArguments struct {
	ID    string    `json:"id" jsonschema:"The paper's id, DOI, arXiv id or whole title"`
	Links linkCount `json:"links,omitempty" jsonschema:"The most references, and the most citers, to list"`
}

type exportArguments struct {
	IDs paperNames `json:"ids" jsonschema:"The papers, each by its id, DOI, arXiv id or whole title"`
}
