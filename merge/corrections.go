package merge

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"strings"

	"github.com/citewalk/citewalk/ingest"
)

// correctionsFile, in the data folder, overrules the matcher. A line is "same" or
// "different" and then two or more ids, in double quotes if they hold spaces. A #
// that starts a word starts a comment.
const correctionsFile = "corrections.txt"

type correction struct {
	place string // file and line
	same  bool
	ids   []string
}

type corrections []correction

func readCorrections(path string) (corrections, error) {
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer f.Close()
	text, err := ingest.ReadText(f)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return parseCorrections(path, text)
}

func parseCorrections(path, text string) (corrections, error) {
	var list corrections
	for i, line := range strings.Split(text, "\n") {
		c := correction{place: fmt.Sprintf("%s:%d", path, i+1)}
		fields, closed := splitFields(line)
		if !closed {
			return nil, fmt.Errorf("%s: a double quote is not closed", c.place)
		}
		if len(fields) == 0 {
			continue
		}
		verb := strings.ToLower(fields[0])
		if verb != "same" && verb != "different" || len(fields) < 3 {
			return nil, fmt.Errorf(`%s: want "same" or "different" and then at least two ids, not %.80q`, c.place, line)
		}
		c.same, c.ids = verb == "same", fields[1:]
		list = append(list, c)
	}
	return list, nil
}

func splitFields(line string) (fields []string, closed bool) {
	for {
		line = strings.TrimSpace(line)
		var field string
		switch {
		case line == "" || line[0] == '#':
			return fields, true
		case line[0] == '"':
			if field, line, closed = strings.Cut(line[1:], `"`); !closed {
				return nil, false
			}
		default:
			field = strings.Fields(line)[0]
			line = line[len(field):]
		}
		fields = append(fields, field)
	}
}

// hash changes with the meaning of the corrections, and not with their comments.
func (list corrections) hash() uint64 {
	var text []byte
	for _, c := range list {
		text = fmt.Appendf(text, "%t%q", c.same, c.ids)
	}
	return hashID(string(text))
}

// resolve returns the joins that the corrections force, and for each record those
// that they keep from it.
func (list corrections) resolve(claims *claims, records int, warn func(error)) (forced []join, apart map[uint32][]uint32, err error) {
	if len(list) == 0 {
		return nil, nil, nil
	}
	named := make([][]uint32, len(list))
	together := newForest(records)
	for i, c := range list {
		for _, id := range c.ids {
			if found := claims.named("", id); len(found) > 0 {
				named[i] = append(named[i], found[0].record)
			} else if warn != nil {
				warn(fmt.Errorf("%s: no record has the id %q", c.place, id))
			}
		}
		for k := 1; k < len(named[i]) && c.same; k++ {
			a, b := named[i][0], named[i][k]
			if together.find(a) != together.find(b) {
				together.union(a, b)
				forced = append(forced, join{min(a, b), max(a, b), math.MaxInt16, byCorrection})
			}
		}
	}
	apart = map[uint32][]uint32{}
	for i, c := range list {
		for k := 0; k < len(named[i]) && !c.same; k++ {
			for _, b := range named[i][:k] {
				a := named[i][k]
				if together.find(a) == together.find(b) {
					return nil, nil, fmt.Errorf(`%s: these ids name one record, or records that "same" lines join`, c.place)
				}
				apart[a], apart[b] = append(apart[a], b), append(apart[b], a)
			}
		}
	}
	return forced, apart, nil
}
