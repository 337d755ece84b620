package server

import (
	"bytes"
	"context"
	"strconv"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/mend"
)

// fix answers with a corrected copy of the BibTeX file that is the body.
func fix(ctx context.Context, c *call) (any, error) {
	name := c.params.Get("name")
	list, err := c.readUpload(ctx, name, bytes.NewReader(c.body))
	if err != nil {
		return nil, err
	}
	if err := c.limits.checkCount(len(list)); err != nil {
		return nil, err
	}
	if err := c.checkSize(ctx, list); err != nil {
		return nil, err
	}
	result, err := mend.File(ctx, c.Engine, uploadName(name), c.body, nil)
	if err != nil {
		return nil, err
	}
	counts := map[string]string{"Citewalk-Mended": strconv.Itoa(result.Mended), "Citewalk-Left": strconv.Itoa(len(result.Left))}
	// The type names no charset, because the copy keeps the upload's.
	return file{mediaType: "application/x-bibtex", name: "fixed.bib", content: result.Content, headers: counts}, nil
}
