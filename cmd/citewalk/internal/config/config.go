// Package config reads the file of sources that 'citewalk update' works through.
package config

import (
	"bytes"
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// BuildName is what the build is called in a list of sources, so no source may be.
const BuildName = "build"

//go:embed template.toml
var template []byte

var sourceHeader = regexp.MustCompile(`(?m)^[ \t]*\[\[[ \t]*source[ \t]*\]\]`)

// A File is a checked file of sources. Its paths are absolute, and its sources have
// distinct names.
type File struct {
	Data    string   `toml:"data"`
	Keep    int      `toml:"keep"`
	Sources []Source `toml:"source"`
}

// Create writes a commented file at path, and fails with fs.ErrExist if one is there.
func Create(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = f.Write(template)
	if err = errors.Join(err, f.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

// Load reads the file at path.
func Load(path string) (*File, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	text = bytes.TrimPrefix(text, []byte("\uFEFF"))
	f := &File{Keep: 3}
	if err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(f); err != nil {
		return nil, locate(path, err)
	}
	if f.Keep < 1 {
		return nil, fmt.Errorf("%s: keep must be at least 1, not %d", path, f.Keep)
	}
	if f.Data != "" {
		f.Data = resolve(dir, f.Data)
	}
	headers := sourceHeader.FindAllIndex(text, -1)
	taken := map[string]bool{BuildName: true}
	for i := range f.Sources {
		s := &f.Sources[i]
		err := s.Check(func(key string) string { return key })
		if err == nil {
			s.settle(dir)
			if taken[s.Name] {
				err = fmt.Errorf("the name %q is taken: give this source another with name = \"...\"", s.Name)
			}
		}
		if err != nil && len(headers) == len(f.Sources) {
			return nil, fmt.Errorf("%s:%d: %w", path, 1+bytes.Count(text[:headers[i][0]], []byte("\n")), err)
		} else if err != nil {
			return nil, fmt.Errorf("%s: source %d: %w", path, i+1, err)
		}
		taken[s.Name] = true
	}
	return f, nil
}

// settle names a source that has no name, and makes its paths absolute.
func (s *Source) settle(dir string) {
	if s.Name = cmp.Or(s.Name, s.Harvest, s.Source); s.Name == "" {
		s.Name = s.Paths[0]
	}
	for _, paths := range [][]string{s.Paths, s.Around} {
		for i, path := range paths {
			paths[i] = resolve(dir, path)
		}
	}
}

func resolve(dir, path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}

// locate puts the file and the line in front of each of the decoder's complaints.
func locate(path string, err error) error {
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		var all []error
		for _, e := range unknown.Errors {
			line, _ := e.Position()
			all = append(all, fmt.Errorf("%s:%d: unknown key %q", path, line, strings.Join(e.Key(), ".")))
		}
		return errors.Join(all...)
	}
	if e, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := e.Position()
		return fmt.Errorf("%s:%d: %s", path, line, strings.TrimPrefix(e.Error(), "toml: "))
	}
	return fmt.Errorf("%s: %w", path, err)
}
