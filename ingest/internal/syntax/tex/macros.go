package tex

import (
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

const (
	maxParameters = 9
	// maxRecursion is how often a macro may be open at once. A loop in TeX ends by a test
	// that the scanner cannot decide, so it is cut off here.
	maxRecursion = 2
	// maxDelimitedBytes bounds the parameter text of a \def, and an argument that is not in braces.
	maxDelimitedBytes = 1000
)

// A macro is a command that the document defines.
type macro struct {
	prefix     string // what must stand before the first argument
	parameters []parameter
	body       string
	alias      string // the undefined command that \let made it stand for
}

// A parameter says how one argument of a macro is written.
type parameter struct {
	star      bool // an optional *
	optional  bool
	fallback  string // for an optional argument that is left out
	delimiter string // ends the argument, as in \def\np#1(#2){}
}

var (
	// internals matches a definition that only TeX could run. Such a one is ignored.
	internals      = lazy.Pattern(`\\(?:[A-Za-z]+@|@[A-Za-z@]|csname|catcode|futurelet|advance)`)
	parameterMark  = lazy.Pattern(`#[1-9]`)
	parameterTypes = lazy.Pattern(`[a-zA-Z](?:\{[^{}]*\})*`)
)

// Define runs the definitions in source.
func (s *Scanner) Define(source string) { s.Expand(clean("", source, s.Embedded)) }

// Reserve makes later definitions of the named commands have no effect. names are separated by spaces.
func (s *Scanner) Reserve(names string) {
	for name := range strings.FieldsSeq(names) {
		s.reserved[name] = true
	}
}

// ReserveDefined reserves every macro that is defined so far.
func (s *Scanner) ReserveDefined() {
	for name := range s.macros {
		s.reserved[name] = true
	}
}

// Forget makes a command undefined.
func (s *Scanner) Forget(name string) { delete(s.macros, name) }

func (s *Scanner) set(name string, m macro) {
	if name != "" && name != "csname" && !s.reserved[name] && !internals().MatchString(m.body) {
		s.macros[name] = m
	}
}

// define reads a definition, and reports whether command starts one.
func (s *Scanner) define(command string) bool {
	switch command {
	case "def", "gdef", "edef", "xdef":
		s.readDef()
	case "newcommand", "renewcommand", "providecommand", "DeclareRobustCommand", "newrobustcmd", "DeclareMathOperator":
		s.readNewCommand()
	case "NewDocumentCommand", "RenewDocumentCommand", "DeclareDocumentCommand", "ProvideDocumentCommand":
		s.readDocumentCommand()
	case "newenvironment", "renewenvironment":
		s.readNewCommand()
		s.Group()
	case "let":
		s.readLet()
	case "newif":
		name := s.Name()
		s.set(name, macro{alias: "iffalse"})
		for _, value := range [...]string{"true", "false"} {
			s.set(strings.TrimPrefix(name, "if")+value, macro{body: `\let\` + name + `\if` + value})
		}
	default:
		return false
	}
	return true
}

func (s *Scanner) readDef() {
	name := s.Name()
	rest := s.Peek()
	pattern, _, ok := strings.Cut(rest[:min(len(rest), maxDelimitedBytes)], "{")
	s.spend(len(pattern))
	if !ok {
		return
	}
	s.Accept(pattern)
	delimiters := parameterMark().Split(withoutMarks(pattern), maxParameters+1)
	var m macro
	for i, delimiter := range delimiters {
		if i == 0 {
			m.prefix = strings.TrimSpace(delimiter)
		} else {
			m.parameters = append(m.parameters, parameter{delimiter: delimiter})
		}
	}
	m.body, _ = s.Group()
	s.set(name, m)
}

func (s *Scanner) definedName() string {
	s.Accept("*")
	return commandName(strings.TrimSpace(s.Argument()))
}

func (s *Scanner) readNewCommand() {
	name := s.definedName()
	option, _ := s.Option()
	count, _ := strconv.Atoi(strings.TrimSpace(option))
	m := macro{parameters: make([]parameter, min(max(count, 0), maxParameters))}
	if fallback, ok := s.Option(); ok && count > 0 {
		m.parameters[0] = parameter{optional: true, fallback: fallback}
	}
	m.body = s.Argument()
	s.set(name, m)
}

func (s *Scanner) readDocumentCommand() {
	name := s.definedName()
	var m macro
	for _, kind := range parameterTypes().FindAllString(s.Argument(), maxParameters) {
		fallback, _, _ := CutGroup(kind[1:])
		m.parameters = append(m.parameters, parameter{star: kind == "s", optional: kind[0] == 'o' || kind[0] == 'O', fallback: fallback})
	}
	m.body = s.Argument()
	s.set(name, m)
}

func (s *Scanner) readLet() {
	name := s.Name()
	s.Accept("=")
	target := s.Name()
	m, defined := s.macros[target]
	if !defined {
		m = macro{alias: target}
	}
	if !internals().MatchString(`\` + target) {
		s.set(name, m)
	}
}

// expand reads the arguments of a macro, and puts its body in their place.
func (s *Scanner) expand(name string, m macro) {
	open := 0
	for _, f := range s.stack {
		if f.macro == name {
			open++
		}
	}
	if open >= maxRecursion {
		return
	}
	endsFrame := s.stack[len(s.stack)-1].text == ""
	if m.prefix != "" {
		s.Accept(m.prefix)
	}
	arguments := make([]string, len(m.parameters))
	for i, p := range m.parameters {
		arguments[i] = s.readArgument(p)
	}
	// TeX drops the space after a command's name, and \xspace puts it back.
	if !endsFrame && len(arguments) == 0 && !strings.Contains(m.body, `\xspace`) {
		s.skipBlanks()
	}
	s.spend(len(m.body))
	body := substitute(m.body, arguments, s.budget)
	s.push(frame{text: strings.ReplaceAll(body, `\xspace`, ""), macro: name})
}

// substitute puts the arguments in the place of #1, #2 and so on. It stops once the result is over limit bytes.
func substitute(body string, arguments []string, limit int) string {
	var out []byte
	for body != "" && len(out) <= limit {
		text, after, _ := strings.Cut(body, "#")
		out = Append(out, text)
		switch {
		case after == "":
		case after[0] >= '1' && int(after[0]-'1') < len(arguments):
			out = Append(out, arguments[after[0]-'1'])
			after = after[1:]
		default:
			out = append(out, '#')
			after = strings.TrimPrefix(after, "#")
		}
		body = after
	}
	return string(out)
}

func (s *Scanner) readArgument(p parameter) string {
	switch {
	case p.star:
		s.Accept("*")
		return ""
	case p.optional:
		if option, ok := s.Option(); ok {
			return option
		}
		return p.fallback
	case p.delimiter == "":
		return s.Argument()
	}
	s.skipBlanks()
	rest := s.rest()
	ahead := strings.ReplaceAll(rest[:min(len(rest), maxDelimitedBytes)], "\n", " ")
	s.spend(len(ahead))
	end := strings.Index(ahead, p.delimiter)
	if end < 0 || strings.HasPrefix(ahead, "{") && strings.TrimSpace(p.delimiter) == "" {
		return s.Argument()
	}
	argument := s.take(end)
	s.take(len(p.delimiter))
	return argument
}
