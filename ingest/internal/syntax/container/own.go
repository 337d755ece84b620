package container

import (
	"encoding/json"
	"os"
	"path/filepath"
)

// IsOwnEntry reports whether dir is a data folder of citewalk, and name one of the
// entries that citewalk keeps there. Users may keep their own dumps beside those.
func IsOwnEntry(dir, name string) bool {
	switch name {
	case "staging", "generations", "downloads", "CURRENT", "HIGHEST", "lock", "lock.owner",
		"runs.json", "citewalk.toml", "corrections.txt":
		return isDataFolder(dir)
	case "demo":
		return isDataFolder(dir) && isFile(filepath.Join(dir, name, ".revision"))
	case "sources.json":
		return isDataFolder(dir) && isSourceSummary(filepath.Join(dir, name))
	}
	return false
}

func isDataFolder(dir string) bool {
	generations, err := os.Stat(filepath.Join(dir, "generations"))
	if err != nil || !generations.IsDir() {
		return false
	}
	return isFile(filepath.Join(dir, "lock")) || isFile(filepath.Join(dir, "CURRENT"))
}

func isFile(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.Mode().IsRegular()
}

// isSourceSummary tells citewalk's sources.json from a user's file of that name.
func isSourceSummary(name string) bool {
	const largestSummary = 64 << 20
	info, err := os.Stat(name)
	if err != nil || !info.Mode().IsRegular() || info.Size() > largestSummary {
		return false
	}
	text, err := os.ReadFile(name) //nolint:gosec // The user names the folders to read.
	if err != nil {
		return false
	}
	var members map[string]json.RawMessage
	return json.Unmarshal(text, &members) == nil && members["revision"] != nil && members["sources"] != nil
}
