// Package web holds the page that `citewalk serve` shows: plain ES modules and
// style sheets, served as they are written.
package web

import (
	"embed"
	"io/fs"
)

//go:embed static
var embedded embed.FS

// Files has index.html at its root, and the assets that it names by relative paths.
var Files = mustSub(embedded, "static")

func mustSub(files fs.FS, dir string) fs.FS {
	sub, err := fs.Sub(files, dir)
	if err != nil {
		panic(err)
	}
	return sub
}
