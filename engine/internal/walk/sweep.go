package walk

import (
	"context"
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/citewalk/citewalk/store/core"
)

// A sweep goes up the levels of the core and then down, and each vertex hands on its new score
// at once. That is symmetric Gauss-Seidel. It reads each link once in each direction, as a step
// of the power method does. But it follows to its end every path that goes forward in time and
// then back, so that with extrapolation five or six sweeps put the top hundred in order.

// converge sweeps until a sweep changes the scores by at most goal in all. It reports false if
// the context ends first, or if rounding errors leave no more to gain.
func (m *system[T]) converge(ctx context.Context, goal float64) bool {
	// Extrapolation can stall. Plain sweeps are slow, but always make headway.
	const patience = 10
	least, stalled := math.Inf(1), 0
	for m.change > goal {
		if ctx.Err() != nil || stalled > 3*patience {
			return false
		}
		if stalled >= patience {
			m.history.forget()
		}
		m.up(m.history.room())
		m.change = m.history.extrapolate(m.fromBelow, m.core.Sinks)
		m.down()
		stalled++
		if m.change < least {
			least, stalled = m.change, 0
		}
	}
	return true
}

// up sets next to the fromBelow that follows from fromAbove.
func (m *system[T]) up(next []T) {
	clear(next[m.core.Sinks:])
	m.pass(m.core.Up.Levels, next, m.fromAbove, m.toCiter, m.toReference)
}

// down brings fromAbove into line with fromBelow.
func (m *system[T]) down() {
	clear(m.fromAbove)
	highest := uint32(0)
	for _, r := range m.restart {
		m.fromAbove[r.Vertex] += T(r.Score)
		highest = max(highest, r.Vertex)
	}
	levels := m.core.Down.Levels
	if m.isBlank { // nothing is above the highest seed yet
		clear(m.sent)
		for len(levels) > 1 && levels[0].Bands[0].From > highest {
			levels = levels[1:]
		}
		m.isBlank = false
	}
	m.pass(levels, m.fromAbove, m.fromBelow, m.toReference, m.toCiter)
}

// pass adds to received what each vertex gets in one direction, given what it gets in the other.
// along weighs the links that run with the pass, and against the others.
func (m *system[T]) pass(levels []core.Level, received, other, along, against []T) {
	var level *core.Level
	do := func(k int) { // made once, since it is allocated and there may be hundreds of levels
		band := &level.Bands[k]
		receive(band, m.sent, received)
		if level != &levels[len(levels)-1] {
			send(m.sent[band.From:band.To], along[band.From:], received[band.From:], other[band.From:])
		}
	}
	for l := range levels {
		level = &levels[l]
		if len(level.Bands) == 1 {
			do(0)
		} else {
			inParallel(len(level.Bands), do)
		}
		for _, c := range level.Contrary {
			m.sent[c.Slot] = against[c.Index] * (received[c.Index] + other[c.Index])
		}
	}
}

// receive is the inner loop of every sweep. It waits for loads, and vector instructions that
// gather make it no faster.
func receive[T number](band *core.Band, sent, received []T) {
	start := uint32(0)
	for i := range band.Slices {
		slice := &band.Slices[i]
		window := (*[core.WindowSize]T)(sent[slice.Window:])
		senders := band.Senders[start:slice.End]
		start = slice.End
		var s0, s1, s2, s3, s4, s5, s6, s7 T
		for k := range senders {
			from := &senders[k]
			s0 += window[from[0]]
			s1 += window[from[1]]
			s2 += window[from[2]]
			s3 += window[from[3]]
			s4 += window[from[4]]
			s5 += window[from[5]]
			s6 += window[from[6]]
			s7 += window[from[7]]
		}
		to := &slice.Receivers
		received[to[0]] += s0
		received[to[1]] += s1
		received[to[2]] += s2
		received[to[3]] += s3
		received[to[4]] += s4
		received[to[5]] += s5
		received[to[6]] += s6
		received[to[7]] += s7
	}
}

func send[T number](sent, weights, received, other []T) {
	weights, received, other = weights[:len(sent)], received[:len(sent)], other[:len(sent)]
	for i := range sent {
		sent[i] = weights[i] * (received[i] + other[i])
	}
}

// inParallel calls do for each number below n, on all cores.
func inParallel(n int, do func(int)) {
	var next atomic.Int32
	var unfinished sync.WaitGroup
	unfinished.Add(n)
	work := func() {
		for k := int(next.Add(1)) - 1; k < n; k = int(next.Add(1)) - 1 {
			do(k)
			unfinished.Done()
		}
	}
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		go work()
	}
	work()
	unfinished.Wait()
}
