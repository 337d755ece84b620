package staging

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

// residentKB returns how much of the tables in dir is in resident memory.
func residentKB(t *testing.T, dir string) (total int) {
	mappings, err := os.ReadFile("/proc/self/smaps")
	must(t, err)
	isTable := false
	for line := range strings.Lines(string(mappings)) {
		var size int
		if _, err := fmt.Sscanf(line, "Rss: %d kB", &size); err == nil && isTable {
			total, isTable = total+size, false
		}
		isTable = isTable || strings.Contains(line, dir) && strings.HasSuffix(line, ".sst\n")
	}
	return total
}

func TestCompactionDoesNotKeepItsTablesResident(t *testing.T) {
	const sizeKB = 30 << 10
	dir := t.TempDir()
	stage(t, dir, noisyRecords(sizeKB/3, 3<<10)...)
	db := open(t, dir)
	must(t, add(t, db, noisyRecords(sizeKB/3, 3<<10+1)))
	if resident := residentKB(t, dir); resident > sizeKB*2/3 {
		t.Errorf("%d KB of %d are resident", resident, sizeKB)
	}
}
