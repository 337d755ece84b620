package flow

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/merge/internal/rule"
	"github.com/citewalk/citewalk/store/shard"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A paper is a cluster that is yet to be fused. Its members are in order of trust.
type paper struct {
	members []member
	terms   []uint32
}

func (p *paper) code(c *coder) {
	list(c, &p.members, (*member).code)
	codeTerms(&p.terms, c)
}

var (
	papers      = newRoute(stepShards, (*paper).code)
	aliases     = newRoute(stepShards, codeText)
	retractions = newRoute(stepShards, codeNotice)
	edges       = newRoute(stepShards, codeText)
)

func (w *worker) shards(groups iter.Seq[group]) (err error) {
	var part shard.Part
	for g := range groups {
		p, found := papers.only(w, g)
		if !found {
			return errMessage
		}
		members := make([]snapshot.Member, len(p.members))
		for i, m := range p.members {
			members[i] = *w.open(m)
		}
		w.attachAbstracts(g, members)
		_, retracted := retractions.only(w, g)
		fused := rule.Fuse(members, slices.Collect(aliases.in(w, g)), retracted)
		part.Add(fused, p.terms, snapshot.Sketch{}, rule.Distinct(slices.Collect(edges.in(w, g))))
		w.tally.Papers++
	}
	w.tally.Files, err = part.Write(w.part, w.Parts, w.create)
	return err
}

func (w *worker) create(name string) (io.WriteCloser, error) {
	return w.fs.OpenWrite(w.ctx, w.Path(name))
}

func (w *worker) finish(groups iter.Seq[group]) error {
	total, err := w.sum(groups)
	if err != nil {
		return err
	}
	if total.Records == 0 {
		return errors.New("the inputs hold no publication")
	}
	corrections, err := w.corrections()
	if err != nil {
		return err
	}
	m := shard.Manifest{Rules: corrections.Rules(), Warnings: total.Skips, Files: total.Files}
	if more := total.Skipped - len(total.Skips); more > 0 {
		m.Warnings = append(m.Warnings, fmt.Sprintf("and %d more records like these were skipped", more))
	}
	m.Warnings = append(m.Warnings, total.Warnings...)
	for _, source := range slices.Sorted(maps.Keys(w.Curated)) {
		if total.Sources[source] == 0 {
			m.Warnings = append(m.Warnings, fmt.Sprintf("no record is of the source %q, which was marked as curated or not", source))
		}
	}
	slices.SortFunc(m.Files, func(a, b shard.File) int { return strings.Compare(a.Name, b.Name) })
	if m.Report, err = json.Marshal(total.report); err != nil {
		return err
	}
	out, err := w.create(shard.ManifestName)
	if err != nil {
		return err
	}
	return errors.Join(m.Write(out), out.Close())
}
