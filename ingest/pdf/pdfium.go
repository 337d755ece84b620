package pdf

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/klippa-app/go-pdfium"
	pdfiumerrors "github.com/klippa-app/go-pdfium/errors"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"
	"github.com/klippa-app/go-pdfium/webassembly"
	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// maxTime bounds the reading of one PDF. After maxBodyTime, no page is laid out for its sentences
// alone. Tests lower them.
var maxTime, maxBodyTime = time.Minute, 40 * time.Second

// maxGlyphs is ten times what a page of small print holds.
const maxGlyphs = 150_000

// pool starts PDFium, once for the process. Compiling it takes seconds, so the machine code is
// kept in the user's cache folder, if there is one.
var pool = sync.OnceValues(func() (pdfium.Pool, error) {
	ctx := experimental.WithMemoryAllocator(context.Background(), experimental.MemoryAllocatorFunc(allocate))
	runtime := wazero.NewRuntimeConfig().
		WithCoreFeatures(api.CoreFeaturesV2 | experimental.CoreFeaturesExceptionHandling).
		WithCloseOnContextDone(true)
	config := webassembly.Config{
		Context:       experimental.WithCompilationWorkers(ctx, mostAtOnce),
		MaxTotal:      mostAtOnce,
		RuntimeConfig: runtime,
		FSConfig:      wazero.NewFSConfig(), // the default would show PDFium every file
		Stdout:        io.Discard,
		Stderr:        io.Discard,
	}
	if cache, err := compilationCache(); err == nil {
		cached := config
		cached.RuntimeConfig = runtime.WithCompilationCache(cache)
		if started, err := webassembly.Init(cached); err == nil {
			return started, nil
		}
	}
	return webassembly.Init(config)
})

func compilationCache() (wazero.CompilationCache, error) {
	dir, err := os.UserCacheDir()
	if err != nil {
		return nil, err
	}
	return wazero.NewCompilationCacheWithDir(filepath.Join(dir, "citewalk", "pdfium"))
}

// A document is an open PDF.
type document struct {
	library pdfium.Pdfium
	handle  references.FPDF_DOCUMENT
	pages   int
	fonts   map[shape]font

	loaded     int // the page whose text PDFium holds, if any
	loadedText references.FPDF_TEXTPAGE
}

// withDocument opens a PDF in an instance of PDFium of its own, and calls use.
func withDocument(ctx context.Context, content []byte, use func(*document) error) error {
	memory, err := claimMemory(ctx, len(content))
	if err != nil {
		return fmt.Errorf("starting the PDF reader: %w", err)
	}
	defer memory.release()
	library, err := memory.start(ctx)
	if err != nil {
		return fmt.Errorf("starting the PDF reader: %w", err)
	}
	ctx, cancel := context.WithTimeoutCause(ctx, maxTime, fmt.Errorf("this PDF takes longer to read than the limit of %v", maxTime))
	defer cancel()
	cancelKill := context.AfterFunc(ctx, func() { _ = library.Kill() })
	doc, err := open(library, content)
	if err == nil {
		err = use(doc)
	}
	if !cancelKill() { // it was killed already
		return context.Cause(ctx)
	}
	// Closing would run more of PDFium, which may have run out of memory.
	_ = library.Kill()
	if memory.exhausted {
		return memory.errExhausted()
	}
	return err
}

func open(library pdfium.Pdfium, content []byte) (*document, error) {
	opened, err := library.OpenDocument(&requests.OpenDocument{File: &content})
	if errors.Is(err, pdfiumerrors.ErrPassword) || errors.Is(err, pdfiumerrors.ErrSecurity) {
		return nil, errors.New("this PDF is encrypted; save a copy without the password, and give that")
	}
	if err != nil {
		return nil, errDamaged
	}
	count, err := library.FPDF_GetPageCount(&requests.FPDF_GetPageCount{Document: opened.Document})
	if err != nil || count.PageCount <= 0 {
		return nil, errDamaged
	}
	return &document{library: library, handle: opened.Document, pages: count.PageCount, fonts: map[shape]font{}}, nil
}

// errDamaged stands for PDFium's own errors, which are codes and stack traces.
var errDamaged = errors.New("this PDF is cut short or damaged")

func (d *document) page(number int) requests.Page {
	return requests.Page{ByIndex: &requests.PageByIndex{Document: d.handle, Index: number - 1}}
}

