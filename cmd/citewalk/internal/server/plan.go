package server

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"mime"
	"mime/multipart"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/update"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest/harvest"
)

// maxPlanFiles bounds what one form can unpack to, since Limits.BodyBytes holds for each file.
const maxPlanFiles = 16

// A statedPlan is what a client is told of a fetch before it agrees to it.
type statedPlan struct {
	Token    string   `json:"plan"`
	Service  string   `json:"service"`
	Budget   int      `json:"budget"`
	IDs      []string `json:"ids"`
	Searches []string `json:"searches"`
}

// planFetch says what a fetch would send, and keeps that for startFetch. So what is sent is what
// the user saw, and only a client that can read this reply can start a fetch.
func (s *Server) planFetch(ctx context.Context, c *call) (any, error) {
	if s.Fetch == nil {
		return nil, errMayNotFetch
	}
	question, err := c.readQuestion(ctx)
	if err != nil {
		return nil, err
	}
	updater := update.Updater{Dir: s.Data}
	plan, err := updater.Plan(ctx, question)
	if err != nil {
		return nil, err
	}
	ids, searches := plan.Disclosed()
	if len(ids)+len(searches) == 0 {
		return nil, invalid("there is nothing to ask OpenAlex for: no entry has an identifier or a title, and no subject is given")
	}
	return statedPlan{s.fetches.keep(plan), s.Fetch.Host(), cmp.Or(s.Fetch.Budget, harvest.DefaultBudget), ids, searches}, nil
}

// readQuestion reads a body that is a form.
func (c *call) readQuestion(ctx context.Context) (question update.Question, err error) {
	mediaType, parameters, _ := mime.ParseMediaType(c.request.Header.Get("Content-Type")) // empty if it is malformed
	if mediaType != "multipart/form-data" {
		return question, invalid("the body must be multipart/form-data")
	}
	form := multipart.NewReader(bytes.NewReader(c.body), parameters["boundary"])
	for files := 0; ; {
		part, err := form.NextPart()
		if errors.Is(err, io.EOF) {
			return question, nil
		}
		if err != nil {
			return question, invalid("the form cannot be read: %.200s", err.Error())
		}
		if part.FormName() == "file" {
			files++
		}
		if files > maxPlanFiles {
			return question, invalid("the form has more than the limit of %d files", maxPlanFiles)
		}
		if err := c.readField(ctx, part, &question); err != nil {
			return question, err
		}
		if err := c.limits.checkCount(len(question.Entries)); err != nil {
			return question, err
		}
	}
}

func (c *call) readField(ctx context.Context, part *multipart.Part, question *update.Question) error {
	content, err := io.ReadAll(part)
	if err != nil {
		return invalid("the form cannot be read: %.200s", err.Error())
	}
	text := string(content)
	switch part.FormName() {
	case "file":
		entries, err := c.readUpload(ctx, part.FileName(), bytes.NewReader(content))
		question.Entries = append(question.Entries, entries...)
		return err
	case "seed":
		if err := c.limits.checkEntry(text); err != nil {
			return err
		}
		question.Entries = append(question.Entries, engine.ParseEntry(text))
		return nil
	case "about":
		question.About = text
		return nil
	case "since":
		question.Recent, question.Since = true, text
		sample := engine.FreshQuery{K: 1, Since: text}
		return sample.Validate()
	}
	return invalid("the form has an unknown field %.40q", part.FormName())
}
