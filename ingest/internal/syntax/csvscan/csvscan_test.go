package csvscan

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func hasID(columns []string, _ bool) bool { return slices.Contains(columns, "id") }

// outline writes a row as line:cell/cell, and a damaged one as !line.
func outline(text string) (string, error) {
	table, err := Open(strings.NewReader(text), hasID)
	if err != nil {
		return "", err
	}
	var rows []string
	err = table.Rows(func(line int, cells []string) error {
		rows = append(rows, fmt.Sprintf("%d:%s", line, strings.Join(cells, "/")))
		return nil
	}, func(line int, _ []string, _ error) error {
		rows = append(rows, fmt.Sprintf("!%d", line))
		return nil
	})
	return strings.Join(rows, " "), err
}

func TestRows(t *testing.T) {
	for _, c := range []struct{ name, text, want, err string }{
		{"semicolons", "ID;T\n1;a,b\n", "2:1/a,b", ""},
		{"bars", " Id | T \n1 | a", "2:1/a", ""},
		{"sep line", "sep=:\nid:t\n1:a,b\n", "3:1/a,b", ""},
		{"title above", "My list, 2024\n\n,,\nid,t\n1,a\n", "5:1/a", ""},
		{"empty rows and headers", "id,t\n\n,\n1,a\nID,T\n2,b\n", "4:1/a 6:2/b", ""},
		{"fence", "```csv\nid,t\n1,a\n```", "3:1/a", ""},
		{"ragged", "id,t,y\n1,a\n2,b,c,,\n3,b,c,d\n4", "2:1/a/ 3:2/b/c !4 5:4//", ""},
		{"quoted", "id,t\n1, \"a,\"\"b\"\"\n\nc\" \n2,d\n", "2:1/a,\"b\"\n\nc 5:2/d", ""},
		{"inch mark", "id,t\n1,3.5\" disk\n", "2:1/3.5\" disk", ""},
		{"undoubled", "id,t,y\n1,\"a \"b\" c\",7\n2,\"a \\\"b\\\"\",8\n", "2:1/a \"b\" c/7 3:2/a \"b\"/8", ""},
		{"tabs without quoting", "id\tt\ty\n1\t\"a\" b\t7\n", "2:1/\"a\" b/7", ""},
		{"stray quote", "id,t,y\n1,\"a,7\n2,b,8\n3,\"c\",9\n", "!2 3:2/b/8 4:3/c/9", ""},
		{"stray quote to the end", "id,t,y\n1,\"a,7\n2,b,8", "!2 3:2/b/8", ""},
		{"two stray quotes", "id,t,y\n1,\"a,7\n2,b,8\n3,c\",9\n", "!2 3:2/b/8 4:3/c\"/9", ""},
		{"lost closing quote", "id,t,v\n\"1\",\"a,\"x\"\n\"2\",\"b\",\"y\"\n", "!2 3:2/b/y", ""},
		{"cut in quotes", "id,t\n1,a\n2,\"b\nc", "2:1/a", "line 3: the file is cut short"},
		{"cut in a row", "id,t,y\n1,a,7\n2,b", "2:1/a/7", "line 3: the file is cut short"},
		{"no header", "a,b\n1,2\n", "", "no header"},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, err := outline(c.text)
			if got != c.want || (err == nil) != (c.err == "") || err != nil && !strings.Contains(err.Error(), c.err) {
				t.Errorf("got %q, %v; want %q, %s", got, err, c.want, c.err)
			}
		})
	}
}

// Besides surviving anything, the reader must give back what encoding/csv wrote.
func FuzzRows(f *testing.F) {
	f.Add("a,\"b\"\nc", "d")
	f.Add("id;t\n1;\"x\n", "\"")
	f.Fuzz(func(t *testing.T, a, b string) {
		_, _ = outline(a)
		_, _ = outline("id,t\n" + a)
		var text strings.Builder
		if err := csv.NewWriter(&text).WriteAll([][]string{{"id", "a", "b"}, {"1", a, b}}); err != nil {
			t.Fatal(err)
		}
		if strings.Contains(a+b, "\n") && strings.Contains(a+b, ",") {
			return // its lines may pass for rows of their own
		}
		want := "2:1/" + strings.TrimSpace(a) + "/" + strings.TrimSpace(b)
		if got, err := outline(text.String()); got != want || err != nil {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	})
}
