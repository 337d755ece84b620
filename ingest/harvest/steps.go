package harvest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// meanwhileShare is the share of a step that runs ahead of its turn. It is small, so that most
// of the credits are left for the searches that are waiting.
const meanwhileShare = 15

var (
	errBudget = errors.New("the budget is spent")
	// errNoCredits says that OpenAlex has too few credits left for a request that the budget allows.
	errNoCredits = errors.New("the day's credits are spent")
)

// A step fetches one part of a neighbourhood.
type step struct {
	part  string // as the user is told of it
	share int    // the percentage that it may spend, of the credits that are left
	kind  stepKind
	run   func(context.Context) error
}

// A stepKind says when a step may run. One that is not inTurn may run several times, and must
// then go on from where it stopped.
type stepKind int

const (
	inTurn stepKind = iota
	// A searching step is put off while OpenAlex is too busy for searches.
	searching
	// An anyTime step also runs ahead of its turn, while another is put off.
	anyTime
)

// A gap is a step that did not finish.
type gap struct {
	step
	cause error
}

// run takes the steps in order. One that OpenAlex or the budget keeps from finishing leaves a gap,
// and the others still run. An error is an interruption, or a fault of the store.
func (x *explorer) run(ctx context.Context, steps []step) error {
	defer x.sumUp()
	for i, s := range steps {
		err := x.runStep(ctx, s, s.share)
		if s.kind == searching && isThrottled(err) {
			err = x.putOff(ctx, s, steps[i+1:])
		}
		if isFatal(err) {
			return err
		}
		if err != nil {
			x.gaps = append(x.gaps, gap{s, err})
		}
	}
	return nil
}

func (x *explorer) runStep(ctx context.Context, s step, share int) error {
	x.part, x.share, x.spentBefore = s.part, share, x.Spent
	return s.run(ctx)
}

// putOff does what it can of the later steps, and resumes s once OpenAlex takes searches again.
// All such waits of one call add up to no more than MaxWait.
func (x *explorer) putOff(ctx context.Context, s step, later []step) error {
	for _, other := range later {
		if other.kind != anyTime {
			continue
		}
		// If it leaves a gap, it will do so again in its turn.
		if err := x.runStep(ctx, other, meanwhileShare); isFatal(err) {
			return err
		}
	}
	for {
		latest := x.noSearches
		if x.noRequests.until.After(latest.until) {
			latest = x.noRequests
		}
		wait := max(time.Until(latest.until), 0)
		if x.waited+wait > x.MaxWait {
			return latest.cause
		}
		if wait > 0 {
			x.note("too busy for searches; waiting %s%s", inWords(wait), x.keyHint("spares such waits"))
		}
		x.waited += wait
		if err := x.sleepUntil(ctx, latest.until); err != nil {
			return err
		}
		if err := x.runStep(ctx, s, s.share); !isThrottled(err) {
			return err
		}
	}
}

// isFatal reports whether err is neither nil nor the failure of a request.
func isFatal(err error) bool {
	_, isRequests := errors.AsType[redactedError](err)
	return err != nil && !isRequests
}

// sumUp sets what the Neighbourhood says of the entries and the gaps.
func (x *explorer) sumUp() {
	for i, entry := range x.bibliography.Entries {
		switch {
		case x.isFound(entry):
			x.Found++
		case x.isAnswered(entry):
			x.Missing = append(x.Missing, i)
		default:
			x.Unsearched = append(x.Unsearched, i)
		}
	}
	if len(x.Unsearched) == 0 {
		// What one way of finding entries left undone, another has made up for.
		x.gaps = slices.DeleteFunc(x.gaps, func(g gap) bool { return g.part == entriesPart })
	}
	var obstacles []string
	for _, g := range x.gaps {
		if obstacle := x.explain(g); obstacle != "" && !slices.Contains(obstacles, obstacle) {
			obstacles = append(obstacles, obstacle)
		}
	}
	x.Obstacle = strings.Join(obstacles, "; ")
}

// explain returns the cause of a gap in plain words, or "" if it is the budget.
func (x *explorer) explain(g gap) string {
	r, isRefusal := errors.AsType[*refusal](g.cause)
	switch {
	case errors.Is(g.cause, errBudget):
		return ""
	case errors.Is(g.cause, errNoCredits), isRefusal && r.isForTheDay():
		return x.outOfCredits()
	case isRefusal && r.pausesSearch():
		return "OpenAlex has paused searches" + x.keyHint("keeps searches working")
	case g.kind == searching && isThrottled(g.cause):
		return "OpenAlex is too busy for searches" + x.keyHint("lifts that limit")
	}
	failure, _ := errors.AsType[redactedError](g.cause)
	return x.redact(fmt.Sprintf("%s at %s: %v", x.name, x.base.Host, x.advise(failure.cause)))
}

// affords reports whether the current step may spend cost, if the whole call may spend total.
func (x *explorer) affords(cost, total int) bool {
	limit := x.spentBefore + ((total-x.spentBefore)*x.share+99)/100 // rounded up
	return x.Spent+cost <= limit
}

// available is the budget, or less if OpenAlex has fewer credits left for the caller.
func (x *explorer) available() int {
	return x.Spent + min(x.Budget-x.Spent, x.credits)
}

// pay charges the current request to the budget.
func (x *explorer) pay() error {
	if !x.affords(x.cost, x.Budget) {
		return errBudget
	}
	if !x.affords(x.cost, x.available()) {
		return errNoCredits
	}
	x.Spent += x.cost
	x.Requests++
	x.progress("fetching "+x.part+", works so far", int64(len(x.works)), 0)
	return nil
}
