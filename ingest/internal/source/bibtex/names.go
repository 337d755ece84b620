package bibtex

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
)

// names returns the people and organisations in a name list, without "others".
func names(list string) []string {
	list = strings.Join(strings.Fields(list), " ")
	// Some exporters wrap every value in a second pair of braces.
	inner := strings.TrimSuffix(strings.TrimPrefix(list, "{"), "}")
	isWrapped := len(inner) == len(list)-len("{}") && !strings.Contains(inner, "{")
	if isWrapped && strings.Count(inner, ",") > 1 && strings.Contains(inner, " and ") {
		list = inner
	}
	var all []string
	for _, name := range splitOutsideBraces(list, " and ") {
		all = appendName(all, name)
	}
	return all
}

var (
	suffix = lazy.Pattern(`^(?:[JS]n?r\.?|I{2,3}|IV|\d(?:nd|rd|th))$`)
	etAl   = lazy.Pattern(`(?i)(?:^others|,? ?\bet\.? al\.?)$`)
)

func appendName(all []string, name string) []string {
	var parts []string
	for _, part := range splitOutsideBraces(name, ",") {
		part = plain(part)
		if strings.Contains(part, " al") || strings.EqualFold(part, "others") {
			part = etAl().ReplaceAllString(part, "")
		}
		if part != "" {
			parts = append(parts, part)
		}
	}
	switch {
	case len(parts) == 0:
		return all
	case strings.Contains(parts[0], "="):
		return append(all, labelledName(parts))
	case len(parts) == 3 && suffix().MatchString(parts[1]):
		parts[1], parts[2] = parts[2], parts[1]
	case len(parts) == 3 && suffix().MatchString(parts[2]):
	case len(parts) > 2 || len(parts) == 2 && strings.Contains(parts[0], ". ") && strings.Contains(parts[1], ". "):
		// Not one name, but a list typed as it is printed.
		return append(all, citation.Names(strings.Join(parts, ", "))...)
	}
	return append(all, strings.Join(parts, ", "))
}

// labelledName reads BibLaTeX's "family=Berg, given=Ann, prefix=van".
func labelledName(parts []string) string {
	labelled := map[string]string{}
	for _, part := range parts {
		label, value, _ := strings.Cut(part, "=")
		labelled[strings.TrimSpace(label)] = strings.TrimSpace(value)
	}
	if labelled["family"] == "" {
		return strings.Join(parts, ", ")
	}
	name := strings.TrimSpace(labelled["prefix"] + " " + labelled["family"])
	for _, label := range [...]string{"given", "suffix"} {
		if labelled[label] != "" {
			name += ", " + labelled[label]
		}
	}
	return name
}

// splitOutsideBraces cuts s at each separator, in any case, that is neither within braces nor escaped.
func splitOutsideBraces(s, separator string) []string {
	var parts []string
	depth, start := 0, 0
	for i := 0; i+len(separator) <= len(s); i++ {
		switch {
		case s[i] == '\\' && separator == ",":
			i++
		case s[i] == '{':
			depth++
		case s[i] == '}':
			depth--
		case depth <= 0 && s[i] == separator[0] && strings.EqualFold(s[i:i+len(separator)], separator):
			parts = append(parts, s[min(start, i):i])
			start = i + len(separator)
		}
	}
	return append(parts, s[start:])
}
