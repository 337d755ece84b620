package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/modelcontextprotocol/go-sdk/jsonrpc"
	"github.com/modelcontextprotocol/go-sdk/mcp"
)

const mcpSeed = "dblp:conf/smw/Ravensmoor07"

// startMCP connects the SDK's client to the real program. The client fails on any output that
// is not the protocol.
func startMCP(t *testing.T, data string) *mcp.ClientSession {
	t.Helper()
	client := mcp.NewClient(&mcp.Implementation{Name: "test", Version: "1"}, nil)
	session, err := client.Connect(t.Context(), &mcp.CommandTransport{Command: program(data, "mcp")}, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := session.Close(); err != nil {
			t.Errorf("the server ended with %v", err)
		}
	})
	return session
}

func callTool(t *testing.T, session *mcp.ClientSession, name string, arguments object) (text string, failed bool) {
	t.Helper()
	result, err := session.CallTool(t.Context(), &mcp.CallToolParams{Name: name, Arguments: arguments})
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return result.Content[0].(*mcp.TextContent).Text, result.IsError
}

// listedIDs returns the ids of the results, or of the references, in an answer.
func listedIDs(t *testing.T, answer string) (ids []string) {
	t.Helper()
	var lists struct{ Results, References []struct{ ID string } }
	if err := json.Unmarshal([]byte(answer), &lists); err != nil {
		t.Fatalf("%v: %s", err, answer)
	}
	for _, paper := range slices.Concat(lists.Results, lists.References) {
		ids = append(ids, paper.ID)
	}
	return ids
}

func TestMCP(t *testing.T) {
	data := t.TempDir()
	outputOf(t, data, "demo", "--data", data)
	session := startMCP(t, data)
	seeds := []string{mcpSeed}

	t.Run("lists tools that only read", func(t *testing.T) {
		var names []string
		for tool, err := range session.Tools(t.Context(), nil) {
			if err != nil {
				t.Fatal(err)
			}
			names = append(names, tool.Name)
			if !tool.Annotations.ReadOnlyHint || *tool.Annotations.OpenWorldHint {
				t.Errorf("%s is marked %+v", tool.Name, tool.Annotations)
			}
		}
		if diff := cmp.Diff([]string{"check", "explore", "export_bibtex", "missing", "new", "search", "show"}, names); diff != "" {
			t.Error(diff)
		}
	})

	t.Run("has no list of types in a schema", func(t *testing.T) {
		for tool, err := range session.Tools(t.Context(), nil) {
			if err != nil {
				t.Fatal(err)
			}
			schemas, _ := json.Marshal([]any{tool.InputSchema, tool.OutputSchema}) // they came as JSON
			if !strings.Contains(string(schemas), `"type":"object"`) || strings.Contains(string(schemas), `"type":[`) {
				t.Errorf("%s has the schemas %s", tool.Name, schemas)
			}
		}
	})

	t.Run("answers as the command line", func(t *testing.T) {
		for command, arguments := range map[string]object{
			"search random wal":                                {"query": "random wal"},
			"show dblp:journals/jin/Thistlewood14":             {"id": "dblp:journals/jin/Thistlewood14", "links": 1000},
			"explore --recent -k 4 --seed " + mcpSeed:          {"seeds": seeds, "direction": "recent", "k": 4},
			"explore --about walks --until 2015":               {"about": "walks", "until": 2015},
			"missing --as-of 2015 --seed " + mcpSeed:           {"seeds": seeds, "as_of": 2015},
			"new --since 2015 --seed " + mcpSeed:               {"seeds": seeds, "since": 2015},
			"new --since 2015-03 --about walks -k 3":           {"about": "walks", "since": "2015-03", "k": 3},
			"missing --about walks -k 30 --dislike " + mcpSeed: {"about": "walks", "k": 30, "dislike": seeds},
		} {
			words := strings.Fields(command)
			want := listedIDs(t, outputOf(t, data, append(words, "--format", "json")...))
			answer, _ := callTool(t, session, words[0], arguments)
			if got := listedIDs(t, answer); len(got) == 0 || !slices.Equal(got, want) {
				t.Errorf("%s: got %q, want %q", command, got, want)
			}
		}
		got, _ := callTool(t, session, "export_bibtex", object{"ids": seeds})
		if diff := cmp.Diff(outputOf(t, data, "show", mcpSeed, "--format", "bibtex"), got); diff != "" {
			t.Error(diff)
		}
	})

	t.Run("checks references", func(t *testing.T) {
		late := object{"title": "Graph Compression by Recursive Bisection", "year": 2014, "venue": "Conference on Unreal Data Structures"}
		answer, _ := callTool(t, session, "check", object{"seeds": []any{mcpSeed, late, "G. Heron. Snails of the tundra. 1999."}})
		wantText(t, answer, `"verdict":"verified"`, `"verdict":"differs"`, "year 2014, but DBLP has 2013", `"verdict":"unchecked"`)
	})

	t.Run("counts seeds and lists few", func(t *testing.T) {
		answer, _ := callTool(t, session, "explore", object{"seeds": append(slices.Repeat([]string{"10.1000/none"}, 25), mcpSeed)})
		wantText(t, answer, `"given":26`, `"matched":1`, `"more_problems":5`, `"topic":"`, `"reason":"`)
		if strings.Contains(answer, `"abstract"`) {
			t.Errorf("a list has abstracts: %s", answer)
		}
	})

	t.Run("says what to do about bad arguments", func(t *testing.T) {
		file := writeTestFile(t, filepath.Join(t.TempDir(), "seeds.txt"), mcpSeed+"\n")
		for _, bad := range []struct {
			tool      string
			arguments object
			want      string
		}{
			{"explore", object{}, "give seeds"},
			{"check", object{}, "give seeds"},
			{"explore", object{"file": file}, "Correct them"},
			{"explore", object{"seeds": seeds, "k": 201}, "Correct them"},
			{"explore", object{"seeds": slices.Repeat(seeds, 10_001)}, "limit of 10000"},
			{"missing", object{"seeds": []string{"10.1000/none"}}, "tool search"},
			{"new", object{"seeds": seeds, "since": "soon"}, "a year or a date"},
			{"search", object{"query": " "}, "query must hold words"},
			{"show", object{"id": file}, "tool search"},
			{"export_bibtex", object{"ids": []string{}}, "at least one"},
		} {
			if text, failed := callTool(t, session, bad.tool, bad.arguments); !failed || !strings.Contains(text, bad.want) {
				t.Errorf("%s: got %q, want an error with %q", bad.tool, text, bad.want)
			}
		}
	})
}

