package server

import (
	"runtime"
	"time"
)

// Limits bound what one request may ask for, and what all may take together.
// Those with a JSON name are told to clients.
type Limits struct {
	// BodyBytes bounds a request's body, both as sent and unpacked.
	BodyBytes int64 `json:"body_bytes"`
	// Seeds bounds the papers that a request names, in all its lists.
	Seeds int `json:"seeds"`
	// TextBytes bounds the name of one paper, and the words of a search.
	TextBytes int `json:"text_bytes"`
	K         int `json:"k"`
	// GammaK bounds gamma × k, the number of papers that rlm picks from.
	GammaK int `json:"gamma_k"`
	// Links bounds the references, and the citers, listed for one paper.
	Links int `json:"links"`

	// Running requests of each kind compute at once, and Waiting more may queue.
	Running int `json:"running"`
	Waiting int `json:"waiting"`
	// BufferBytes bounds the bodies and replies in memory, over all requests.
	BufferBytes int64 `json:"-"`
	// PaperBytes bounds the titles and authors of the papers that one request names.
	PaperBytes  int `json:"-"`
	Connections int `json:"-"`

	// A request may queue for Wait and compute for Time. Its client has Transfer to
	// send it, and as long again to take the reply.
	Wait     time.Duration `json:"-"`
	Time     time.Duration `json:"-"`
	Transfer time.Duration `json:"-"`
}

const (
	headerBytes = 32 << 10
	headerTime  = 10 * time.Second
	idleTime    = time.Minute
)

// DefaultLimits are those in docs/serve.md.
func DefaultLimits() Limits {
	return Limits{
		BodyBytes: 8 << 20, Seeds: 10_000, TextBytes: 4096, K: 200, GammaK: 200 * 200, Links: 1000,
		// More queries than cores add only memory. Two keep a slow one from holding up all others.
		Running: min(max(runtime.GOMAXPROCS(0), 2), 8), Waiting: 64,
		BufferBytes: 128 << 20, PaperBytes: 32 << 20, Connections: 1024,
		Wait: 10 * time.Second, Time: 30 * time.Second, Transfer: 30 * time.Second,
	}
}