// title returns the title in the document's properties, if it has one.
func (d *document) title() string {
	property, err := d.library.FPDF_GetMetaText(&requests.FPDF_GetMetaText{Document: d.handle, Tag: "Title"})
	if err != nil {
		return ""
	}
	return property.Value
}

// text returns the plain text of a page.
func (d *document) text(number int) (string, error) {
	page, err := d.textPage(number)
	if err != nil {
		return "", errDamaged
	}
	count, err := d.library.FPDFText_CountChars(&requests.FPDFText_CountChars{TextPage: page})
	if err != nil {
		return "", errDamaged
	}
	if count.Count <= 0 || count.Count >= maxGlyphs { // the second is a plot, drawn in letters
		return "", nil
	}
	got, err := d.library.FPDFText_GetText(&requests.FPDFText_GetText{TextPage: page, Count: count.Count})
	if err != nil {
		return "", errDamaged
	}
	return got.Text, nil
}

// textPage returns PDFium's handle for the text of a page. It holds until another page is asked for.
func (d *document) textPage(number int) (references.FPDF_TEXTPAGE, error) {
	if d.loaded == number {
		return d.loadedText, nil
	}
	if d.loaded != 0 {
		if _, err := d.library.FPDFText_ClosePage(&requests.FPDFText_ClosePage{TextPage: d.loadedText}); err != nil {
			return "", err
		}
	}
	page, err := d.library.FPDFText_LoadPage(&requests.FPDFText_LoadPage{Page: d.page(number)})
	if err != nil {
		return "", err
	}
	d.loaded, d.loadedText = number, page.TextPage
	return page.TextPage, nil
}

// A shape is a character and the size of its ink, in hundredths of a point. Asking PDFium for a
// font is slow, and glyphs of one shape have one font, so it is asked once for each shape.
type shape struct {
	text          string
	width, height int
}

// layOut returns the lines of a page.
func (d *document) layOut(number int) (page, error) {
	const steep = 0.7 // the sine of an angle that no italic has
	handle, err := d.textPage(number)
	if err != nil {
		return page{}, errDamaged
	}
	text, err := d.library.GetPageTextStructured(&requests.GetPageTextStructured{Page: d.page(number), Mode: requests.GetPageTextStructuredModeChars})
	if err != nil {
		return page{}, errDamaged
	}
	var glyphs []glyph
	for i, c := range text.Chars {
		if c.Text == "" || math.Abs(math.Sin(c.Angle)) > steep {
			continue
		}
		at := c.PointPosition
		g := glyph{text: c.Text, left: at.Left, right: at.Right, top: at.Top, bottom: at.Bottom}
		if !g.isSpace() {
			if g.font, err = d.fontOf(g, handle, i); err != nil {
				return page{}, errDamaged
			}
		}
		glyphs = append(glyphs, g)
	}
	return page{number: number, lines: linesOf(glyphs)}, nil
}

// boldName matches the names of bold fonts, since few state their weight. BX is TeX's bold, Medi
// that of Times, TB that of Libertine, and publishers' own fonts end in B.
var boldName = lazy.Pattern(`[Bb]old|Black|Demi|BX|-Medi|Lin[A-Za-z]+[TO]B|[.-]BI?$`)

// fontOf returns the font of a glyph, which has this index on this page.
func (d *document) fontOf(g glyph, page references.FPDF_TEXTPAGE, index int) (font, error) {
	s := shape{g.text, int(math.Round(100 * (g.right - g.left))), int(math.Round(100 * (g.top - g.bottom)))}
	if f, known := d.fonts[s]; known {
		return f, nil
	}
	size, err := d.library.FPDFText_GetFontSize(&requests.FPDFText_GetFontSize{TextPage: page, Index: index})
	if err != nil {
		return font{}, err
	}
	f := font{size: size.FontSize}
	// A character that PDFium has put in has neither a scale nor a name.
	if scale, err := d.library.FPDFText_GetMatrix(&requests.FPDFText_GetMatrix{TextPage: page, Index: index}); err == nil {
		f.size *= math.Hypot(float64(scale.Matrix.C), float64(scale.Matrix.D))
	}
	if info, err := d.library.FPDFText_GetFontInfo(&requests.FPDFText_GetFontInfo{TextPage: page, Index: index}); err == nil {
		f.name = info.FontName[strings.IndexByte(info.FontName, '+')+1:] // without the tag of a subset
		f.bold = boldName().MatchString(f.name)
	}
	if s.width > 0 && s.height > 0 {
		d.fonts[s] = f
	}
	return f, nil
}
