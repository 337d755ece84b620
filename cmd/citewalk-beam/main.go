// Command citewalk-beam merges dumps on an Apache Beam runner, and writes the shards that
// "citewalk build --from-shards" turns into a generation. It is a module of its own, so
// that citewalk does not depend on Beam. docs/cluster.md is its manual.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"os"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/flink"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
)

const (
	exitFailed = 1
	exitUsage  = 2
)

func main() {
	o := defineFlags(flag.CommandLine)
	flag.CommandLine.Init("citewalk-beam", flag.ContinueOnError)
	flag.CommandLine.SetOutput(io.Discard) // its help would list every flag of Beam's
	err := o.parse(flag.CommandLine, os.Args[1:])
	beam.Init() // a process that a runner started as a worker goes no further
	if errors.Is(err, flag.ErrHelp) {
		fmt.Print(usage)
		return
	} else if err != nil {
		say("citewalk-beam: %s", err.Error())
		say("See 'citewalk-beam --help'.")
		os.Exit(exitUsage)
	}
	if !o.verbose {
		slog.SetDefault(slog.New(slog.DiscardHandler))
	}
	if err := run(context.Background(), o); err != nil {
		say("citewalk-beam: %s", err.Error())
		os.Exit(exitFailed)
	}
}

func run(ctx context.Context, o *options) error {
	if o.workersPort != 0 {
		return serveWorkers(ctx, o.workersPort)
	}
	job, inputs, err := prepare(ctx, o)
	if err != nil {
		return err
	}
	first, err := job.Start(inputs)
	if err != nil {
		return err
	}
	if err := chooseWorkers(ctx); err != nil {
		return err
	}
	say("Merging on %s. Files: %d. Parts: %d.", o.runner, len(inputs), job.Parts)
	if _, err := beam.Run(ctx, o.runner, newPipeline(job, first)); err != nil {
		if !o.verbose {
			err = causeOf(err)
		}
		return err
	}
	if *jobopts.Async {
		say("The job is submitted. It has finished once %s has a manifest.", job.Output)
		return nil
	}
	// A job that was cancelled ends without an error too.
	m, err := readManifest(ctx, job)
	if err != nil {
		return errors.Join(errors.New("the job ended without finishing its shards"), err)
	}
	for _, warning := range m.Warnings {
		say("warning: %s", warning)
	}
	say("Next: citewalk build --from-shards %s", job.Output)
	_, err = fmt.Printf("%s\n", m.Report)
	return err
}
