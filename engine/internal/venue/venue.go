// Package venue tells which ways to write a venue mean the same journal, or the same
// series of meetings. It goes by the words alone, and keeps apart what it is unsure of.
package venue

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
	"github.com/citewalk/citewalk/merge/match"
)

// A Venue is one spelling, without its volume, edition or track.
type Venue struct {
	// Key is shared by the spellings of a venue.
	Key, Name string
}

// Identify maps each text to its venue, unless it names none, or a preprint server.
func Identify(texts []string) map[string]Venue {
	venues, forms := map[string]Venue{}, map[string]*form{}
	for _, text := range slices.Compact(slices.Sorted(slices.Values(texts))) {
		name := series(markup.Plain(text))
		f := parse(name)
		if f.key == "" || match.NewProfile(&record.Record{Venue: name}, 0).Preprint() {
			continue
		}
		venues[text], forms[f.key] = Venue{f.key, name}, cmp.Or(forms[f.key], f)
		forms[f.key].dotted = forms[f.key].dotted || f.dotted
	}
	// A short form joins a longer one if it fits no other.
	var full []*form
	stands := map[string]string{}
	for _, f := range slices.SortedFunc(maps.Values(forms), func(a, b *form) int {
		return cmp.Or(len(b.key)-len(a.key), cmp.Compare(a.key, b.key))
	}) {
		if at := slices.IndexFunc(full, f.shortens); at >= 0 && !slices.ContainsFunc(full[at+1:], f.shortens) {
			stands[f.key] = full[at].key
		} else {
			full = append(full, f)
		}
	}
	for text, v := range venues {
		venues[text] = Venue{cmp.Or(stands[v.Key], v.Key), v.Name}
	}
	return venues
}

var (
	// volumeOnward ends a journal reference such as "Phys.Rev. D76 (2007) 013009".
	volumeOnward = regexp.MustCompile(`(?i)^([^\d(]{3,}?)(?:\bvol(?:ume|\.)? ?)?\d+\s*(?:[():,].*|\s[\d\s(),:–-]+)?$`)
	track        = regexp.MustCompile(`(?i)(?:\s-|[,:;(])\s*(?:volume \d|companion|proceedings|main conference|poster|demo|(?:short|long|full) papers).*$|\s(?:companion volume|(?:short|long) papers).*$`)
	edition      = regexp.MustCompile(`(?i)\b\d+(?:st|nd|rd|th)\b|-?(?:19|20)\d\d\b|['’]\d\d\b|\(\d+\)`)
	// Only in the name of a meeting are these no part of it, unlike in "First Monday".
	meetingEdition = regexp.MustCompile(`(?i)^(?:in:? )?proc(?:eedings|\.)(?: of)?(?: the)? |\s*\([^()]*\)\s*$|\b(?:(?:twenty|thirty|forty|fifty)[- ])?(?:first|second|third|(?:four|fif|six|seven|eigh|nin|ten|eleven|twelf|\w+teen|\w+tie)th)\b`)
	meeting        = regexp.MustCompile(`(?i)\b(?:conference|congress|meeting|symposium|workshop)\b`)
)

// series cuts what tells the volumes of a journal, or the years of a meeting, apart.
func series(name string) string {
	name = track.ReplaceAllString(volumeOnward.ReplaceAllString(name, "$1"), "")
	if meeting.MatchString(name) {
		name = meetingEdition.ReplaceAllString(name, "")
	}
	return strings.Trim(strings.Join(strings.Fields(edition.ReplaceAllString(name, "")), " "), " ,:;(-'’")
}

// A form is the telling words of a name, folded.
type form struct {
	key    string
	words  []string
	dotted bool // it is written with full stops, as abbreviations are
}

var (
	fillers = strings.Fields("and annual for in of on the")
	// generic words are left out of some acronyms and not of others: EMNLP, ICML.
	generic = strings.Fields("conference international meeting symposium workshop")
)

func parse(name string) *form {
	telling := slices.DeleteFunc(strings.Fields(words.Fold(name)), func(w string) bool { return slices.Contains(fillers, w) })
	return &form{strings.Join(telling, ""), telling, strings.Contains(name, ".")}
}

// shortens reports whether f is an acronym of long, or abbreviates it word by word.
func (f *form) shortens(long *form) bool {
	if len(f.words) == 1 {
		return len(f.key) >= 3 && (long.initials(nil) == f.key || long.initials(generic) == f.key)
	}
	// A last letter is a section, as in "J. Phys. A", and stands for no word.
	if last := f.words[len(f.words)-1]; len(last) == 1 && last != "j" && last != long.words[len(long.words)-1] {
		return false
	}
	return f.dotted && slices.EqualFunc(long.words, f.words, strings.HasPrefix)
}

func (f *form) initials(without []string) string {
	var letters []byte
	for _, w := range f.words {
		if !slices.Contains(without, w) {
			letters = append(letters, w[0])
		}
	}
	return string(letters)
}
