package server

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dsnet/compress/bzip2"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/citewalk/citewalk/engine"
)

// pack puts text in a container. An archive gets a member for each text.
func pack(t *testing.T, kind string, texts ...string) string {
	t.Helper()
	var out bytes.Buffer
	var w io.WriteCloser
	var err error
	switch kind {
	case "gzip":
		w = gzip.NewWriter(&out)
	case "bzip2":
		w, err = bzip2.NewWriter(&out, nil)
	case "zstd":
		w, err = zstd.NewWriter(&out)
	case "xz":
		w, err = xz.NewWriter(&out)
	case "tar":
		archive := tar.NewWriter(&out)
		w, err = archive, archive.WriteHeader(&tar.Header{Name: "a.txt", Size: int64(len(texts[0]))})
	case "zip":
		archive := zip.NewWriter(&out)
		for i, text := range texts {
			member, err := archive.Create(strings.Repeat("a", i+1) + ".txt")
			must(t, err)
			_, err = io.WriteString(member, text)
			must(t, err)
		}
		must(t, archive.Close())
		return out.String()
	}
	must(t, err)
	_, err = io.WriteString(w, texts[0])
	must(t, err)
	must(t, w.Close())
	return out.String()
}

func TestUploads(t *testing.T) {
	const limit, list = 1 << 16, "t:5\nt:999\n"
	s := start(t, corpus(t), func(c *Config) { c.Limits.BodyBytes = limit })
	plain := s.expect(200, "POST /api/v1/resolve", list)
	if seeds := parse[engine.Answer](t, plain).Seeds; len(seeds) != 2 || seeds[0].Status != engine.Matched || seeds[1].Status != engine.Missing {
		t.Fatalf("got %+v", seeds)
	}
	s.expect(200, "POST /api/v1/resolve", "\xff\xfet\x00:\x005\x00\n\x00").has(t, `"id": "t:5"`)
	// An entry's file is named after the member of an archive.
	fileName := regexp.MustCompile(`"file": ".*"`)
	wantPlain := func(upload string) {
		t.Helper()
		got := s.expect(200, "POST /api/v1/resolve", upload).body
		if fileName.ReplaceAllString(got, "") != fileName.ReplaceAllString(plain.body, "") {
			t.Errorf("got %s, want %s", got, plain.body)
		}
	}
	for _, kind := range []string{"gzip", "bzip2", "zstd", "xz", "zip"} {
		packed := pack(t, kind, list)
		wantPlain(packed)
		s.expect(400, "POST /api/v1/resolve", packed[:len(packed)-5]).has(t, "cut short")
		s.expect(413, "POST /api/v1/resolve", pack(t, kind, strings.Repeat("\n", limit+1))).has(t, "once unpacked")
		wantPlain(pack(t, kind, pack(t, "tar", list)))
		s.expect(413, "POST /api/v1/resolve", pack(t, "gzip", pack(t, kind, strings.Repeat("\n", limit+1))))
	}
	half := strings.Repeat("\n", limit/2+1)
	s.expect(413, "POST /api/v1/resolve", pack(t, "zip", half, half))
	s.expect(413, "POST /api/v1/resolve", pack(t, "gzip", half)+pack(t, "gzip", half))
}

func TestUploadedProject(t *testing.T) {
	files := fstest.MapFS{
		"main.tex": {Data: []byte("\\documentclass{article}\\cite{cited}\\bibliography{refs}")},
		"refs.bib": {Data: []byte("@misc{cited, title={Walks}}\n@misc{spare, title={Runs}}\n")},
	}
	for i := range 200 {
		files[fmt.Sprintf("figures/%d.png", i)] = &fstest.MapFile{Data: []byte("\x89PNG\x00")}
	}
	var out bytes.Buffer
	archive := tar.NewWriter(&out)
	must(t, archive.AddFS(files))
	must(t, archive.Close())
	s := start(t, corpus(t))
	r := s.expect(200, "POST /api/v1/resolve", pack(t, "gzip", out.String()))
	if seeds := parse[engine.Answer](t, r).Seeds; len(seeds) != 1 || seeds[0].Input != "cited" {
		t.Errorf("got %+v", seeds)
	}
	s.expect(400, "POST /api/v1/resolve", string(files["main.tex"].Data)).has(t, "give a folder or a zip")
}

func TestNoRequestOpensAFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "private.txt")
	must(t, os.WriteFile(path, []byte("t:5\n"), 0o666))
	s := start(t, corpus(t))
	r := s.expect(200, "POST /api/v1/resolve?name="+filepath.ToSlash(path), "t:6\n")
	r.has(t, `"t:6"`)
	if strings.Contains(r.body, `"t:5"`) {
		t.Errorf("the file was read: %s", r.body)
	}
	s.expect(422, "POST /api/v1/recommend", fmt.Sprintf(`{"seeds": [%q]}`, path))
}

func TestTheServersOwnFaultsGoOnlyToTheLog(t *testing.T) {
	s := start(t, corpus(t))
	absent := filepath.Join(t.TempDir(), "absent")
	t.Setenv("TMPDIR", absent)
	t.Setenv("TMP", absent)
	if r := s.expect(500, "POST /api/v1/resolve?name=secret.zip", pack(t, "zip", "t:5\n")); strings.Contains(r.body, "absent") {
		t.Errorf("the reply names a folder: %s", r.body)
	}
	if log := s.log.String(); !strings.Contains(log, "absent") || strings.Contains(log, "secret") {
		t.Errorf("the log is\n%s", log)
	}
}
