package jsonscan

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
)

// maxValues bounds the parsed tree, whose nodes are far larger than their text.
const maxValues = 2_000_000

var (
	errUnclosed = errors.New("malformed JSON: the record is not closed")
	errSyntax   = errors.New("malformed JSON")
	errTooMany  = fmt.Errorf("record has more than the limit of %d values", maxValues)
)

// nesting is a stack of open brackets. Those beyond the limit are only counted.
type nesting struct {
	depth    int
	brackets [format.MaxDepth + 2]byte
}

func (n *nesting) top() *byte { return &n.brackets[min(n.depth, len(n.brackets)-1)] }

func (n *nesting) pop()           { n.depth-- }
func (n *nesting) inObject() bool { return *n.top() == '{' }

func (n *nesting) push(bracket byte) {
	n.depth++
	*n.top() = bracket
}

// cut returns the length of text up to the bracket that closes the outermost
// level: of open, or else of the bracket that text starts with. With an error it
// returns how far it got. It checks just enough grammar to notice a lost quote
// or bracket within a few bytes, rather than at the size limit.
func cut(text []byte, open nesting) (int, error) {
	var last byte
	values := 0
	for i := 0; i < len(text); i++ {
		c := text[i]
		switch c {
		case ' ', '\n', '\t', '\r':
			continue
		case '"':
			n := stringLength(text[i:])
			if n < 0 {
				return len(text), errUnclosed
			}
			i += n - 1
		case ',':
			values++
			if values > maxValues {
				return i, errTooMany
			}
		case ':':
		case '{', '[':
			expectsValue := last == ':' || !open.inObject() && (open.depth == 0 || last == ',' || last == '[')
			if !expectsValue {
				return i + 1, errSyntax
			}
			if open.depth == format.MaxDepth {
				return i, format.ErrTooDeep
			}
			open.push(c)
		case '}', ']':
			if open.inObject() != (c == '}') {
				return i + 1, errSyntax
			}
			open.pop()
			if open.depth <= 0 {
				return i + 1, nil
			}
		default:
			if last == '"' {
				return i + 1, errSyntax
			}
		}
		last = c
	}
	return len(text), errUnclosed
}

// stringLength returns the length, with both quotes, of the string that text
// starts with, or -1 if it does not end.
func stringLength(text []byte) int {
	for end := 1; ; end++ {
		n := bytes.IndexByte(text[end:], '"')
		if n < 0 {
			return -1
		}
		end += n
		backslashes := 0
		for text[end-1-backslashes] == '\\' {
			backslashes++
		}
		if backslashes%2 == 0 {
			return end + 1
		}
	}
}

// valueLength returns the length of the value that text starts with, or -1.
func valueLength(text []byte) int {
	switch firstByte(text) {
	case '"':
		return stringLength(text)
	case '{', '[':
		if n, err := cut(text, nesting{}); err == nil {
			return n
		}
		return -1
	}
	return bytes.IndexAny(text, ",}] \n")
}

// members yields the name of each member of the object that text starts with,
// and all of text from the member's value on. It stops quietly at a fault or at
// the end of text.
func members(text []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(name, rest []byte) bool) {
		rest := trimSpace(text)
		for lead := byte('{'); firstByte(rest) == lead; lead = ',' {
			name, value, ok := cutName(rest[1:])
			if !ok || !yield(name, value) {
				return
			}
			n := valueLength(value)
			if n < 0 {
				return
			}
			rest = trimSpace(value[n:])
		}
	}
}

// cutName splits `"name": rest`.
func cutName(text []byte) (name, rest []byte, ok bool) {
	text = trimSpace(text)
	if firstByte(text) != '"' {
		return nil, nil, false
	}
	n := stringLength(text)
	if n < 0 || firstByte(text[n:]) != ':' {
		return nil, nil, false
	}
	return text[1 : n-1], trimSpace(trimSpace(text[n:])[1:]), true
}

// leadingScalar returns the string or number that text starts with, or "".
func leadingScalar(text []byte) string {
	const longest = 1 << 10
	n := valueLength(text)
	if n <= 0 || n > longest || !bytes.ContainsAny(text[:1], `"0123456789`) {
		return ""
	}
	return strings.ReplaceAll(strings.Trim(string(text[:n]), `"`), `\/`, "/")
}
