package ingest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/project"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/container"
)

// maxStreamedProjectBytes bounds a stream that is searched for a draft. The stream is held in
// memory, so that it can be read again in the ordinary way if it has none.
const maxStreamedProjectBytes = 256 << 20

// seeksDraft reports whether the input is first searched for a draft.
func (r *reading) seeksDraft() bool { return r.opts.Bibliography && r.format == nil }

// path reads the file or folder at name.
func (r *reading) path(ctx context.Context, name string) error {
	walk := func(v container.Visitor) error { return container.WalkPath(ctx, name, v) }
	info, err := os.Stat(name)
	switch {
	case err != nil || !r.seeksDraft():
		return walk(r.visitor())
	case info.IsDir():
		err = r.folderDraft(ctx, name)
	case info.Mode().IsRegular():
		err = r.storedDraft(ctx, name, true, walk)
	default: // a pipe, which can be read only once
		pipe, err := os.Open(name)
		if err != nil {
			return err
		}
		defer pipe.Close()
		return r.stream(ctx, name, pipe)
	}
	if errors.Is(err, project.ErrNoDraft) {
		return walk(r.visitor())
	}
	return err
}

// stream reads a stream for which name stands in as the path.
func (r *reading) stream(ctx context.Context, name string, in io.Reader) error {
	if !r.seeksDraft() {
		return container.Walk(ctx, name, in, r.visitor())
	}
	start, err := container.ReadStart(ctx, in, maxStreamedProjectBytes)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	again := bytes.NewReader(start)
	if len(start) == maxStreamedProjectBytes {
		return container.Walk(ctx, name, io.MultiReader(again, in), r.visitor())
	}
	err = r.storedDraft(ctx, name, false, func(v container.Visitor) error {
		return container.Walk(ctx, name, bytes.NewReader(start), v)
	})
	if errors.Is(err, project.ErrNoDraft) {
		return container.Walk(ctx, name, again, r.visitor())
	}
	return err
}

func (r *reading) folderDraft(ctx context.Context, folder string) error {
	files, err := project.InFolder(folder)
	if err != nil {
		return project.ErrNoDraft // the ordinary reading says what is wrong
	}
	defer files.Close()
	return r.project(files).ReadAll(ctx)
}

// storedDraft reads the draft in an archive, or the one that a single file is. Only a
// single file that is on disk may read others, and only those in and below its folder.
func (r *reading) storedDraft(ctx context.Context, name string, onDisk bool, walk func(container.Visitor) error) error {
	members := project.InMemory(name)
	var single []byte // the content of a file that is no archive
	walkErr := walk(container.Visitor{
		Read: func(_ container.File, content io.Reader) (err error) {
			single, err = io.ReadAll(io.LimitReader(content, project.MaxDraftBytes+1))
			return err
		},
		ReadMember: func(f container.File, content io.Reader) error {
			return members.Hold(strings.TrimPrefix(f.Path, strings.TrimSuffix(name, "/")+"/"), content)
		},
		ReadDocument: func(context.Context, container.File, container.DocumentKind, []byte) error { return nil },
		Ignore:       func(container.File, string) {},
		MaxBytes:     r.opts.MaxUnpackedBytes,
	})
	switch {
	case errors.Is(walkErr, ErrTooLarge), walkErr != nil && members.HasSource():
		return walkErr
	case walkErr != nil || len(single) > project.MaxDraftBytes:
		return project.ErrNoDraft // the ordinary reading says what is wrong
	case single == nil:
		return r.project(members).ReadAll(ctx)
	}
	folder, main := path.Split(filepath.ToSlash(name))
	files := project.InMemory(folder)
	if onDisk {
		if beside, err := project.InFolder(filepath.Dir(name)); err == nil {
			files = beside
		}
	}
	defer files.Close()
	if err := files.Hold(main, bytes.NewReader(single)); err != nil {
		return err
	}
	return r.project(files).ReadFile(ctx, main)
}

func (r *reading) project(files *project.Files) *project.Project {
	return &project.Project{
		Files: files,
		Detect: func(name string, head []byte) (*format.Format, error) {
			return detect(container.File{Path: name}, head)
		},
		Sink: func(file string) format.DraftSink {
			return &sink{reading: r, file: file, fileSource: sourceName(container.File{Path: file})}
		},
	}
}
