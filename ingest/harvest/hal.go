package harvest

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"time"

	halformat "github.com/citewalk/citewalk/ingest/internal/source/hal"
)

var hal = service{"HAL", "https://api.archives-ouvertes.fr/search/", time.Second}

const (
	// halFields are those that the reader uses.
	halFields = "docid,halId_s,halIdSameAs_s,version_i,uri_s,label_s,modifiedDate_tdate,docType_s,title_s,subTitle_s," +
		"abstract_s,en_abstract_s,fr_abstract_s,authFullName_s,publicationDate_s,publicationDateY_i," +
		"producedDate_s,producedDateY_i,defenseDate_s,defenseDateY_i,conferenceStartDate_s,conferenceStartDateY_i," +
		"journalTitle_s,conferenceTitle_s,bookTitle_s,authorityInstitution_s,volume_s,issue_s,page_s,doiId_s,arxivId_s,pubmedId_s"

	// halOverlap allows for a change that reaches the index some time after its date.
	halOverlap = 24 * time.Hour
)

// HAL harvests the deposits that match a Solr query, such as "domain_s:0.info", or
// all of them if it is empty.
func HAL(ctx context.Context, store Store, filter string, opts Options) error {
	c, err := newClient(hal, opts)
	if err != nil {
		return err
	}
	return c.walk(ctx, store, filter, func(at *position) (p page, err error) {
		query := url.Values{
			"q": {cmp.Or(filter, "*:*")}, "fl": {halFields}, "wt": {"json"},
			"rows": {"2000"}, "sort": {"docid asc"}, "cursorMark": {cmp.Or(at.Cursor, "*")},
		}
		if !at.Since.IsZero() {
			query.Set("fq", fmt.Sprintf("modifiedDate_tdate:[%s TO *]", at.Since.Add(-halOverlap).UTC().Format(time.RFC3339)))
		}
		err = c.get(ctx, c.address(query), func(body []byte, date time.Time) (err error) {
			p, err = c.readSolr(ctx, body, at)
			p.date = date
			return err
		})
		return p, err
	})
}

func (c *client) readSolr(ctx context.Context, body []byte, at *position) (p page, err error) {
	var reply struct {
		ResponseHeader struct{ PartialResults bool }
		Response       struct {
			NumFound int
			Docs     []struct{}
		}
		NextCursorMark string
	}
	if err := json.Unmarshal(body, &reply); err != nil || reply.Response.Docs == nil {
		return p, notAList(body, err)
	}
	p = page{next: reply.NextCursorMark, seen: at.Seen, size: len(reply.Response.Docs), total: reply.Response.NumFound}
	switch {
	case reply.ResponseHeader.PartialResults:
		return p, errors.New("the server says that its results are partial")
	case p.next == "" && p.seen+p.size < p.total:
		return p, errNoCursor
	case p.next == cmp.Or(at.Cursor, "*"):
		p.next = "" // Solr ends a list by returning the cursor that it was sent
	}
	if p.size > 0 {
		p.entries, err = c.readEntries(ctx, halformat.Solr.Name, body)
	}
	for _, e := range p.entries {
		if e.Record != nil {
			e.Record.Absent = 0 // all fields were asked for, and Solr leaves out the empty ones
		}
	}
	return p, err
}
