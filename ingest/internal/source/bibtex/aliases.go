package bibtex

import "strings"

// An AliasSink is a format.Sink that wants to know the other keys by which entries can be cited.
type AliasSink interface {
	// Alias says that to cite alias is to cite the entry with that key. A @set stands for several.
	Alias(alias, key string)
}

// reportAliases reports biblatex's ids, and the members of a @set.
func (r *reader) reportAliases(e entry) {
	out, ok := r.out.(AliasSink)
	if !ok {
		return
	}
	isSeparator := func(c rune) bool { return c == ',' || c <= ' ' }
	for alias := range strings.FieldsFuncSeq(e.fields["ids"], isSeparator) {
		out.Alias(alias, e.key)
	}
	if e.kind == "set" {
		for member := range strings.FieldsFuncSeq(e.fields["entryset"], isSeparator) {
			out.Alias(e.key, member)
		}
	}
}
