package harvest

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

var (
	errHTML  = errors.New("the server sent an HTML page, such as a bot check, in place of data")
	htmlPage = lazy.Pattern(`^(?:\x{FEFF}|\s|<\?[^>]*>|<!--(?s:.*?)-->)*(?i:<!doctype\s+html|<(?:html|head|body|script|meta)[\s>])`)
)

func isHTML(body []byte) bool { return htmlPage().Match(body[:min(len(body), 4096)]) }

// A refusal is a reply whose status says that it holds no data.
type refusal struct {
	status int
	text   string
	wait   time.Duration // that the server asks for
}

func newRefusal(reply *http.Response, body string) *refusal {
	r := &refusal{status: reply.StatusCode, wait: retryAfter(reply)}
	if !isHTML([]byte(body)) {
		r.text = serversWords([]byte(body))
	}
	return r
}

func (r *refusal) Error() string {
	status := strings.TrimSpace(fmt.Sprintf("HTTP %d %s", r.status, http.StatusText(r.status)))
	if r.text == "" {
		return status
	}
	return fmt.Sprintf("%s: %.300s", status, r.text)
}

// isTemporary reports whether the same request may succeed soon.
func (r *refusal) isTemporary() bool {
	if r.wantsPlan() || r.pausesSearch() {
		return false
	}
	return r.status >= http.StatusInternalServerError || r.status == http.StatusTooManyRequests || r.status == http.StatusRequestTimeout
}

// isForTheDay reports whether a limit on requests lasts too long to be due to the server's load.
func (r *refusal) isForTheDay() bool {
	const longestThrottle = 5 * time.Minute
	return r.status == http.StatusTooManyRequests && r.wait > longestThrottle
}

// isThrottled reports whether err says that the server is busy, and to come back shortly.
func isThrottled(err error) bool {
	r, ok := errors.AsType[*refusal](err)
	return ok && r.status == http.StatusTooManyRequests && r.wait > 0 && !r.isForTheDay()
}

// refusedWith reports whether err is a refusal with one of the statuses.
func refusedWith(err error, statuses ...int) bool {
	r, ok := errors.AsType[*refusal](err)
	return ok && slices.Contains(statuses, r.status)
}

// retryAfter reads the header of that name, which holds seconds or a date.
func retryAfter(reply *http.Response) time.Duration {
	const year = 365 * 24 * 60 * 60 // keeps the product from overflowing
	value := reply.Header.Get("Retry-After")
	if seconds, err := strconv.ParseFloat(value, 64); err == nil && seconds > 0 {
		return time.Duration(min(seconds, year) * float64(time.Second))
	}
	if at, err := http.ParseTime(value); err == nil {
		return at.Sub(dateOf(reply))
	}
	return 0
}

// dateOf returns the server's time, since our clock may differ from it.
func dateOf(reply *http.Response) time.Time {
	if date, err := http.ParseTime(reply.Header.Get("Date")); err == nil {
		return date
	}
	return time.Now().UTC()
}
