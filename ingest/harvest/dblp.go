package harvest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// dblp.org itself is behind a bot check; Dagstuhl keeps its monthly dumps.
var dblp = service{"DBLP", "https://drops.dagstuhl.de/storage/artifacts/dblp/xml", 2 * time.Second}

const (
	dumpDays   = 7 // a dump is dated within this many days of the start of its month
	dumpMonths = 3 // how far back a dump is looked for
)

var md5File = lazy.Pattern(`^\s*(?:MD5 ?\(.*\) ?= )?([0-9a-fA-F]{32})(?:\s|$)`)

// A dump is one version of the file.
type dump struct {
	URL       string `json:"url"`
	MD5       string `json:"md5,omitempty"`       // empty if the server gives none
	Validator string `json:"validator,omitempty"` // its ETag, or else its Last-Modified
}

// dumps is the checkpoint of DBLP.
type dumps struct {
	Staged  dump `json:"staged"`
	Partial dump `json:"partial"` // whose start is in the folder
}

// DBLP downloads the newest dump into the folder dir, stages it as the whole of
// its source, and removes it. It does nothing if that dump was staged before.
//
// opts.BaseURL is the dump itself, a folder that holds dblp.xml.gz, or a folder of
// snapshots like Dagstuhl's.
func DBLP(ctx context.Context, store Store, dir string, opts Options) error {
	c, err := newClient(dblp, opts)
	if err != nil {
		return err
	}
	// Stray text takes its source from the file's name, which therefore is not "dblp".
	d := &download{client: c, path: filepath.Join(dir, "dump.part")}
	if d.cp, err = c.checkpoint(store, "", &d.dumps); err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	// The second attempt is for a file that was replaced after its checksum was read, and
	// for a part that a power cut damaged.
	if err = d.fetchNewest(ctx); errors.Is(err, errChecksum) {
		c.note("%v; downloading it again", err)
		err = d.fetchNewest(ctx)
	}
	if errors.Is(err, errUnchanged) {
		return os.RemoveAll(d.path)
	} else if err != nil {
		return err
	}
	if err := checkDump(ctx, d.path); err != nil {
		return fmt.Errorf("%s: %w", d.Partial.URL, err)
	}
	if err := store.StageFiles(ctx, []string{d.path}, true); err != nil {
		if d.Partial.MD5 == "" && ctx.Err() == nil {
			err = errors.Join(err, os.Remove(d.path)) // nothing vouches for it
		}
		return fmt.Errorf("%s: %w", d.Partial.URL, err)
	}
	if err := d.cp.save(dumps{Staged: d.Partial}); err != nil {
		return err
	}
	return os.Remove(d.path)
}

var errUnchanged = errors.New("the dump has not changed")

func (d *download) fetchNewest(ctx context.Context) error {
	newest, err := d.findNewest(ctx)
	switch {
	case err != nil:
		return err
	case newest.MD5 == "":
		d.note("%s has no .md5 file beside it, so only its own structure is checked", newest.URL)
	case newest.MD5 == d.Staged.MD5:
		return errUnchanged
	}
	return d.fetch(ctx, newest)
}

func (d *download) findNewest(ctx context.Context) (dump, error) {
	switch path.Ext(d.base.Path) {
	case ".gz", ".xml", ".xz", ".zst", ".bz2":
		return d.readChecksum(ctx, d.base)
	}
	var candidates []*url.URL
	if d.BaseURL != "" {
		candidates = append(candidates, d.base.JoinPath("dblp.xml.gz"))
	}
	now := time.Now().UTC()
	for back := range dumpMonths {
		for day := range dumpDays {
			if date := time.Date(now.Year(), now.Month()-time.Month(back), 1+day, 0, 0, 0, 0, time.UTC); !date.After(now) {
				candidates = append(candidates, d.base.JoinPath(date.Format("2006"), "dblp-"+date.Format(time.DateOnly)+".xml.gz"))
			}
		}
	}
	for _, address := range candidates {
		found, err := d.readChecksum(ctx, address)
		if err != nil || found.MD5 != "" {
			return found, err
		}
		if found.URL == d.Staged.URL {
			// An older one would remove the newest records.
			return found, fmt.Errorf("DBLP: the checksum of %s is gone, and there is no newer dump", found.URL)
		}
	}
	return dump{}, fmt.Errorf("DBLP: no snapshot of the last %d months is under %s: give the dump's address as the base URL", dumpMonths, d.base)
}

// readChecksum returns the dump at address, with the checksum that lies beside it, if one does.
func (d *download) readChecksum(ctx context.Context, address *url.URL) (dump, error) {
	found := dump{URL: address.String()}
	beside := *address
	beside.Path += ".md5"
	beside.RawPath = ""
	err := d.get(ctx, &beside, func(body []byte, _ time.Time) error {
		sum := md5File().FindSubmatch(body)
		if sum == nil {
			return fmt.Errorf("%s is no MD5 checksum: it starts %.80q", path.Base(beside.Path), body)
		}
		found.MD5 = strings.ToLower(string(sum[1]))
		return nil
	})
	if refusedWith(err, http.StatusNotFound, http.StatusGone) {
		err = nil
	}
	return found, err
}

// checkDump refuses, and removes, a file that does not start with publications of
// DBLP. Whether it is whole, and not much smaller than the last, shows as it is staged.
func checkDump(ctx context.Context, path string) error {
	enough := errors.New("found one")
	err := ingest.ReadFile(ctx, path, ingest.Options{}, func(e ingest.Entry) error {
		switch {
		case e.Record == nil:
			return nil
		case e.Record.Source != "dblp":
			return errors.New("it holds records of another source")
		}
		return enough
	})
	if errors.Is(err, enough) || ctx.Err() != nil {
		return ctx.Err()
	}
	err = fmt.Errorf("this is no dump of DBLP: %w", cmp.Or(err, errors.New("it holds no publication")))
	return errors.Join(err, os.Remove(path))
}
