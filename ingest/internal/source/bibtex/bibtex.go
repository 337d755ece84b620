// Package bibtex reads BibTeX and BibLaTeX files.
//
// The file is first cut into chunks at each line that starts an entry, and only
// then parsed, so that an unbalanced brace cannot swallow the entries after it.
package bibtex

import (
	"errors"
	"io"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/lines"
)

// Format reads BibTeX and BibLaTeX.
var Format = format.Format{Name: "bibtex", Detect: detect, Read: read}

var (
	entryStart = lazy.Pattern(`^[ \t]*@[ \t]*[A-Za-z]+[ \t]*(?:[{(]|$)`)
	firstEntry = lazy.Pattern(`(?im)^[ \t]*@[ \t]*(?:(?:comment|preamble|string)\s*[{(]|[a-z]+\s*(?:\{|\([^\n]*,\s*[\w-]+\s*=))`)
	otherKind  = lazy.Pattern(`^\s*(?:<[?!A-Za-z]|\{\s*"|\[\s*\{|TY  ?-)`)
)

func detect(head []byte) bool { return !otherKind().Match(head) && firstEntry().Match(head) }

// A chunk runs from a line that starts an entry to the next such line.
type chunk struct {
	line int
	at   int // its offset in the file
	text string
	open int // braces opened less braces closed
}

// An entry can hold lines that look like the start of another: a pasted entry
// in a note, or entries within @comment. These are the most chunks it may span.
const (
	maxEntryChunks   = 8
	maxCommentChunks = 1024
)

// A reader turns the entries of one file into records.
type reader struct {
	out      format.Sink
	chunks   []chunk // read ahead
	size     int     // of chunks
	atEnd    bool    // chunks holds the last of the file
	in       lastByte
	macros   map[string]string
	growth   growth
	resolver resolver
	// visit, unless it is nil, gets each entry that goes to the resolver, and its offsets in the file.
	visit func(e entry, start, end int)
}

func read(in io.Reader, out format.Sink) error { return new(reader).read(in, out) }

func (r *reader) read(in io.Reader, out format.Sink) error {
	r.out, r.in, r.macros = out, lastByte{Reader: in}, map[string]string{}
	r.resolver = resolver{out: out, growth: &r.growth, keys: citation.Keys{}, parents: map[string]Fields{}}
	var text strings.Builder
	start, at := 1, 0
	cut := func(next int) {
		s := text.String()
		r.chunks = append(r.chunks, chunk{start, at, s, strings.Count(s, "{") - strings.Count(s, "}")})
		r.size += len(s)
		at += len(s)
		text.Reset()
		start = next
	}
	err := lines.Each(&r.in, func(number int, line string) error {
		line = strings.TrimPrefix(line, "\ufeff") // of a file that was appended
		if strings.Contains(line, "@") && entryStart().MatchString(line) {
			cut(number)
			for len(r.chunks) > maxCommentChunks || r.size > format.MaxRecordBytes {
				if err := r.readChunk(); err != nil {
					return err
				}
			}
		}
		if text.Len()+len(line) > format.MaxRecordBytes {
			return lines.TooLarge(start)
		}
		r.growth.read += int64(len(line))
		text.WriteString(line)
		text.WriteByte('\n')
		return nil
	})
	if err != nil {
		return err
	}
	cut(0)
	r.atEnd = true
	for len(r.chunks) > 0 && err == nil {
		err = r.readChunk()
	}
	if err == nil || errors.Is(err, io.ErrUnexpectedEOF) {
		if flushErr := r.resolver.deliver(true); flushErr != nil {
			return flushErr
		}
	}
	return err
}

// readChunk reads the entries of the first chunk, and removes it.
func (r *reader) readChunk() error {
	text, line, offset := r.chunks[0].text, r.chunks[0].line, r.chunks[0].at
	r.drop(1)
	for {
		at := r.nextEntry(text)
		if at < 0 {
			return nil
		}
		line += strings.Count(text[:at], "\n")
		text = text[at:]
		offset += at
		e, whole, rest := r.readEntry(text)
		source := whole[:len(whole)-len(rest)]
		e.line = line
		if r.inLastChunk() && rest == "" && r.isCut(e, text) {
			return lines.CutShort(line, "the entry "+e.key)
		}
		if e.fault != nil {
			e = r.salvage(e, source)
		}
		if err := r.growth.check(line); err != nil {
			return err
		}
		if err := r.accept(e, offset, offset+len(source)); err != nil {
			return err
		}
		line += strings.Count(source, "\n")
		offset += len(source)
		text = rest
	}
}

