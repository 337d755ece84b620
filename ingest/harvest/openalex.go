package harvest

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"path"
	"regexp"
	"strconv"
	"time"

	"github.com/citewalk/citewalk/ingest/internal/openalex"
)

var openAlex = service{"OpenAlex", "https://api.openalex.org", 100 * time.Millisecond}

const (
	worksPerPage = 100
	workFields   = "id,doi,ids,title,publication_year,publication_date,type,authorships,primary_location," +
		"locations,biblio,referenced_works,cited_by_count,is_retracted,updated_date"

	// lateDays is how long after its publication a work may still reach OpenAlex
	// and be found by a harvest that cannot ask for changes.
	lateDays = 60
)

var needsPlan = regexp.MustCompile(`(?i)from_updated_date|plan upgrade`)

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
	fetch := func(at *position) (page, error) {
		narrowed := filter
		switch {
		case at.Since.IsZero():
		case at.ByPublication:
			narrowed += ",from_publication_date:" + at.Since.AddDate(0, 0, -lateDays).Format(time.DateOnly)
		default:
			narrowed += ",from_updated_date:" + at.Since.AddDate(0, 0, -1).Format(time.DateOnly)
		}
		w, err := c.works(ctx, url.Values{"filter": {narrowed}, "cursor": {cmp.Or(at.Cursor, "*")}}, at.Seen)
		return w.page, err
	}
	return c.walk(ctx, store, filter, func(at *position) (page, error) {
		if at.Since.IsZero() || at.ByPublication {
			return fetch(at)
		}
		if c.APIKey != "" {
			p, err := fetch(at)
			if r, ok := errors.AsType[*refusal](err); !ok || r.status != http.StatusForbidden && !r.wantsPlan() {
				return p, err
			}
			c.note("this key may not ask for changed works; asking for recently published ones")
		}
		at.ByPublication, at.Cursor, at.Seen = true, "", 0
		return fetch(at)
	})
}

// wantsPlan reports whether OpenAlex refused a filter that only paid keys may use.
func (r *refusal) wantsPlan() bool {
	return r.status < 500 && r.wait == 0 && needsPlan.MatchString(r.text)
}

type worksPage struct {
	page
	citers map[string]int // how many each work has, by its key
}

// works fetches one page of works. seen counts those on the pages before it.
func (c *client) works(ctx context.Context, query url.Values, seen int) (w worksPage, err error) {
	query.Set("select", workFields)
	if !query.Has("per_page") {
		query.Set("per_page", strconv.Itoa(worksPerPage))
	}
	err = c.get(ctx, c.address(query, "works"), func(body []byte, date time.Time) (err error) {
		var reply struct {
			Meta struct {
				Count int
				Next  json.RawMessage `json:"next_cursor"` // null ends the list
			}
			Results []struct {
				ID     any // a bad one costs only its own record
				Citers int `json:"cited_by_count"`
			}
		}
		if err := json.Unmarshal(body, &reply); err != nil || reply.Results == nil {
			return notAList(body, err)
		}
		w = worksPage{page{total: reply.Meta.Count, date: date}, map[string]int{}}
		switch paged := query.Has("cursor"); {
		case len(reply.Results) == 0:
			return checkEnd(seen, w.total)
		case paged && reply.Meta.Next == nil && seen+len(reply.Results) < w.total:
			return errNoCursor
		case paged && reply.Meta.Next != nil && json.Unmarshal(reply.Meta.Next, &w.next) != nil:
			return errNoCursor
		}
		for _, work := range reply.Results {
			w.citers[path.Base(fmt.Sprint(work.ID))] = work.Citers
		}
		w.entries, err = c.readEntries(ctx, openalex.Works.Name, body)
		return err
	})
	if c.APIKey == "" && refusedWith(err, http.StatusTooManyRequests) {
		err = fmt.Errorf("%w; a free API key has ten times the allowance", err)
	}
	return w, err
}
