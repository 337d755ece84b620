package harvest

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"path"
	"strconv"
	"strings"
	"time"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/source/openalex"
)

var openAlex = service{"OpenAlex", "https://api.openalex.org", 100 * time.Millisecond}

const (
	worksPerPage = 100
	// workFields are those that the reader uses. A reply without one would count as partial.
	workFields = "id,doi,ids,title,abstract_inverted_index,publication_year,publication_date,type,authorships," +
		"primary_location,locations,best_oa_location,biblio,referenced_works,cited_by_count,is_retracted,updated_date"

	// lateDays is how long after its publication a work may still reach OpenAlex
	// and be found by a harvest that cannot ask for changes.
	lateDays = 60

	// unmetered stands for the credits of a server that states no limit.
	unmetered = math.MaxInt32
)

var planRequired = lazy.Pattern(`(?i)plan upgrade`)

// OpenAlex harvests the works that match a filter in OpenAlex's own syntax, such
// as "primary_topic.id:T10028,publication_year:>2015".
//
// Only a paid key may ask for the works that changed. Without one, a later call
// asks for those published since 60 days before the last.
func OpenAlex(ctx context.Context, store Store, filter string, opts Options) error {
	c, err := newClient(openAlex, opts)
	if err != nil {
		return err
	}
	if filter == "" {
		return errors.New("OpenAlex is harvested by a filter; for all of it, ingest its snapshot")
	}
	c.charge = func() error {
		if c.credits < pageCost {
			return errors.New(c.outOfCredits())
		}
		return nil
	}
	fetch := func(at *position) (page, error) {
		narrowed := filter
		switch {
		case at.Since.IsZero():
		case at.ByPublication:
			narrowed += ",from_publication_date:" + at.Since.AddDate(0, 0, -lateDays).Format(time.DateOnly)
		default:
			narrowed += ",from_updated_date:" + at.Since.AddDate(0, 0, -1).Format(time.DateOnly)
		}
		return c.works(ctx, url.Values{"filter": {narrowed}, "cursor": {cmp.Or(at.Cursor, "*")}}, at.Seen)
	}
	return c.walk(ctx, store, filter, func(at *position) (page, error) {
		if at.Since.IsZero() || at.ByPublication {
			return fetch(at)
		}
		if c.APIKey != "" {
			p, err := fetch(at)
			r, isRefusal := errors.AsType[*refusal](err)
			isDenied := isRefusal && (r.status == http.StatusForbidden || r.wantsPlan())
			if !isDenied {
				return p, err
			}
			c.note("this key may not ask for changed works; asking for recently published ones")
		}
		at.ByPublication = true
		at.Cursor, at.Seen = "", 0
		return fetch(at)
	})
}

// wantsPlan reports whether OpenAlex refused a filter that only paid keys may use.
func (r *refusal) wantsPlan() bool {
	namesFilter := r.wait == 0 && strings.Contains(r.text, "from_updated_date")
	return r.status < http.StatusInternalServerError && (namesFilter || planRequired().MatchString(r.text))
}

// pausesSearch reports whether OpenAlex has shut out searches without a key. That can last
// for days, while look-ups by id go on working.
func (r *refusal) pausesSearch() bool {
	return strings.Contains(strings.ToLower(r.text), "search is paused")
}

// creditsLeft adds what is left of the day's allowance to any credits that were bought.
func creditsLeft(header http.Header) int {
	daily, err := strconv.ParseInt(header.Get("X-RateLimit-Remaining"), 10, 32)
	if err != nil {
		return unmetered
	}
	bought, _ := strconv.ParseInt(header.Get("X-RateLimit-Onetime-Remaining"), 10, 32) // zero if absent
	return int(min(max(daily, 0)+max(bought, 0), unmetered))
}

const keyAllowance = "has ten times the allowance"

// keyHint returns a clause that says what a key would do, or "" if the caller has one.
func (c *client) keyHint(benefit string) string {
	if c.APIKey != "" {
		return ""
	}
	return "; a free key in OPENALEX_API_KEY " + benefit
}

func (c *client) outOfCredits() string {
	return "the day's credits have run low, and return at midnight UTC" + c.keyHint(keyAllowance)
}

// advise adds to an error of OpenAlex what the user can do about it.
func (c *client) advise(err error) error {
	r, ok := errors.AsType[*refusal](err)
	switch {
	case !ok:
	case r.wantsPlan():
		return fmt.Errorf("%w; only a paid plan may ask for this, so take it out of the filter or use from_publication_date", err)
	case r.pausesSearch():
		return fmt.Errorf("%w%s", err, c.keyHint("keeps searches working"))
	case r.status == http.StatusTooManyRequests:
		return fmt.Errorf("%w%s", err, c.keyHint(keyAllowance))
	}
	return err
}

// works fetches one page of works. seen counts those on the pages before it.
func (c *client) works(ctx context.Context, query url.Values, seen int) (p page, err error) {
	query.Set("select", cmp.Or(query.Get("select"), workFields))
	query.Set("per_page", strconv.Itoa(worksPerPage))
	err = c.get(ctx, c.address(query, "works"), func(body []byte, date time.Time) (err error) {
		var reply struct {
			Error any
			Meta  struct {
				Count int
				Next  json.RawMessage `json:"next_cursor"` // null ends the list
			}
			Results []struct {
				ID     any                 // a bad one costs only its own record
				Citers int                 `json:"cited_by_count"`
				Topic  struct{ ID string } `json:"primary_topic"`
			}
		}
		err = json.Unmarshal(body, &reply)
		if text := fmt.Sprint(reply.Error); planRequired().MatchString(text) {
			return &refusal{status: http.StatusOK, text: text}
		}
		if err != nil || reply.Results == nil {
			return notAList(body, err)
		}
		p = page{seen: seen, size: len(reply.Results), total: reply.Meta.Count, date: date, citers: map[string]int{}, topics: map[string]string{}}
		switch paged := query.Has("cursor"); {
		case p.size == 0:
			return nil
		case !paged:
			p.total = min(p.total, worksPerPage) // no more was asked for
		case reply.Meta.Next == nil && seen+p.size < p.total:
			return errNoCursor
		case reply.Meta.Next != nil && json.Unmarshal(reply.Meta.Next, &p.next) != nil:
			return errNoCursor
		}
		for _, work := range reply.Results {
			key := path.Base(fmt.Sprint(work.ID))
			p.citers[key] = work.Citers
			p.topics[key] = path.Base(work.Topic.ID)
		}
		p.entries, err = c.readEntries(ctx, openalex.Works.Name, body)
		return err
	})
	return p, c.advise(err)
}
