package assistant

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/query"
	"github.com/citewalk/citewalk/engine"
)

// A checkAnswer is what the tool check returns.
type checkAnswer struct {
	Entries []checkedEntry `json:"entries" jsonschema:"One for each reference, in order"`
}

type checkedEntry struct {
	Input    string   `json:"input" jsonschema:"The reference's key, or how it starts"`
	Verdict  string   `json:"verdict"`
	ID       string   `json:"id,omitempty" jsonschema:"The paper that it is meant for. export_bibtex gives a right entry for it"`
	Findings []string `json:"findings,omitempty"`
	Reason   string   `json:"reason,omitempty"`
	Nearest  []paper  `json:"nearest,omitempty" jsonschema:"Real papers that are most like it"`
}

func (t *tools) check(ctx context.Context, _ *mcp.CallToolRequest, in map[string]any) (*mcp.CallToolResult, *checkAnswer, error) {
	if seeds, _ := in["seeds"].([]any); len(seeds) == 0 {
		return nil, nil, errors.New("give seeds, a list of the references to check")
	}
	content, err := t.post(ctx, query.Check.Name, in)
	if err != nil {
		return nil, nil, err
	}
	var report engine.Report
	if err := json.Unmarshal(content, &report); err != nil {
		return nil, nil, err
	}
	answer := new(checkAnswer)
	for _, c := range report.Entries {
		const mostLetters = 80
		input := []rune(c.Input)
		entry := checkedEntry{Input: string(input[:min(len(input), mostLetters)]), Verdict: string(c.Verdict), ID: c.ID, Reason: c.Reason, Nearest: shortenAll(c.Nearest)}
		for _, f := range c.Findings {
			entry.Findings = append(entry.Findings, f.Message)
		}
		answer.Entries = append(answer.Entries, entry)
	}
	return nil, answer, nil
}
