package harvest

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"time"
)

// inWords returns a length of time, rounded to a unit that suits it.
func inWords(d time.Duration) string {
	switch {
	case d >= 2*time.Hour:
		return fmt.Sprintf("%.0f hours", d.Hours())
	case d >= 2*time.Minute:
		return fmt.Sprintf("%.0f minutes", d.Minutes())
	case d >= 1500*time.Millisecond:
		return fmt.Sprintf("%.0f seconds", d.Seconds())
	case d >= time.Second:
		return "a second"
	}
	return "under a second"
}

// plainly rewords the errors of a connection, which are written for programmers.
func plainly(err error) error {
	op, isNetworks := errors.AsType[*net.OpError](err)
	switch {
	case isNetworks && op.Op == "dial":
		reason := op.Error()[strings.LastIndex(op.Error(), ": ")+2:]
		return redactedError{fmt.Sprintf("no connection could be made (%s); check the network", reason), err}
	case isNetworks, errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return redactedError{"the connection broke before the reply was whole", err}
	}
	return err
}

// serversWords returns on one line what the body of a failure says. Of JSON, that is its messages alone.
func serversWords(body []byte) string {
	text := strings.TrimSpace(string(body))
	if strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[") {
		var value any
		_ = json.Unmarshal(body, &value) // JSON that is broken says nothing
		text = strings.Join(slices.Compact(messagesIn(value)), ": ")
	}
	return strings.Join(strings.Fields(text), " ")
}

func messagesIn(value any) (messages []string) {
	switch value := value.(type) {
	case string:
		return []string{value}
	case map[string]any:
		for _, key := range []string{"error", "message", "msg", "detail"} {
			messages = append(messages, messagesIn(value[key])...)
		}
	}
	return messages
}
