package console

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/mattn/go-runewidth"
)

func render(width int) string {
	table := &Table{Columns: []Column{
		{Name: "#", Right: true}, {Name: "TITLE", Min: 12, Wrap: true}, {Name: "EMPTY"}, {Name: "BY", Min: 6}, {Name: "ID", Spare: true},
	}}
	table.Add("9", "Walks on very large graphs", "", "Quillfeather", "a:1")
	table.Add("10", "图上的随机游走与排序", "", "王", "a:2")
	var out strings.Builder
	(&Stream{w: &out, width: width}).Table(table)
	return out.String()
}

func TestTable(t *testing.T) {
	for width, want := range map[int]string{
		0: `
 #  TITLE                       BY            ID
 9  Walks on very large graphs  Quillfeather  a:1
10  图上的随机游走与排序        王            a:2
`,
		26: `
 #  TITLE          BY
 9  Walks on very  Quillf…
    large graphs
10  图上的随机游   王
    走与排序
`} {
		if diff := cmp.Diff(want[1:], render(width)); diff != "" {
			t.Errorf("width %d: %s", width, diff)
		}
	}
	for width := 14; width < 60; width++ {
		for line := range strings.SplitSeq(render(width), "\n") {
			if runewidth.StringWidth(line) > width {
				t.Errorf("%q is wider than %d", line, width)
			}
		}
	}
}

func TestTextCannotSteerTheTerminal(t *testing.T) {
	const hostile = "a\x1b[2J\r\u009b\u202e\x9b"
	var out strings.Builder
	s := New(&out)
	s.Say(Bold, "%s", hostile)
	s.Report(Red, "error:", hostile)
	table := &Table{Columns: []Column{{}}}
	table.Add(hostile)
	s.Table(table)
	if want := "a�[2J ���\nerror: a�[2J ���\na�[2J ���\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}

func TestProgress(t *testing.T) {
	for width, want := range map[int]string{
		0: "reading: 50%, 5.0 MB of 10.0 MB (6s)\nwarning: odd\n",
		80: "\rreading ██░░░░░░░░░░░░░░░░░░░░░░ 10%, 1.0 MB of 10.0 MB (1s)\x1b[K" +
			"\rreading ████████████░░░░░░░░░░░░ 50%, 5.0 MB of 10.0 MB (6s)\x1b[K\r\x1b[Kwarning: odd\n",
	} {
		var out strings.Builder
		var clock time.Time
		p := (&Stream{w: &out, width: width}).progress(func() time.Time { return clock })
		for _, step := range []struct {
			after time.Duration
			done  int64
		}{{0, 0}, {time.Second, 1e6}, {5 * time.Second, 5e6}, {0, 6e6}} {
			clock = clock.Add(step.after)
			p.Report("reading bytes", step.done, 10e6)
		}
		p.Warn("odd")
		p.Clear()
		if out.String() != want {
			t.Errorf("width %d: got %q, want %q", width, out.String(), want)
		}
	}
}

func TestCount(t *testing.T) {
	if got := Count(1, "entry") + ", " + Count(1234567, "entry") + ", " + Count(100, "paper"); got != "1 entry, 1,234,567 entries, 100 papers" {
		t.Error(got)
	}
}
