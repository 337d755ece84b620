//go:build linux || darwin

package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/store"
)

var (
	kills       = flag.Int("kills", 29, "how many commands TestCrashes kills")
	killSeed    = flag.Uint64("kill-seed", 1, "the seed of the moments at which it does")
	crashPapers = flag.Int("crash-papers", 4000, "the size of the corpus that is killed, stopped and starved")
)

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// writeEdition writes a source in which each edition drops a twentieth of the papers,
// adds twice as many, and changes the rest.
func writeEdition(t *testing.T, edition int) string {
	var b bytes.Buffer
	random := rand.New(rand.NewPCG(uint64(edition), 0))
	step := *crashPapers / 20
	for i := edition * step; i < *crashPapers+2*edition*step; i++ {
		fmt.Fprintf(&b, `{"id":"p%d","title":"Walks of %x and %x","authors":["Ann E%x"],"year":%d,"references":["p%d"`,
			i, random.Uint64(), random.Uint64(), random.Uint32(), 1990+i%30, i-1)
		for range 8 {
			fmt.Fprintf(&b, `,"p%d"`, random.IntN(i+1))
		}
		b.WriteString("]}\n")
	}
	path := filepath.Join(t.TempDir(), "s.jsonl")
	noError(t, os.WriteFile(path, b.Bytes(), 0o666))
	return path
}

// writeNight writes so few new papers that a build makes an overlay of them.
func writeNight(t *testing.T, night int) string {
	var b bytes.Buffer
	for i := range *crashPapers / 100 {
		fmt.Fprintf(&b, `{"id":"n%d-%d","title":"Night %x","year":2021,"references":["p%d","p%d"]}`+"\n", night, i, 7919*(1000*night+i), i, 50*i)
	}
	path := filepath.Join(t.TempDir(), "s.jsonl")
	noError(t, os.WriteFile(path, b.Bytes(), 0o666))
	return path
}

// A process is the real program at work on a data folder.
type process struct {
	*exec.Cmd
	output bytes.Buffer
}

func processIn(t *testing.T, dir string, args ...string) *process {
	p := &process{Cmd: exec.CommandContext(t.Context(), "citewalk", append([]string{"--data", dir}, args...)...)}
	p.Stdout, p.Stderr = &p.output, &p.output
	return p
}

func succeed(t *testing.T, dir string, args ...string) time.Duration {
	t.Helper()
	p, start := processIn(t, dir, args...), time.Now()
	if err := p.Run(); err != nil {
		t.Fatalf("%v: %v\n%s", args, err, &p.output)
	}
	return time.Since(start)
}

func snapshotIn(t *testing.T, dir string) []byte {
	t.Helper()
	n, err := store.Current(dir)
	noError(t, err)
	b, err := os.ReadFile(filepath.Join(dir, "generations", fmt.Sprintf("%06d", n), "snapshot"))
	noError(t, err)
	return b
}

func exportIn(t *testing.T, dir string) []byte {
	t.Helper()
	return []byte(outputOf(t, dir, "export", "papers"))
}

// A trial is a command, the folder that it starts from, and what it leads to if it is
// left in peace and followed by a build.
type trial struct {
	from string
	args []string
	// overlay says that the build writes one. read returns what must come out the same.
	overlay bool
	read    func(t *testing.T, dir string) []byte

	took   time.Duration
	want   []byte
	papers []int // before and after; zero if there is no generation
}

func (tr *trial) copyTo(t *testing.T, dir string) string {
	noError(t, errors.Join(os.RemoveAll(dir), os.CopyFS(dir, os.DirFS(tr.from))))
	return dir
}

