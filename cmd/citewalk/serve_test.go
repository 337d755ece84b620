package main

import (
	"bufio"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// startServer runs a command that serves, and returns the address that it prints.
func startServer(t *testing.T, args ...string) string {
	t.Helper()
	cmd := exec.Command("citewalk", append(args, "--listen", "127.0.0.1:0")...)
	var log strings.Builder
	cmd.Stderr = &log
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if cmd.Process.Signal(os.Interrupt) != nil { // Windows has no such signal
			_, _ = cmd.Process.Kill(), cmd.Wait()
		} else if err := cmd.Wait(); err != nil {
			t.Errorf("the server ended with %v\n%s", err, &log)
		}
	})
	line, _ := bufio.NewReader(out).ReadString('\n')
	address, ok := strings.CutPrefix(strings.TrimSpace(line), "Listening on ")
	if !ok {
		t.Fatalf("the server said %q", line)
	}
	return address
}

// askServer posts body, or gets url if there is none.
func askServer(t *testing.T, url, body string) string {
	t.Helper()
	get := http.Get
	if body != "" {
		get = func(url string) (*http.Response, error) { return http.Post(url, "", strings.NewReader(body)) }
	}
	r, err := get(url)
	if err != nil {
		t.Fatal(err)
	}
	defer r.Body.Close()
	text, err := io.ReadAll(r.Body)
	if err != nil || r.StatusCode != http.StatusOK {
		t.Fatalf("%s: %s, %v: %s", url, r.Status, err, text)
	}
	return string(text)
}

func TestAPIAnswersAsTheCommandLine(t *testing.T) {
	const a, b, c, d = "dblp:conf/smw/Ravensmoor07", "dblp:conf/smw/Marrowby10", "dblp:conf/smw/Quillfeather11", "dblp:journals/jin/Thistlewood14"
	data, known := t.TempDir(), filepath.Join(t.TempDir(), "known.txt")
	if err := os.WriteFile(known, []byte(d+"\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if status := askServer(t, startServer(t, "demo", "--serve", "--data", data)+"/api/v1/status", ""); !strings.Contains(status, a) {
		t.Errorf("the demo's bibliography is not the example: %s", status)
	}
	api := startServer(t, "serve", "--data", data) + "/api/v1/"
	const seeds, seedFlags = `{"seeds": ["` + a + `", "nothing"]`, " --seed " + a + " --seed nothing"
	for _, same := range []struct{ command, route, body string }{
		{"recommend" + seedFlags, "recommend", seeds + `}`},
		{"recommend --kappa 0 --damping 0.7 -k 5 --gamma 2 --exact" + seedFlags, "recommend", seeds + `, "kappa": 0, "damping": 0.7, "k": 5, "gamma": 2, "exact": true}`},
		{"recommend --as-of 2020 --since 2009 --until 2016" + seedFlags, "recommend", seeds + `, "as_of": 2020, "since": 2009, "until": 2016}`},
		{"recommend -k 99 --like " + b + " --dislike " + c + " --known " + known + seedFlags, "recommend", seeds + `, "k": 99, "like": ["` + b + `"], "dislike": ["` + c + `"], "known": ["` + d + `"]}`},
		{"missing" + seedFlags, "recommend", seeds + `, "ranker": "blend", "diversify": "none"}`},
		{"venues" + seedFlags, "venues", seeds + `}`},
		{"authors --exclude-seed-authors" + seedFlags, "authors", seeds + `, "outsiders": true}`},
		{"search random wal", "search?q=random+wal", ""},
		{"show " + a, "papers/" + a, ""},
	} {
		want, err := exec.Command("citewalk", append(strings.Fields(same.command), "--data", data, "--format", "json")...).Output()
		if err != nil {
			t.Fatalf("%s: %v", same.command, err)
		}
		if diff := cmp.Diff(string(want), askServer(t, api+same.route, same.body)); diff != "" {
			t.Errorf("%s: -command +API:\n%s", same.command, diff)
		}
	}
}
