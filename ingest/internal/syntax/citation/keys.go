package citation

import (
	"strconv"
	"strings"
)

// Keys holds the citation keys of one file, and how often each has come.
type Keys map[string]int

// Distinct returns key the first time, and then "key#2", "key#3" and so on.
// Exporters give different papers the same key, and one must not replace another.
func (k Keys) Distinct(key string) string {
	if key == "" {
		return ""
	}
	key = strings.Clone(key)
	k[key]++
	if k[key] == 1 {
		return key
	}
	return k.Distinct(key + "#" + strconv.Itoa(k[key]))
}
