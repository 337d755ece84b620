package mapped

import "unsafe"

// View returns the first n values that b holds, in place, and the bytes after them. It fails if
// b is too short or is not aligned for them. T must hold only numbers, and have no padding.
func View[T any](b []byte, n int) (values []T, rest []byte, ok bool) {
	var value T
	size := int(unsafe.Sizeof(value))
	start := unsafe.Pointer(unsafe.SliceData(b))
	switch {
	case n == 0:
		return nil, b, true
	case n < 0 || n > len(b)/size || uintptr(start)%unsafe.Alignof(value) != 0:
		return nil, nil, false
	}
	return unsafe.Slice((*T)(start), n), b[n*size:], true
}

// BytesOf returns the memory of values, as View reads it on a machine of the same byte order.
func BytesOf[T any](values []T) []byte {
	var value T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(value)))
}
