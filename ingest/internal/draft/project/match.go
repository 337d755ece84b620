package project

import (
	"iter"
	"regexp"
	"strings"
	"sync"

	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
)

// lazyPattern compiles a pattern on first use. Those with classes of Unicode would slow the start of every command.
func lazyPattern(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

// A match is what one named group of a pattern matched.
type match struct {
	tex.Place
	group, text string
}

// matches yields the named groups that each match of pattern fills, in a text that starts at place.
func matches(pattern *regexp.Regexp, place tex.Place, text string) iter.Seq[match] {
	return func(yield func(match) bool) {
		counted := 0
		for _, at := range pattern.FindAllStringSubmatchIndex(text, -1) {
			place.Line += strings.Count(text[counted:at[0]], "\n")
			counted = at[0]
			for i, group := range pattern.SubexpNames() {
				if group != "" && at[2*i] >= 0 && !yield(match{place, group, text[at[2*i]:at[2*i+1]]}) {
					return
				}
			}
		}
	}
}

// firstGroup returns the first group of the first match of pattern, if there is one.
func firstGroup(pattern *regexp.Regexp, text string) string {
	if m := pattern.FindStringSubmatch(text); m != nil {
		return m[1]
	}
	return ""
}
