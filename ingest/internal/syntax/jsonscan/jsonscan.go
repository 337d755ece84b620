// Package jsonscan streams the records out of a JSON file, however they are
// laid out: one per line, one after another, in an array, or in an array inside
// a service's envelope.
//
// A JSON decoder gives up at the first fault, and a dump of many gigabytes
// always has one. So the text is first cut into records by its brackets, and
// each is parsed alone.
package jsonscan

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/valyala/fastjson"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
)

// A Schema says how one source's objects become records.
type Schema struct {
	// KeyField is the member that names a record, for reporting a damaged one.
	KeyField string
	// OtherKeyField, if set, is what some of the source's files call that member.
	OtherKeyField string
	// Key, if set, turns that member's text into the record's key.
	Key func(string) string
	// Decode makes a record of v. An error, or a fault that v's accessors met,
	// skips the record; but see Ignored and Refusal.
	Decode func(v Value) (*record.Record, error)
}

// Ignored is the error by which Decode names a sound entry that is no publication.
type Ignored string

func (what Ignored) Error() string { return string(what) + " is no publication" }

// A Refusal is the error by which Decode ends the reading of the whole file.
type Refusal string

func (why Refusal) Error() string { return string(why) }

// Read is a format.Format's Read.
func (schema Schema) Read(in io.Reader, out format.Sink) error {
	r := reader{schema: schema, out: out}
	s := scanner{input: input{src: in, line: 1}, object: r.object, damaged: r.damaged}
	return s.run()
}

// A reader turns the objects of one file into records.
type reader struct {
	schema  Schema
	out     format.Sink
	parser  fastjson.Parser
	fault   error // the first that the current record's Values met
	started bool  // whether an object came before the current one
}

func (r *reader) object(line int, text []byte) error {
	first := !r.started
	r.started = true
	parsed, err := r.parser.ParseBytes(text)
	if err != nil {
		text = withoutExtensions(text)
		parsed, err = r.parser.ParseBytes(text)
	}
	if err != nil {
		return r.damaged(line, text, syntaxError(text))
	}
	r.fault = nil
	v := Value{json: parsed, fault: &r.fault}
	if err := serviceError(v); err != nil {
		if first {
			return fmt.Errorf("line %d: %w", line, err)
		}
		return r.out.Skip(line, "", err)
	}
	if v.Has("message-type") {
		v = v.Get("message")
	}

	rec, err := r.schema.Decode(v)
	if err == nil && r.fault == nil {
		return r.out.Record(line, rec)
	}
	if what, ok := errors.AsType[Ignored](err); ok {
		r.out.Ignore(string(what))
		return nil
	}
	if _, ok := errors.AsType[Refusal](err); ok {
		return err
	}
	if r.fault != nil {
		err = r.fault
	}
	return r.damaged(line, text, err)
}

func (r *reader) damaged(line int, text []byte, cause error) error {
	r.started = true
	key := ""
	for name, rest := range members(text) {
		if string(name) == r.schema.KeyField || len(name) > 0 && string(name) == r.schema.OtherKeyField {
			key = leadingScalar(rest)
			break
		}
	}
	if r.schema.Key != nil {
		key = r.schema.Key(key)
	}
	return r.out.Skip(line, key, cause)
}

var mongoNumber = lazy.Pattern(`^Number(?:Int|Long)\((-?\d+)\)`)

// withoutExtensions returns text without what scripts and people add to JSON with only one
// possible meaning: a comma before a closing bracket, Python's Infinity, and the
// NumberInt(7) of MongoDB's shell.
func withoutExtensions(text []byte) []byte {
	relaxed := make([]byte, 0, len(text))
	for len(text) > 0 {
		n := 1
		switch c := text[0]; {
		case c == '"':
			n = max(1, stringLength(text))
			relaxed = append(relaxed, text[:n]...)
		case c == ',' && (firstByte(text[1:]) == '}' || firstByte(text[1:]) == ']'):
		case bytes.HasPrefix(text, []byte("Infinity")):
			n = len("Infinity")
			relaxed = append(relaxed, "Inf"...)
		case c == 'N' && mongoNumber().Match(text):
			match := mongoNumber().FindSubmatch(text)
			n = len(match[0])
			relaxed = fmt.Appendf(relaxed, "%*s", n, match[1]) // padded, so that an error's offset stays true
		default:
			relaxed = append(relaxed, c)
		}
		text = text[n:]
	}
	return relaxed
}

// syntaxError words the fault in text. The standard library names the offending
// character, where fastjson would quote the whole rest of the record.
func syntaxError(text []byte) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(text, new(json.RawMessage))); ok {
		return fmt.Errorf("malformed JSON at byte %d of the record: %w", syntax.Offset, syntax)
	}
	return errSyntax
}
