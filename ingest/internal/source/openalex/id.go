package openalex

import "strings"

// splitID takes an id or its URL apart. It returns no letter for anything else.
func splitID(id string) (letter, digits string) {
	id = id[strings.LastIndexByte(id, '/')+1:]
	if len(id) < 2 || strings.Trim(id[1:], "0123456789") != "" {
		return "", ""
	}
	return strings.ToUpper(id[:1]), id[1:]
}

// workKey returns a work's id as "W123", or "" if id is none.
func workKey(id string) string {
	if letter, digits := splitID(id); letter == "W" {
		return letter + digits
	}
	return ""
}

var entities = map[string]string{
	"A": "author", "C": "concept", "F": "funder", "G": "award", "I": "institution",
	"P": "publisher", "S": "source", "T": "topic", "V": "venue",
}

// entityOf says what id names, if that is something other than a work.
func entityOf(id string) string {
	// The smaller kinds have no letter: https://openalex.org/keywords/graph.
	_, path, _ := strings.Cut(id, "openalex.org/")
	if kind, _, ok := strings.Cut(path, "/"); ok && kind != "works" && kind != "" && workKey(kind) == "" {
		return "entity of another kind"
	}
	letter, _ := splitID(id)
	return entities[letter]
}
