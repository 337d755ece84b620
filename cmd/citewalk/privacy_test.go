package main

import (
	"archive/zip"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/fixtures/realdata"
	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/words"
)

// wordFile returns a Word document with these paragraphs.
func wordFile(t *testing.T, paragraphs ...string) string {
	var file strings.Builder
	archive := zip.NewWriter(&file)
	body := "<w:p><w:r><w:t>" + strings.Join(paragraphs, "</w:t></w:r></w:p><w:p><w:r><w:t>") + "</w:t></w:r></w:p>"
	for _, part := range [][2]string{
		{"[Content_Types].xml", `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"/>`},
		{"word/document.xml", `<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"><w:body>` + body + `</w:body></w:document>`},
	} {
		w, err := archive.Create(part[0])
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprint(w, part[1])
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

// leaksOf fetches for a draft. It returns all that was sent, and all that the data folder then holds in the clear.
func leaksOf(t *testing.T, draft string) (sent, kept string) {
	f := newFetchTrial(t, madeUpWorks(300))
	if out, err := f.command("missing", draft).CombinedOutput(); err != nil && !strings.Contains(string(out), "OpenAlex") {
		t.Fatalf("%v: %s", err, out)
	}
	err := filepath.WalkDir(f.data, func(path string, d fs.DirEntry, err error) error {
		if err != nil || !d.Type().IsRegular() {
			return err
		}
		content, err := os.ReadFile(path)
		kept += string(content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return words.Fold(fmt.Sprint(f.TakeRequests())), strings.ToLower(kept)
}

func TestNoSentenceOfADraftIsSentOrKept(t *testing.T) {
	const (
		title     = "Secret Marmalade of the North"
		first     = "We boil secret quinces in a copper pan until they have turned red."
		second    = "This secret method is slower than that of Smith (2019), but it keeps for a year."
		prose     = first + " " + second
		reference = "Smith, J. (2019). Public jam for beginners. Pantry Letters, 3, 1-9."
		bib       = "@article{smith, title={Public jam for beginners}, author={Smith, J.}, year=2019}"
	)
	wrapped := strings.NewReplacer("copper ", "copper\n", "slower ", "slower\n").Replace(prose)
	for name, c := range map[string]struct {
		text  string
		cites bool
	}{
		"cites.tex":     {`\documentclass{article}\title{` + title + `}\begin{document}` + prose + `\cite{smith}\bibliography{refs}\end{document}`, true},
		"bare.tex":      {`\documentclass{article}\begin{document}` + prose + `\end{document}`, false},
		"keys.md":       {"# " + title + "\n\n" + prose + " [@smith]\n", true},
		"list.md":       {"# " + title + "\n\n" + prose + "\n\n## References\n\n- " + reference + "\n", true},
		"bare.md":       {"# " + title + "\n\n" + prose + "\n", false},
		"cites.typ":     {"= " + title + "\n" + prose + " @smith\n#bibliography(\"refs.bib\")\n", true},
		"cites.org":     {"#+title: " + title + "\n#+bibliography: refs.bib\n\n" + prose + " [cite:@smith]\n", true},
		"list.txt":      {title + "\n\n" + wrapped + "\n\nReferences\n" + reference + "\n", true},
		"unheaded.txt":  {prose + "\n\n" + reference + "\n", true},
		"wrapped.txt":   {wrapped + "\n", false},
		"sentences.txt": {first + "\n" + second + "\n", false},
		"list.docx":     {wordFile(t, title, prose, "References", reference), true},
		"bare.docx":     {wordFile(t, title, prose), false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			if c.cites {
				writeTestFile(t, filepath.Join(dir, "refs.bib"), bib)
			}
			sent, kept := leaksOf(t, writeTestFile(t, filepath.Join(dir, name), c.text))
			if strings.Contains(sent, "secret") || strings.Contains(kept, "secret") {
				t.Errorf("the draft's words were sent or kept. Sent: %.500s", sent)
			}
			if strings.Contains(sent, "public jam") != c.cites {
				t.Errorf("it cites a work: %v. Sent: %.500s", c.cites, sent)
			}
		})
	}
}

func TestNoSentenceOfARealPDFIsSent(t *testing.T) {
	const telltaleWords = 8 // a shorter run may be the title of a cited work
	pdfs, err := filepath.Glob(realdata.Path(t, "more/papers") + "/*.pdf")
	if err != nil || len(pdfs) == 0 {
		t.Fatal("there are no PDFs: ", err)
	}
	for _, pdf := range pdfs {
		sent, _ := leaksOf(t, pdf)
		sentences := 0
		err := ingest.ReadFile(t.Context(), pdf, ingest.Options{Bibliography: true}, func(e ingest.Entry) error {
			if e.Body == nil {
				return nil
			}
			sentences += len(e.Body.Sentences)
			for _, s := range e.Body.Sentences {
				all := strings.Fields(words.Fold(s.Text))
				if len(all) >= telltaleWords && strings.Contains(sent, strings.Join(all[:telltaleWords], " ")) {
					t.Errorf("%s: this was sent: %s", pdf, s.Text)
				}
			}
			return nil
		})
		if err != nil || sentences < 50 || len(sent) < 200 {
			t.Errorf("%s: %d sentences, %d bytes sent, error %v", pdf, sentences, len(sent), err)
		}
	}
}
