package harvest

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"time"
)

const (
	attempts     = 6
	maxRedirects = 5
	maxPageBytes = 128 << 20
	// timeoutsPerPage bounds the time for a whole page, as a multiple of Options.Timeout.
	// A server that sends a few bytes at a time would never reach the timeout itself.
	timeoutsPerPage = 10
	keyParam        = "api_key"
)

// A client makes one request at a time to one service.
type client struct {
	Options
	name string
	base *url.URL
	http *http.Client

	attempts int           // at one request
	backoff  time.Duration // before the first retry
	ready    time.Time     // when the next request may start
	// charge, if set, is called before each request, and may refuse it.
	charge func() error
	// isFinal, if set, reports whether the caller wants to deal with a refusal itself, and have no retry.
	isFinal func(*refusal) bool
	// credits is what OpenAlex last said that the caller has left to spend.
	credits int
}

func newClient(s service, opts Options) (*client, error) {
	base, err := url.Parse(cmp.Or(opts.BaseURL, s.baseURL))
	if err != nil || !isBaseURL(base) {
		return nil, errors.New("the base URL must be an http or https address without a password or a query")
	}
	c := &client{Options: opts, name: s.name, base: base, attempts: attempts, backoff: 4 * time.Second, credits: unmetered}
	if addr, _ := netip.ParseAddr(base.Hostname()); addr.IsLoopback() || base.Hostname() == "localhost" {
		s.pause = 0
		c.backoff = 20 * time.Millisecond
	}
	if s.name != openAlex.name {
		c.APIKey = ""
	}
	c.Pause = cmp.Or(c.Pause, s.pause)
	c.Timeout = cmp.Or(c.Timeout, 2*time.Minute)
	c.MaxWait = cmp.Or(c.MaxWait, 10*time.Minute)
	c.UserAgent = cmp.Or(c.UserAgent, "citewalk")
	c.http = &http.Client{CheckRedirect: c.redirect}
	return c, nil
}

func isBaseURL(u *url.URL) bool {
	isWeb := u.Scheme == "http" || u.Scheme == "https"
	return isWeb && u.Host != "" && u.User == nil && u.RawQuery == ""
}

// redirect keeps the key from any other server.
func (c *client) redirect(req *http.Request, via []*http.Request) error {
	if len(via) > maxRedirects {
		return permanentError{errors.New("the server redirects in a loop")}
	}
	req.Header.Del("Referer") // it would hold the last query, key and all
	if c.APIKey == "" {
		return nil
	}
	query := req.URL.Query()
	if req.URL.Host == c.base.Host && req.URL.Scheme == c.base.Scheme {
		query.Set(keyParam, c.APIKey)
		req.URL.RawQuery = query.Encode()
		return nil
	}
	query.Del(keyParam)
	req.URL.RawQuery = query.Encode()
	if address := req.URL.String(); c.redact(address) != address {
		return permanentError{errors.New("a redirect would give the API key to another server")}
	}
	return nil
}

func (c *client) redact(text string) string {
	if c.APIKey == "" {
		return text
	}
	once := url.QueryEscape(c.APIKey)
	return strings.NewReplacer(c.APIKey, "[key]", once, "[key]", url.QueryEscape(once), "[key]").Replace(text)
}

func (c *client) note(format string, args ...any) {
	if c.Note != nil {
		c.Note(c.redact(c.name + ": " + fmt.Sprintf(format, args...)))
	}
}

func (c *client) progress(stage string, done, total int64) {
	if c.Progress != nil {
		c.Progress(stage, done, total)
	}
}

// A permanentError is one that asking again would not mend.
type permanentError struct{ error }

func (e permanentError) Unwrap() error { return e.error }

// A redactedError is the error of a request, in a text that is fit to be shown: without the API key.
type redactedError struct {
	text  string
	cause error
}

func (e redactedError) Error() string { return e.text }
func (e redactedError) Unwrap() error { return e.cause }

// retry calls try until it succeeds, fails for good, or has failed too often. A
// try that got somewhere before it failed says so, and is not held against it.
func (c *client) retry(ctx context.Context, try func() (advanced bool, err error)) error {
	for failed := 1; ; failed++ {
		if err := c.sleepUntil(ctx, c.ready); err != nil {
			return err
		}
		advanced, err := try()
		if err == nil || ctx.Err() != nil {
			return cmp.Or(ctx.Err(), err)
		}
		if advanced {
			failed = 1
		}
		wait := c.backoffAfter(failed)
		_, permanent := errors.AsType[permanentError](err)
		if r, ok := errors.AsType[*refusal](err); ok && !r.isTemporary() {
			permanent = true
		} else if ok {
			permanent = permanent || c.isFinal != nil && c.isFinal(r)
			wait = max(wait, r.wait)
		}
		cause := plainly(err)
		switch {
		case wait > c.MaxWait:
			err = fmt.Errorf("%w; it asks for a wait of %s, over the limit of %s: run this again later", cause, inWords(wait), inWords(c.MaxWait))
		case permanent || c.attempts == 1:
			err = cause
		case failed == c.attempts:
			err = fmt.Errorf("gave up after %d attempts: %w", c.attempts, cause)
		default:
			c.note("%v; trying again in %s", cause, inWords(wait))
			c.ready = time.Now().Add(max(wait, c.Pause))
			continue
		}
		return redactedError{c.redact(fmt.Sprintf("%s at %s: %v", c.name, c.base.Host, err)), cause}
	}
}

