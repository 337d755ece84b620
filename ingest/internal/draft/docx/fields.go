package docx

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/source/csl"
	"github.com/citewalk/citewalk/ingest/internal/source/endnote"
	"github.com/citewalk/citewalk/ingest/internal/syntax/office"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
)

// citedWorks is a format.Sink that keeps each work of a document's fields once.
type citedWorks struct {
	cited  []citedWork
	faults []fault

	byField map[int][]*record.Record // by the number of the outermost field; a damaged citation has none

	field  field                     // the one being read
	byDOI  map[string]*record.Record // the works so far
	byName map[string]*record.Record // the same, by title, year and first author
}

type citedWork struct {
	paragraph int
	record    *record.Record
}

type fault struct {
	paragraph int
	cause     error
}

// mendeleyCite starts the tag of a content control that Mendeley Cite has filled.
const mendeleyCite = "MENDELEY_CITATION_v3_"

var errNoData = errors.New("the citation does not describe its work; refresh it in the reference manager")

func readFields(file *office.File, fields []field) (*citedWorks, error) {
	sources, err := readSources(file)
	if err != nil {
		return nil, err
	}
	works := &citedWorks{byField: map[int][]*record.Record{}, byDOI: map[string]*record.Record{}, byName: map[string]*record.Record{}}
	for _, f := range fields {
		works.field = f
		if err := works.readField(f, sources); err != nil {
			works.fail(fmt.Errorf("damaged citation field: %w", err))
		}
	}
	return works, nil
}

// readField passes over a field that is no citation.
func (w *citedWorks) readField(f field, sources map[string]*record.Record) error {
	instruction := strings.TrimSpace(string(f.instruction))
	if encoded, ok := strings.CutPrefix(instruction, mendeleyCite); ok {
		citation, err := decodeBase64(encoded)
		if err != nil {
			return err
		}
		return w.readCSL(citation)
	}
	command, arguments, _ := strings.Cut(instruction, " ")
	addIn, _, _ := strings.Cut(arguments, "{")
	switch {
	case command == "CITATION":
		w.readSourceTags(arguments, sources)
	case command != "ADDIN":
	case strings.Contains(addIn, "EN.CITE"):
		return w.readEndNote(arguments, f.data)
	case strings.Contains(addIn, "CSL_CITATION"), strings.Contains(addIn, "ZOTERO_ITEM"): // Zotero and Mendeley Desktop
		return w.readCSL(arguments[len(addIn):])
	}
	return nil
}

func decodeBase64(encoded string) (string, error) {
	encoded = strings.TrimRight(strings.Join(strings.Fields(encoded), ""), "=")
	decoded, err := base64.RawStdEncoding.DecodeString(encoded)
	return strings.ToValidUTF8(strings.TrimRight(string(decoded), "\x00"), "\uFFFD"), err
}

func (w *citedWorks) readCSL(text string) error {
	var citation struct {
		CitationItems []struct{ ItemData json.RawMessage }
	}
	// A decoder stops at the end of the object, after which Zotero may put a mark of its own.
	if err := json.NewDecoder(strings.NewReader(text)).Decode(&citation); err != nil {
		return err
	}
	for _, item := range citation.CitationItems {
		if item.ItemData == nil {
			w.fail(errNoData)
		} else if err := csl.JSON.Read(bytes.NewReader(item.ItemData), w); err != nil {
			return err
		}
	}
	return nil
}

func (w *citedWorks) readEndNote(instruction, data string) error {
	decoded, err := decodeBase64(data)
	if err != nil {
		return err
	}
	text := instruction + decoded
	start := strings.Index(text, "<EndNote>")
	if start < 0 { // a field within this one has the data
		return nil
	}
	if !strings.Contains(text, "<record>") {
		w.fail(errNoData)
		return nil
	}
	return endnote.XML.Read(strings.NewReader(text[start:]), w)
}

// readSourceTags reads the arguments of Word's own citation: "Lee01 \l 1033 \m Ray02".
func (w *citedWorks) readSourceTags(arguments string, sources map[string]*record.Record) {
	previous := `\m`
	for word := range strings.FieldsSeq(arguments) {
		isTag := previous == `\m`
		previous = word
		if source := sources[strings.Trim(word, `"`)]; isTag && source != nil {
			w.add(source)
		} else if isTag {
			w.fail(errNoData)
		}
	}
}

// add keeps a work unless it has come before. The keys in fields cannot tell: Mendeley
// starts each field at ITEM-1, and co-authors cite one work from different libraries.
func (w *citedWorks) add(r *record.Record) {
	var doi, author string
	if len(r.DOIs) > 0 {
		doi = r.DOIs[0]
	}
	if len(r.Authors) > 0 {
		author, _, _ = strings.Cut(r.Authors[0], ",")
	}
	name := words.Fold(r.Title + " " + strconv.Itoa(r.Year) + " " + author)
	if r.Title == "" {
		name += r.Venue + r.Volume + r.Pages + r.URL
	}
	work := w.byDOI[doi]
	if namesake := w.byName[name]; work == nil && namesake != nil && (doi == "" || len(namesake.DOIs) == 0) {
		work = namesake
	}
	if work == nil {
		work = r
		w.byName[name] = r
		if doi != "" {
			w.byDOI[doi] = r
		}
		r.Key = ""
		w.cited = append(w.cited, citedWork{w.field.paragraph, r})
	}
	// EndNote may give the same data in a field and in one within it.
	if works := w.byField[w.field.outermost]; !slices.Contains(works[max(len(works)-mostRepeated, 0):], work) {
		w.byField[w.field.outermost] = append(works, work)
	}
}

// mostRepeated bounds the search for a work among those of its field.
const mostRepeated = 100

func (w *citedWorks) fail(cause error) {
	w.faults = append(w.faults, fault{w.field.paragraph, cause})
	if _, isKnown := w.byField[w.field.outermost]; !isKnown {
		w.byField[w.field.outermost] = nil
	}
}

// Record implements format.Sink.
func (w *citedWorks) Record(_ int, r *record.Record) error {
	w.add(r)
	return nil
}

// Skip implements format.Sink.
func (w *citedWorks) Skip(_ int, _ string, cause error) error {
	w.fail(cause)
	return nil
}

// Ignore implements format.Sink. Neither format that fields hold has anything to ignore.
func (w *citedWorks) Ignore(string) {}

func (w *citedWorks) deliver(out format.Sink) error {
	for _, work := range w.cited {
		if err := out.Record(work.paragraph, work.record); err != nil {
			return err
		}
	}
	for _, f := range w.faults {
		if err := out.Skip(f.paragraph, "", f.cause); err != nil {
			return err
		}
	}
	return nil
}