func TestMCPGoesOnAfterABadLine(t *testing.T) {
	cmd := program(t.TempDir(), "mcp")
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	answers := json.NewDecoder(out)
	ask := func(line string) (id string, code int64) {
		t.Helper()
		var answer struct {
			ID    json.RawMessage
			Error jsonrpc.Error
		}
		_, err := fmt.Fprintln(in, line)
		if err := errors.Join(err, answers.Decode(&answer)); err != nil {
			t.Fatalf("after %.50q: %v", line, err)
		}
		return string(answer.ID), answer.Error.Code
	}
	const ping = `{"jsonrpc":"2.0","id":7,"method":"ping"}`
	for line, want := range map[string]int64{
		ping[:30]:                          jsonrpc.CodeParseError,
		ping + ping:                        jsonrpc.CodeParseError,
		"\xff hello":                       jsonrpc.CodeParseError,
		`{"id":1,"method":"ping"}`:         jsonrpc.CodeInvalidRequest,
		"[]":                               jsonrpc.CodeInvalidRequest,
		"12":                               jsonrpc.CodeInvalidRequest,
		ping + strings.Repeat(" ", 17<<20): jsonrpc.CodeInvalidRequest,
	} {
		if id, code := ask(line); id != "null" || code != want {
			t.Errorf("%.50q: got the id %s and the code %d, want %d", line, id, code, want)
		}
		if id, code := ask("\n" + ping + " \r"); id != "7" || code != 0 {
			t.Errorf("after %.50q, a ping got the id %s and the code %d", line, id, code)
		}
	}
	if err := errors.Join(in.Close(), cmd.Wait()); err != nil {
		t.Errorf("the server ended with %v", err)
	}
}

func TestMCPFollowsTheDataFolder(t *testing.T) {
	data := t.TempDir()
	session := startMCP(t, data)
	if text, failed := callTool(t, session, "search", object{"query": "walks"}); !failed || !strings.Contains(text, "'citewalk build'") {
		t.Errorf("an empty folder gives %q", text)
	}
	for _, title := range []string{"Lazy walks", "Sparse expanders"} {
		outputOf(t, data, "ingest", writeTestFile(t, filepath.Join(t.TempDir(), "lab.bib"), "@misc{"+title[:4]+", title = {"+title+"}}"))
		outputOf(t, data, "build")
		deadline := time.Now().Add(time.Minute)
		for {
			text, failed := callTool(t, session, "show", object{"id": title})
			if !failed {
				break
			}
			if time.Now().After(deadline) {
				t.Fatalf("after a build, %q gives %q", title, text)
			}
			time.Sleep(50 * time.Millisecond)
		}
	}
}
