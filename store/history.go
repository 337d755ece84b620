package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"syscall"

	"github.com/citewalk/citewalk/store/internal/durable"
)

// ErrNoEarlier is wrapped when a rollback has no sound generation to return to.
var ErrNoEarlier = errors.New("no earlier generation to return to")

// generations returns the numbers of the generations on disk, in order.
func generations(dir string) ([]int, error) {
	entries, err := os.ReadDir(filepath.Join(dir, generationsDir))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var numbers []int
	for _, e := range entries {
		if n, err := strconv.Atoi(e.Name()); err == nil && n > 0 && e.Name() == generationName(n) {
			numbers = append(numbers, n)
		}
	}
	slices.Sort(numbers)
	return numbers, err
}

// nextNumber returns a number that no generation has had, and the number of the one
// that it will replace. Either file may be lost or damaged, so the folders count too.
func (w *Writer) nextNumber() (next, previous int, err error) {
	all, err := generations(w.dir)
	newest := slices.Max(append(all, 0))
	highest, _ := readNumber(w.path(highestFile))
	previous, unknown := Current(w.dir)
	if unknown != nil {
		previous = newest
	}
	return max(newest, highest, previous) + 1, previous, err
}

// lineage returns, of all the generations, from and those that it replaced in turn.
// So it leaves out any that was rolled back from, or never became current. Where a
// manifest cannot say what it replaced, the next lower number is taken.
func lineage(dir string, all []int, from int) (line []int) {
	for _, n := range slices.Backward(all) {
		if n > from {
			continue
		}
		line = append(line, n)
		if m, err := readManifest(generationDir(dir, n)); err == nil {
			from = m.Previous
		}
	}
	return line
}

// A Rollback is what Writer.Rollback did.
type Rollback struct {
	From int      `json:"from"` // zero if CURRENT named no generation
	To   Manifest `json:"to"`
	// Passed are the generations between the two, which failed their check.
	Passed []Check `json:"passed"`
}

// Rollback makes current the generation that the current one replaced, or the
// nearest before it that passes Verify. If CURRENT is lost or damaged, that is the
// newest which passes. Staging stays as it is.
func (w *Writer) Rollback(ctx context.Context, progress Progress) (Rollback, error) {
	r := Rollback{Passed: []Check{}}
	all, err := generations(w.dir)
	if err != nil {
		return r, err
	}
	if r.From, err = Current(w.dir); err == nil {
		all = lineage(w.dir, all, r.From)
	} else if len(all) > 0 && (errors.Is(err, ErrDamaged) || errors.Is(err, ErrNoGeneration)) {
		slices.Reverse(all)
	} else {
		return r, err
	}
	faults := []error{fmt.Errorf("%s has %w", w.dir, ErrNoEarlier)}
	for _, n := range slices.DeleteFunc(all, func(n int) bool { return n == r.From }) {
		c := checkGeneration(ctx, w.dir, n, progress)
		if ctx.Err() != nil {
			return r, ctx.Err()
		}
		if c.Status == Skipped { // it may well be sound, so an older one will not do
			return r, fmt.Errorf("generation %d cannot be checked: %s", n, c.Detail)
		}
		if c.Status != Sound {
			r.Passed, faults = append(r.Passed, c), append(faults, errors.New(c.Detail))
			continue
		}
		m, err := readManifest(generationDir(w.dir, n))
		if err != nil {
			return r, err
		}
		r.To = m.Manifest
		return r, w.point(n)
	}
	return r, errors.Join(faults...)
}

// Prune removes all generations but the current one and the keep-1 that it
// replaced in turn. One that a reader has open stays until a later call. One of
// a newer format version, or into which the user has put a file, stays for good.
func (w *Writer) Prune(keep int) (removed int, err error) {
	current, err := Current(w.dir)
	if err != nil {
		return 0, err
	}
	if _, err := readManifest(generationDir(w.dir, current)); err != nil {
		return 0, err // the others may be all that is left to go back to
	}
	all, err := generations(w.dir)
	if err != nil {
		return 0, err
	}
	kept := lineage(w.dir, all, current)
	kept = kept[:min(len(kept), max(keep, 1))]
	for _, n := range all {
		dir := generationDir(w.dir, n)
		if slices.Contains(kept, n) || isNewer(dir) || holdsForeign(dir) {
			continue
		}
		gone, err := w.remove(dir)
		if gone {
			removed++
		}
		if err != nil {
			return removed, err
		}
	}
	return removed, nil
}

func isNewer(dir string) bool {
	g, err := openGeneration(dir)
	if err == nil {
		err = g.Close()
	}
	return errors.Is(err, ErrNewer)
}

// renamesOpenFolders is false where a folder cannot be renamed while a file in it is open.
var renamesOpenFolders = runtime.GOOS != "windows"

// errSharingViolation is Windows' ERROR_SHARING_VIOLATION.
const errSharingViolation = syscall.Errno(32)

// remove renames before it deletes, so that no reader finds half a generation. It
// returns false if a reader has the generation.
func (w *Writer) remove(dir string) (bool, error) {
	trash := w.path(workDir, "pruned")
	if moved, err := moveUnlessRead(dir, trash); !moved {
		return false, err
	}
	if err := durable.Sync(filepath.Dir(dir)); err != nil {
		return true, err
	}
	return true, os.RemoveAll(trash)
}

func moveUnlessRead(dir, to string) (moved bool, err error) {
	if !renamesOpenFolders {
		// The lock would itself be an open file. It is not needed, since a reader keeps
		// its own open from first to last, and that makes the rename fail.
		err := durable.Rename(dir, to)
		if errors.Is(err, fs.ErrPermission) || errors.Is(err, errSharingViolation) {
			return false, nil
		}
		return err == nil, err
	}
	lock := pin(dir)
	defer lock.Close()
	switch free, err := tryLockAlone(lock); {
	case errors.Is(err, fs.ErrNotExist): // without its snapshot it has no readers
	case err != nil:
		return false, fmt.Errorf("lock %s: %w", dir, err)
	case !free:
		return false, nil
	}
	err = durable.Rename(dir, to)
	return err == nil, err
}
