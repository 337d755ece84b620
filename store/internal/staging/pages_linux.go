package staging

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

// releasePages takes the tables in dir out of resident memory, where Badger's mappings
// would hold all that one compaction reads and writes. The pages stay in the system's
// cache. It is only advice, so errors are ignored. No table may be closed meanwhile.
func releasePages(dir string) {
	dir, _ = filepath.Abs(dir)
	dir, _ = filepath.EvalSymlinks(dir)
	mappings, _ := os.ReadFile("/proc/self/maps")
	for line := range strings.Lines(string(mappings)) {
		_, name, inDir := strings.Cut(line, " "+dir+"/")
		if !inDir || strings.Contains(name, "/") || !strings.HasSuffix(name, ".sst\n") {
			continue
		}
		var start, end uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &start, &end); err == nil {
			_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, end-start, syscall.MADV_DONTNEED)
		}
	}
}
