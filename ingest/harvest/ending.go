package harvest

import (
	"fmt"
	"time"
)

// Servers under load send an empty or short page that looks like the end of the list.
// A harvest that believed it would next ask only for what is new, and never get the rest.

// unknownTotal is the total of a page that does not say how long its list is.
const unknownTotal = -1

// How far a list may end short of its stated length, in percent.
const (
	// driftPercent is put down to the list changing while it was read.
	driftPercent = 1
	// failPercent is the most that does not fail the harvest.
	failPercent = 10
)

// mayBeCut reports whether records may be missing from a page, or after it.
func (p page) mayBeCut() bool {
	if p.total > 0 {
		return (p.next == "" || p.size == 0) && p.seen+p.size < p.total
	}
	return p.size == 0 && (p.seen > 0 || p.total == unknownTotal)
}

// lacksOver reports whether a list that ends with this page is known to lack more than
// a percentage of its records.
func (p page) lacksOver(percent int) bool {
	return p.total > 0 && 100*(p.total-p.seen-p.size) > percent*p.total
}

// drifted reports whether a list that ends with this page has all but a few of its records.
func (p page) drifted() bool {
	return p.total > 0 && !p.lacksOver(driftPercent)
}

func (p page) describeCut() string {
	if p.total > 0 {
		return fmt.Sprintf("the list broke off after %d of %d records", p.seen+p.size, p.total)
	}
	return fmt.Sprintf("an empty page came after %d records", p.seen)
}

// fetchWhole asks for a page again for as long as it may be cut, and returns the last
// reply. A list that has only drifted is asked twice.
func (c *client) fetchWhole(fetch func() (page, error)) (page, error) {
	for attempt := 1; ; attempt++ {
		p, err := fetch()
		isLastAttempt := attempt == c.attempts || attempt > 1 && p.drifted()
		if err != nil || !p.mayBeCut() || isLastAttempt {
			return p, err
		}
		wait := c.backoffAfter(attempt)
		c.note("%s; asking again in %s", p.describeCut(), inWords(wait))
		c.ready = time.Now().Add(max(wait, c.Pause))
	}
}

// stopEarly ends a call whose list keeps breaking off at p. The checkpoint stays in front of
// that page. Only the first such call fails, since the server's count may be wrong for good.
func (c *client) stopEarly(cp checkpoint, at position, p page) error {
	fails := !at.BrokeOff && p.lacksOver(failPercent)
	at.BrokeOff = true
	if err := cp.save(at); err != nil {
		return err
	}
	message := p.describeCut() + "; the next run asks for the rest"
	if fails {
		return fmt.Errorf("%s at %s: %s", c.name, c.base.Host, message)
	}
	c.note("%s", message)
	return nil
}
