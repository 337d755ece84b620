//go:build !(linux || darwin || freebsd)

package staging

// Windows gives a file its space before it is mapped, so a full disk is an error there.
func freeSpace(string) (bytes int64, known bool) { return 0, false }
