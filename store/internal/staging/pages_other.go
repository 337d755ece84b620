//go:build !linux

package staging

// Other systems do not list a process's mappings. They take such pages back when they need them.
func releasePages(string) {}
