package harvest

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/citewalk/citewalk/ingest/record"
)

const (
	// freshFor is how long nothing is asked again.
	freshFor = 24 * time.Hour
	// journalMemory is how long it is until everything is fetched again. That brings corrections,
	// and the works that reached OpenAlex late.
	journalMemory = 30 * 24 * time.Hour
	// journalVersion is that of the journals whose visits are trusted. One without a version may have
	// a visit for a neighbourhood that was fetched only in part.
	journalVersion = 1
)

// A journal is the checkpoint of ForQuery: what all its calls to one server have fetched.
//
// It keeps no references of works, and the later steps choose by those. So a call that takes over
// from an unfinished one asks for the pages again. It is spared the searches, which cost the most.
type journal struct {
	Version int `json:"version"`
	// Visits has each entry under its name, and under the ids of its works. Subjects, lists of
	// recent works and the citers of likely results have names too.
	Visits   map[string]visit  `json:"visits"`
	Searches map[string]search `json:"searches"`
	// Staged has the keys of the works that each call was the first to stage, by its time.
	Staged map[time.Time][]string `json:"staged"`

	held map[string]bool // the keys in Staged before this call
}

// A visit says that the neighbourhood of something has been fetched.
type visit struct {
	Date    time.Time `json:"date"`
	Checked time.Time `json:"checked"` // when its latest citers were last asked for
	// Works are the keys of what was found for it.
	Works      []string `json:"works,omitempty"`
	Unsearched bool     `json:"unsearched,omitempty"`
	// CutAt is the budget of the call, if that did not pay for all. A larger one tries again.
	CutAt int `json:"cut_at,omitempty"`
	// Unfinished says that the visit was begun, and that the next call is to make it again.
	Unfinished bool `json:"unfinished,omitempty"`
}

// openJournal loads what is not yet forgotten.
func (f *fetcher) openJournal() error {
	j := &journal{Visits: map[string]visit{}, Searches: f.searches, Staged: map[time.Time][]string{}, held: map[string]bool{}}
	cp, err := f.checkpoint(f.store, "queries", j)
	if err != nil {
		return err
	}
	if j.Version != journalVersion {
		j.Version = journalVersion
		clear(j.Visits)
		clear(j.Staged)
	}
	maps.DeleteFunc(j.Visits, func(_ string, v visit) bool { return f.now.Sub(v.Date) > journalMemory })
	maps.DeleteFunc(j.Staged, func(date time.Time, _ []string) bool { return f.now.Sub(date) > journalMemory })
	for _, keys := range j.Staged {
		for _, key := range keys {
			j.held[key] = true
		}
	}
	f.forgetOldSearches()
	f.journal = j
	f.save = func() error {
		j.Staged[f.now] = slices.DeleteFunc(f.workKeys(), func(key string) bool { return j.held[key] })
		return cp.save(j)
	}
	return nil
}

// entryName names an entry by what the user wrote, and so not by what a fetch has taught the caller.
func entryName(entry *record.Record) string {
	return hashedName("entry", identifiers(entry), describedNames(entry), entry.Year, entry.Authors, entry.Text, entry.SameAs)
}

func (f *fetcher) subjectName() string { return hashedName("subject", subjectSearches(f.query.About)) }

// recentName names the recent works for the seeds that are known so far.
func (f *fetcher) recentName() string { return hashedName("recent", f.allSeeds(), f.query.Since) }

func hashedName(kind string, parts ...any) string {
	return fmt.Sprintf("%s %.12x", kind, sha256.Sum256(fmt.Appendln(nil, parts...)))
}

// allSeeds returns the keys of the query's seeds, whichever call found them.
func (f *fetcher) allSeeds() []string {
	keys := slices.AppendSeq(slices.Clone(f.earlierSeeds), maps.Keys(f.seeds))
	slices.Sort(keys)
	return slices.Compact(keys)
}

// lastVisit returns the visit under a name, unless it is unfinished or this call has the budget to do better.
func (f *fetcher) lastVisit(name string) (visit, bool) {
	v, ok := f.journal.Visits[name]
	return v, ok && !v.Unfinished && (v.CutAt == 0 || v.CutAt >= f.Budget)
}

func (f *fetcher) isFresh(name string) bool {
	v, ok := f.lastVisit(name)
	return ok && f.now.Sub(v.Checked) < freshFor
}

// recall returns the last visit to what has a name, and false if one is due. A visit that found
// works under one of the ids will do too. Those works are taken for seeds.
func (f *fetcher) recall(name string, ids ...string) (visit, bool) {
	for _, name := range append([]string{name}, ids...) {
		if v, ok := f.lastVisit(name); ok && len(v.Works) > 0 {
			f.earlierSeeds = append(f.earlierSeeds, v.Works...)
			if !f.isFresh(name) {
				f.stale = append(f.stale, name)
			}
			return v, true
		}
	}
	return f.journal.Visits[name], f.isFresh(name)
}

