package store

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

const usersText = "the user's own\n"

func writeFiles(t *testing.T, dir string, files map[string]string) {
	t.Helper()
	for name, content := range files {
		path := filepath.Join(dir, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o777))
		must(t, os.WriteFile(path, []byte(content), 0o666))
	}
}

func filesIn(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, e fs.DirEntry, err error) error {
		if err != nil || e.IsDir() {
			return err
		}
		content, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(content)
		return err
	}))
	return files
}

func TestWorksBesideTheUsersFiles(t *testing.T) {
	dir := t.TempDir()
	users := map[string]string{
		sourcesFile: `{"revision": "3", "sources": []}`, runsFile: "[]\n", ownerFile: usersText, lockFile: usersText,
		"sources.json.new": usersText, "CURRENT.new": usersText, "HIGHEST.new": usersText, "generations/notes.txt": usersText,
	}
	writeFiles(t, dir, users)
	_, err := ReadStaged(dir)
	fails(t, err, ErrNoRecords.Error())

	f := openFolder(t, dir)
	f.ingest(usual, "s.jsonl", many(3)...)
	must(t, f.SaveRuns([]Run{{Name: "s"}}))
	f.publish(chain(3))
	f.publish(chain(3))
	equal(t, f.prune(1), []int{2})
	must(t, f.Close())

	staged, err := ReadStaged(dir)
	must(t, err)
	equal(t, staged.Sources[0].Records, 3)
	runs, err := ReadRuns(dir)
	must(t, err)
	equal(t, runs, []Run{{Name: "s"}})
	after := filesIn(t, dir)
	for name, content := range users {
		equal(t, after[name], content)
	}
}

func TestTakenNameIsRefusedBeforeAnythingIsWritten(t *testing.T) {
	for file, named := range map[string]string{
		"CURRENT": "CURRENT", "HIGHEST": "HIGHEST", "lock/notes": "lock", "generations": "generations", "staging": "staging",
		"staging/SEAL": "staging", "staging/000001.sst": "staging",
		"generations/000001": "generations/000001", "generations/000001/manifest": "generations/000001",
	} {
		dir, users := t.TempDir(), map[string]string{file: usersText}
		writeFiles(t, dir, users)
		want := filepath.Join(dir, named) + " was not written by citewalk"
		_, err := OpenWriter(dir)
		fails(t, err, want)
		_, err = Verify(t.Context(), dir, VerifyOptions{})
		fails(t, err, want)
		equal(t, filesIn(t, dir), users)
	}
}

func TestPruneSparesTheUsersFile(t *testing.T) {
	f := threeGenerations(t)
	writeFiles(t, generationDir(f.dir, 1), map[string]string{"notes.txt": usersText})
	equal(t, f.prune(1), []int{1, 3})
}

func TestFilesOfVersion1AreReadUntilTheyAreReplaced(t *testing.T) {
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{
		ownerFile: "process 7 on host, since 2026-01-02 03:04:05: citewalk build\n",
		runsFile: `[
  {
    "name": "old",
    "last_run": "2026-01-02T03:04:05Z"
  }
]
`,
		sourcesFile: `{
  "revision": "V7B46UE36V6HA7HHVNVT7IFXMV",
  "sources": [
    {
      "name": "old",
      "records": 2,
      "links": 0,
      "curated": true
    }
  ]
}
`})
	staged, err := ReadStaged(dir)
	must(t, err)
	runs, err := ReadRuns(dir)
	must(t, err)
	equal(t, []string{staged.Sources[0].Name, runs[0].Name}, []string{"old", "old"})

	f := openFolder(t, dir)
	f.ingest(usual, "s.jsonl", many(3)...)
	must(t, f.SaveRuns(runs))
	for _, name := range []string{ownerFile, runsFile, sourcesFile} {
		equal(t, []bool{exists(f.path(name)), exists(f.path(privateDir, name))}, []bool{false, true})
	}
}
