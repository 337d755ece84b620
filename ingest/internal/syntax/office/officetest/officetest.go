// Package officetest makes Word and Excel files for tests.
package officetest

import (
	"archive/zip"
	"bytes"
	"io"
	"testing"
)

// Zip returns a file with these parts, by name.
func Zip(tb testing.TB, parts map[string]string) []byte {
	tb.Helper()
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for name, text := range parts {
		part, err := archive.Create(name)
		if err != nil {
			tb.Fatal(err)
		}
		if _, err := io.WriteString(part, text); err != nil {
			tb.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		tb.Fatal(err)
	}
	return content.Bytes()
}
