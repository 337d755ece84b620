// Package pdf lets package ingest read the reference list of a PDF. Import it for that effect:
//
//	import _ "github.com/citewalk/citewalk/ingest/pdf"
//
// It is apart from ingest because it adds PDFium, some 13 MB, to a program. PDFium starts only
// when a PDF is read. It runs as WebAssembly, without access to files or the network.
package pdf

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/format"
)

func init() { format.ReadPDF = read }

// maxPages is more than any thesis has.
const maxPages = 1000

var (
	errScanned = errors.New("this PDF has no text, only pictures, as a scan has; run it through OCR first")
	errNoList  = errors.New("no reference list was found in this PDF; paste the references into a text file, and give that")
)

func read(ctx context.Context, content []byte, out format.DraftSink) error {
	return withDocument(ctx, content, func(doc *document) error {
		if doc.pages > maxPages {
			return fmt.Errorf("this PDF has %d pages, and the limit is %d; give just the pages with the references", doc.pages, maxPages)
		}
		texts, err := doc.texts()
		if err != nil {
			return err
		}
		if isScanned(texts) {
			return errScanned
		}
		var pages []page
		for _, number := range pagesToLayOut(texts) {
			if texts[number-1] == "" {
				continue
			}
			p, err := doc.layOut(number)
			if err != nil {
				return fmt.Errorf("page %d: %w", number, err)
			}
			pages = append(pages, p)
		}
		dropLineNumbers(pages)
		dropRunningHeads(pages)
		items := list.References(listLines(pages))
		if len(items) == 0 {
			return errNoList
		}
		if err := out.Draft(frontMatter(pages, texts[0], doc.title())); err != nil {
			return err
		}
		return list.Items(items, out)
	})
}

// isScanned reports whether most pages have no more text than a library's stamp.
func isScanned(texts []string) bool {
	const stampBytes = 100
	bare := 0
	for _, text := range texts {
		if len(text) < stampBytes {
			bare++
		}
	}
	return 4*bare >= 3*len(texts)
}

var (
	year = regexp.MustCompile(`(?:19|20)\d\d|\d{7}`) // or the number of an old arXiv id
	// lineNumber matches what a copy for review has before or after each line.
	lineNumber = regexp.MustCompile(`^\d+ | ?\d+$`)
)

// pagesToLayOut returns the numbers of the pages whose layout is needed, since that is slow to
// read: the first two, for the title and abstract; those that may hold a list; and the two
// before a list, which show its running heads.
func pagesToLayOut(texts []string) []int {
	const (
		lead         = 2 // pages at the start, and before a list
		fewestYears  = 3 // on a page that goes on with a list
		longestFloat = 1 // pages of figures that may interrupt a list
	)
	var numbers []int
	left := 0 // how many more pages to take, whatever they hold
	for i, text := range texts {
		lines := strings.Split(list.Mend(text), "\r\n")
		starts := slices.ContainsFunc(lines, func(line string) bool {
			line = strings.TrimSpace(line)
			return list.MayStartList(line) || list.MayStartList(lineNumber.ReplaceAllString(line, ""))
		})
		if starts {
			for before := max(0, i-lead); before < i; before++ {
				numbers = append(numbers, before+1)
			}
		}
		if starts || left > 0 && len(year.FindAllStringIndex(text, fewestYears)) == fewestYears {
			left = 2 + longestFloat // this page and the next of the list
		}
		if left > 0 || i < lead {
			numbers = append(numbers, i+1)
			left = max(0, left-1)
		}
	}
	slices.Sort(numbers)
	return slices.Compact(numbers)
}
