package core

import "slices"

// A Pass lists what each vertex of a core receives from on the way up the levels, or down.
//
// A vertex sends through the slot of its index. Where a link runs against the levels, the sender
// has a second slot for it, past all indexes.
type Pass struct {
	Levels []Level // in the order of the pass
	Slots  int
}

// A Level is a range of indexes, cut into bands that can be swept at once.
type Level struct {
	Bands    []Band
	Contrary []Contrary
}

// A Contrary is the second slot of the vertex with that index.
type Contrary struct{ Index, Slot uint32 }

// A Band is the links into a range of indexes, in the layout called sliced ELLPACK: the lists of
// senders are cut into pieces, and Lanes pieces of about one length stand side by side. So the
// processor has many loads to wait for at once, and seldom misjudges where a loop ends.
type Band struct {
	From, To uint32
	Slices   []Slice
	// Senders has a slot for each lane, counted from the start of the window.
	Senders [][Lanes]uint16
}

// A Slice is Lanes pieces, whose senders all lie in one window of slots.
type Slice struct {
	Receivers [Lanes]uint32
	Window    uint32 // its first slot
	End       uint32 // in Senders; it starts where the last slice ends
}

const (
	// Lanes is how many sums are worked out side by side.
	Lanes = 8
	// WindowSize is how many slots 16 bits reach, with no check of bounds. The first slot of each
	// window is idle, and pads the short pieces. No vertex has such an index.
	WindowSize = 1 << 16

	longestPiece = 32
)

// nextSlot returns the slot or the index after i that is not idle.
func nextSlot(i uint32) uint32 {
	if (i+1)%WindowSize == 0 {
		return i + 2
	}
	return i + 1
}

// A piece is some of a vertex's senders, by their place in a list of slots.
type piece struct{ receiver, start, length uint32 }

// A passBuilder makes one pass.
type passBuilder struct {
	*builder
	up            bool
	contrarySlots map[uint32]uint32 // by vertex
	lastSlot      uint32

	// These are of the band being made.
	slots  []uint32
	pieces [][]piece // by window
}

func (c *builder) newPass(up bool) Pass {
	b := passBuilder{builder: c, up: up, contrarySlots: map[uint32]uint32{}, lastSlot: uint32(len(c.Vertices) - 1)}
	var pass Pass
	for l := 1; l < len(c.levelStarts); l++ {
		level := l
		if !up {
			level = len(c.levelStarts) - l
		}
		pass.Levels = append(pass.Levels, b.newLevel(c.levelStarts[level-1], c.levelStarts[level]))
	}
	pass.Slots = int(b.lastSlot/WindowSize+1) * WindowSize
	return pass
}

// sendersOf returns the links of the vertex with index i along which it would receive in this pass
// if all citations led down, and its other links.
func (b *passBuilder) sendersOf(i uint32) (usual, others []uint32) {
	if i%WindowSize == 0 {
		return nil, nil
	}
	references, citers := b.linksOf(b.Vertices[i])
	if b.up {
		return references, citers
	}
	return citers, references
}

func (b *passBuilder) newLevel(from, to uint32) Level {
	// A band has at least so many links, to be worth handing to another core.
	const leastLinks, mostBands = 1 << 15, 8
	links := 0
	for i := from; i < to; i++ {
		usual, _ := b.sendersOf(i)
		links += len(usual) + 1
	}
	bands := 1
	for 2*bands <= min(mostBands, links/leastLinks) {
		bands *= 2
	}
	var level Level
	sofar := 0
	for i := from; i < to; i++ {
		if b.addRow(i) {
			b.lastSlot = nextSlot(b.lastSlot)
			b.contrarySlots[b.Vertices[i]] = b.lastSlot
			level.Contrary = append(level.Contrary, Contrary{i, b.lastSlot})
		}
		usual, _ := b.sendersOf(i)
		sofar += len(usual) + 1
		if sofar >= (len(level.Bands)+1)*links/bands {
			level.Bands = append(level.Bands, b.finishBand(from, i+1))
			from = i + 1
		}
	}
	return level
}

// addRow adds the senders of index i to the band, and reports whether i sends against the levels.
func (b *passBuilder) addRow(i uint32) (isContrary bool) {
	comesFirst := func(other uint32) bool { return b.Indexes[other] < i == b.up }
	usual, others := b.sendersOf(i)
	start := len(b.slots)
	for _, v := range usual {
		if comesFirst(v) {
			b.slots = append(b.slots, b.Indexes[v])
		} else {
			isContrary = true
		}
	}
	if b.hasCircles {
		for _, v := range others {
			if comesFirst(v) {
				b.slots = append(b.slots, b.contrarySlots[v])
			}
		}
	}
	if b.lastSlot >= WindowSize {
		slices.Sort(b.slots[start:])
	}
	for start < len(b.slots) {
		window := b.slots[start] / WindowSize
		end := start + 1
		for end < min(len(b.slots), start+longestPiece) && b.slots[end]/WindowSize == window {
			end++
		}
		for int(window) >= len(b.pieces) {
			b.pieces = append(b.pieces, nil)
		}
		b.pieces[window] = append(b.pieces[window], piece{i, uint32(start), uint32(end - start)})
		start = end
	}
	return isContrary
}

// finishBand lays out the pieces that were added since the last call.
func (b *passBuilder) finishBand(from, to uint32) Band {
	// Sorting only so many pieces at a time keeps neighbours close together.
	const sortedTogether = 1024
	band := Band{From: from, To: to, Senders: make([][Lanes]uint16, 0, len(b.slots)/(Lanes-1))}
	for window, pieces := range b.pieces {
		for run := range slices.Chunk(pieces, sortedTogether) {
			for lanes := range slices.Chunk(longestFirst(run), Lanes) {
				slice := Slice{Window: uint32(window * WindowSize)}
				start := len(band.Senders)
				band.Senders = append(band.Senders, make([][Lanes]uint16, lanes[0].length)...)
				for lane := range Lanes {
					slice.Receivers[lane] = lanes[min(lane, len(lanes)-1)].receiver // an empty lane adds zero
				}
				for lane, p := range lanes {
					for k, slot := range b.slots[p.start:][:p.length] {
						band.Senders[start+k][lane] = uint16(slot)
					}
				}
				slice.End = uint32(len(band.Senders))
				band.Slices = append(band.Slices, slice)
			}
		}
		b.pieces[window] = pieces[:0]
	}
	b.slots = b.slots[:0]
	return band
}

// longestFirst is a counting sort.
func longestFirst(pieces []piece) []piece {
	var starts [longestPiece + 1]int
	for _, p := range pieces {
		starts[p.length-1]++
	}
	for length := longestPiece - 1; length >= 0; length-- {
		starts[length] += starts[length+1]
	}
	sorted := make([]piece, len(pieces))
	for _, p := range pieces {
		sorted[starts[p.length]] = p
		starts[p.length]++
	}
	return sorted
}
