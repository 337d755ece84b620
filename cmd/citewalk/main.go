// Command citewalk merges bibliographic dumps into one citation graph, and
// recommends papers for a bibliography.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/engine"
	_ "github.com/citewalk/citewalk/ingest/pdf" // reads PDFs
	"github.com/citewalk/citewalk/store"
)

const (
	exitDone = iota
	exitFailed
	exitUsage
)

func main() {
	delayFirstCollection()
	// A closed pipe becomes an error of the write, so that clean-up still runs.
	signal.Ignore(syscall.SIGPIPE)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C kills

	a := &app{out: console.New(os.Stdout), log: console.New(os.Stderr)}
	os.Exit(a.run(ctx))
}

// delayFirstCollection lets the heap reach 64 MB, and not 4, before garbage is first collected,
// unless the user has set GOGC. Most queries end before that, a tenth sooner.
func delayFirstCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(1600)
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}

// run runs the command line, reports what went wrong, and returns the exit status.
func (a *app) run(ctx context.Context) int {
	root := a.rootCommand()
	parsed := false
	root.PersistentPreRun = func(*cobra.Command, []string) { parsed = true }
	cmd, err := root.ExecuteContextC(ctx)
	if writeErr := a.out.Err(); writeErr != nil && (err == nil || errors.Is(err, writeErr)) {
		if errors.Is(writeErr, syscall.EPIPE) {
			return exitDone
		}
		err = writeErr
		parsed = true // a failed write is no fault of usage
	}
	if err == nil {
		return exitDone
	}
	if ctx.Err() != nil {
		err = errors.New("interrupted")
	}
	a.log.Report(console.Red, "citewalk:", err.Error())
	if _, isUsage := errors.AsType[usageError](err); isUsage || !parsed {
		a.log.Say(console.Plain, "See '%s --help'.", cmd.CommandPath())
		return exitUsage
	}
	if advice := a.advise(err); advice != "" {
		a.log.Say(console.Plain, "%s", advice)
	}
	if _, needsFetch := errors.AsType[needsFetchError](err); needsFetch {
		a.suggestFetch("To fetch the papers around yours from OpenAlex and get an answer, run:")
	}
	return exitFailed
}

// advise says what to do about err, if that is known.
func (a *app) advise(err error) string {
	const ingestFirst = "Run 'citewalk ingest PATH...' first, then 'citewalk build'. Or try 'citewalk demo'."
	switch {
	case errors.Is(err, store.ErrNoRecords):
		return ingestFirst
	case errors.Is(err, store.ErrNoGeneration):
		dir, _ := a.dataDir() // it was found once already
		if _, err := store.ReadStaged(dir); errors.Is(err, store.ErrNoRecords) {
			return ingestFirst
		}
		return "Run 'citewalk build' first."
	case errors.Is(err, engine.ErrNotFound):
		return "Look for its id with 'citewalk search WORDS...'."
	case errors.Is(err, store.ErrLocked):
		return "Run this again when it has finished."
	case errors.Is(err, store.ErrShrink):
		return "If that is what you mean, run it again with --allow-shrink."
	case errors.Is(err, store.ErrDamaged):
		return mendGeneration
	case errors.Is(err, store.ErrStagingDamaged):
		return mendStaging
	case errors.Is(err, store.ErrNoEarlier):
		return "'citewalk build --full' makes a new one from staging."
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT):
		return freeSpace
	case errors.Is(err, syscall.EMFILE), errors.Is(err, syscall.ENFILE):
		return "Nothing is lost. Allow more open files, as with 'ulimit -n 4096', and run the same command again."
	}
	return ""
}

// A usageError is a fault in the command line that only the command can see.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }
