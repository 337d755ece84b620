package merge

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/citewalk/citewalk/merge/internal/rule"
	"github.com/citewalk/citewalk/store"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A Summary describes a build.
type Summary struct {
	Generation int `json:"generation"`
	// UpToDate says that nothing had changed. The figures are then the last build's.
	UpToDate bool `json:"up_to_date"`

	Records   int `json:"records"`
	Papers    int `json:"papers"`
	Linked    int `json:"linked"`
	Citations int `json:"citations"`

	// Joins counts by "identifier", "title", "preprint", "location", "majority" and
	// "correction". They sum to Records less Papers.
	Joins map[string]int `json:"joins"`
	// Compared is the number of pairs weighed, not counting those whose verdict the
	// last build left.
	Compared int `json:"compared"`

	References References `json:"references"`
	Largest    []Cluster  `json:"largest_clusters"`
}

// References counts the references and citers that the records list.
type References struct {
	ByID       int `json:"by_id"`
	ByTitle    int `json:"by_title"`
	Unresolved int `json:"unresolved"`
}

// A Cluster is a paper that has several members.
type Cluster struct {
	ID      string `json:"id"`
	Title   string `json:"title"`
	Members int    `json:"members"`
}

func (s Summary) of(m store.Manifest) Summary {
	s.Generation, s.Papers, s.Linked, s.Citations = m.Generation, m.Papers, m.Linked, m.Citations
	return s
}

// largest keeps the few clusters with the most members. It is safe for concurrent use.
type largest struct {
	mu       sync.Mutex
	clusters *[]Cluster
}

const largestClusters = 5

func (l *largest) offer(p *snapshot.Paper) {
	if len(p.Members) < 2 {
		return
	}
	c := Cluster{p.ID(), p.Title, len(p.Members)}
	l.mu.Lock()
	defer l.mu.Unlock()
	top := *l.clusters
	at, found := slices.BinarySearchFunc(top, c, func(a, b Cluster) int { return cmp.Or(b.Members-a.Members, strings.Compare(a.ID, b.ID)) })
	if at < largestClusters && !found {
		*l.clusters = slices.Insert(top[:min(len(top), largestClusters-1)], at, c)
	}
}

// largestPapers returns the numbers of the papers that largest would keep.
func largestPapers(papers *rule.Papers) (top []int) {
	for number := range papers.Len() {
		at := len(top)
		for at > 0 && len(papers.Members(top[at-1])) < len(papers.Members(number)) {
			at--
		}
		if at < largestClusters {
			top = slices.Insert(top[:min(len(top), largestClusters-1)], at, number)
		}
	}
	return top
}
