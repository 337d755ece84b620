// Package tex scans a TeX source as far as finding its text and references needs. It drops comments,
// verbatim text and false branches, and expands the macros that the source defines. All
// other commands are left to the caller, who reads their arguments.
//
// It is not TeX: definitions are global, and both branches of a test that it cannot
// decide are read.
package tex

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

const (
	// A scanner may handle baseBudget bytes, and budgetPerByte more for each byte of a file.
	// An expansion counts as expansionCost bytes beside its text.
	baseBudget    = 16 << 20
	budgetPerByte = 32
	expansionCost = 64
	// maxDepth bounds the files and macros that are open at once.
	maxDepth = 256
)

// A Place is a line of a file.
type Place struct {
	File string
	Line int
}

// A Token is a command whose name is a word, or a run of other text within one line.
type Token struct {
	Place
	Command string // without the backslash
	Text    string // as it is written

	EndsParagraph bool // a blank line follows
}

// A Scanner reads tokens from a stack of files and expansions.
type Scanner struct {
	// Embedded holds the files that the source writes with filecontents, by name.
	Embedded map[string]Embedded

	stack      []frame
	place      Place
	macros     map[string]macro
	reserved   map[string]bool
	conditions []bool // for each open \if, whether it is known to be true
	budget     int
	err        error
}

// A frame is the unread part of a file or of an expansion.
type frame struct {
	text   string
	macro  string // of which it is the expansion
	isFile bool
	inFile bool  // it is a file or a part of one, so its lines are counted
	resume Place // of the file that included this one
}

// NewScanner returns a scanner with nothing to read yet.
func NewScanner() *Scanner {
	return &Scanner{Embedded: map[string]Embedded{}, macros: map[string]macro{}, reserved: map[string]bool{}, budget: baseBudget}
}

// Include makes a file the next thing to be read.
func (s *Scanner) Include(file, source string) {
	s.budget += budgetPerByte * len(source)
	s.push(frame{text: clean(file, source, s.Embedded), isFile: true, inFile: true, resume: s.place})
	s.place = Place{file, 1}
}

// Insert makes text the next thing to be read.
func (s *Scanner) Insert(text string) { s.push(frame{text: text}) }

// EndFile drops the rest of the file being read.
func (s *Scanner) EndFile() {
	for i := len(s.stack) - 1; i >= 0; i-- {
		s.stack[i].text = ""
		if s.stack[i].isFile {
			return
		}
	}
}

// Stop drops all that is unread.
func (s *Scanner) Stop() { s.stack = nil }

// Err says why the scanner gave up, if it did.
func (s *Scanner) Err() error { return s.err }

func (s *Scanner) push(f frame) {
	s.stack = append(s.stack, f)
	s.spend(expansionCost + len(f.text))
}

// spend counts bytes of work against the budget, which ends macros that expand for ever.
func (s *Scanner) spend(bytes int) {
	s.budget -= bytes
	if s.err == nil && (s.budget < 0 || len(s.stack) > maxDepth) {
		s.err = fmt.Errorf("line %d: macros or files nest without end, or braces are never closed", s.place.Line)
	}
}

// rest returns what is unread of the innermost frame that has anything left.
func (s *Scanner) rest() string {
	for len(s.stack) > 0 && s.err == nil {
		top := s.stack[len(s.stack)-1]
		if top.text != "" {
			return top.text
		}
		if top.isFile && len(s.stack) > 1 {
			s.place = top.resume
		}
		s.stack = s.stack[:len(s.stack)-1]
	}
	return ""
}

// take consumes the first n bytes of what rest last returned.
func (s *Scanner) take(n int) string {
	if n == 0 {
		return ""
	}
	top := &s.stack[len(s.stack)-1]
	taken := top.text[:n]
	top.text = top.text[n:]
	if top.inFile {
		s.place.Line += strings.Count(taken, "\n") + strings.Count(taken, commentMark)
	}
	return withoutMarks(taken)
}

func withoutMarks(text string) string { return strings.ReplaceAll(text, commentMark, "") }

func (s *Scanner) skipBlanks() {
	rest := s.rest()
	s.take(len(rest) - len(strings.TrimLeft(rest, blanks)))
}

