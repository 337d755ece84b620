package server

import (
	"bytes"
	"cmp"
	"context"
	"net/http"
	"strings"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/query"
	"github.com/citewalk/citewalk/engine"
)

// How many results, and how many references or citers, are listed if a request sets no limit.
const (
	usualResults = 10
	usualLinks   = 100
)

func search(ctx context.Context, c *call) (any, error) {
	words := c.params.Get("q")
	if strings.TrimSpace(words) == "" {
		return nil, invalid("q must hold words to look for")
	}
	limit, err := c.limit(usualResults, 1, c.limits.K)
	if err != nil {
		return nil, err
	}
	if err := c.limits.checkNames([]string{words}); err != nil {
		return nil, err
	}
	papers, err := c.Search(ctx, words, limit)
	return map[string][]engine.Paper{"results": papers}, err
}

func paper(_ context.Context, c *call) (any, error) {
	id := cmp.Or(c.request.PathValue("id"), c.params.Get("id"))
	if strings.TrimSpace(id) == "" {
		return nil, invalid("id must name a paper")
	}
	limit, err := c.limit(usualLinks, 0, c.limits.Links)
	if err != nil {
		return nil, err
	}
	if err := c.limits.checkNames([]string{id}); err != nil {
		return nil, err
	}
	return c.Lookup(id, limit)
}

type selection struct {
	IDs []string `json:"ids"`
}

func citations(ctx context.Context, c *call) (any, error) {
	var body selection
	if err := c.decode(&body); err != nil {
		return nil, err
	}
	if err := c.limits.checkNames(body.IDs); err != nil {
		return nil, err
	}
	list := query.Entries(body.IDs)
	if err := c.checkSize(ctx, list); err != nil {
		return nil, err
	}
	pairs, err := c.Citations(ctx, list)
	return map[string][][2]string{"citations": pairs}, err
}

type exportRequest struct {
	selection
	Format string `json:"format"`
	// Details is keyed by the names in IDs.
	Details map[string]resultDetails `json:"details"`
}

// resultDetails is what a query said of a paper, which its id alone does not tell.
type resultDetails struct {
	Score  float64 `json:"score"`
	Reason string  `json:"reason"`
}

func (l *Limits) checkDetails(details map[string]resultDetails) error {
	var ids, reasons []string
	for id, d := range details {
		ids = append(ids, id)
		reasons = append(reasons, d.Reason)
	}
	if err := l.checkNames(ids); err != nil {
		return err
	}
	return l.checkNames(reasons)
}

// exportFiles has the media type and file name for each of export.Formats.
var exportFiles = map[string]file{
	"bibtex":   {mediaType: "application/x-bibtex; charset=utf-8", name: "citewalk.bib"},
	"ris":      {mediaType: "application/x-research-info-systems; charset=utf-8", name: "citewalk.ris"},
	"csv":      {mediaType: "text/csv; charset=utf-8", name: "citewalk.csv"},
	"csl-json": {mediaType: "application/vnd.citationstyles.csl+json", name: "citewalk.json"},
}

func exportPapers(ctx context.Context, c *call) (any, error) {
	var body exportRequest
	if err := c.decode(&body); err != nil {
		return nil, err
	}
	format, ok := export.Named(body.Format)
	if !ok {
		return nil, invalid("format must be bibtex, ris, csv or csl-json, not %.20q", body.Format)
	}
	if err := c.limits.checkNames(body.IDs); err != nil {
		return nil, err
	}
	if err := c.limits.checkDetails(body.Details); err != nil {
		return nil, err
	}
	found, err := c.find(ctx, query.Entries(body.IDs))
	if err != nil {
		return nil, err
	}
	papers, err := c.withAbstracts(ctx, found, &body)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = format.Write(&out, papers)
	f := exportFiles[format.Name]
	f.content = out.Bytes()
	return f, err
}

// withAbstracts returns each paper that was found for the request once, with its abstract
// and its details. The abstracts are held to Limits.PaperBytes.
func (c *call) withAbstracts(ctx context.Context, found []engine.Seed, body *exportRequest) ([]engine.Result, error) {
	var papers []engine.Result
	seen := map[string]bool{}
	total := 0
	for i, s := range found {
		if s.Paper == nil {
			return nil, refuse(http.StatusNotFound, "%v %q", engine.ErrNotFound, s.Input)
		}
		if seen[s.ID] {
			continue
		}
		seen[s.ID] = true
		whole, err := c.Lookup(s.ID, 0)
		if err != nil {
			return nil, err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		total += len(whole.Abstract)
		if total > c.limits.PaperBytes {
			return nil, refuse(http.StatusRequestEntityTooLarge, "the abstracts of these papers are larger than the limit for one request; name fewer")
		}
		d := body.Details[body.IDs[i]]
		papers = append(papers, engine.Result{Paper: whole.Paper, Score: d.Score, Reason: engine.Reason{Text: d.Reason}})
	}
	return papers, nil
}
