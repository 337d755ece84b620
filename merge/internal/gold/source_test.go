package gold

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"go/build"
	"go/scanner"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/merge/internal/rule"
)

var sameResults = flag.Bool("same-results", false, "with -update: record the source under the same rule.Version")

const (
	sourcePath = "testdata/source.txt"
	root       = "../../.."
	module     = "github.com/citewalk/citewalk/"
	rules      = module + "merge/internal/rule"
)

// beyondTheRules are packages that the rules import, and on which no result in a memo depends.
var beyondTheRules = []string{
	module + "ingest",         // decodes corrections.txt, whose lines are hashed as they were read
	module + "store/snapshot", // has the types of a paper and its members, and a version of its own
}

const advice = `A nightly build reuses what earlier rules worked out, for as long as rule.Version is the same.
If any record could now get another digest, verdict, paper or reference, raise rule.Version and run
	go test ./merge/internal/gold -update
If none could, as after a renaming or a speed-up, run
	go test ./merge/internal/gold -update -same-results`

func TestRulesChangeOnlyWithTheVersion(t *testing.T) {
	recorded := strings.Split(readText(t, sourcePath), "\n")
	version := fmt.Sprintf("version\t%d", rule.Version)
	marks := map[string]string{}
	markWithImports(t, rules, marks)

	lines := []string{version}
	for _, path := range slices.Sorted(maps.Keys(marks)) {
		lines = append(lines, strings.TrimPrefix(path, module)+"\t"+marks[path])
	}
	lines = append(lines, "")
	if slices.Equal(lines, recorded) {
		return
	}
	var recordedVersion int
	if _, err := fmt.Sscanf(recorded[0], "version\t%d", &recordedVersion); err != nil {
		t.Fatalf("%s: %v", sourcePath, err)
	}
	mayRecord := *update && (rule.Version > recordedVersion || *sameResults)
	if !mayRecord {
		changed := slices.DeleteFunc(lines, func(line string) bool { return slices.Contains(recorded, line) })
		t.Fatalf("The rules' source has changed since it was recorded under version %d:\n\t%s\n%s", recordedVersion, strings.Join(changed, "\n\t"), advice)
	}
	if err := os.WriteFile(sourcePath, []byte(strings.Join(lines, "\n")), 0o666); err != nil {
		t.Fatal(err)
	}
}

// markWithImports notes a hash of each of our packages that path needs, and the version of each module of others.
func markWithImports(t *testing.T, path string, marks map[string]string) {
	dir, isOurs := strings.CutPrefix(path, module)
	if !isOurs {
		for line := range strings.Lines(readText(t, filepath.Join(root, "go.mod"))) {
			fields := strings.Fields(line)
			if len(fields) >= 2 && strings.HasPrefix(path+"/", fields[0]+"/") {
				marks[fields[0]] = fields[1]
			}
		}
		return
	}
	if marks[path] != "" || slices.Contains(beyondTheRules, path) {
		return
	}
	pkg, err := build.ImportDir(filepath.Join(root, dir), 0)
	if err != nil {
		t.Fatal(err)
	}
	var tokens []string
	for _, name := range pkg.EmbedPatterns { // one with a wildcard fails to be read
		tokens = append(tokens, readText(t, filepath.Join(pkg.Dir, name)))
	}
	for _, name := range pkg.GoFiles {
		tokens = append(tokens, tokensOf(readText(t, filepath.Join(pkg.Dir, name)))...)
	}
	marks[path] = fmt.Sprintf("%.8x", sha256.Sum256([]byte(strings.Join(tokens, "\x00"))))
	for _, imported := range pkg.Imports {
		markWithImports(t, imported, marks)
	}
}

// tokensOf leaves out comments, and the commas and semicolons that come of breaking a line before a bracket.
func tokensOf(source string) (tokens []string) {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(source)), []byte(source), nil, 0)
	last := token.ILLEGAL
	for {
		_, kind, text := s.Scan()
		if kind == token.EOF {
			return tokens
		}
		closes := kind == token.RPAREN || kind == token.RBRACE || kind == token.RBRACK
		if closes && (last == token.COMMA || last == token.SEMICOLON) {
			tokens = tokens[:len(tokens)-1]
		}
		if !kind.IsLiteral() {
			text = kind.String()
		}
		tokens, last = append(tokens, text), kind
	}
}

func TestOnlyCodeCountsAsSource(t *testing.T) {
	const source = "func f() { g(a, -1) }"
	for other, same := range map[string]bool{
		"// f calls g.\nfunc f() {\n\tg(\n\t\ta, /* least */\n\t\t-1,\n\t) // done\n}\n": true,
		"func f() { g(a, -2) }": false,
		"func f() { g(a - 1) }": false,
	} {
		if slices.Equal(tokensOf(source), tokensOf(other)) != same {
			t.Errorf("%q: want same=%t", other, same)
		}
	}
}

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
