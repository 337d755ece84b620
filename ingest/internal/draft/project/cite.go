package project

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
)

var (
	// citeCommand matches the usual commands of LaTeX, natbib, biblatex and apacite, and those of .aux files.
	citeCommand = lazy.Pattern(`^(?i:(?:no|paren|foot|text|auto|smart|super|full|footfull|short|new|online|vol)?` +
		`cite(?:s|p|t|alp|alt|author|year|yearpar|num|title|a|np|n|online)?|citation|abx@aux@cite)$`)
	// controlKey matches the keys by which styles pass options to BibTeX.
	controlKey = lazy.Pattern(`(?i)^(?:REVTEX|apsrev|aip|achemso|biblatex|rsc).*Control$|BSTcontrol`)
	// keyNotes matches what REVTeX and mciteplus allow in front of a key.
	keyNotes = lazy.Pattern(`\[[^\]]*\]`)
)

// mayCite reports whether a command may be one of the many that classes and packages add for citing.
func mayCite(command string) bool {
	name := strings.ToLower(command)
	switch name {
	case "bibcite", "defcitealias":
		return false
	case "citation", "bibentry":
		return true
	}
	return strings.Contains(name, "cite") || strings.HasSuffix(name, "cquote")
}

// readCitation reads the keys of a citation, and reports whether t starts one. The forms are
//
//	\cite*<before>[before][after]{key,key}
//	\cites(before)(after)[before][after]{key}[before][after]{key}
//	\volcite[before]{volume}[page]{key}
func (r *latexReader) readCitation(t tex.Token) bool {
	if !mayCite(t.Command) {
		return false
	}
	repeats := strings.HasSuffix(t.Command, "cites") || t.Command == "Cites"
	r.in.Accept("*")
	r.in.Delimited('<', '>')
	if repeats {
		r.in.Delimited('(', ')')
		r.in.Delimited('(', ')')
	}
	var notes []string
	var mentions []*mention
	isDoubtful := !citeCommand().MatchString(t.Command)
	isMarker := !isDoubtful
	for {
		keys, ok := r.citeArgument(&notes)
		if strings.Contains(strings.ToLower(t.Command), "volcite") {
			keys, ok = r.citeArgument(&notes)
		}
		if t.Command == "abx@aux@cite" && strings.HasPrefix(r.in.Peek(), "{") { // the first was the section
			keys, ok = r.in.Group()
		}
		if strings.Contains(keys, `\cite`) { // \citetext and \citelist hold citations
			notes = append(notes, keys)
			isMarker = false
		} else {
			mentions = append(mentions, r.addKeys(t.Place, r.in.Expand(keys), isDoubtful)...)
			isMarker = isMarker && (ok || len(mentions) > 0)
		}
		if !ok || !repeats {
			break
		}
	}
	if (isMarker || len(mentions) > 0) && !strings.HasPrefix(t.Command, "nocite") {
		r.body.cite(t.Place, mentions, "")
	}
	for _, note := range notes {
		if strings.Contains(note, `\cite`) {
			r.in.Insert(note)
		}
	}
	return true
}

// citeArgument reads an argument in braces, and adds the optional ones before it to notes.
func (r *latexReader) citeArgument(notes *[]string) (string, bool) {
	for note, ok := r.in.Option(); ok; note, ok = r.in.Option() {
		*notes = append(*notes, note)
	}
	return r.in.Group()
}

// addKeys notes the citations of keys that are separated by commas.
func (d *draft) addKeys(at tex.Place, keys string, doubtful bool) (mentions []*mention) {
	for key := range strings.SplitSeq(keyNotes().ReplaceAllLiteralString(keys, ""), ",") {
		key = strings.Trim(key, " \t\n{}")
		if key == "*" && !doubtful {
			d.citesAll = true
		}
		key = strings.TrimLeft(key, "* ")
		if key != "" && !controlKey().MatchString(key) {
			mentions = append(mentions, d.mention(at, key, doubtful || strings.Contains(key, "#")))
		}
	}
	return mentions
}
