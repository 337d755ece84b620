package store

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/snapshot"
)

// The file of venues has a line for each VenueYear, with tabs between the fields, sorted:
//
//	year name usual volume papers listed paged pages firstPages squares
//
// An overlay's file has only the changes, which may be negative, from its base's.

// A VenueYear counts the papers of one year that have a record with one spelling of a venue,
// and one volume.
type VenueYear struct {
	// Name is that spelling, and Usual the one that the merged papers have.
	Name, Usual string
	Volume      string
	Papers      int
	// Listed is how many are from a catalogue that lists all that its venues print, and not from a collection of preprints.
	Listed int
	// Paged is how many have a first page after 1. Pages is the sum of their lengths, FirstPages
	// that of their first pages, and Squares that of the squares of those.
	Paged, Pages, FirstPages, Squares int
}

type venueKey struct {
	year                int
	name, usual, volume string
}

// venueCounts has the numbers of a VenueYear, in their order.
type venueCounts map[venueKey][6]int

// samplingSources hold what authors deposited or what was asked for, and not whole venues.
var samplingSources = []string{"arxiv", "hal", "openalex"}

// add counts p as n papers.
func (c venueCounts) add(p *snapshot.Paper, n int) {
	for i := range p.Members {
		m := &p.Members[i]
		sameVenue := func(other snapshot.Member) bool { return other.Venue == m.Venue }
		if m.Venue == "" || m.Title == "" || m.Type == record.Preprint || slices.ContainsFunc(p.Members[:i], sameVenue) {
			continue
		}
		key := venueKey{p.Year, m.Venue, p.Venue, m.Volume}
		counts := c[key]
		counts[0] += n
		if m.Curated && m.ArXiv == "" && !slices.Contains(samplingSources, m.Source) {
			counts[1] += n
		}
		if first, length := pageRange(m.Pages); first > 1 {
			counts[2] += n
			counts[3] += n * length
			counts[4] += n * first
			counts[5] += n * first * first
		}
		c[key] = counts
	}
}

// pageRange returns the first of some pages, or zero, and how many they are.
func pageRange(pages string) (first, length int) {
	const usualLength, longest = 8, 200
	numbers := strings.FieldsFunc(pages, func(c rune) bool { return !unicode.IsDigit(c) })
	if len(numbers) == 0 || strings.Contains(pages, ":") { // "12:1-12:20" are an article's own pages
		return 0, 0
	}
	const pageBits = 20 // a larger number counts as the largest
	from, _ := strconv.ParseUint(numbers[0], 10, pageBits)
	to, _ := strconv.ParseUint(numbers[len(numbers)-1], 10, pageBits)
	if len(numbers) == 1 || to < from || to-from > longest {
		return int(from), usualLength
	}
	return int(from), int(to-from) + 1
}

// encode starts with a line break, so that one stands before every line.
func (c venueCounts) encode() []byte {
	noTabs := strings.NewReplacer("\t", " ", "\n", " ")
	var lines []string
	for key, n := range c {
		if n == [len(n)]int{} {
			continue
		}
		fields := []string{strconv.Itoa(key.year), noTabs.Replace(key.name), noTabs.Replace(key.usual), noTabs.Replace(key.volume)}
		for _, count := range n {
			fields = append(fields, strconv.Itoa(count))
		}
		lines = append(lines, "\n"+strings.Join(fields, "\t"))
	}
	slices.Sort(lines)
	return []byte(strings.Join(lines, "") + "\n")
}

func (c venueCounts) write(dir string) error {
	return create(filepath.Join(dir, venuesFile), func(out io.Writer) error {
		_, err := out.Write(c.encode())
		return err
	})
}

// Venues returns what the generation has of each venue in a year. The first call reads every
// paper, if the generation is an earlier release's.
func (g *Generation) Venues(ctx context.Context, year int) ([]VenueYear, error) {
	files, err := g.venueFiles(ctx)
	if err != nil {
		return nil, err
	}
	var venues []VenueYear
	places := map[[3]string]int{}
	prefix := fmt.Appendf(nil, "\n%d\t", year)
	for _, file := range files {
		for line := range bytes.Lines(file[1+bytes.Index(file, prefix):]) {
			if !bytes.HasPrefix(line, prefix[1:]) {
				break
			}
			fields := strings.Split(strings.TrimSuffix(string(line), "\n"), "\t")
			const textFields, allFields = 4, 10
			if len(fields) != allFields {
				return nil, damaged(g.dir, "its file of venues has a broken line")
			}
			names := [3]string(fields[1:textFields])
			if _, seen := places[names]; !seen {
				places[names] = len(venues)
				venues = append(venues, VenueYear{Name: names[0], Usual: names[1], Volume: names[2]})
			}
			v := &venues[places[names]]
			for i, count := range []*int{&v.Papers, &v.Listed, &v.Paged, &v.Pages, &v.FirstPages, &v.Squares} {
				n, _ := strconv.Atoi(fields[textFields+i]) // the checksum vouches for it
				*count += n
			}
		}
	}
	return slices.DeleteFunc(venues, func(v VenueYear) bool { return v.Papers == 0 }), nil
}

// venueFiles returns the content of the file of venues, and that of the base's.
func (g *Generation) venueFiles(ctx context.Context) ([][]byte, error) {
	g.venuesMu.Lock()
	defer g.venuesMu.Unlock()
	if g.venues != nil {
		return *g.venues, nil
	}
	names := []string{venuesFile}
	if g.snapshot.Base() != nil {
		names = append(names, venuesFile+baseSuffix)
	}
	if !g.manifest.has(names[len(names)-1]) {
		counted, err := g.countVenues(ctx)
		if err == nil {
			g.venues = &counted
		}
		return counted, err
	}
	if err := g.checkUnlessSound(ctx, venuesFile); err != nil {
		return nil, err
	}
	var files [][]byte
	for _, name := range names {
		content, err := os.ReadFile(filepath.Join(g.dir, name))
		if err != nil {
			return nil, err
		}
		files = append(files, content)
	}
	g.venues = &files
	return files, nil
}

func (g *Generation) countVenues(ctx context.Context) ([][]byte, error) {
	counts := venueCounts{}
	for p, err := range g.snapshot.Papers() {
		if err != nil {
			return nil, err
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		counts.add(p, 1)
	}
	return [][]byte{counts.encode()}, nil
}