func trials(t *testing.T) []*trial {
	first, second := writeEdition(t, 0), writeEdition(t, 1)
	empty, built, due := t.TempDir(), t.TempDir(), t.TempDir()
	succeed(t, built, "ingest", first)
	succeed(t, built, "build")
	noError(t, os.CopyFS(due, os.DirFS(built)))
	succeed(t, due, "build", "--full")
	succeed(t, due, "build", "--full") // so that the next build prunes
	succeed(t, due, "ingest", "--complete", second)

	nightDue := t.TempDir()
	noError(t, os.CopyFS(nightDue, os.DirFS(built)))
	succeed(t, nightDue, "ingest", writeNight(t, 1))
	succeed(t, nightDue, "build")
	succeed(t, nightDue, "ingest", writeNight(t, 2))

	all := []*trial{
		{from: due, args: []string{"build"}, read: snapshotIn},
		{from: built, args: []string{"ingest", "--complete", second}, read: snapshotIn},
		{from: nightDue, args: []string{"build"}, overlay: true, read: snapshotIn},
		// If this is killed, the next build may write a whole snapshot instead.
		{from: nightDue, args: []string{"ingest", writeNight(t, 3)}, overlay: true, read: exportIn},
		{from: built, args: []string{"ingest", second}, read: snapshotIn},
		{from: empty, args: []string{"ingest", first}, read: snapshotIn},
	}
	for _, tr := range all {
		dir := tr.copyTo(t, t.TempDir())
		before, err := readWhole(t, dir)
		noError(t, err)
		tr.took = succeed(t, dir, tr.args...)
		succeed(t, dir, "build")
		after, err := readWhole(t, dir)
		noError(t, err)
		tr.want, tr.papers = tr.read(t, dir), []int{before, after}
		if bases, _ := filepath.Glob(filepath.Join(dir, "generations", "000003", "snapshot.base")); tr.overlay && bases == nil {
			t.Fatalf("%v: the build wrote no overlay", tr.args)
		}
	}
	return all
}

// readWhole puts queries to the current generation, and returns its number of papers.
func readWhole(t *testing.T, dir string) (papers int, err error) {
	e, err := engine.Open(dir)
	if errors.Is(err, store.ErrNoGeneration) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	defer e.Close()
	q := engine.NewQuery()
	q.Seeds = []engine.Entry{engine.ParseEntry(fmt.Sprint("s:p", *crashPapers/2))}
	answer, err := e.Recommend(t.Context(), q)
	if err != nil {
		return 0, err
	}
	if len(answer.Results) != q.K {
		return 0, fmt.Errorf("%d results", len(answer.Results))
	}
	best := answer.Results[0]
	found, err := e.Search(t.Context(), best.Title, 1)
	if err == nil && (len(found) != 1 || found[0].ID != best.ID) {
		err = fmt.Errorf("a search for %s found %v", best.ID, found)
	}
	return e.Manifest().Papers, err
}

// keepReading queries dir until stop is called, and once more then.
func (tr *trial) keepReading(t *testing.T, dir string) (stop func()) {
	var stopping atomic.Bool
	done := make(chan struct{})
	go func() {
		defer close(done)
		for last := false; !last; time.Sleep(10 * time.Millisecond) {
			last = stopping.Load()
			if papers, err := readWhole(t, dir); err != nil || !slices.Contains(tr.papers, papers) {
				t.Errorf("%v: a reader saw %d papers, want one of %v: %v", tr.args, papers, tr.papers, err)
				return
			}
		}
	}()
	return func() { stopping.Store(true); <-done }
}

// finish runs the command again, and compares the result with the undisturbed one.
func (tr *trial) finish(t *testing.T, dir string) {
	t.Helper()
	succeed(t, dir, tr.args...)
	succeed(t, dir, "build")
	succeed(t, dir, "verify")
	if !bytes.Equal(tr.read(t, dir), tr.want) {
		t.Fatalf("%v: the result differs from that of an undisturbed run", tr.args)
	}
}

// disturb sends the signal at a random moment of the command, trying again until the
// command has not finished first.
func (tr *trial) disturb(t *testing.T, dir string, random *rand.Rand, signal syscall.Signal) *process {
	for limit := tr.took; ; {
		stop := tr.keepReading(t, tr.copyTo(t, dir))
		p, delay := processIn(t, dir, tr.args...), time.Duration(random.Float64()*1.1*float64(limit))
		noError(t, p.Start())
		start := time.Now()
		timer := time.AfterFunc(delay, func() { _ = p.Process.Signal(signal) })
		err := p.Wait()
		took := time.Since(start)
		timer.Stop()
		stop()
		if err != nil {
			t.Logf("%s: %v at %v, gone %v later", tr.args[0], signal, delay.Round(time.Millisecond), (took - delay).Round(time.Millisecond))
			return p
		}
		limit = min(limit, took)
	}
}

