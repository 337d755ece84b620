package harvest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/source/arxiv"
	"github.com/citewalk/citewalk/ingest/internal/syntax/oai"
	"github.com/citewalk/citewalk/ingest/internal/syntax/text"
	"github.com/citewalk/citewalk/ingest/record"
)

var arXiv = service{"arXiv", "https://oaipmh.arxiv.org/oai", 3 * time.Second}

// ArXiv harvests sets such as "cs" or "physics:hep-th" by OAI-PMH, or all of arXiv
// if none is given. A set that fails does not stop the others.
func ArXiv(ctx context.Context, store Store, sets []string, opts Options) error {
	c, err := newClient(arXiv, opts)
	if err != nil {
		return err
	}
	if len(sets) == 0 {
		sets = []string{""}
	}
	var faults []error
	for _, set := range sets {
		err := c.walk(ctx, store, set, func(at *position) (page, error) { return c.listRecords(ctx, set, at) })
		faults = append(faults, err)
		if r, ok := errors.AsType[*refusal](err); ok && r.isTemporary() || ctx.Err() != nil {
			break // the server has asked to be left alone
		}
	}
	return errors.Join(faults...)
}

func (c *client) listRecords(ctx context.Context, set string, at *position) (p page, err error) {
	query := url.Values{"verb": {"ListRecords"}}
	from := at.Since
	if at.Cursor != "" {
		query.Set("resumptionToken", at.Cursor)
	} else {
		query.Set("metadataPrefix", "arXiv")
		if set != "" {
			query.Set("set", set)
		}
		if at.Order.isSorted() {
			from = time.Unix(at.Order.Last, 0)
		} else {
			at.Order = order{}
		}
		if !from.IsZero() {
			query.Set("from", from.UTC().Format(time.DateOnly))
		}
	}
	err = c.get(ctx, c.address(query), func(body []byte, _ time.Time) error {
		envelope, err := readEnvelope(body)
		p = page{next: envelope.ResumptionToken, seen: at.Seen, date: time.Unix(envelope.ResponseDate, 0).UTC()}
		refused, ok := errors.AsType[*oai.Error](err)
		switch {
		case err == nil:
			p.entries, err = c.readEntries(ctx, arxiv.OAI.Name, body)
			p.size = countRecords(p.entries)
			p.total = listSize(body)
			return err
		case !ok:
			return err
		case refused.Code == "badResumptionToken":
			return permanentError{fmt.Errorf("%w: %w", errExpired, err)}
		case set != "" && at.Cursor == "" && refusesSet(refused, from):
			return permanentError{fmt.Errorf("the set %q is empty or misspelt; sets look like cs, cs:cs:AI and physics:hep-th (%w)", set, err)}
		case refused.Code != oai.NoRecordsMatch:
			return permanentError{err}
		}
		return nil
	})
	if err == nil && p.next != "" { // a last page may be asked for again
		at.Order.observe(p.entries)
	}
	return p, err
}

// refusesSet reports whether the error for a list's first page is about its set. arXiv's
// present server sends badArgument for an unknown set, and its former one noRecordsMatch.
func refusesSet(refused *oai.Error, from time.Time) bool {
	if refused.Code == oai.NoRecordsMatch {
		return from.IsZero() || strings.Contains(refused.Message, "match any sets")
	}
	// The set and the date are the only arguments that vary.
	return refused.Code == "badArgument" && !strings.Contains(refused.Message, "date")
}

var completeListSize = lazy.Pattern(`<resumptionToken\s[^>]*completeListSize=["'](\d{1,9})["']`)

// listSize returns the length that a reply gives its list. arXiv's present server gives none.
func listSize(body []byte) int {
	match := completeListSize().FindSubmatch(body)
	if match == nil {
		return unknownTotal
	}
	size, _ := strconv.Atoi(string(match[1])) // the pattern admits only numbers
	return size
}

// readEnvelope returns what a whole OAI-PMH reply says besides its records.
func readEnvelope(body []byte) (oai.Page, error) {
	const tailBytes = 1024
	if !bytes.Contains(body[max(0, len(body)-tailBytes):], []byte("OAI-PMH>")) {
		return oai.Page{}, fmt.Errorf("the reply is cut short, or is not OAI-PMH: it starts %.80q", body)
	}
	in, err := text.NewReader(bytes.NewReader(body))
	if err != nil {
		return oai.Page{}, err
	}
	envelope, err := arxiv.Repository.ReadPage(in, discard{})
	refused, isRefusal := errors.AsType[*oai.Error](err)
	isEmptyList := isRefusal && refused.Code == oai.NoRecordsMatch
	if envelope.ResponseDate == 0 && (err == nil || isEmptyList) {
		err = errors.New("the reply has no responseDate")
	}
	if err == nil && envelope.ResumptionToken == "" && filledToken().Match(body) {
		err = errors.New("the resumptionToken is damaged") // and must not pass for the end of the list
	}
	return envelope, err
}

var filledToken = lazy.Pattern(`<resumptionToken(?:\s[^>]*[^/>])?\s*>\s*[^<\s]`)

type discard struct{}

func (discard) Record(int, *record.Record) error { return nil }
func (discard) Skip(int, string, error) error    { return nil }
func (discard) Ignore(string)                    {}

// An order notes whether a list is sorted by datestamp. arXiv's tokens expire at
// midnight, and a sorted list can then be taken up at its last day instead of its
// first. OAI-PMH promises no order, so it must have been seen.
type order struct {
	Last     int64 `json:"last"`
	Records  int   `json:"records"`
	Rises    int   `json:"rises"`
	Unsorted bool  `json:"unsorted"`
}

func (o *order) observe(entries []ingest.Entry) {
	for _, e := range entries {
		if e.Record == nil {
			continue
		}
		o.Records++
		if e.Record.Updated > o.Last {
			o.Rises++
		}
		o.Unsorted = o.Unsorted || e.Record.Updated < o.Last
		o.Last = e.Record.Updated
	}
}

// isSorted reports whether enough of the list has been seen in order to rely on that.
func (o order) isSorted() bool {
	const fewestRecords, fewestRises = 1000, 3
	return !o.Unsorted && o.Records >= fewestRecords && o.Rises >= fewestRises
}
