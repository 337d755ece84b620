package store

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const (
	generationVersion = 1

	manifestFile = "manifest"
	snapshotFile = "snapshot"
	searchDir    = "search"
	memoFile     = "matches"
)

// A Manifest describes a generation.
type Manifest struct {
	Generation int       `json:"generation"`
	Previous   int       `json:"previous"` // the generation that it replaced, or zero
	Built      time.Time `json:"built"`
	// Revision is that of the staged records that it was built from, and Rules
	// stands for whatever else decided its content.
	Revision string `json:"revision"`
	Rules    string `json:"rules"`

	Papers    int `json:"papers"`
	Linked    int `json:"linked"`
	Citations int `json:"citations"`
}

// A manifest file is a line of this as JSON, then a line with that line's checksum.
type manifest struct {
	Version int `json:"version"`
	Manifest
	Summary   json.RawMessage   `json:"summary"`
	Checksums map[string]string `json:"checksums"` // of every other file, by slash-separated path
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func (m *manifest) write(dir string) error {
	b, err := json.Marshal(m)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, manifestFile), fmt.Appendf(b, "\n%08x\n", crc32.Checksum(b, castagnoli)), 0o666)
}

func readManifest(dir string) (*manifest, error) {
	path := filepath.Join(dir, manifestFile)
	b, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	line, sum, _ := bytes.Cut(b, []byte("\n"))
	m := new(manifest)
	err = json.Unmarshal(line, m)
	switch {
	case m.Version > generationVersion:
		return nil, fmt.Errorf("%s has format version %d, and this citewalk reads version %d: upgrade citewalk", path, m.Version, generationVersion)
	case err != nil || string(sum) != fmt.Sprintf("%08x\n", crc32.Checksum(line, castagnoli)):
		return nil, fmt.Errorf("%s is damaged: it fails its checksum", path)
	}
	return m, nil
}

// checksums returns the checksum of each file of a generation but its manifest.
func checksums(ctx context.Context, dir string) (map[string]string, error) {
	sums := map[string]string{}
	return sums, fs.WalkDir(os.DirFS(dir), ".", func(name string, e fs.DirEntry, err error) error {
		if err == nil && !e.IsDir() && name != manifestFile {
			sums[name], err = checksum(filepath.Join(dir, name))
		}
		return cmp.Or(err, ctx.Err())
	})
}

func checksum(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	sum := crc32.New(castagnoli)
	size, err := io.Copy(sum, f)
	return fmt.Sprintf("%d:%08x", size, sum.Sum32()), err
}

// check compares with the manifest the files in dir whose names start with prefix.
func (m *manifest) check(ctx context.Context, dir, prefix string) error {
	for _, name := range slices.Sorted(maps.Keys(m.Checksums)) {
		if !strings.HasPrefix(name, prefix) {
			continue
		}
		path := filepath.Join(dir, filepath.FromSlash(name))
		sum, err := checksum(path)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if sum != m.Checksums[name] {
			return fmt.Errorf("%s is damaged: it fails its checksum", path)
		}
	}
	return nil
}
