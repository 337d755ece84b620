// Package bibliography reads what a user names as a bibliography: a file or a folder, "-" for
// standard input, or "zotero:" and perhaps the path of a collection.
//
// The names must come from the user's own command line or file of sources. Never pass one that
// came in a request to the server.
package bibliography

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/zotero"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest"
)

// zoteroFile is the file name under which Zotero's items are read. A collection's own name
// could end like that of a file in another format.
const zoteroFile = "Zotero"

// A Reader reads bibliographies by name. Its zero value asks Zotero at the usual address.
type Reader struct {
	Zotero zotero.Address
}

// InZotero reports whether name stands for Zotero's library or a part of it, and so is no path.
func InZotero(name string) bool { return strings.HasPrefix(name, zotero.Prefix) }

// Read returns the entries of a bibliography, for a query.
func (r Reader) Read(ctx context.Context, name string) ([]engine.Entry, error) {
	if !InZotero(name) {
		return engine.ReadBibliographyFile(ctx, name)
	}
	items, err := r.zoteroItems(ctx, name)
	if err != nil {
		return nil, err
	}
	return engine.ReadBibliography(ctx, zoteroFile, items)
}

// ReadAll returns the entries of several bibliographies, one after another.
func (r Reader) ReadAll(ctx context.Context, names []string) ([]engine.Entry, error) {
	var all []engine.Entry
	for _, name := range names {
		entries, err := r.Read(ctx, name)
		if err != nil {
			return nil, err
		}
		all = append(all, entries...)
	}
	return all, nil
}

// Scan is Read for a caller that needs the record of each entry.
func (r Reader) Scan(ctx context.Context, name string, yield func(ingest.Entry) error) error {
	opts := ingest.Options{Bibliography: true}
	if !InZotero(name) {
		return ingest.ReadFile(ctx, name, opts, yield)
	}
	items, err := r.zoteroItems(ctx, name)
	if err != nil {
		return err
	}
	return ingest.Read(ctx, zoteroFile, items, opts, yield)
}

// zoteroItems returns the items that name stands for, as one JSON array.
func (r Reader) zoteroItems(ctx context.Context, name string) (io.Reader, error) {
	items, err := zotero.Items(ctx, r.Zotero, strings.TrimPrefix(name, zotero.Prefix))
	if err != nil {
		return nil, fmt.Errorf("reading %q: %w", name, err)
	}
	if len(items) == 0 {
		return strings.NewReader("[]"), nil
	}
	array, err := json.Marshal(items)
	return bytes.NewReader(array), err
}
