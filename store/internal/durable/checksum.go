package durable

import (
	"bytes"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"os"
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Checksum returns a file's size and CRC-32C, as text.
func Checksum(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	sum := crc32.New(castagnoli)
	size, err := io.Copy(sum, f)
	return fmt.Sprintf("%d:%08x", size, sum.Sum32()), err
}

// Encode returns a line of v as JSON, and a line with that line's CRC-32C. Every
// format version keeps this frame, so that damage can be told from a newer version.
func Encode(v any) ([]byte, error) {
	b, err := json.Marshal(v)
	return fmt.Appendf(b, "\n%08x\n", crc32.Checksum(b, castagnoli)), err
}

// Decode fills in as much of v as it can from what Encode returned, and reports
// whether the checksum holds.
func Decode(b []byte, v any) (sound bool) {
	line, sum, _ := bytes.Cut(b, []byte("\n"))
	_ = json.Unmarshal(line, v) // the fields of a newer version need not fit
	return string(sum) == fmt.Sprintf("%08x\n", crc32.Checksum(line, castagnoli))
}
