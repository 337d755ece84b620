package match

import (
	"strconv"
	"strings"
)

// ordinal returns the value of a word that can number a part or an edition
// ("2", "ii", "2nd", "two", "second"), or zero.
func ordinal(word string) int {
	if n, ok := numerals[word]; ok {
		return n
	}
	switch rest := strings.TrimLeft(word, "0123456789"); rest {
	case "", "st", "nd", "rd", "th":
		if len(word)-len(rest) <= 2 {
			return atoi(word[:len(word)-len(rest)])
		}
	}
	return 0
}

var numerals = func() map[string]int {
	values := map[string]int{}
	for _, series := range [...]string{
		"i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx",
		"one two three four five six seven eight nine ten",
		"first second third fourth fifth sixth seventh eighth ninth tenth",
	} {
		for i, word := range strings.Fields(series) {
			values[word] = i + 1
		}
	}
	return values
}()

func isYear(word string) bool {
	return len(word) == 4 && isNumber(word) && word >= "1900" && word < "2100"
}

func digitsOf(s string) string {
	if !hasDigit(s) {
		return ""
	}
	return strings.Map(func(c rune) rune {
		if c < '0' || c > '9' {
			return -1
		}
		return c
	}, s)
}

// firstNumber returns the first run of digits in s without its leading zeros, and
// what follows it.
func firstNumber(s string) (number, rest string) {
	start := strings.IndexAny(s, "123456789")
	if start < 0 {
		return "", ""
	}
	rest = strings.TrimLeft(s[start:], "0123456789")
	return s[start : len(s)-len(rest)], rest
}

// atoi returns zero for what is not a number.
func atoi(s string) int {
	if !isNumber(s) {
		return 0
	}
	n, _ := strconv.Atoi(s)
	return n
}

func abs(n int) int { return max(n, -n) }

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}