func TestCrashes(t *testing.T) {
	all, dir := trials(t), t.TempDir()
	random := rand.New(rand.NewPCG(*killSeed, 0))

	t.Run("killed", func(t *testing.T) {
		for i := range *kills {
			tr := all[i%(len(all)+1)%len(all)] // the whole build twice as often
			if p := tr.disturb(t, dir, random, syscall.SIGKILL); p.ProcessState.Exited() {
				t.Fatalf("%v failed by itself:\n%s", tr.args, &p.output)
			}
			tr.finish(t, dir)
		}
	})
	t.Run("interrupted", func(t *testing.T) {
		for i := range *kills / 5 {
			tr := all[i/2%len(all)]
			p := tr.disturb(t, dir, random, []syscall.Signal{syscall.SIGINT, syscall.SIGTERM}[i%2])
			// A signal that comes before main has begun ends the process by itself.
			if p.ProcessState.Exited() && (p.ProcessState.ExitCode() != exitFailed || !strings.HasSuffix(p.output.String(), "interrupted\n")) {
				t.Fatalf("%v: %v\n%s", tr.args, p.ProcessState, &p.output)
			}
			leftNothing(t, dir)
			tr.finish(t, dir)
		}
	})
	t.Run("disk full", func(t *testing.T) { testFullDisk(t, all[:4]) })
}

func leftNothing(t *testing.T, dir string) {
	t.Helper()
	for _, pattern := range []string{".citewalk-work", ".citewalk/lock.owner", "staging/*.mem"} {
		if left, _ := filepath.Glob(filepath.Join(dir, pattern)); left != nil {
			t.Errorf("%v is left", left)
		}
	}
}

func TestWriterThatWaitsForInputIsNamedAndCanBeStopped(t *testing.T) {
	dir := t.TempDir()
	first := processIn(t, dir, "ingest", "--source", "s", "-")
	input, err := first.StdinPipe()
	noError(t, err)
	defer input.Close()
	noError(t, first.Start())
	for _, err := os.Stat(dir + "/generations"); err != nil; _, err = os.Stat(dir + "/generations") {
		time.Sleep(time.Millisecond)
	}
	second := processIn(t, dir, "build")
	if want := fmt.Sprint("process ", first.Process.Pid, " "); second.Run() == nil || !strings.Contains(second.output.String(), want) {
		t.Errorf("the second writer was told: %s", &second.output)
	}
	noError(t, first.Process.Signal(os.Interrupt))
	waitErr := first.Wait()
	if first.ProcessState.ExitCode() != exitFailed {
		t.Errorf("%v: %s", waitErr, &first.output)
	}
	leftNothing(t, dir)
}

// testFullDisk gives each command ever more room, until it succeeds.
func testFullDisk(t *testing.T, all []*trial) {
	disk, size := t.TempDir(), 128<<20+*crashPapers<<12
	resize := func(options string, bytes int) error {
		out, err := exec.CommandContext(t.Context(), "mount", "-t", "tmpfs", "-o", fmt.Sprint(options, "size=", bytes), "tmpfs", disk).CombinedOutput()
		if err != nil {
			return fmt.Errorf("%w: %s", err, out)
		}
		return nil
	}
	if err := resize("", size); err != nil {
		t.Skip("cannot mount a tmpfs:", err)
	}
	defer func() { noError(t, syscall.Unmount(disk, 0)) }()

	dir := filepath.Join(disk, "data")
	for _, tr := range all {
		tr.copyTo(t, dir)
		for room, failures := 0, 0; ; room, failures = max(8<<10, room+room/2), failures+1 {
			used := usedSpace(t, disk)
			noError(t, resize("remount,", used+room))
			p := processIn(t, dir, tr.args...)
			err := p.Run()
			noError(t, resize("remount,", size))
			if err == nil && failures > 0 {
				t.Logf("%s failed %d times, and succeeded with %d KB", tr.args[0], failures, room>>10)
				break
			}
			if p.ProcessState.ExitCode() != exitFailed || !strings.Contains(p.output.String(), freeSpace) {
				t.Fatalf("%v with %d bytes free: %v\n%.2000s", tr.args, room, err, &p.output)
			}
			if papers, err := readWhole(t, dir); err != nil || papers != tr.papers[0] {
				t.Fatalf("%v with %d bytes free left %d papers: %v", tr.args, room, papers, err)
			}
			leftNothing(t, dir)
		}
		tr.finish(t, dir)
	}
}

func usedSpace(t *testing.T, disk string) int {
	var fs syscall.Statfs_t
	noError(t, syscall.Statfs(disk, &fs))
	return int(fs.Blocks-fs.Bfree) * int(fs.Bsize)
}
