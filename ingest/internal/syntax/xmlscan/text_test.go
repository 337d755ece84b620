package xmlscan

import (
	"bytes"
	"testing"
)

func TestIsPlainSeesEachByteInEachPlace(t *testing.T) {
	for size := range 26 {
		for at := range size {
			for c := range 256 {
				s := bytes.Repeat([]byte("a"), size)
				s[at] = byte(c)
				if got := isPlain(s); got == needsDecoding[c] {
					t.Fatalf("isPlain(%q) = %v", s, got)
				}
			}
		}
	}
}