// sleepUntil waits, and counts down as progress any wait that is longer than the usual pause.
func (c *client) sleepUntil(ctx context.Context, end time.Time) error {
	for left := time.Until(end); left > 0; left = time.Until(end) {
		if left > max(c.Pause, time.Second) {
			c.progress("waiting for "+c.name+", seconds left", int64(left.Round(time.Second).Seconds()), 0)
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(left, time.Second)):
		}
	}
	return ctx.Err()
}

// backoffAfter returns the wait after a number of failures in a row.
func (c *client) backoffAfter(failures int) time.Duration {
	wait := c.backoff << (failures - 1)
	return min(wait+rand.N(wait/4+1), c.MaxWait)
}

// do makes one attempt of retry at a request, and passes a reply that is no refusal to read.
func (c *client) do(ctx context.Context, address *url.URL, header http.Header, read func(*http.Response, io.Reader) error) error {
	if c.charge != nil {
		if err := c.charge(); err != nil {
			return permanentError{err}
		}
	}
	defer func() { c.ready = time.Now().Add(c.Pause) }()

	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	alarm := time.AfterFunc(c.Timeout, func() { cancel(fmt.Errorf("the server was silent for %s", inWords(c.Timeout))) })
	defer alarm.Stop()

	req, err := http.NewRequestWithContext(ctx, http.MethodGet, address.String(), nil)
	if err != nil {
		return permanentError{err}
	}
	if header != nil {
		req.Header = header
	}
	req.Header.Set("User-Agent", c.UserAgent)
	if c.APIKey != "" {
		req.URL.RawQuery += "&" + keyParam + "=" + url.QueryEscape(c.APIKey)
	}
	reply, err := c.http.Do(req)
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err // without the address, which holds the key
	}
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	defer reply.Body.Close()
	body := activityReader{reply.Body, func() { alarm.Reset(c.Timeout) }}
	if status := reply.StatusCode; status != http.StatusOK && status != http.StatusPartialContent {
		text, _ := io.ReadAll(io.LimitReader(body, 64<<10)) // the status says enough without it
		return newRefusal(reply, c.redact(string(text)))
	}
	c.credits = creditsLeft(reply.Header)
	if err := read(reply, body); err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	return nil
}

// An activityReader calls alive after each read.
type activityReader struct {
	io.Reader
	alive func()
}

func (w activityReader) Read(p []byte) (int, error) {
	defer w.alive()
	return w.Reader.Read(p)
}

// get fetches a document until parse accepts it. date is by the server's clock.
func (c *client) get(ctx context.Context, address *url.URL, parse func(body []byte, date time.Time) error) error {
	return c.retry(ctx, func() (bool, error) {
		var (
			body []byte
			date time.Time
		)
		limit := c.Timeout * timeoutsPerPage
		ctx, cancel := context.WithTimeoutCause(ctx, limit, fmt.Errorf("one page took over %s", inWords(limit)))
		defer cancel()
		err := c.do(ctx, address, nil, func(reply *http.Response, in io.Reader) (err error) {
			date = dateOf(reply)
			if body, err = io.ReadAll(io.LimitReader(in, maxPageBytes+1)); err != nil {
				return fmt.Errorf("the reply was cut short: %w", err)
			}
			return nil
		})
		switch {
		case err != nil:
			return false, err
		case len(body) > maxPageBytes:
			return false, permanentError{fmt.Errorf("a page is over %d MB", maxPageBytes>>20)}
		case isHTML(body):
			return false, errHTML
		}
		// An error sent with status 200 may quote the request. A key of a few letters
		// is no real one, and would be found in the data.
		const shortestKey = 8
		if len(c.APIKey) >= shortestKey {
			body = bytes.ReplaceAll(body, []byte(c.APIKey), []byte("[key]"))
		}
		return false, parse(body, date)
	})
}

// address returns the base URL with a query, and below path if that is given.
func (c *client) address(query url.Values, path ...string) *url.URL {
	u := *c.base
	if len(path) > 0 {
		u = *u.JoinPath(path...)
	}
	u.RawQuery = query.Encode()
	return &u
}
