// Package pdf lets package ingest read a paper that is a PDF. Import it for that effect:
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
	"slices"
	"strings"
	"time"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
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
		texts, pages, err := readPages(doc, out)
		if err != nil {
			return err
		}
		draft, err := draftOf(pages, out.WantsBody())
		if err != nil {
			return err
		}
		addStated(draft.Own, texts[0], doc.title())
		if len(draft.Lists) == 0 {
			out.Warn("no reference list was found in this PDF, so only its text is used; if it has one, paste that into a text file, and give both")
		}
		return draft.Report(out)
	})
}

// draftOf takes a paper apart. One without a list is refused, unless it has a body to give, and
// nothing in it looks like a list that was missed.
func draftOf(pages []page, wantsBody bool) (list.Draft, error) {
	dropLineNumbers(pages)
	dropRunningHeads(pages)
	lines, laidOut := allLines(pages)
	lists := list.Lists(laidOut)
	beforeList := laidOut
	if len(lists) > 0 {
		beforeList = laidOut[:lists[0].From]
	}
	front := frontOf(lines, beforeList)
	draft := list.Draft{Own: front.own, Lists: lists, Paged: true}
	if wantsBody {
		isLeftOut := make([]bool, len(lines))
		for i := range front.lines {
			isLeftOut[i] = true
		}
		for _, l := range draft.Lists {
			for i := l.From; i < l.To; i++ {
				isLeftOut[i] = true
			}
		}
		draft.Body = slices.Concat(front.abstract, bodyOf(lines, isLeftOut))
	}
	if len(draft.Lists) == 0 && (len(draft.Body) == 0 || list.HasReferences(laidOut)) {
		return draft, errNoList
	}
	return draft, nil
}

// readPages returns the plain text of every page, and the layout of those that are needed and have text.
//
// A body needs them all, but must not cost a long PDF its list. So the list's pages come first, and
// the others get what time is left. Only at the start, which is all of most papers, is each
// page laid out while PDFium has it loaded.
func readPages(doc *document, out format.DraftSink) (texts []string, pages []page, err error) {
	const eagerShare, wholeShare = 0.1, 1 // of maxBodyTime
	start := time.Now()
	bodyHasTime := func(share float64) bool {
		return out.WantsBody() && time.Since(start).Seconds() < share*maxBodyTime.Seconds()
	}
	texts = make([]string, doc.pages)
	pages = make([]page, doc.pages)
	layOut := func(number int) (err error) {
		if texts[number-1] != "" && pages[number-1].number == 0 {
			pages[number-1], err = doc.layOut(number)
		}
		return err
	}
	for number := 1; number <= doc.pages; number++ {
		texts[number-1], err = doc.text(number)
		if err == nil && bodyHasTime(eagerShare) {
			err = layOut(number)
		}
		if err != nil {
			return nil, nil, fmt.Errorf("page %d: %w", number, err)
		}
	}
	if isScanned(texts) {
		return nil, nil, errScanned
	}
	for _, number := range pagesToLayOut(texts) {
		if err := layOut(number); err != nil {
			return nil, nil, fmt.Errorf("page %d: %w", number, err)
		}
	}
	for number := 1; number <= doc.pages && out.WantsBody(); number++ {
		if !bodyHasTime(wholeShare) {
			out.Warn(fmt.Sprintf("this PDF is slow to read, so some of its text is left out from page %d on; its references are whole", number))
			break
		}
		if err := layOut(number); err != nil {
			return nil, nil, fmt.Errorf("page %d: %w", number, err)
		}
	}
	return texts, slices.DeleteFunc(pages, func(p page) bool { return p.number == 0 }), nil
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
	year = lazy.Pattern(`(?:19|20)\d\d|\d{7}`) // or the number of an old arXiv id
	// lineNumber matches what a copy for review has before or after each line.
	lineNumber = lazy.Pattern(`^\d+ | ?\d+$`)
)

// pagesToLayOut returns the numbers of the pages whose layout is needed even without
// the body: the first two, for the title and abstract; those that may hold a list; and the two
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
			return list.MayStartList(line) || list.MayStartList(lineNumber().ReplaceAllString(line, ""))
		})
		if starts {
			for before := max(0, i-lead); before < i; before++ {
				numbers = append(numbers, before+1)
			}
		}
		if starts || left > 0 && len(year().FindAllStringIndex(text, fewestYears)) == fewestYears {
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
