package project

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// A manuscript is a draft that is read, with the supplements of its project.
type manuscript struct {
	*draft
	supplements []*draft
}

// choose sorts documents into projects, and returns the manuscript of each in the order of their names.
// rivals are the documents that are passed over, though the user may have meant them.
//
// The likeliest paper starts a project. So does each further one in a folder that is neither
// within nor around that of another project, unless it is a version of the same paper.
func choose(drafts []*draft) (chosen []*manuscript, rivals []*draft) {
	slices.SortStableFunc(drafts, func(a, b *draft) int {
		return cmp.Or(compareAsPaper(a, b), cmp.Compare(len(b.citations)+len(b.printed), len(a.citations)+len(a.printed)))
	})
	chosen = []*manuscript{{draft: drafts[0]}}
	for _, d := range drafts[1:] {
		nearest := slices.MaxFunc(chosen, func(a, b *manuscript) int {
			return cmp.Compare(sharedFolders(a.main, d.main), sharedFolders(b.main, d.main))
		})
		isCopy := slices.ContainsFunc(chosen, func(m *manuscript) bool { return isVersion(d, m.draft) })
		standsApart := !slices.ContainsFunc(chosen, func(m *manuscript) bool { return areNested(m.main, d.main) })
		role := roleOf(d.main)
		// Authors often keep the name of the template that they started from, and a name may
		// only look like that of a supplement.
		isMisnamed := standsApart && folderRole(d.main) == unnamed && (d.abstract != "" || templateName().MatchString(fold(path.Base(d.main))))
		isPaper := role <= unnamed || isMisnamed || role == sideFile && roleOf(drafts[0].main) == sideFile
		switch {
		case !isPaper && role == supplement:
			if d.cites() {
				nearest.supplements = append(nearest.supplements, d)
			}
		case !isPaper:
			if standsApart && !isCopy && d.abstract != "" {
				rivals = append(rivals, d)
			}
		case standsApart && isCopy:
			rivals = append(rivals, d)
		case standsApart && (d.cites() || d.title != ""):
			chosen = append(chosen, &manuscript{draft: d})
		case sharedKeys(d, nearest.draft) < len(d.keys()), d.title != "" && d.title != nearest.title:
			rivals = append(rivals, d)
		}
	}
	slices.SortFunc(chosen, func(a, b *manuscript) int { return cmp.Compare(a.main, b.main) })
	return chosen, rivals
}

// sharedFolders counts the folders that the paths of two files start with alike.
func sharedFolders(a, b string) int {
	n := 0
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return strings.Count(a[:n], "/")
}

// areNested reports whether one of two files lies in or below the folder of the other.
func areNested(a, b string) bool {
	return sharedFolders(a, b) == min(strings.Count(a, "/"), strings.Count(b, "/"))
}

// isVersion reports whether a has the title of b, and cites mostly the same keys.
func isVersion(a, b *draft) bool {
	return a.title != "" && fold(a.title) == fold(b.title) && 2*sharedKeys(a, b) >= len(a.keys())
}

// keys returns the keys that the draft cites or lists.
func (d *draft) keys() map[string]bool {
	keys := map[string]bool{}
	for _, m := range d.citations {
		if !m.doubtful {
			keys[m.key] = true
		}
	}
	for _, item := range d.printed {
		keys[item.Key] = true
	}
	return keys
}

func sharedKeys(a, b *draft) int {
	shared, known := 0, b.keys()
	for key := range a.keys() {
		if known[key] {
			shared++
		}
	}
	return shared
}

func isReadme(name string) bool { return strings.HasPrefix(fold(path.Base(name)), "readme") }

// A role is what a file's name says of it. The lower, the likelier it is the paper.
type role int

const (
	paper role = iota
	unnamed
	supplement
	sideFile
)

var (
	paperName      = lazy.Pattern(`^(?:main|paper|ms|manuscript|article|thesis|index|_quarto|_bookdown|_toc|myst)$`)
	supplementName = lazy.Pattern(`supp(?:l|ort|\b)|appendi|\b(?:si|sm|esm)\b`)
	sideFileName   = lazy.Pattern(`reply|rebuttal|referee|reviewer|template|backup|` +
		`\b(?:response|cover|coverletter|letter|diff|old|copy|sample|example|slides|poster|talk|notes)\b`)
	templateName = lazy.Pattern(`template|sample|example`)
	// A folder is often named after its subject, as "sample-complexity" is, so these must match more of the name.
	supplementFolder = lazy.Pattern(`^(?:supp|suppl\w*|supporting|appendi\w+|si)(?: (?:materials?|info\w*))?$`)
	sideFolder       = lazy.Pattern(`(?:^| )(?:old|backups?|copy|diff|reply|rebuttal|reviewers?|referees?|slides|poster|talk)(?: versions?)?$|` +
		`^(?:archive|response|cover ?letter|templates?|samples?|examples?|notes)$`)
	nonLetters = lazy.Pattern(`[^a-z]+`)
)

func wordsOf(name string) string {
	return strings.TrimSpace(nonLetters().ReplaceAllLiteralString(fold(name), " "))
}

func roleOf(name string) role {
	stem := fold(withoutExtension(path.Base(name)))
	switch byFolder := folderRole(name); {
	case byFolder == sideFile, sideFileName().MatchString(wordsOf(stem)):
		return sideFile
	case byFolder == supplement, supplementName().MatchString(wordsOf(stem)):
		return supplement
	case paperName().MatchString(stem):
		return paper
	}
	return unnamed
}

// folderRole returns what the name of a file's own folder says of it.
func folderRole(name string) role {
	switch words := wordsOf(path.Base(path.Dir(name))); {
	case sideFolder().MatchString(words):
		return sideFile
	case supplementFolder().MatchString(words):
		return supplement
	}
	return unnamed
}

// compareAsPaper puts first the draft that is likelier to be the paper, by name and place.
func compareAsPaper(a, b *draft) int {
	rank := func(d *draft) []int {
		role := roleOf(d.main)
		citesNothing := 1
		if d.cites() {
			citesNothing = 0
		}
		// A supplement or a side file loses outright. A name such as "main" only breaks a tie.
		depth := strings.Count(d.main, "/")
		return []int{int(max(role, unnamed)), citesNothing, depth, int(role)}
	}
	return slices.Compare(rank(a), rank(b))
}
