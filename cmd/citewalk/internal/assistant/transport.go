package assistant

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/modelcontextprotocol/go-sdk/jsonrpc"
	"github.com/modelcontextprotocol/go-sdk/mcp"
)

const maxLineBytes = mcp.DefaultMaxLineLength

var errInput = errors.New("reading the input")

// A transport carries one message to a line. It answers a bad line with an error and goes on,
// where the SDK's own would end the session.
type transport struct {
	in  io.Reader
	out *output
}

// Connect puts two checks around the SDK's connection. That cannot recover from text which is not
// JSON, and so is given none. It can from JSON that is no message.
func (t transport) Connect(ctx context.Context) (mcp.Connection, error) {
	checked, pass := io.Pipe()
	go func() { pass.CloseWithError(fmt.Errorf("%w: %w", errInput, t.passJSON(pass))) }()
	inner, err := (&mcp.IOTransport{Reader: checked, Writer: t.out, MaxLineLength: -1}).Connect(ctx)
	return connection{inner, t.out}, err
}

// passJSON copies the lines that are JSON and refuses the others, until it meets an error.
func (t transport) passJSON(to io.Writer) error {
	in := bufio.NewReader(t.in)
	for {
		line, readErr := readLine(in)
		text := bytes.TrimSpace(line)
		var err error
		switch {
		case len(line) > maxLineBytes:
			err = t.out.refuse(jsonrpc.CodeInvalidRequest, fmt.Sprintf("the line is longer than the limit of %d MiB", maxLineBytes>>20))
		case len(text) == 0:
		case !json.Valid(text):
			err = t.out.refuse(jsonrpc.CodeParseError, "the line is not JSON, or is cut short")
		default:
			_, err = to.Write(append(text, '\n'))
		}
		if err != nil || readErr != nil {
			return errors.Join(err, readErr)
		}
	}
}

// readLine reads a whole line, but keeps little more of it than maxLineBytes.
func readLine(in *bufio.Reader) (line []byte, err error) {
	for {
		part, err := in.ReadSlice('\n')
		if len(line) <= maxLineBytes {
			line = append(line, part...)
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return line, err
		}
	}
}

type connection struct {
	mcp.Connection
	out *output
}

// Read returns the next message, and refuses any other JSON before it.
func (c connection) Read(ctx context.Context) (jsonrpc.Message, error) {
	for {
		message, err := c.Connection.Read(ctx)
		if err == nil || ctx.Err() != nil || errors.Is(err, errInput) || errors.Is(err, io.EOF) || errors.Is(err, io.ErrClosedPipe) {
			return message, err
		}
		if err := c.out.refuse(jsonrpc.CodeInvalidRequest, "the line is no JSON-RPC message: "+err.Error()); err != nil {
			return nil, err
		}
	}
}

// An output keeps the lines of the SDK and our refusals from mixing.
type output struct {
	mu sync.Mutex
	to io.Writer
}

func (o *output) Write(line []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.to.Write(line)
}

func (*output) Close() error { return nil }

// refuse answers a request whose id is not known, which JSON-RPC writes as null.
func (o *output) refuse(code int64, message string) error {
	return json.NewEncoder(o).Encode(map[string]any{"jsonrpc": "2.0", "id": nil, "error": jsonrpc.Error{Code: code, Message: message}})
}