// findDue works out from the journal what this call has to fetch.
func (f *fetcher) findDue() {
	for _, entry := range f.query.Entries {
		v, ok := f.recall(entryName(entry), identifiers(f.query.sought(entry))...)
		switch {
		case !ok:
			f.dueEntries = append(f.dueEntries, entry)
		case len(v.Works) > 0:
			f.earlierFound++
		case v.Unsearched:
			f.earlierUnsearched++
		}
	}
	// The newest are looked for first, since their references may spare a search for the others.
	slices.SortStableFunc(f.dueEntries, func(a, b *record.Record) int { return b.Year - a.Year })
	f.bibliography.Entries = nil
	var due []string
	for _, entry := range f.dueEntries {
		due = append(due, entryName(entry))
		f.bibliography.Entries = append(f.bibliography.Entries, f.query.sought(entry))
	}
	if len(subjectSearches(f.query.About)) > 0 {
		_, ok := f.recall(f.subjectName())
		f.subjectIsDue = !ok
	}
	if f.subjectIsDue {
		due = append(due, f.subjectName())
	}
	f.beginVisits(due)
}

// beginVisits notes visits as unfinished, which they stay if this call is cut off. Unless one of
// them is being made again, the steps pass over the works that earlier calls have staged.
func (f *fetcher) beginVisits(names []string) {
	for _, name := range names {
		if v := f.journal.Visits[name]; v.Unfinished || v.CutAt > 0 {
			f.retried[name] = true
			// The caller may now know the entry as just one of the copies that were found for it.
			f.earlierSeeds = append(f.earlierSeeds, v.Works...)
		}
	}
	for _, name := range names {
		f.journal.Visits[name] = visit{Date: f.now, Works: f.journal.Visits[name].Works, Unfinished: true}
	}
	if len(f.retried) == 0 {
		maps.Copy(f.asked, f.journal.held)
	}
}

// takeUpEarlierSeeds makes the seeds of earlier calls this one's too, if it has found what they
// could not. The neighbourhood is then that of all the seeds together, as after one unbroken call.
func (f *fetcher) takeUpEarlierSeeds(ctx context.Context) error {
	isRecovered := func(entry *record.Record) bool {
		return f.retried[entryName(entry)] && f.isFound(f.query.sought(entry))
	}
	isSubjectRecovered := f.retried[f.subjectName()] && len(f.subjectSeeds) > 0
	if !isSubjectRecovered && !slices.ContainsFunc(f.dueEntries, isRecovered) {
		return nil
	}
	err := f.fetchLacking(ctx, f.allSeeds())
	for _, key := range f.earlierSeeds {
		if f.works[key] != nil {
			f.seeds[key] = true
		}
	}
	return err
}

// recordVisits notes what a call did that ran all its steps. What an obstacle may have kept from
// being fetched is left due, and so is a search that is in doubt.
func (f *fetcher) recordVisits() {
	failed := map[string]bool{}
	isWhole := true // the neighbourhood of the seeds, as far as the budget allows
	for _, g := range f.gaps {
		if !errors.Is(g.cause, errBudget) {
			failed[g.part] = true
			isWhole = isWhole && slices.Contains([]string{entriesPart, subjectPart, latestPart, recentPart}, g.part)
		}
	}
	note := func(v visit, names ...string) {
		v.Date, v.Checked = f.now, f.now
		if len(f.gaps) > 0 {
			v.CutAt = f.Budget
		}
		for _, name := range names {
			f.journal.Visits[name] = v
		}
	}
	for _, entry := range f.dueEntries {
		sought := f.query.sought(entry)
		isAnswered := f.isAnswered(sought)
		switch {
		case f.isFound(sought) && isWhole:
			v := visit{Works: f.found[sought]}
			note(v, entryName(entry))
			for _, key := range v.Works {
				note(v, identifiers(f.works[key])...)
			}
		case f.isFound(sought):
			note(visit{Works: f.found[sought], Unfinished: true}, entryName(entry))
		case f.isInDoubt(description(sought)):
		case isAnswered || !failed[entriesPart]:
			note(visit{Unsearched: !isAnswered}, entryName(entry))
		}
	}
	if f.subjectIsDue && isWhole && !failed[subjectPart] && !f.isInDoubt(f.subjectName()) {
		note(visit{Works: f.subjectSeeds}, f.subjectName())
	}
	if f.query.Recent && isWhole && !failed[recentPart] && !f.isFresh(f.recentName()) {
		note(visit{}, f.recentName())
	}
	if failed[latestPart] {
		return
	}
	for _, name := range f.stale {
		v := f.journal.Visits[name]
		v.Checked = f.now
		f.journal.Visits[name] = v
	}
}
