package mapped

import "syscall"

// PreferHugePages asks for memory that has not been touched yet to come in pages of 2 MB. To
// fault it in by 4 KB takes longer than a walk's sweeps over it.
func PreferHugePages(memory []byte) {
	_ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) // it is only advice
}
