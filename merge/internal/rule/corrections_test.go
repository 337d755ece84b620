package rule

import (
	"fmt"
	"strings"
	"testing"
)

// FuzzCorrections holds that whatever parses can be written out and read again.
func FuzzCorrections(f *testing.F) {
	f.Add("same a:1 \"b:two words\" # why\n\nDIFFERENT a:1 c:#3\n")
	f.Add("same \"a:1")
	f.Fuzz(func(t *testing.T, text string) {
		list, err := parseCorrections("c.txt", text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "c.txt:") {
				t.Errorf("%q names no place", err)
			}
			return
		}
		var again strings.Builder
		for _, c := range list {
			again.WriteString(map[bool]string{true: "same", false: "different"}[c.Same])
			for _, id := range c.IDs {
				if !strings.Contains(id, `"`) {
					id = `"` + id + `"`
				}
				fmt.Fprint(&again, " ", id)
			}
			again.WriteString("\n")
		}
		if second, err := parseCorrections("c.txt", again.String()); err != nil || second.Rules() != list.Rules() {
			t.Errorf("%q read back as %v, %v", again.String(), second, err)
		}
	})
}
