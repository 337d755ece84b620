package merge

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/citewalk/citewalk/merge/internal/rule"
	"github.com/citewalk/citewalk/store"
	"github.com/citewalk/citewalk/store/shard"
)

// BuildFromShards publishes, as the current generation of w, what a cluster job wrote into
// dir. Staging is neither read nor changed. An unfinished, damaged or mixed set is refused.
func BuildFromShards(ctx context.Context, w *store.Writer, dir string, opts Options) (Summary, error) {
	set, err := shard.Open(dir)
	if err != nil {
		return Summary{}, err
	}
	if !rule.IsCurrent(set.Rules) {
		return Summary{}, fmt.Errorf("the shards in %s were merged by other rules than this citewalk's: run a job of the same release", dir)
	}
	var summary Summary
	if err := json.Unmarshal(set.Report, &summary); err != nil {
		return Summary{}, fmt.Errorf("the report of the job in %s: %w", dir, err)
	}
	summary.Largest = nil // publish finds them
	if err := set.Verify(ctx, opts.Progress.Report); err != nil {
		return Summary{}, err
	}
	for _, warning := range set.Warnings {
		opts.warn(errors.New("the job warned: " + warning))
	}
	if changed, err := RulesChanged(w.Dir(), store.Manifest{Rules: set.Rules}); err != nil {
		opts.warn(err)
	} else if changed {
		opts.warn(fmt.Errorf("the job obeyed other corrections than those in %s", correctionsPath(w.Dir())))
	}

	draft := store.Draft{Revision: set.Revision(), Rules: set.Rules}
	if last := lastGeneration(w, opts); last != nil {
		summary, ok := upToDate(ctx, last, draft)
		if err := last.Close(); ok || err != nil {
			return summary, err
		}
	}
	contents, release, err := set.Load(ctx, w.Scratch(), opts.Progress.Report)
	if err != nil {
		return Summary{}, err
	}
	defer release()
	contents.Sketch = nil // no query reads them
	draft.Contents, draft.Written = contents, release
	return publish(ctx, w, draft, summary, opts)
}
