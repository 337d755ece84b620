package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"unicode"
)

// say writes to standard error. Text from a dump cannot steer the terminal.
func say(format string, args ...any) {
	fmt.Fprintln(os.Stderr, strings.Map(func(c rune) rune {
		if c != '\n' && (unicode.IsControl(c) || unicode.Is(unicode.Bidi_Control, c)) {
			return unicode.ReplacementChar
		}
		return c
	}, fmt.Sprintf(format, args...)))
}

// A worker's error comes back as text, within pages of the runner's own. It is marked, so
// that it can be found there.
var marked = regexp.MustCompile(`(?s)<citewalk>(.*?)</citewalk>`)

func mark(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("<citewalk>%w</citewalk>", err)
}

// causeOf returns the worker's error within a runner's, if there is one.
func causeOf(err error) error {
	if found := marked.FindStringSubmatch(err.Error()); found != nil {
		return errors.New(found[1])
	}
	return err
}
