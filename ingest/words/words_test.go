package words

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func TestFold(t *testing.T) {
	for _, c := range []struct{ in, want string }{
		{"", ""},
		{" -- ?! ", ""},
		{"  The PageRank  Citation\tRanking: 2nd ed. ", "the pagerank citation ranking 2nd ed"},
		{"Küçüktunç, Çatalyürek", "kucuktunc catalyurek"},
		{"Ku\u0308c\u0327u\u0308k", "kucuk"},
		{"Schr¨odinger and Poincar´e", "schrodinger and poincare"},
		{"Straße, Łódź, Ørsted, İzmir", "strasse lodz orsted izmir"},
		{"Efﬁcient ＧＰＵ x²", "efficient gpu x2"},
		{"Moore's, Moore’s, d´Alembert", "moores moores dalembert"},
		{"hy\u00adphen a—b c\u00a0d", "hyphen a b c d"},
		{"α-stable Λ µ", "alpha stable lambda mu"},
		{"Теория графов", "теория графов"},
		{"BERT图论2", "bert 图 论 2"},
		{"bro\xffken", "broken"},
		{strings.Repeat("Long ", 100), strings.Repeat("long ", 99) + "long"},
	} {
		if got := Fold(c.in); got != c.want {
			t.Errorf("Fold(%q) = %q, want %q", c.in, got, c.want)
		}
	}
}

func checkFolded(t *testing.T, s string) {
	t.Helper()
	folded := Fold(s)
	if !utf8.ValidString(folded) || folded != strings.Join(strings.Fields(folded), " ") || Fold(folded) != folded {
		t.Errorf("Fold(%+q) = %+q, which folds to %+q", s, folded, Fold(folded))
	}
}

func TestEveryCharacterFoldsOnce(t *testing.T) {
	for c := range rune(0x20000) {
		checkFolded(t, "a"+string(c)+"b")
	}
}

func FuzzFold(f *testing.F) {
	f.Add("Küçüktunç’s α-图 \xff")
	f.Fuzz(checkFolded)
}

func TestIsStop(t *testing.T) {
	for word, want := range map[string]bool{"the": true, "of": true, "not": false, "graph": false, "": false} {
		if IsStop(word) != want {
			t.Errorf("IsStop(%q) = %v", word, !want)
		}
	}
}
