package server

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/engine"
)

const (
	jsonType = "application/json"
	// statusClientGone is nginx's. It reaches only the log and the metrics.
	statusClientGone = 499
	retrySeconds     = "2"
)

// A file is a reply that is ready to send.
type file struct {
	mediaType string
	name      string // if it is to be saved
	content   []byte
	headers   map[string]string // any further ones
}

// encode writes v as the command line does, unless it is a file already.
func encode(v any) (file, error) {
	if f, ok := v.(file); ok {
		return f, nil
	}
	var out bytes.Buffer
	err := export.WriteJSON(&out, v)
	return file{mediaType: jsonType, content: out.Bytes()}, err
}

func (f file) write(w http.ResponseWriter, status int) {
	h := w.Header()
	h.Set("Content-Type", f.mediaType)
	h.Set("Content-Length", strconv.Itoa(len(f.content)))
	if f.name != "" {
		h.Set("Content-Disposition", `attachment; filename="`+f.name+`"`)
	}
	for name, value := range f.headers {
		h.Set(name, value)
	}
	if status == http.StatusTooManyRequests || status == http.StatusServiceUnavailable {
		h.Set("Retry-After", retrySeconds)
	}
	w.WriteHeader(status)
	_, _ = w.Write(f.content) // a client that has gone cannot be told
}

// A refusal is an error that a client may see.
type refusal struct {
	status int
	Text   string        `json:"error"`
	Seeds  []engine.Seed `json:"seeds,omitzero"`
}

func refuse(status int, format string, args ...any) *refusal {
	return &refusal{status: status, Text: fmt.Sprintf(format, args...)}
}

func invalid(format string, args ...any) error { return refuse(http.StatusBadRequest, format, args...) }

func (r *refusal) Error() string { return r.Text }

func (r *refusal) file() file {
	f, _ := encode(r) // it holds only text and integers
	return f
}

func (r *refusal) write(w http.ResponseWriter) { r.file().write(w, r.status) }

// explain says what a client is to hear of err. An error of no known kind may name
// a file of the server, and so goes only to the log.
func (s *Server) explain(r *http.Request, err error) *refusal {
	if known, ok := errors.AsType[*refusal](err); ok {
		return known
	}
	switch {
	case r.Context().Err() != nil:
		return refuse(statusClientGone, "the request was cancelled")
	case errors.Is(err, context.DeadlineExceeded):
		return refuse(http.StatusGatewayTimeout, "the query took longer than the limit of %v", s.Limits.Time)
	case errors.Is(err, engine.ErrInvalid):
		return refuse(http.StatusBadRequest, "%v", err)
	case errors.Is(err, engine.ErrNotFound):
		return refuse(http.StatusNotFound, "%v", err)
	}
	s.Log.Error("request failed", "route", r.Pattern, "error", err)
	return refuse(http.StatusInternalServerError, "the server failed; its log has the cause")
}
