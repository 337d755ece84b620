package server

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"path"
	"strings"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest"
)

func resolve(ctx context.Context, c *call) (any, error) {
	list, err := c.readUpload(ctx, c.params.Get("name"), bytes.NewReader(c.body))
	if err != nil {
		return nil, err
	}
	if err := c.limits.checkCount(len(list)); err != nil {
		return nil, err
	}
	seeds, err := c.find(ctx, list)
	if err != nil {
		return nil, err
	}
	resolved := make([]resolvedSeed, len(seeds))
	for i := range seeds {
		resolved[i] = resolvedSeed{seeds[i], list[i]}
	}
	drafts, err := c.Drafts(list)
	return map[string]any{"seeds": resolved, "drafts": drafts}, err
}

// A resolvedSeed has its entry whole, so that a client can send that with a query.
type resolvedSeed struct {
	engine.Seed
	Entry engine.Entry `json:"entry"`
}

const maxNameBytes = 255

// uploadName returns what to call a file. That is only a label for errors, and a hint at the format.
func uploadName(name string) string {
	return path.Base(strings.ReplaceAll(cmp.Or(name, "bibliography"), `\`, "/"))
}

// readUpload returns the entries of a file that a client sent.
func (c *call) readUpload(ctx context.Context, name string, content io.Reader) ([]engine.Entry, error) {
	name = uploadName(name)
	if len(name) > maxNameBytes {
		return nil, invalid("name is longer than the limit of %d bytes", maxNameBytes)
	}
	list, err := engine.ReadBibliographyLimited(ctx, name, content, c.limits.BodyBytes)
	pathErr, isPathErr := errors.AsType[*fs.PathError](err)
	switch {
	case isPathErr:
		// A zip is read from a temporary file, so this is the server's fault and is logged.
		// Unwrapping it keeps the upload's name out of the log.
		return nil, pathErr
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, ingest.ErrTooLarge):
		return nil, c.limits.tooLarge("the upload, once unpacked,")
	case err != nil:
		return nil, invalid("%.2000s", err.Error())
	}
	return list, nil
}
