package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/fixtures/demo"
	"github.com/citewalk/citewalk/fixtures/synth"
)

// asCommand, in the environment, makes the test binary citewalk-beam.
const asCommand = "CITEWALK_BEAM_AS_COMMAND"

var citewalkBinary string

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
		return
	}
	dir, err := os.MkdirTemp("", "citewalk-beam-test")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	citewalkBinary = filepath.Join(dir, "citewalk")
	if out, err := exec.Command("go", "build", "-C", "../..", "-o", citewalkBinary, "./cmd/citewalk").CombinedOutput(); err != nil {
		panic(fmt.Sprintf("build citewalk: %v\n%s", err, out))
	}
	m.Run()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type outcome struct {
	status         int
	stdout, stderr string
}

func command(t *testing.T, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Env = append(os.Environ(), asCommand+"=1")
	return cmd
}

func self(t *testing.T) string {
	path, err := os.Executable()
	must(t, err)
	return path
}

func execute(t *testing.T, program string, args ...string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := command(t, program, args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); !errors.As(err, new(*exec.ExitError)) {
		must(t, err)
	}
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

func job(t *testing.T, args ...string) outcome {
	t.Helper()
	return execute(t, self(t), args...)
}

func citewalk(t *testing.T, data string, args ...string) outcome {
	t.Helper()
	return execute(t, citewalkBinary, append(args, "--data", data)...)
}

func (o outcome) ok(t *testing.T) string {
	t.Helper()
	if o.status != 0 {
		t.Fatalf("exit status %d:\n%s", o.status, o.stderr)
	}
	return o.stdout
}

func (o outcome) fails(t *testing.T, status int, want string) {
	t.Helper()
	if o.status != status || !strings.Contains(o.stderr, want) {
		t.Errorf("want exit status %d and %q, got %d:\n%.2000s", status, want, o.status, o.stderr)
	}
}

// localPapers returns the export of a local build.
func localPapers(t *testing.T, ingestArgs ...string) string {
	t.Helper()
	data := t.TempDir()
	citewalk(t, data, append([]string{"ingest"}, ingestArgs...)...).ok(t)
	citewalk(t, data, "build").ok(t)
	return citewalk(t, data, "export", "papers").ok(t)
}

// expectPapers fails unless the shards make a sound generation with this export.
func expectPapers(t *testing.T, shards, want string) {
	t.Helper()
	data := t.TempDir()
	citewalk(t, data, "build", "--from-shards", shards).ok(t)
	citewalk(t, data, "verify").ok(t)
	gots, wants := strings.Split(citewalk(t, data, "export", "papers").ok(t), "\n"), strings.Split(want, "\n")
	for i := range min(len(gots), len(wants)) {
		if gots[i] != wants[i] {
			t.Fatalf("paper %d is\n%s\nand locally\n%s", i+1, cmp.Or(gots[i], "absent"), cmp.Or(wants[i], "absent"))
		}
	}
	if want == "" {
		t.Fatal("there are no papers")
	}
	t.Logf("%d papers are the same", len(wants)-1)
}

func demoDumps(t *testing.T) []string {
	dumps, _, err := demo.Write(t.TempDir())
	must(t, err)
	return dumps
}

// generatedDumps writes a little over 200,000 records.
func generatedDumps(t *testing.T) []string {
	corpus, err := synth.New(0.054, 1)
	must(t, err)
	dir := t.TempDir()
	must(t, corpus.WriteDumps(dir, synth.Options{NoAbstracts: true, Compress: true}))
	dumps, err := filepath.Glob(filepath.Join(dir, "*.zst"))
	must(t, err)
	return dumps
}
