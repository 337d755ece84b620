package main

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/citewalk/citewalk/engine"
)

// check times whole processes of check and of missing, in turn, on the same entries.
func (b *bench) check() error {
	const entries, runs = 500, 11
	root := b.realData("acm is")
	if root == "" {
		return nil
	}
	data := filepath.Join(b.work, "data-acm")
	if !b.ready(data) {
		if _, err := b.load(data, "--curated", filepath.Join(root, "drafts", "acm.jsonl.gz")); err != nil {
			return err
		}
	}
	// Real references, as they were printed. About half are to works outside the corpus.
	references, err := printedReferences(filepath.Join(root, "drafts", "acm-drafts.jsonl.gz"), entries)
	if err != nil {
		return err
	}
	path := filepath.Join(b.work, "references.txt")
	err = create(path, func(out *bufio.Writer) error {
		_, err := out.WriteString(strings.Join(references, "\n"))
		return err
	})
	if err != nil {
		return err
	}
	var report engine.Report
	if _, err := b.citewalk(&report, data, "check", path); err != nil { // also warms the page cache
		return err
	}
	times := map[string][]float64{}
	for range runs {
		for _, command := range []string{"check", "missing"} {
			u, err := b.citewalk(nil, data, command, path)
			if err != nil {
				return err
			}
			times[command] = append(times[command], u.seconds)
		}
	}
	b.table(fmt.Sprintf("A whole process on %d printed references, against acm", len(report.Entries)), "citewalk check", "citewalk missing")
	b.faster(fmt.Sprint("Median of ", runs), median(times["check"]), median(times["missing"]), 1)
	return nil
}

// printedReferences returns the first n references of a file of drafts, without their numbers.
func printedReferences(path string, n int) ([]string, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	unzipped, err := gzip.NewReader(file)
	if err != nil {
		return nil, err
	}
	var references []string
	for decoder := json.NewDecoder(unzipped); len(references) < n; {
		var draft struct{ Entries []struct{ Text string } }
		if err := decoder.Decode(&draft); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		for _, entry := range draft.Entries {
			_, text, _ := strings.Cut(entry.Text, "] ")
			references = append(references, cmp.Or(text, entry.Text))
		}
	}
	return references[:n], nil
}
