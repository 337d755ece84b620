package server

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"reflect"
	"runtime/debug"
	"strconv"
	"strings"
	"time"

	"github.com/citewalk/citewalk/engine"
)

// A call is a request whose body has been read, with the generation that is to answer it
// if it needs one.
type call struct {
	*generation
	limits  *Limits
	request *http.Request
	params  url.Values
	body    []byte
}

// An operation returns a file, or else a value to be sent as JSON.
type operation func(context.Context, *call) (any, error)

// api is bareAPI for an operation that needs the current generation.
func (s *Server) api(g *gate, op operation) http.Handler {
	return s.bareAPI(g, func(ctx context.Context, c *call) (_ any, err error) {
		if c.generation, err = s.generations.acquire(); err != nil {
			return nil, err
		}
		defer s.generations.release(c.generation)
		return op(ctx, c)
	})
}

// bareAPI serves an operation, behind a gate unless that is nil. The body is read before
// the gate and the reply sent after it, so that a slow client holds only its bytes.
func (s *Server) bareAPI(g *gate, op operation) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		held := &reservation{buffers: s.buffers}
		defer held.release()
		var reply file
		body, err := s.readBody(w, r, held)
		if err == nil {
			reply, err = s.compute(r, body, g, op)
		} else {
			w.Header().Set("Connection", "close") // or net/http would wait for the rest
		}
		status := http.StatusOK
		if err != nil {
			refused := s.explain(r, err)
			reply, status = refused.file(), refused.status
		}
		// The reply takes the body's place in the buffers. A route without a gate has a small
		// reply, which is not counted, since it must answer even under load.
		held.release()
		if g != nil && held.grow(len(reply.content)) != nil {
			reply, status = errBusy.file(), errBusy.status
		}
		_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(s.Limits.Transfer)) // if this fails, so will the write
		reply.write(w, status)
	})
}

func (s *Server) readBody(w http.ResponseWriter, r *http.Request, held *reservation) ([]byte, error) {
	if r.ContentLength > s.Limits.BodyBytes {
		return nil, s.Limits.tooLarge("the request")
	}
	body, err := io.ReadAll(reservingReader{http.MaxBytesReader(w, r.Body, s.Limits.BodyBytes), held})
	_, isTooLarge := errors.AsType[*http.MaxBytesError](err)
	switch {
	case isTooLarge:
		return nil, s.Limits.tooLarge("the request")
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, refuse(http.StatusRequestTimeout, "the request did not arrive within the limit of %v", s.Limits.Transfer)
	case errors.Is(err, errBusy):
		return nil, err
	case err != nil:
		return nil, invalid("the request was cut short")
	}
	return body, nil
}

func (l *Limits) tooLarge(what string) error {
	return refuse(http.StatusRequestEntityTooLarge, "%s is larger than the limit of %.3g MiB", what, float64(l.BodyBytes)/(1<<20))
}

func (s *Server) compute(r *http.Request, body []byte, g *gate, op operation) (_ file, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panic: %v\n%s", p, debug.Stack())
		}
	}()
	c := &call{limits: &s.Limits, request: r, body: body}
	if c.params, err = url.ParseQuery(r.URL.RawQuery); err != nil {
		return file{}, invalid("the URL's parameters cannot be read: %v", err)
	}
	if g != nil {
		if err := g.enter(r.Context()); err != nil {
			return file{}, err
		}
		defer g.leave()
	}
	ctx, cancel := context.WithTimeout(r.Context(), s.Limits.Time)
	defer cancel()
	answer, err := op(ctx, c)
	if err != nil {
		return file{}, err
	}
	return encode(answer)
}

// decode reads the body into v, whose fields hold their defaults.
func (c *call) decode(v any) error {
	in := json.NewDecoder(bytes.NewReader(c.body))
	in.DisallowUnknownFields()
	err := in.Decode(v)
	wrong, isWrongType := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case errors.Is(err, io.EOF), isWrongType && wrong.Field == "":
		return invalid("the body must be a JSON object")
	case isWrongType:
		return wrongType(wrong.Field[strings.LastIndex(wrong.Field, ".")+1:], wrong)
	case err != nil:
		return invalid("the body cannot be read: %.200s", strings.TrimPrefix(err.Error(), "json: "))
	case len(bytes.TrimSpace(c.body[in.InputOffset():])) > 0:
		return invalid("the body goes on after its JSON object")
	}
	return nil
}

func wrongType(field string, wrong *json.UnmarshalTypeError) error {
	expected := jsonKinds[wrong.Type.Kind()]
	if wrong.Type == reflect.TypeFor[engine.Entry]() {
		expected = "a string or an object"
	}
	return invalid("%s: expected %s, found %.40s", field, expected, wrong.Value)
}

var jsonKinds = map[reflect.Kind]string{
	reflect.Bool: "true or false", reflect.Int: "a whole number", reflect.Float64: "a number",
	reflect.String: "a string", reflect.Slice: "a list", reflect.Map: "an object", reflect.Struct: "an object",
}

// limit returns the URL's parameter "limit", or usual if it is absent.
func (c *call) limit(usual, least, most int) (int, error) {
	text := c.params.Get("limit")
	if text == "" {
		return min(usual, most), nil
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < least || n > most {
		return 0, invalid("limit must be from %d to %d, not %.20q", least, most, text)
	}
	return n, nil
}
