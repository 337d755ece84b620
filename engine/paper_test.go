package engine_test

import (
	"slices"
	"testing"
)

func TestTeXIsKeptAndMadeReadable(t *testing.T) {
	const title = `Nordstr\"om and $\alpha$`
	e := corpus(t, plain{"id": "tex", "title": title, "authors": []string{`M. Ba\~nados`}}, plain{"id": "tags", "title": "<b>Bold</b>"})
	d, err := e.Lookup("t:tex", 0)
	must(t, err)
	if r := d.Readable(); d.Title != title || r.Title != "Nordström and α" || !slices.Equal(r.Authors, []string{"M. Bañados"}) {
		t.Errorf("got %q, and %+v", d.Title, r)
	}
	if d, err = e.Lookup("t:tags", 0); err != nil || d.Readable().Title != d.Title {
		t.Errorf("text without TeX was changed: %v", err)
	}
}
