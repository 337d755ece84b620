package project

import (
	"context"
	"fmt"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

var sourceExtensions = []string{".tex", ".ltx", ".latex", ".rnw", ".md", ".markdown", ".qmd", ".rmd", ".typ", ".org"}

var (
	// texStart matches a file that starts with a command, after any comments.
	texStart = lazy.Pattern(`\A(?:\s|%[^\n]*\n)*\\[A-Za-z@]{3}`)
	// texWithBibTeX matches a document that would be taken for the .bib file within it.
	texWithBibTeX = lazy.Pattern(`\A[^@]*\\begin\{filecontents`)
	auxLine       = lazy.Pattern(`(?m)^\\(?:citation|bibdata|abx@aux@cite|@input)\{`)
	bcfStart      = lazy.Pattern(`\A\s*(?:<\?[^>]*>\s*)?<bcf:controlfile`)
	orgLine       = lazy.Pattern(`(?im)^#\+(?:title|bibliography):`)
	typstLine     = lazy.Pattern(`(?m)^[ \t]*#(?:bibliography\(|set \w+\(|show[: ]|import "|include ")`)
)

func headOf(text string) []byte { return []byte(text[:min(len(text), format.HeadBytes)]) }

// readDraft reads the draft whose main file is name, or returns ErrNoDraft. The language goes
// by the extension or, if that says nothing, by the content.
func (p *Project) readDraft(ctx context.Context, name string) (*draft, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	source, err := p.Files.read(name)
	if err != nil || len(source) > MaxDraftBytes {
		return nil, ErrNoDraft
	}
	head := headOf(source)
	ordinary := "list" // the format that the file has if it is no draft; prose has this or none
	if f, err := p.Detect(name, head); err == nil {
		ordinary = f.Name
	}
	d := newDraft(p.Files, name)
	switch ext := extension(name); {
	case bcfStart().Match(head):
		err = d.readBCF(source)
	case texStart().Match(head) && auxLine().MatchString(source) && ext != ".tex":
		err = d.readAux(source)
	case isBookSettings(name):
		err = d.readBook(source)
	case ext == ".md", ext == ".markdown", ext == ".qmd", ext == ".rmd":
		err = d.readMarkdown(source)
	case ext == ".org", ordinary == "list" && orgLine().Match(head):
		err = d.readOrg(source)
	case ext == ".typ", ordinary == "list" && typstLine().MatchString(source):
		err = d.readTypst(source)
	case ext == ".tex", ordinary == "bbl", texWithBibTeX().Match(head), ordinary != "bibtex" && texStart().Match(head):
		err = d.readLaTeX(source)
	case ordinary == "list", frontMatter().Match(head):
		err = d.readMarkdown(source)
	default:
		err = ErrNoDraft
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Files.label(name), err)
	}
	return d, nil
}
