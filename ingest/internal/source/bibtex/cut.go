package bibtex

import (
	"errors"
	"io"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

var (
	loneCloser = lazy.Pattern(`(?m)^[ \t]*[})][ \t]*$`)
	// lastCloser may end an entry, but may as well end one of its values.
	lastCloser = lazy.Pattern(`\}\}\s*\z|\A[^\n]*[})]\s*\z`)
)

// isCut tells a file's last entry that lacks its end from one that is only damaged.
func (r *reader) isCut(e entry, text string) bool {
	lacksBrace := e.fault != nil && strings.Count(text, "{") > strings.Count(text, "}")
	if !errors.Is(e.fault, errUnclosed) && !lacksBrace {
		return false
	}
	looksFinished := loneCloser().MatchString(text) || r.in.last == '\n' && lastCloser().MatchString(text)
	return !looksFinished
}

// A lastByte notes the latest byte that was read.
type lastByte struct {
	io.Reader
	last byte
}

func (l *lastByte) Read(p []byte) (int, error) {
	n, err := l.Reader.Read(p)
	if n > 0 {
		l.last = p[n-1]
	}
	return n, err
}
