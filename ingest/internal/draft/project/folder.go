package project

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// ReadAll reads the draft of each project among the files, together with its supplements.
func (p *Project) ReadAll(ctx context.Context) error {
	drafts, broken := p.findDrafts(ctx, sourceExtensions, isDocument)
	if len(drafts)+len(broken) == 0 {
		drafts, broken = p.findDrafts(ctx, []string{".aux", ".bcf"}, isDocument)
	}
	if len(drafts)+len(broken) == 0 { // chapters without their main file
		drafts, broken = p.findDrafts(ctx, []string{".tex", ".typ"}, hasText)
	}
	var manuscripts []*manuscript
	var rivals []*draft
	if len(drafts) > 0 {
		manuscripts, rivals = choose(drafts)
	}
	// One project that cannot be read does not keep the others from being read.
	isOneOfMany := len(manuscripts) > 1
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case len(broken) > 0 && !isOneOfMany:
		return broken[0]
	case len(manuscripts) == 0:
		return ErrNoDraft
	}
	read := 0
	for _, m := range manuscripts {
		m.hasSiblings = isOneOfMany
		items, err := p.resolve(m.draft)
		switch {
		case err != nil && isOneOfMany:
			broken = append(broken, err)
			continue
		case err == nil:
			err = p.send(m, items)
		}
		if err != nil {
			return err
		}
		read++
	}
	if read == 0 {
		return broken[0]
	}
	out := p.Sink(p.Files.label(""))
	switch {
	case isOneOfMany:
		out.Warn(fmt.Sprintf("this holds several projects, of which %d were read, each as a draft of its own", read))
		if len(rivals) > 0 {
			out.Warn("passed over " + namesOf(rivals))
		}
	case len(rivals) > 0:
		out.Warn("read " + manuscripts[0].main + ", and passed over " + namesOf(rivals))
	}
	for _, err := range broken {
		out.Warn("a draft was not read: " + err.Error())
	}
	return nil
}

// namesOf names the first few of the drafts that were passed over, and says how to have one read.
func namesOf(rivals []*draft) string {
	const mostNamed = 8
	var names []string
	for _, d := range rivals[:min(len(rivals), mostNamed)] {
		names = append(names, d.main)
	}
	if len(rivals) > mostNamed {
		names = append(names, fmt.Sprintf("and %d more", len(rivals)-mostNamed))
	}
	return strings.Join(names, ", ") + "; to read such a draft, give it by itself"
}

func isDocument(d *draft) bool {
	return d.isComplete && (d.cites() || d.title != "" || d.abstract != "" || hasText(d))
}

func hasText(d *draft) bool { return len(d.body.paragraphs) > 0 && !d.isFigure }

// findDrafts returns the drafts with one of the extensions that count and that no other one
// includes, and the faults of those that cannot be read.
func (p *Project) findDrafts(ctx context.Context, extensions []string, counts func(*draft) bool) (drafts []*draft, broken []error) {
	for _, name := range p.Files.list() {
		isCandidate := slices.Contains(extensions, extension(name)) || isBookSettings(name)
		if !isCandidate || isReadme(name) {
			continue
		}
		switch d, err := p.readDraft(ctx, name); {
		case errors.Is(err, ErrNoDraft):
		case err != nil:
			broken = append(broken, err)
		case counts(d):
			drafts = append(drafts, d)
		}
	}
	isPart := map[string]bool{}
	for _, d := range drafts {
		if isPart[d.main] { // two files that include each other are not both lost
			continue
		}
		for name := range d.included {
			isPart[name] = isPart[name] || name != d.main
		}
	}
	return slices.DeleteFunc(drafts, func(d *draft) bool { return isPart[d.main] }), broken
}
