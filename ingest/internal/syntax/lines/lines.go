// Package lines reads text line by line, within the limit on the size of a record.
package lines

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/citewalk/citewalk/ingest/internal/format"
)

// Each calls yield with each line of in, without its line end, and the line's
// number from 1. It stops at the first error from in or yield.
func Each(in io.Reader, yield func(number int, line string) error) error {
	scanner := bufio.NewScanner(in)
	scanner.Buffer(nil, format.MaxRecordBytes)
	number := 1
	// After an error the scanner still hands over the part of a line that it has.
	for ; scanner.Scan() && scanner.Err() == nil; number++ {
		if err := yield(number, scanner.Text()); err != nil {
			return err
		}
	}
	if errors.Is(scanner.Err(), bufio.ErrTooLong) {
		return TooLarge(number)
	}
	return scanner.Err()
}

// TooLarge returns the error for a record that starts on that line and goes over the limit.
func TooLarge(line int) error { return fmt.Errorf("line %d: %w", line, format.ErrTooLarge) }

// CutShort returns the error for a file that ends within what starts on that line.
func CutShort(line int, what string) error {
	return fmt.Errorf("line %d: the file is cut short within %s: %w", line, what, io.ErrUnexpectedEOF)
}
