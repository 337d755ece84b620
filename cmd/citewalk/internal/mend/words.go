package mend

import "strings"

const spaces = " \t\n"

func isSpace(c byte) bool { return strings.IndexByte(spaces, c) >= 0 }

// splitWords cuts TeX at the spaces outside braces and formulas. Each word keeps the spaces after it.
func splitWords(tex string) (list []string) {
	tex = strings.Trim(tex, spaces) + " "
	depth, inFormula, start := 0, false, 0
	for i := range len(tex) - 1 {
		switch c := tex[i]; {
		case c == '{':
			depth++
		case c == '}':
			depth--
		case c == '$' && (i == 0 || tex[i-1] != '\\'):
			inFormula = !inFormula
		case isSpace(c) && !isSpace(tex[i+1]) && depth == 0 && !inFormula:
			list = append(list, tex[start:i+1])
			start = i + 1
		}
	}
	return append(list, tex[start:])
}

func joinWords(list []string) string { return strings.TrimRight(strings.Join(list, ""), spaces) }

// unwrap returns what is inside a value that is one group in braces.
func unwrap(tex string) (inner string, ok bool) {
	tex = strings.Trim(tex, spaces)
	depth := 0
	for i := range len(tex) {
		depth += strings.Count(tex[i:i+1], "{") - strings.Count(tex[i:i+1], "}")
		if depth == 0 && i > 0 && i == len(tex)-1 {
			return tex[1:i], true
		} else if depth == 0 {
			break
		}
	}
	return "", false
}
