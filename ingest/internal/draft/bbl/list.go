package bbl

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/lines"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
	"github.com/citewalk/citewalk/ingest/record"
)

// An Item is one entry of a bibliography. One of Works, Err and Ignored is set.
type Item struct {
	tex.Place
	Key     string
	Works   []*record.Record
	Err     error
	Ignored string
}

// Send hands the item to a sink.
func (item *Item) Send(out format.Sink) error {
	if item.Err != nil {
		return out.Skip(item.Line, item.Key, item.Err)
	}
	if item.Ignored != "" {
		out.Ignore(item.Ignored)
	}
	for _, work := range item.Works {
		if err := out.Record(item.Line, work); err != nil {
			return err
		}
	}
	return nil
}

// A List collects the items of the bibliographies among the tokens of a scanner.
type List struct {
	in    *tex.Scanner
	items []*Item
	keys  citation.Keys

	open    *Item    // the item being read, if any
	text    []byte   // of open
	depth   int      // of the environments within open
	inField bool     // open is of AMS-TeX, and the brace of its last field is not closed
	authors []string // of the last item, for \bysame

	unused     map[string]*Item // harvmac's references that are defined but not yet cited, by name
	listLine   int              // where the open list began, or zero
	sawList    bool
	inDocument bool
	cutShort   error // the file ends within a list or an entry
}

// NewList returns a List for a scanner that NewScanner made.
func NewList(in *tex.Scanner) *List {
	return &List{in: in, keys: citation.Keys{}, unused: map[string]*Item{}}
}

// Found reports whether there was a bibliography, if only an empty one.
func (l *List) Found() bool { return l.sawList || len(l.items) > 0 }

// InItem reports whether the next token is part of a reference.
func (l *List) InItem() bool { return l.open != nil }

// Take is given each token in turn. It reads the arguments of the commands that it knows.
func (l *List) Take(t tex.Token) {
	switch t.Command {
	case "documentclass", "documentstyle":
		l.inDocument = true
	case "begin", "end":
		name, _ := l.in.Group()
		l.Environment(t, name)
	case "refsection":
		l.sawList = true
		l.listLine = t.Line
	case "endrefsection", "endthebibliography":
		l.closeItem()
		l.listLine = 0
	case "endref", "section", "appendix", "bye":
		l.closeItem()
	case "bibitem", "harvarditem":
		l.readLabel(t)
	case "entry":
		l.readBiberEntry(t)
	case "bib":
		l.readAmsrefsEntry(t)
	case "lref", "nref", "ref", "REF", "Ref":
		l.readPlainRef(t)
	default:
		delete(l.unused, t.Command)
		l.write(t)
	}
}

// Environment is Take for \begin or \end, if the caller has read the name after it.
func (l *List) Environment(t tex.Token, name string) {
	isList := strings.HasSuffix(name, "thebibliography") || name == "biblist"
	switch {
	case t.Command == "begin" && isList:
		l.closeItem()
		l.sawList = true
		l.listLine = t.Line
	case t.Command == "begin":
		l.depth++
		if l.open != nil {
			l.in.Option()
		}
	case isList, name == "document":
		l.closeItem()
		l.listLine = 0
	case l.depth == 0:
		l.closeItem()
	default:
		l.depth--
	}
}

// readLabel starts an item at \bibitem[label]{key} or \harvarditem[short]{authors}{year}{key}.
func (l *List) readLabel(t tex.Token) {
	l.closeItem()
	l.in.Option()
	if t.Command == "harvarditem" {
		l.in.Group()
		l.in.Group()
	}
	key, ok := l.in.Group()
	if !ok || strings.Contains(key, t.Text) {
		l.in.Insert(key)
		l.items = append(l.items, &Item{Place: t.Place, Err: errors.New(t.Text + " has no {key}; is a brace or bracket missing?")})
		return
	}
	l.openItem(t.Place, key)
}

func (l *List) openItem(at tex.Place, key string) {
	l.closeItem()
	l.open = &Item{Place: at, Key: strings.TrimSpace(key)}
	l.text = l.text[:0]
	l.depth = 0
	l.inField = false
}

func (l *List) write(t tex.Token) {
	if l.open == nil {
		return
	}
	text := t.Text
	if field, ok := amsTeXFields[t.Command]; ok && l.inField {
		text = `} \bibinfo{` + field + `}{`
	} else if journal, ok := l.journal(t.Command); ok {
		text = journal
	} else if t.Command == tex.EprintCommand {
		text = l.eprint()
	}
	l.text = tex.Append(l.text, text)
}

// eprint returns the arXiv id of a comment as text, unless the item has just given it.
func (l *List) eprint() string {
	const lookBack = 500
	id, _ := l.in.Group()
	number := id[strings.LastIndexAny(id, "/:")+1:]
	if strings.Contains(string(l.text[max(len(l.text)-lookBack, 0):]), number) {
		return " "
	}
	return " [" + strings.ToLower(id) + "]. "
}

func (l *List) closeItem() {
	item := l.open
	if item == nil {
		return
	}
	l.open = nil
	l.items = append(l.items, item)
	if l.inField {
		l.text = append(l.text, '}')
	}
	item.Works = readWorks(string(l.text), l.authors)
	if len(item.Works) == 0 {
		item.Err = errors.New("the item has no text")
	}
	for _, work := range item.Works {
		work.Key = l.keys.Distinct(item.Key)
		if strings.HasPrefix(work.Key, "DBLP:") {
			citation.Identify(work, work.Key)
		}
		l.authors = slices.Clone(work.Authors)
	}
}

// Finish returns the items in order. With an error, they are those before the fault.
func (l *List) Finish() ([]*Item, error) {
	if l.listLine > 0 {
		l.cutShort = cmp.Or(l.cutShort, lines.CutShort(l.listLine, "the bibliography"))
	}
	if err := cmp.Or(l.in.Err(), l.cutShort); err != nil {
		return l.items, err
	}
	l.closeItem()
	// A file that cites none of its references is a list of them.
	if len(l.unused) < len(l.items) {
		for _, item := range l.unused {
			item.Works, item.Err, item.Ignored = nil, nil, "entry that is not cited"
		}
	}
	return l.items, nil
}
