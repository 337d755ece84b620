package spill

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"pgregory.net/rapid"
)

func (p Pair) String() string { return fmt.Sprintf("%q=%q#%d", p.Key, p.Value, p.Rank) }

func drain(s *Sorter) (pairs []Pair, err error) {
	err = s.Each(func(p Pair) error {
		pairs = append(pairs, Pair{bytes.Clone(p.Key), bytes.Clone(p.Value), p.Rank})
		return nil
	})
	return pairs, err
}

func TestSortsWhateverIsSpilt(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		s := New(dir, rapid.SampledFrom([]int{1, 40, 1 << 20}).Draw(t, "runBytes"))
		defer s.Close()
		var want []Pair
		for i, key := range rapid.SliceOfN(rapid.StringMatching(`[ab]{0,3}`), 0, 30).Draw(t, "keys") {
			want = append(want, Pair{[]byte(key), rapid.SliceOf(rapid.Byte()).Draw(t, "value"), ^uint64(i)})
			if err := s.Add(want[i]); err != nil {
				t.Fatal(err)
			}
		}
		slices.SortFunc(want, compare)
		for range 2 {
			if got, err := drain(s); err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
				t.Fatalf("got %v, %v; want %v", got, err, want)
			}
		}
	})
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("Close left %d files", len(left))
	}
}

func TestConcurrentAddsOfLargeValues(t *testing.T) {
	const writers, each = 4, 25
	s := New(t.TempDir(), 4*runBlockSize)
	defer s.Close()
	value := func(n int) []byte { return bytes.Repeat([]byte{byte(n)}, runBlockSize+n) }
	var group sync.WaitGroup
	for w := range writers {
		group.Go(func() {
			for n := w; n < writers*each; n += writers {
				if err := s.Add(Pair{Key: []byte{byte(n)}, Value: value(n)}); err != nil {
					t.Error(err)
				}
			}
		})
	}
	group.Wait()
	got, err := drain(s)
	if err != nil || len(got) != writers*each || len(s.runs) != each {
		t.Fatalf("%d pairs from %d runs, error %v", len(got), len(s.runs), err)
	}
	for n, p := range got {
		if !bytes.Equal(p.Value, value(n)) {
			t.Errorf("pair %d has the wrong value", n)
		}
	}
}

func TestFaultsAreReported(t *testing.T) {
	pair := Pair{Key: []byte("key"), Value: []byte("value")}
	if err := New(filepath.Join(t.TempDir(), "absent"), 1).Add(pair); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("spilling into no folder: %v", err)
	}
	s := New(t.TempDir(), 1)
	if err := s.Add(pair); err != nil {
		t.Fatal(err)
	}
	stop := errors.New("stop")
	if err := s.Each(func(Pair) error { return stop }); !errors.Is(err, stop) {
		t.Errorf("the visitor's error became %v", err)
	}
	if err := os.Truncate(s.runs[0], 20); err != nil {
		t.Fatal(err)
	}
	if got, err := drain(s); err == nil {
		t.Errorf("a run that is cut short gave %v", got)
	}
}
