package tex

import "strings"

// branch follows \if, \else and \fi, and reports whether command is one of them.
func (s *Scanner) branch(command string) bool {
	last := len(s.conditions) - 1
	switch {
	case command == "iffalse", command == "if" && s.Accept("0"):
		if s.skipBranch() == "else" {
			s.conditions = append(s.conditions, false)
		}
	case command == "else":
		if last >= 0 && s.conditions[last] && s.skipBranch() == "fi" {
			s.conditions = s.conditions[:last]
		}
	case command == "fi":
		s.conditions = s.conditions[:max(last, 0)]
	case s.isCondition(command, s.Peek()):
		s.conditions = append(s.conditions, command == "iftrue")
		if command == "ifx" || command == "ifdefined" {
			s.Name() // the commands that are tested are not run
		}
		if command == "ifx" {
			s.Name()
		}
	default:
		return false
	}
	return true
}

// isCondition reports whether a command is closed by \fi. Tests such as \ifthenelse take
// their branches in braces instead.
func (s *Scanner) isCondition(command, after string) bool {
	if m, defined := s.macros[command]; defined {
		return m.alias == "iftrue" || m.alias == "iffalse"
	}
	if command == "iftrue" || command == "iffalse" {
		return true
	}
	isTest := strings.HasPrefix(command, "if") && command != "iff" // \iff is an arrow
	return isTest && !strings.HasPrefix(after, "{")
}

// skipBranch consumes the source up to the \else or \fi that ends this branch, and returns
// which it was. If there is neither, it consumes nothing.
func (s *Scanner) skipBranch() string {
	rest := s.rest()
	depth := 0
	for at := textLength(rest); at < len(rest); at += textLength(rest[at:]) {
		name := commandName(rest[at:])
		if name == "" { // the start of a line
			continue
		}
		at += 1 + len(name)
		switch {
		case depth == 0 && (name == "fi" || name == "else"):
			s.take(at)
			return name
		case name == "fi":
			depth--
		case s.isCondition(name, rest[at:]):
			depth++
		}
	}
	s.spend(len(rest))
	return ""
}
