package assistant

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/query"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/server"
	"github.com/citewalk/citewalk/engine"
)

// tools has a method for each tool.
type tools struct {
	api    *server.Local
	data   string // the data folder
	limits server.Limits
}

func (t *tools) addTo(s *mcp.Server) {
	addTool(s, t.search, &mcp.Tool{
		Name: "search", Title: "Search for papers",
		InputSchema: schemaFor[searchArguments](t.limits), OutputSchema: schemaFor[searchAnswer](t.limits),
		Description: "Find a known paper, and its id, by words from its title, its authors and its year. Typos are forgiven. " +
			"It does not search abstracts: to find papers on a subject, call explore with about.",
	})
	addTool(s, t.show, &mcp.Tool{
		Name: "show", Title: "Show a paper",
		InputSchema: schemaFor[showArguments](t.limits), OutputSchema: schemaFor[showAnswer](t.limits),
		Description: "Give one paper's abstract and authors, and the most cited of its references and of the papers that cite it.",
	})
	for _, kind := range query.All {
		tool := &mcp.Tool{Name: kind.Name, Title: kind.Tool.Title, Description: kind.Tool.Description, InputSchema: querySchema(kind, t.limits)}
		switch {
		case kind == query.Check:
			tool.OutputSchema = schemaFor[checkAnswer](t.limits)
			addTool(s, t.check, tool)
		case tool.Title != "":
			tool.OutputSchema = schemaFor[queryAnswer](t.limits)
			addTool(s, t.ask(kind), tool)
		}
	}
	addTool(s, t.exportBibTeX, &mcp.Tool{
		Name: "export_bibtex", Title: "Export BibTeX",
		InputSchema: schemaFor[exportArguments](t.limits),
		Description: "Return BibTeX entries for papers, as text that is ready for a .bib file. It writes no file.",
	})
}

// addTool adds a tool that only reads the corpus.
func addTool[In, Out any](s *mcp.Server, handler mcp.ToolHandlerFor[In, Out], tool *mcp.Tool) {
	tool.Annotations = &mcp.ToolAnnotations{ReadOnlyHint: true, IdempotentHint: true, DestructiveHint: new(false), OpenWorldHint: new(false)}
	mcp.AddTool(s, tool, handler)
}

func (t *tools) search(ctx context.Context, _ *mcp.CallToolRequest, in searchArguments) (*mcp.CallToolResult, *searchAnswer, error) {
	if strings.TrimSpace(in.Query) == "" {
		return nil, nil, errors.New("query must hold words to look for")
	}
	var reply struct{ Results []engine.Paper }
	if err := t.get(ctx, "search", url.Values{"q": {in.Query}, "limit": {fmt.Sprint(in.K)}}, &reply); err != nil {
		return nil, nil, err
	}
	return nil, &searchAnswer{shortenAll(reply.Results)}, nil
}

func (t *tools) show(ctx context.Context, _ *mcp.CallToolRequest, in showArguments) (*mcp.CallToolResult, *showAnswer, error) {
	var reply engine.Details
	if err := t.get(ctx, "papers", url.Values{"id": {in.ID}, "limit": {fmt.Sprint(in.Links)}}, &reply); err != nil {
		return nil, nil, err
	}
	return nil, newShowAnswer(&reply), nil
}

// ask returns the handler of a query. Its arguments have the API's names, and are sent on as they are.
func (t *tools) ask(kind *query.Kind) mcp.ToolHandlerFor[map[string]any, *queryAnswer] {
	return func(ctx context.Context, _ *mcp.CallToolRequest, in map[string]any) (*mcp.CallToolResult, *queryAnswer, error) {
		seeds, _ := in["seeds"].([]any)
		like, _ := in["like"].([]any)
		about, _ := in["about"].(string)
		if len(seeds)+len(like) == 0 && strings.TrimSpace(about) == "" {
			return nil, nil, errors.New("give seeds, a list of papers, or about, a text to look for")
		}
		content, err := t.post(ctx, kind.Name, in)
		if err != nil {
			return nil, nil, err
		}
		var reply queryReply
		if err := json.Unmarshal(content, &reply); err != nil {
			return nil, nil, err
		}
		return nil, newQueryAnswer(&reply), nil
	}
}

func (t *tools) exportBibTeX(ctx context.Context, _ *mcp.CallToolRequest, in exportArguments) (*mcp.CallToolResult, any, error) {
	if len(in.IDs) == 0 {
		return nil, nil, errors.New("ids must name at least one paper")
	}
	content, err := t.post(ctx, "export", map[string]any{"ids": in.IDs, "format": "bibtex"})
	if err != nil {
		return nil, nil, err
	}
	return &mcp.CallToolResult{Content: []mcp.Content{&mcp.TextContent{Text: string(content)}}}, nil, nil
}
