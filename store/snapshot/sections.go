package snapshot

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/citewalk/citewalk/store/internal/fault"
)

// The file is a header, the sections end to end, a table of them, and a footer.
// There is no padding, so every byte is under a checksum or compared at open.
//
//	header  magic[8] version:u32
//	table   { name[24] offset:u64 length:u64 crc:u32 }...
//	footer  sections:u32 tableCRC:u32 fileLength:u64 magic[8]
const (
	magic = "citewalk"
	// A whole snapshot has wholeVersion, or version 1 if it has no abstracts and no dates.
	wholeVersion   = 2
	overlayVersion = 3

	headerSize = len(magic) + 4
	nameSize   = 24
	entrySize  = nameSize + 8 + 8 + 4
	footerSize = 4 + 4 + 8 + len(magic)
)

const (
	sectionCatalogue      = "catalogue"
	sectionAbstracts      = "abstracts"
	sectionPaperYears     = "paper.years"
	sectionPaperDates     = "paper.dates"
	sectionPaperAncillary = "paper.ancillary"
	sectionLatestDate     = "date.latest"
	sectionIDs            = "ids"
	sectionTerms          = "terms"
	sectionPostings       = "postings"
	sectionGraph          = "graph"
	sectionVertexPapers   = "vertex.papers"
	sectionVertexYears    = "vertex.years"
	sectionVertexSketches = "vertex.sketches"
	sectionPaperVertices  = "paper.vertices"
	sectionCounts         = "counts"

	// Only an overlay has these.
	sectionBase           = "base"
	sectionPaperPlaces    = "paper.places"
	sectionPlacePapers    = "place.papers"
	sectionDroppedTerms   = "terms.dropped"
	sectionSketches       = "sketches"
	sectionSketchVertices = "sketch.vertices"

	// offsetsSuffix names the companion of a section that holds many lists.
	offsetsSuffix = ".offsets"
)

// errDamaged, which is store.ErrDamaged, is wrapped by every error that a damaged file causes.
var errDamaged = fault.ErrGeneration

var errSizes = fmt.Errorf("%w: its sections disagree on their sizes", errDamaged)

var (
	le         = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

type section struct {
	name string
	data []byte
	crc  uint32
}

func versionOf(file []byte) uint32 { return le.Uint32(file[len(magic):]) }

// checksum covers the table of sections, and so stands for the whole file.
func (s *Snapshot) checksum() uint32 {
	footer := s.file.Bytes[len(s.file.Bytes)-footerSize:]
	return le.Uint32(footer[4:])
}

func readSections(file []byte) ([]section, error) {
	if len(file) < headerSize+footerSize {
		return nil, fmt.Errorf("%w: it is cut short at %d bytes", errDamaged, len(file))
	}
	if string(file[:len(magic)]) != magic {
		return nil, fmt.Errorf("%w: it does not start with %q", errDamaged, magic)
	}
	if v := versionOf(file); v < 1 || v > overlayVersion {
		return nil, fault.Newer("snapshot", int(v), overlayVersion)
	}
	body, footer := file[:len(file)-footerSize], file[len(file)-footerSize:]
	if string(footer[16:]) != magic || le.Uint64(footer[8:]) != uint64(len(file)) {
		return nil, fmt.Errorf("%w: it is cut short, or its footer is overwritten", errDamaged)
	}
	tableAt := int64(len(body)) - int64(le.Uint32(footer))*entrySize
	if tableAt < int64(headerSize) || crc32.Checksum(body[tableAt:], castagnoli) != le.Uint32(footer[4:]) {
		return nil, fmt.Errorf("%w: its table of sections fails its checksum", errDamaged)
	}
	var sections []section
	for table := body[tableAt:]; len(table) > 0; table = table[entrySize:] {
		name := string(bytes.TrimRight(table[:nameSize], "\x00"))
		offset, length := le.Uint64(table[nameSize:]), le.Uint64(table[nameSize+8:])
		if offset > uint64(tableAt) || length > uint64(tableAt)-offset {
			return nil, fmt.Errorf("%w: section %q lies outside the file", errDamaged, name)
		}
		end := offset + length
		sections = append(sections, section{name, file[offset:end:end], le.Uint32(table[nameSize+16:])})
	}
	return sections, nil
}

// A loader finds sections by name and keeps the first fault. Sections that
// nobody asks for are passed over, so a later writer may add some.
type loader struct {
	sections []section
	err      error
}

// optional returns nil if there is no such section.
func (l *loader) optional(name string) []byte {
	for _, s := range l.sections {
		if s.name == name {
			return s.data
		}
	}
	return nil
}

func (l *loader) bytes(name string) []byte {
	data := l.optional(name)
	if data == nil {
		l.fail(name, "is missing")
	}
	return data
}

func (l *loader) fail(name, problem string) {
	if l.err == nil {
		l.err = fmt.Errorf("%w: section %q %s", errDamaged, name, problem)
	}
}

// A sectionWriter writes one section after another. Write errors surface in close.
type sectionWriter struct {
	out   *bufio.Writer
	at    uint64 // bytes written
	start uint64 // of the open section
	crc   uint32 // of the open section
	table []byte
}

func newSectionWriter(out io.Writer) *sectionWriter { return newVersionWriter(out, wholeVersion) }

func newVersionWriter(out io.Writer, version uint32) *sectionWriter {
	w := &sectionWriter{out: bufio.NewWriterSize(out, 1<<20)}
	w.write(le.AppendUint32([]byte(magic), version))
	w.start, w.crc = w.at, 0
	return w
}

func (w *sectionWriter) write(b []byte) {
	_, _ = w.out.Write(b) // bufio repeats the error in Flush
	w.at += uint64(len(b))
	w.crc = crc32.Update(w.crc, castagnoli, b)
}

// size returns the length of the open section so far.
func (w *sectionWriter) size() uint64 { return w.at - w.start }

// end names what was written since the last call.
func (w *sectionWriter) end(name string) {
	var padded [nameSize]byte
	copy(padded[:], name)
	w.table = append(w.table, padded[:]...)
	w.table = le.AppendUint64(w.table, w.start)
	w.table = le.AppendUint64(w.table, w.size())
	w.table = le.AppendUint32(w.table, w.crc)
	w.start, w.crc = w.at, 0
}

func (w *sectionWriter) section(name string, data []byte) {
	w.write(data)
	w.end(name)
}

func (w *sectionWriter) close() error {
	w.write(w.table)
	footer := le.AppendUint32(nil, uint32(len(w.table)/entrySize))
	footer = le.AppendUint32(footer, crc32.Checksum(w.table, castagnoli))
	footer = le.AppendUint64(footer, w.at+uint64(footerSize))
	w.write(append(footer, magic...))
	return w.out.Flush()
}
