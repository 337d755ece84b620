package label

import (
	"slices"
	"testing"
)

func TestLabels(t *testing.T) {
	for _, c := range []struct {
		name   string
		groups []Group
		want   []string
	}{
		{"what all topics share tells none apart", []Group{
			{Own: []string{"Neural networks for bird song", "Bird songs: a neural network", "On bird song"}},
			{Own: []string{"Neural networks in tide tables", "Tide tables by neural networks", "Old tide tables"}},
		}, []string{"Bird Song", "Tide Tables"}},
		{"acronyms keep their capitals", []Group{
			{Own: []string{"On The DNA Of Combs", "Trade and the DNA of combs", "DNA OF COMBS REVISITED"}},
		}, []string{"DNA of Combs"}},
		{"a shouted title is lowered", []Group{{Own: []string{"A STUDY OF SALT MARSHES"}}}, []string{"Salt Marshes"}},
		{"the papers around choose among a lone title's phrases", []Group{
			{Own: []string{"Cheap sensors for river floods"}, Near: []string{"River floods in spring", "On river floods"}},
		}, []string{"River Floods"}},
		{"two subjects get two phrases", []Group{
			{Own: []string{"On p-branes", "Notes on p-branes", "On black holes", "Lectures on black holes"}},
		}, []string{"Black Holes, p-branes"}},
		{"a name keeps its particle", []Group{
			{Own: []string{"de Sitter vacua in strings", "On de Sitter vacua"}},
			{Own: []string{"The van der Waals force", "Notes on van der Waals forces"}},
			{Own: []string{"Estudio de la cerámica", "ESTUDIO DE CERÁMICA", "Usos de cerámica"}},
		}, []string{"de Sitter Vacua", "van der Waals Force", "Cerámica, Estudio"}},
		{"Chinese has no spaces", []Group{{Own: []string{"机器翻译的评价", "统计机器翻译", "神经机器翻译"}}}, []string{"机器翻译"}},
		{"no titles", []Group{{}, {Near: []string{"Moss"}}}, []string{"", "Moss"}},
		{"no label is given twice", []Group{{Own: []string{"Moss"}}, {Own: []string{"Moss"}}}, []string{"Moss", ""}},
	} {
		if got := Groups(c.groups, func(string) float64 { return 3 }); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}
