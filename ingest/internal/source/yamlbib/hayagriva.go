package yamlbib

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// cslItems returns the items in a part of a file of either kind. ok is false if the part is only text.
func cslItems(part any) (items []any, ok bool) {
	keys, isMapping := part.(mapping)
	if !isMapping {
		items, ok = part.([]any)
		return items, ok
	}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if entry, ok := keys[key].(mapping); ok {
			items = append(items, fromHayagriva(key, entry))
		} else if key == "references" {
			items = append(items, asList(keys[key])...)
		}
	}
	return items, true
}

// fromHayagriva translates an entry into a CSL item. An entry's parent is the journal,
// the proceedings or the book that holds it.
func fromHayagriva(key string, entry mapping) mapping {
	var parent mapping
	if parents := asList(entry["parent"]); len(parents) > 0 {
		parent, _ = parents[0].(mapping)
	}
	if entry.text("title") == "" && parent != nil { // some pages of the parent
		return fromHayagriva(key, parent)
	}
	inherited := func(name string) string { return cmp.Or(entry.text(name), parent.text(name)) }
	numbers, _ := entry["serial-number"].(mapping)
	item := mapping{
		"id":              key,
		"type":            cslType(entry, parent),
		"title":           entry.text("title"),
		"author":          cslNames(entry["author"]),
		"editor":          cslNames(entry["editor"]),
		"issued":          strings.TrimPrefix(inherited("date"), "~"), // which marks a date as approximate
		"container-title": parent.text("title"),
		"volume":          inherited("volume"),
		"issue":           inherited("issue"),
		"page":            entry.text("page-range"),
		"abstract":        entry.text("abstract"),
		"URL":             entry.text("url"),
		"DOI":             cmp.Or(numbers.text("doi"), entry.text("doi")),
		"PMID":            numbers.text("pmid"),
	}
	arxiv := numbers.text("arxiv")
	if strings.EqualFold(parent.text("title"), "arxiv") {
		arxiv = cmp.Or(arxiv, entry.text("serial-number"))
	}
	if arxiv != "" {
		item["number"] = "arXiv:" + strings.TrimPrefix(arxiv, "arXiv:")
	}
	return item
}

// text returns a field that is text, given alone or as the "value" beside its variants.
func (m mapping) text(name string) string {
	if variants, ok := m[name].(mapping); ok {
		return variants.text("value")
	}
	text, _ := m[name].(string)
	return text
}

func cslType(entry, parent mapping) string {
	kind := strings.ToLower(entry.text("type"))
	switch parentKind := strings.ToLower(parent.text("type")); {
	case kind == "anthology":
		return "book"
	case kind == "anthos", kind == "article" && (parentKind == "anthology" || parentKind == "book"):
		return "chapter"
	case kind == "article" && (parentKind == "proceedings" || parentKind == "conference"):
		return "paper-conference"
	case kind == "article" && parent != nil && (parentKind == "periodical" || parentKind == ""):
		return "article-journal"
	}
	return kind // book, chapter, proceedings, report and thesis are CSL's names too
}

func cslNames(people any) []any {
	var names []any
	for _, person := range asList(people) {
		if parts, ok := person.(mapping); ok {
			person = mapping{
				"family": parts["name"], "given": parts["given-name"], "non-dropping-particle": parts["prefix"], "suffix": parts["suffix"],
			}
		}
		names = append(names, person)
	}
	return names
}
