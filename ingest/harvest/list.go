package harvest

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// maxRestarts is how often one call begins its list again after a cursor expired.
const maxRestarts = 3

// errExpired is wrapped when the server no longer knows a token or a cursor.
var errExpired = errors.New("the server has forgotten the place in the list")

// A position is the checkpoint of a paged list.
type position struct {
	// Since is when the last finished pass began, and Began when this one did, both
	// by the server's clock. Whatever changes during a pass is left to the next.
	Since time.Time `json:"since,omitzero"`
	Began time.Time `json:"began,omitzero"`

	Cursor string `json:"cursor,omitempty"` // of the next page; empty for the first
	Seen   int    `json:"seen,omitempty"`   // entries in front of the cursor
	// BrokeOff says that a call ended because the list stopped short, and that none has
	// reached the end since.
	BrokeOff bool `json:"broke_off,omitempty"`

	Order order `json:"order,omitzero"` // arXiv's alone
	// ByPublication says that the cursor is of a list of OpenAlex's recent works,
	// not of its changed ones.
	ByPublication bool `json:"by_publication,omitempty"`
}

// A page is one reply of a list.
type page struct {
	entries []ingest.Entry
	next    string // empty on the last page
	seen    int    // records on the pages before it
	size    int    // records on it
	total   int    // records in the whole list, or unknownTotal
	date    time.Time
	// These are OpenAlex's alone, by the key of a work.
	citers map[string]int    // how many it has
	topics map[string]string // the id of its main one, if that was asked for
}

// walk stages the pages of a list from its checkpoint to its end. fetch gets the
// page at a position, in which it may keep notes of its own.
func (c *client) walk(ctx context.Context, store Store, selection string, fetch func(*position) (page, error)) error {
	var at position
	cp, err := c.checkpoint(store, selection, &at)
	if err != nil {
		return err
	}
	visited := map[string]bool{}
	for restarts := 0; ; {
		visited[at.Cursor] = true
		p, err := c.fetchWhole(func() (page, error) { return fetch(&at) })
		cut := err == nil && p.next == "" && p.mayBeCut() && !p.drifted()
		// A cursor that still leads nowhere in a later call is as good as expired.
		stale := cut && at.BrokeOff && len(visited) == 1
		expired := stale || errors.Is(err, errExpired) || refusedWith(err, http.StatusBadRequest, http.StatusNotFound, http.StatusGone)
		if expired && at.Cursor != "" && restarts < maxRestarts {
			c.note("the place in the list has expired; asking for the list again")
			restarts++
			at.Cursor, at.Seen = "", 0
			clear(visited)
			continue
		}
		if err != nil {
			return err
		}
		if err := store.Stage(ctx, p.entries); err != nil {
			return err
		}
		if at.Began.IsZero() {
			at.Began = p.date
		}
		if cut {
			return c.stopEarly(cp, at, p)
		}
		if p.next == "" {
			return cp.save(position{Since: at.Began})
		}
		if visited[p.next] {
			return fmt.Errorf("%s at %s: the list runs in a circle, back to the place %.80q", c.name, c.base.Host, c.redact(p.next))
		}
		at.Cursor = p.next
		at.Seen += p.size
		if err := cp.save(at); err != nil {
			return err
		}
		c.progress("harvesting "+c.name, int64(at.Seen), int64(max(p.total, 0)))
	}
}

func countRecords(entries []ingest.Entry) (n int) {
	for _, e := range entries {
		if e.Record != nil || e.Err != nil {
			n++
		}
	}
	return n
}

// readEntries reads a page in one of ingest's formats.
func (c *client) readEntries(ctx context.Context, format string, body []byte) (entries []ingest.Entry, err error) {
	err = ingest.Read(ctx, c.name+" reply", bytes.NewReader(body), ingest.Options{Format: format}, func(e ingest.Entry) error {
		entries = append(entries, e)
		return nil
	})
	return entries, err
}

var (
	errNoCursor = errors.New("the reply gives no cursor for the rest of the list")
	cursorError = lazy.Pattern(`(?is)"error".*cursor`)
)

// notAList is the error for a JSON reply, sent with status 200, that lacks its list.
func notAList(body []byte, cause error) error {
	if cause != nil {
		return errors.New("the reply is cut short or malformed")
	}
	err := fmt.Errorf("the server sent an error in place of data: %.300s", cmp.Or(serversWords(body), "it gives no reason"))
	if cursorError().Match(body) {
		return permanentError{fmt.Errorf("%w: %w", errExpired, err)}
	}
	return err
}
