package csvscan

import "strings"

// maxCells is beyond any spreadsheet's width. The rest of a longer line is one cell.
const maxCells = 1 << 15

type quoting int

const (
	strict    quoting = iota // RFC 4180, but with spaces allowed around a quoted cell
	undoubled                // a quote inside a quoted cell may be single, or follow a backslash
	literal                  // quotes are text
)

type state int

const (
	closed state = iota // the row is complete
	open                // a quoted cell goes on in the next line
	broken
)

// A splitter cuts one row into cells, a line at a time.
type splitter struct {
	separator byte
	quotes    quoting
	cells     []string
	inQuotes  bool
	cell      []byte // so far, while inQuotes
}

func splitLine(text string, separator byte, quotes quoting) (cells []string, ok bool) {
	s := splitter{separator: separator, quotes: quotes}
	if s.feed(text) != closed {
		return nil, false
	}
	return s.cells, true
}

func (s *splitter) feed(text string) state {
	for {
		if !s.inQuotes {
			if start := strings.TrimLeft(text, " "); s.quotes != literal && strings.HasPrefix(start, `"`) {
				text = start[1:]
				s.inQuotes = true
				s.cell = s.cell[:0]
				continue
			}
			end := strings.IndexByte(text, s.separator)
			if end < 0 || len(s.cells) >= maxCells {
				s.cells = append(s.cells, strings.TrimSpace(text))
				return closed
			}
			s.cells = append(s.cells, strings.TrimSpace(text[:end]))
			text = text[end+1:]
			continue
		}

		inside, after, found := strings.Cut(text, `"`)
		s.cell = append(s.cell, inside...)
		next := strings.TrimLeft(after, " ")
		switch {
		case !found:
			s.cell = append(s.cell, '\n')
			return open
		case s.quotes == undoubled && strings.HasSuffix(inside, `\`):
			s.cell[len(s.cell)-1] = '"'
			text = after
		case s.quotes == strict && strings.HasPrefix(after, `"`):
			s.cell = append(s.cell, '"')
			text = after[1:]
		case next == "" || next[0] == s.separator:
			s.cells = append(s.cells, strings.TrimSpace(string(s.cell)))
			s.inQuotes = false
			if next == "" {
				return closed
			}
			text = next[1:]
		case s.quotes == undoubled:
			s.cell = append(s.cell, '"')
			text = after
		default:
			return broken
		}
	}
}