// Next returns the next token that is left after expansion, or false at the end.
func (s *Scanner) Next() (Token, bool) {
	for rest := s.rest(); rest != ""; rest = s.rest() {
		t := Token{Place: s.place, Command: commandName(rest)}
		if t.Command == "" {
			n := textLength(rest)
			t.Text = s.take(n)
			t.EndsParagraph = isLineEnd(rest[n-1]) && strings.HasPrefix(strings.TrimLeft(rest[n:], " \t"), "\n")
			return t, true
		}
		s.take(1 + len(t.Command))
		m, defined := s.macros[t.Command]
		if defined && m.alias == "" {
			s.expand(t.Command, m)
			continue
		}
		if defined {
			t.Command = m.alias
		}
		if !s.define(t.Command) && !s.branch(t.Command) {
			t.Text = `\` + t.Command
			return t, true
		}
	}
	return Token{}, false
}

// textLength measures the text in front of the next command, or up to and with the end of the line.
func textLength(s string) int {
	for i := 0; i+1 < len(s); i++ {
		if isLineEnd(s[i]) {
			return i + 1
		}
		if s[i] != '\\' || isLineEnd(s[i+1]) {
			continue
		}
		if isLetter(s[i+1]) {
			return i
		}
		i++
	}
	return len(s)
}

func isLineEnd(c byte) bool { return c == '\n' || c == commentMark[0] }

// Expand returns text with the macros that are defined so far expanded.
func (s *Scanner) Expand(text string) string {
	stack, conditions := s.stack, s.conditions
	defer func() { s.stack, s.conditions = stack, conditions }()
	s.stack, s.conditions = nil, nil
	s.Insert(text)
	var out []byte
	for t, ok := s.Next(); ok; t, ok = s.Next() {
		out = Append(out, t.Text)
	}
	return string(out)
}

// Peek returns the source that comes next, after any space.
func (s *Scanner) Peek() string {
	rest := s.rest()
	trimmed := strings.TrimLeft(rest, blanks)
	s.spend(len(rest) - len(trimmed))
	return trimmed
}

// Accept consumes prefix if it comes next, after any space.
func (s *Scanner) Accept(prefix string) bool {
	after, ok := strings.CutPrefix(s.Peek(), prefix)
	if ok {
		s.take(max(len(s.rest())-len(after), 0))
	}
	return ok
}

// Group consumes the argument in braces that comes next, if one does, and returns it unexpanded.
func (s *Scanner) Group() (string, bool) { return s.Delimited('{', '}') }

// Option is like Group for an argument in brackets.
func (s *Scanner) Option() (string, bool) { return s.Delimited('[', ']') }

// Delimited is like Group for an argument between any two characters.
func (s *Scanner) Delimited(opener, closer byte) (string, bool) {
	if next := s.Peek(); next == "" || next[0] != opener {
		return "", false
	}
	rest := s.rest()
	content, after, ok := cutDelimited(rest, opener, closer)
	if !ok {
		s.spend(len(rest))
		return "", false
	}
	s.take(len(rest) - len(after))
	return withoutMarks(content), true
}

// Enter reports whether an argument in braces comes next. If so, its content will be read as any
// other source is, and after it the text end.
func (s *Scanner) Enter(end string) bool {
	if !strings.HasPrefix(s.Peek(), "{") {
		return false
	}
	s.skipBlanks()
	rest := s.rest()
	content, after, ok := CutGroup(rest)
	if !ok {
		s.spend(len(rest))
		return false
	}
	top := &s.stack[len(s.stack)-1]
	top.text = after
	inFile := top.inFile
	s.Insert("{}" + end) // a macro that lacks its argument takes the braces, and not end
	s.push(frame{text: content, inFile: inFile})
	return true
}

// Name consumes the command that comes next, if one does, and returns its name.
func (s *Scanner) Name() string {
	name := commandName(s.Peek())
	if name != "" {
		s.Accept(`\` + name)
	}
	return name
}

// Until consumes the source up to and with end, if that is ahead, and returns what stands before end.
func (s *Scanner) Until(end string) (string, bool) {
	rest := s.rest()
	before, _, ok := strings.Cut(rest, end)
	if !ok {
		s.spend(len(rest))
		return "", false
	}
	s.take(len(before) + len(end))
	return withoutMarks(before), true
}

// Argument consumes a group, a command or one character.
func (s *Scanner) Argument() string {
	if group, ok := s.Group(); ok {
		return group
	}
	if name := s.Name(); name != "" {
		return `\` + name
	}
	s.skipBlanks()
	rest := s.rest()
	if rest == "" || strings.ContainsAny(rest[:1], `{}\`) {
		return ""
	}
	_, size := utf8.DecodeRuneInString(rest)
	return s.take(size)
}
