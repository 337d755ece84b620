package container

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dsnet/compress/bzip2"
	"github.com/google/go-cmp/cmp"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func packer[W io.WriteCloser](open func(io.Writer) W) func(string) string {
	return func(s string) string {
		var out bytes.Buffer
		w := open(&out)
		must(io.WriteString(w, s))
		must(0, w.Close())
		return out.String()
	}
}

var (
	gz  = packer(gzip.NewWriter)
	zst = packer(func(w io.Writer) *zstd.Encoder { return must(zstd.NewWriter(w)) })
	bz2 = packer(func(w io.Writer) *bzip2.Writer { return must(bzip2.NewWriter(w, nil)) })
	xzs = packer(func(w io.Writer) *xz.Writer { return must(xz.NewWriter(w)) })

	xzBlocks = packer(func(w io.Writer) *xz.Writer {
		return must(xz.WriterConfig{BlockSize: 64 << 10, DictCap: 4096, CheckSum: xz.SHA256}.NewWriter(w))
	})
)

// tarOf and zipOf take names and contents in turn.
func tarOf(files ...string) string {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for i := 0; i < len(files); i += 2 {
		must(0, w.WriteHeader(&tar.Header{Name: files[i], Size: int64(len(files[i+1]))}))
		must(io.WriteString(w, files[i+1]))
	}
	must(0, w.Close())
	return out.String()
}

func zipOf(files ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for i := 0; i < len(files); i += 2 {
		must(io.WriteString(must(w.Create(files[i])), files[i+1]))
	}
	must(0, w.Close())
	return out.String()
}

// A visit lists what a walk found as "path=content" and "path is what".
type visit struct {
	found    []string
	progress int
}

func (v *visit) visitor() Visitor {
	return Visitor{
		Read: func(f File, in io.Reader) error {
			content, err := io.ReadAll(in)
			if err == nil {
				v.found = append(v.found, f.Path+"="+string(content))
			}
			return err
		},
		ReadDocument: func(_ context.Context, _ File, kind DocumentKind, _ []byte) error {
			return fmt.Errorf("this is %s", map[DocumentKind]string{PDF: "a PDF", Excel: "an Excel workbook"}[kind])
		},
		Ignore:   func(f File, what string) { v.found = append(v.found, f.Path+" is "+what) },
		Progress: func(n int64) { v.progress += int(n) },
	}
}

