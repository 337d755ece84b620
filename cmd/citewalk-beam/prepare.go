package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/citewalk/citewalk/merge/flow"
	"github.com/citewalk/citewalk/store/shard"
)

const (
	// bytesPerPart keeps a part to a few hundred megabytes, even of dumps that are
	// compressed and hold little but titles and references.
	bytesPerPart = 8 << 20
	// Beyond maxDefaultParts, a worker's batches would be of a few messages each.
	minParts, maxDefaultParts, maxParts = 16, 1 << 14, 99_999
)

// prepare finds the inputs, and completes the job's settings. Local paths become absolute,
// since workers have other working folders.
func prepare(ctx context.Context, o *options) (job flow.Job, inputs []flow.Input, err error) {
	files := fileSystems{}
	defer files.Close()
	job = o.Job
	if job.Output, err = absolute(job.Output); err != nil {
		return job, nil, err
	}
	if err := files.checkUnused(ctx, &job); err != nil {
		return job, nil, err
	}
	for _, glob := range o.globs {
		paths, err := files.expand(ctx, glob.Path)
		if err != nil {
			return job, nil, err
		}
		for _, glob.Path = range paths {
			inputs = append(inputs, glob)
		}
	}
	if job.Parts == 0 {
		if job.Parts, err = files.partsFor(ctx, inputs); err != nil {
			return job, nil, err
		}
	}
	if job.CorrectionsPath != "" {
		job.Corrections, err = files.readAll(ctx, job.CorrectionsPath)
	}
	return job, inputs, err
}

func absolute(path string) (string, error) {
	if schemeOf(path) != "" {
		return path, nil
	}
	return filepath.Abs(path)
}

// expand returns the files that a glob matches, in the order of their names.
func (all fileSystems) expand(ctx context.Context, glob string) ([]string, error) {
	fs, err := all.of(ctx, glob)
	if err != nil {
		return nil, err
	}
	paths := []string{glob}
	if _, err := os.Stat(glob); err != nil { // a file's own name may look like a pattern
		if paths, err = fs.List(ctx, glob); err != nil {
			return nil, fmt.Errorf("%s: %w", glob, err)
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("no file matches %s", glob)
	}
	slices.Sort(paths)
	for i, path := range paths {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			return nil, fmt.Errorf("%s is a folder: name its files with a glob, such as '%s'", path, filepath.Join(path, "*.gz"))
		}
		if paths[i], err = absolute(path); err != nil {
			return nil, err
		}
	}
	return paths, nil
}

func (all fileSystems) partsFor(ctx context.Context, inputs []flow.Input) (int, error) {
	var total int64
	for i := 0; i < len(inputs) && total < maxDefaultParts*bytesPerPart; i++ {
		fs, err := all.of(ctx, inputs[i].Path)
		if err != nil {
			return 0, err
		}
		size, err := fs.Size(ctx, inputs[i].Path)
		if err != nil {
			return 0, err
		}
		total += size
	}
	return int(min(max(total/bytesPerPart, minParts), maxDefaultParts)), nil
}

// checkUnused refuses an output folder in which this job's shards would mix with another's.
func (all fileSystems) checkUnused(ctx context.Context, job *flow.Job) error {
	fs, err := all.of(ctx, job.Output)
	if err != nil {
		return err
	}
	var paths []string
	if schemeOf(job.Output) != "" {
		paths, err = fs.List(ctx, job.Path("*"))
	} else if err = os.MkdirAll(job.Output, 0o777); err == nil { // so that a bad path fails now
		var entries []os.DirEntry
		entries, err = os.ReadDir(job.Output)
		for _, e := range entries {
			paths = append(paths, job.Path(e.Name()))
		}
	}
	if err != nil {
		return fmt.Errorf("--output: %w", err)
	}
	if at := slices.IndexFunc(paths, func(path string) bool { return shard.IsName(filepath.Base(path)) }); at >= 0 {
		return fmt.Errorf("%s is there already: remove the earlier job's files, or name another --output", paths[at])
	}
	return nil
}

func (all fileSystems) readAll(ctx context.Context, path string) ([]byte, error) {
	in, err := all.OpenRead(ctx, path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	return io.ReadAll(in)
}

func readManifest(ctx context.Context, job flow.Job) (*shard.Manifest, error) {
	files := fileSystems{}
	defer files.Close()
	in, err := files.OpenRead(ctx, job.Path(shard.ManifestName))
	if err != nil {
		return nil, err
	}
	defer in.Close()
	return shard.ReadManifest(job.Path(shard.ManifestName), in)
}