func (r *reader) inLastChunk() bool { return r.atEnd && len(r.chunks) == 0 }

// isOneWord reports whether text has only letters, and then only white space.
func isOneWord(text string) bool {
	return strings.TrimSpace(strings.TrimLeftFunc(text, isLetter)) == ""
}

func (r *reader) drop(n int) {
	for _, c := range r.chunks[:n] {
		r.size -= len(c.text)
	}
	r.chunks = r.chunks[n:]
}

var opening = lazy.Pattern(`^@[ \t]*[A-Za-z]+\s*[{(]`)

// nextEntry returns where the next entry in text starts, or -1. What stands
// between entries is comment.
func (r *reader) nextEntry(text string) int {
	for i := 0; i < len(text); i++ {
		switch {
		case text[i] == '%':
			comment, _, _ := strings.Cut(text[i:], "\n")
			if opening().MatchString(strings.TrimLeft(comment, "% \t")) {
				r.out.Ignore("commented-out entry")
			}
			i += len(comment)
		case text[i] == '@' && (i == 0 || !isNameByte(text[i-1])) && opening().MatchString(text[i:]):
			return i
		case text[i] == '@' && (i == 0 || text[i-1] == '\n') && r.inLastChunk() && isOneWord(text[i+1:]):
			return i // "@arti", and the file ends
		}
	}
	return -1
}

// readEntry parses the entry at the start of text. whole is text with any later
// chunks that turned out to belong to the entry, and rest is what is left of it.
func (r *reader) readEntry(text string) (e entry, whole, rest string) {
	p := parser{rest: text, macros: r.macros, growth: &r.growth}
	e = p.entry()
	if e.fault == nil {
		return e, text, p.rest
	}
	if errors.Is(e.fault, errUnclosed) && p.inValue {
		if n, joined := r.continuation(text, e.kind); n > 0 {
			p := parser{rest: joined, macros: r.macros, growth: &r.growth}
			if long := p.entry(); long.fault == nil {
				r.drop(n)
				for i := 0; i < n && e.kind == "comment"; i++ {
					r.out.Ignore("commented-out entry")
				}
				return long, joined, p.rest
			}
		}
	}
	p = parser{rest: text, macros: r.macros, growth: &r.growth, escapes: true}
	if escaped := p.entry(); escaped.fault == nil {
		return escaped, text, p.rest
	}
	// On a line of many entries, a broken one ends where the next seems to start.
	if next := inlineEntry().FindStringIndex(text); next != nil {
		return e, text, text[next[0]+1:]
	}
	return e, text, ""
}

var inlineEntry = lazy.Pattern(`[}\s]@[A-Za-z]+\{[^\s,{}]*,`)

// continuation returns how many of the chunks ahead it takes to balance the
// braces of text, and text joined with them. It returns zero if they never do.
func (r *reader) continuation(text, kind string) (n int, joined string) {
	limit := maxEntryChunks
	if kind == "comment" {
		limit = maxCommentChunks
	}
	open := strings.Count(text, "{") - strings.Count(text, "}")
	for ; open > 0; n++ {
		if n == min(limit, len(r.chunks)) {
			return 0, ""
		}
		open += r.chunks[n].open
	}
	parts := []string{text}
	for _, c := range r.chunks[:n] {
		parts = append(parts, c.text)
	}
	return n, strings.Join(parts, "")
}

func (r *reader) accept(e entry, start, end int) error {
	r.reportAliases(e)
	switch {
	case e.kind == "comment" || e.kind == "preamble":
	case e.kind == "string" && e.fault == nil:
		for name, value := range e.fields {
			r.macros[name] = strings.Clone(value)
		}
	case e.kind == "set" || e.kind == "control" || e.kind == "ieeetranbstctl":
		r.out.Ignore("@" + e.kind + " entry")
	default:
		if e.coauthors != nil {
			e.fields["author"] += " and " + strings.Join(e.coauthors, " and ")
		}
		if r.visit != nil {
			r.visit(e, start, end)
		}
		return r.resolver.add(e)
	}
	return nil
}
