//go:build linux || darwin || freebsd

package staging

import "syscall"

func freeSpace(dir string) (bytes int64, known bool) {
	var fs syscall.Statfs_t
	// Some network file systems report no blocks at all.
	if err := syscall.Statfs(dir, &fs); err != nil || fs.Blocks == 0 {
		return 0, false
	}
	return int64(fs.Bavail) * int64(fs.Bsize), true //nolint:unconvert // the types vary by system
}
