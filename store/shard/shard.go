// Package shard is what passes between a cluster job and a data folder: the files that
// the job writes, and records in the form and under the rules of staging.
//
// A set of shards is a folder with two files for each part of the papers, and a manifest
// that is written last. docs/storage.md has their formats.
package shard

import (
	"encoding/json"
	"fmt"
	"io"
	"regexp"

	"github.com/citewalk/citewalk/store/internal/durable"
	"github.com/citewalk/citewalk/store/internal/fault"
)

// The papers of version 1 have neither abstracts nor dates, and are otherwise the same.
const version = 2

// ManifestName is the file without which a set of shards is unfinished.
const ManifestName = "manifest"

// A Manifest describes a finished set of shards.
type Manifest struct {
	// Rules is as in store.Manifest.
	Rules string `json:"rules"`
	// Report is the job's own account of its work.
	Report   json.RawMessage `json:"report"`
	Warnings []string        `json:"warnings"`
	Files    []File          `json:"files"`
}

// A File is one shard.
type File struct {
	Name string `json:"name"`
	// Items is the number of its papers, or of its edges.
	Items    int    `json:"items"`
	Checksum string `json:"checksum"`
}

const papersKind, edgesKind = "papers", "edges"

func fileName(kind string, part, parts int) string {
	return fmt.Sprintf("%s-%05d-of-%05d", kind, part, parts)
}

var namePattern = regexp.MustCompile(`^(` + papersKind + `|` + edgesKind + `)-\d{5,}-of-\d{5,}$`)

// IsName reports whether a job may write a file of this name.
func IsName(name string) bool { return name == ManifestName || namePattern.MatchString(name) }

type versioned struct {
	Version int `json:"version"`
	*Manifest
}

// Write writes the manifest's file.
func (m *Manifest) Write(out io.Writer) error {
	b, err := durable.Encode(versioned{version, m})
	if err == nil {
		_, err = out.Write(b)
	}
	return err
}

// ReadManifest reads the manifest that is at path.
func ReadManifest(path string, in io.Reader) (*Manifest, error) {
	b, err := io.ReadAll(in)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	m := versioned{Manifest: new(Manifest)}
	switch sound := durable.Decode(b, &m); {
	case !sound || m.Version == 0:
		return nil, fmt.Errorf("%s is cut short, damaged, or not the manifest of a cluster job", path)
	case m.Version > version:
		return nil, fault.Newer(path, m.Version, version)
	case m.Report == nil:
		return nil, fmt.Errorf("%s is not the manifest of a cluster job", path)
	}
	for _, f := range m.Files {
		if !namePattern.MatchString(f.Name) {
			return nil, fmt.Errorf("%s lists %q, which is not the name of a shard", path, f.Name)
		}
	}
	return m.Manifest, nil
}
