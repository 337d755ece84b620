package plain

import (
	"slices"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/syntax/jsonscan"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/record"
)

// isExported reports whether v is a paper that citewalk exported: its id is a full
// one, and the first of its members.
func isExported(v jsonscan.Value) bool {
	v = v.Lenient()
	if !v.Get("members").IsList() {
		return false
	}
	fullID := v.Get("id").Text()
	source, key, _ := strings.Cut(fullID, ":")
	hasSource := source != "" && record.CheckSource(source) == nil
	hasKey := key != "" && !strings.HasPrefix(key, "//") // a URL is no id
	return hasSource && hasKey && v.Get("members").Text() == fullID
}

// exportedKeys are those that decodeExported reads, and the counts that follow from them.
var exportedKeys = strings.Fields(`id title authors year date venue volume issue pages type doi dois arxiv
	same_as url open_copy retracted abstract references members reference_count citation_count`)

// decodeExported takes each field as it is written. It guesses nothing, because
// whatever it added would make the paper differ from the one that was exported.
func decodeExported(v jsonscan.Value, unused *unusedNames) *record.Record {
	r := &record.Record{
		Title:     v.Get("title").Text(),
		Authors:   v.Get("authors").Texts(),
		Date:      v.Get("date").Lenient().Text(),
		Venue:     v.Get("venue").Text(),
		Volume:    v.Get("volume").Text(),
		Issue:     v.Get("issue").Text(),
		Pages:     v.Get("pages").Text(),
		Type:      parseType(v.Get("type").Text()),
		DOIs:      v.First("dois", "doi").Texts(),
		ArXiv:     v.Get("arxiv").Text(),
		URL:       v.Get("url").Text(),
		OpenCopy:  v.Get("open_copy").Text(),
		Retracted: jsonscan.Parse(v.Get("retracted"), scalar.Bool),
		Abstract:  v.Get("abstract").Lenient().Text(),
		Members:   v.Get("members").Texts(),
	}
	r.Source, r.Key, _ = strings.Cut(r.Members[0], ":")
	r.SameAs = slices.Concat(r.Members[1:], v.Get("same_as").Texts())
	if v.Has("year") {
		r.Year = jsonscan.Parse(v.Get("year"), strconv.Atoi)
	}
	for _, cited := range v.Get("references").List() {
		if cited.IsObject() { // added by hand
			r.References = append(r.References, decodeReference(cited))
		} else {
			r.References = append(r.References, record.Reference{ID: cited.Text()})
		}
	}
	for name, value := range v.Members() {
		if value.Exists() && !slices.Contains(exportedKeys, name) {
			unused.note(name)
		}
	}
	return r
}