func TestWalk(t *testing.T) {
	long := strings.Repeat("0123456789", aheadBlocks*aheadBlockBytes/5)
	nested := "a"
	for range maxNesting + 1 {
		nested = gz(nested)
	}
	badSum := []byte(gz(tarOf("a", "1")))
	badSum[len(badSum)-6] ^= 1
	hugeXZ := []byte(xzs("a"))
	hugeXZ[16] = 40
	hugeBlock := []byte(xzBlocks(long))
	hugeBlock[bytes.LastIndex(hugeBlock, hugeXZ[12:16])+4] = 40

	for _, c := range []struct {
		name, in string
		want     []string
		err      string
	}{
		{"plain", "a", []string{"f=a"}, ""},
		{"long gzip", gz(long), []string{"f=" + long}, ""},
		{"gzip members, padded", gz("a") + gz("") + gz("b") + "\x00\x00", []string{"f=ab"}, ""},
		{"zstd frames", "\x50\x2a\x4d\x18\x00\x00\x00\x00" + zst("a") + zst("b"), []string{"f=ab"}, ""},
		{"bzip2 streams", bz2("a") + bz2("b"), []string{"f=ab"}, ""},
		{"xz streams", xzs("a") + xzs("b"), []string{"f=ab"}, ""},
		{"xz blocks, padded", xzBlocks(long) + "\x00\x00\x00\x00" + xzs(""), []string{"f=" + long}, ""},
		{"tar.gz", gz(tarOf("./d/a", "1", "b.gz", gz("2"))), []string{"f/d/a=1", "f/b.gz=2"}, ""},
		{"joined tars", tarOf("a", "1") + tarOf("b", "2"), []string{"f/a=1", "f/b=2"}, ""},
		{"zip in zip", zipOf("d/", "", "z", zipOf("a.xz", xzs("1"))), []string{"f/z/a.xz=1"}, ""},
		{"odd names", tarOf("../../a\x1b", "1"), []string{"f/a\ufffd=1"}, ""},
		{
			"companions", zipOf("__MACOSX/a", "", "d/.DS_Store", "", "README.md", "", "a.md5", "", "a", "1"),
			[]string{"f/__MACOSX/a is hidden file", "f/d/.DS_Store is hidden file", "f/README.md is README or licence", "f/a.md5 is checksum file", "f/a=1"}, "",
		},

		{"bad member of a tar", tarOf("a", gz("1")[:15], "b", "2"), []string{"f/b=2"}, "f/a: the gzip data is cut short"},
		{"bad member of a zip", zipOf("a", "%PDF-1.4", "b", "2"), []string{"f/b=2"}, "f/a: this is a PDF"},
		{"tar cut between members", tarOf("a", "1", "b", "2")[:2*tarBlock], []string{"f/a=1"}, "f: the tar data is cut short"},
		{"tar cut in a member", tarOf("a", "123")[:tarBlock+1], nil, "f: in a: the tar data is cut short"},
		{"checksum after a tar", string(badSum), []string{"f/a=1"}, "f: the gzip data is damaged"},
		{"junk after gzip", gz("a") + "<html>not found</html>", nil, "f: the gzip data is damaged"},
		{"empty zip", zipOf(), nil, "f: there are no data files"},
		{"workbook", zipOf("xl/workbook.xml", ""), nil, "f: this is an Excel workbook"},
		{"7z", "7z\xbc\xaf\x27\x1c", nil, "f: this is a 7z archive"},
		{"nesting", nested, nil, "f: archives and compression are nested deeper"},
		{"zstd window", "\x28\xb5\x2f\xfd\x00\xa8\x01\x00\x00", nil, "f: unpacking it needs more memory"},
		{"xz window of a later stream", xzs("a") + string(hugeXZ), nil, "f: unpacking it needs more memory"},
		{"xz window of a later block", string(hugeBlock), nil, "f: unpacking it needs more memory"},
		{"xz window", string(hugeXZ), nil, "f: unpacking it needs more memory"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			must(0, os.WriteFile("f", []byte(c.in), 0o600))
			var file, stream visit
			for v, err := range map[*visit]error{
				&file:   WalkPath(t.Context(), "f", file.visitor()),
				&stream: Walk(t.Context(), "f", strings.NewReader(c.in), stream.visitor()),
			} {
				if diff := cmp.Diff(c.want, v.found); diff != "" {
					t.Error(diff)
				}
				if (err == nil) != (c.err == "") || err != nil && !strings.HasPrefix(err.Error(), c.err) {
					t.Errorf("got error %v, want %q", err, c.err)
				}
				if err == nil && v.progress != len(c.in) {
					t.Errorf("progress adds up to %d of %d bytes", v.progress, len(c.in))
				}
			}
		})
	}
}

func TestEveryCutIsNoticed(t *testing.T) {
	content := strings.Repeat("some text\n", 20)
	for name, whole := range map[string]string{
		"gzip": gz(content), "zstd": zst(content), "bzip2": bz2(content), "xz": xzs(content),
		"zip": zipOf("a", content), "tar.gz": gz(tarOf("a", content)),
	} {
		for size := 10; size < len(whole); size++ {
			err := Walk(t.Context(), "f", strings.NewReader(whole[:size]), new(visit).visitor())
			if err == nil || !strings.Contains(err.Error(), "cut short") {
				t.Errorf("%s cut to %d of %d bytes: got %v", name, size, len(whole), err)
			}
		}
	}
}

func TestFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{"d/b/x.gz": gz("2"), "d/a": "1", "d/.git/config": "", "d/c": "%PDF-", "d/e": "3"} {
		must(0, os.MkdirAll(filepath.Dir(name), 0o700))
		must(0, os.WriteFile(name, []byte(content), 0o600))
	}
	if err := os.Symlink("..", "d/b/up"); err != nil {
		t.Skip(err)
	}
	var v visit
	err := WalkPath(t.Context(), "d/", v.visitor())
	want := []string{"d/.git is hidden file", "d/a=1", "d/b/up is link to an enclosing folder", "d/b/x.gz=2", "d/e=3"}
	if diff := cmp.Diff(want, v.found); diff != "" {
		t.Error(diff)
	}
	if err == nil || !strings.HasPrefix(err.Error(), "d/c: this is a PDF") {
		t.Errorf("got error %v", err)
	}
	if err := WalkPath(t.Context(), "absent", v.visitor()); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("got error %v for an absent file", err)
	}
}

func TestManyFailuresAreSummed(t *testing.T) {
	var files []string
	for i := range maxListedFailures + 5 {
		files = append(files, fmt.Sprint(i), "%PDF-")
	}
	err := Walk(t.Context(), "f", strings.NewReader(tarOf(files...)), new(visit).visitor())
	if err == nil || !strings.HasSuffix(err.Error(), "f: 5 more files could not be read") {
		t.Errorf("got %v", err)
	}
}

func TestBombsAreRefused(t *testing.T) {
	spaces := strings.Repeat(" ", 4<<20)
	for name, bomb := range map[string]string{"zstd": zst(spaces), "gzip twice": gz(gz(spaces)), "zip in zip": zipOf("a", zipOf("b", spaces))} {
		w := &walker{ctx: t.Context(), visitor: new(visit).visitor(), limits: limits{floor: 1 << 20, ratio: 1000}}
		w.addFailure(File{}, w.pipe(File{}, strings.NewReader(bomb)))
		if err := w.result(name); !strings.Contains(fmt.Sprint(err), "1000 times its size") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestMaxBytes(t *testing.T) {
	const limit = 1 << 16
	half := strings.Repeat(" ", limit/2+1)
	wideXZ := []byte(xzs("a"))
	wideXZ[16] = 28 // 64 MiB
	for name, bomb := range map[string]string{
		"joined gzip":    gz(half) + gz(half),
		"packed members": tarOf("a", gz(half), "b", bz2(half)),
		"many members":   zipOf(slices.Repeat([]string{"a", "1"}, limit/partBytes)...),
		"many xz blocks": strings.Repeat(xzs("a"), limit/partBytes),
		"xz window":      string(wideXZ),
		"zstd window":    "\x28\xb5\x2f\xfd\x00\x80\x01\x00\x00",
		"Word document":  zipOf("word/document.xml", half+half),
		"PDF":            "%PDF-" + half + half,
	} {
		v := new(visit).visitor()
		v.MaxBytes = limit
		if err := Walk(t.Context(), "f", strings.NewReader(bomb), v); !errors.Is(err, ErrTooLarge) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestCancellingLeavesAStalledPipe(t *testing.T) {
	in, out := io.Pipe()
	defer func() { _ = out.Close() }()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		_, _ = io.WriteString(out, gz("a"))
		cancel()
	}()
	if err := Walk(ctx, "f", in, new(visit).visitor()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzWalk(f *testing.F) {
	for _, seed := range []string{gz(tarOf("a", "1")), zipOf("a", zst("1")), bz2("a"), xzs("a")} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, in []byte) {
		var v visit
		if err := Walk(t.Context(), "f", bytes.NewReader(in), v.visitor()); err == nil && len(v.found) == 0 {
			t.Error("neither a file nor an error")
		}
	})
}
