package ingest

import (
	"strings"
	"testing"
)

func TestIsTidyASCIISeesEachByteInEachPlace(t *testing.T) {
	for size := 8; size < 26; size++ {
		for at := range size {
			for c := range 256 {
				s := strings.Repeat("a", at) + string([]byte{byte(c)}) + strings.Repeat("a", size-at-1)
				want := c >= ' ' && c <= '~' && c != '@' && s == strings.TrimSpace(s)
				if got := isTidyASCII(s); got != want {
					t.Fatalf("isTidyASCII(%q) = %v", s, got)
				}
			}
			if s := strings.Repeat("a", at) + "  " + strings.Repeat("a", size-at); isTidyASCII(s) {
				t.Fatalf("isTidyASCII(%q) = true", s)
			}
		}
	}
}
