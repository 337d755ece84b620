package prose

import (
	"slices"
	"strings"
	"testing"
)

// build feeds a Builder a text in which ‹this› is a marker and `this` a literal.
func build(text string) *Builder {
	b := new(Builder)
	for i, line := range strings.Split(text, "\n") {
		at := Place{Line: i + 1}
		for j, part := range strings.Split(line+" ", "`") {
			if j%2 == 1 {
				b.Literal(at, part)
				continue
			}
			for part != "" {
				var plain, marker string
				plain, part, _ = strings.Cut(part, "‹")
				marker, part, _ = strings.Cut(part, "›")
				b.Text(at, plain)
				b.Marker(at, marker, nil, nil)
			}
		}
	}
	return b
}

func TestSentences(t *testing.T) {
	// A bar stands where a sentence ends.
	for _, want := range []string{
		"Nets fray.| Do they?| “Yes.”| 3.5 knots hold (see Fig. 2).| (So do ropes.)",
		"J. R. Lee et al. ‹[3]› agree, e.g. The Net does.| So say Ray et al.| We do not.",
		"It is in Appendix A.| The U.S. Navy knows, cf. Lee.",
		"Nets fray.‹[1]›| Ropes hold. ‹[2]›| Knots slip.| ‹[3]› shows it.| ‹Lee (2001. P. 2)› Agrees. ‹[4]›",
		"Take a set `X`.| Knots `a. B` hold.| `x` is one.",
		"网破了。‹[1]›|绳子没有。",
	} {
		var got []string
		for _, s := range build(strings.ReplaceAll(want, "|", "")).Sentences() {
			got = append(got, s.Text)
		}
		want = strings.NewReplacer("‹", "", "›", "", "`", "", "| ", "|").Replace(want)
		if strings.Join(got, "|") != want {
			t.Errorf("got  %s\nwant %s", strings.Join(got, "|"), want)
		}
	}
}

func TestPlacesAndOpenPlaces(t *testing.T) {
	got := build("Nets\nfray [?]. Ropes ‹[?]› hold `[?]`.\nKnots slip.[citation needed] So\nthere.").Sentences()
	var lines []int
	var markers []string
	for _, s := range got {
		lines = append(lines, s.Line)
		for _, m := range s.Markers {
			markers = append(markers, s.Text[:m.End])
		}
	}
	if !slices.Equal(lines, []int{1, 2, 3, 3}) || !slices.Equal(markers, []string{"Nets fray [?]", "Ropes [?]", "Knots slip.[citation needed]"}) {
		t.Errorf("lines %v, markers after %q", lines, markers)
	}
}

func TestByline(t *testing.T) {
	for lines, want := range map[string]string{
		"Ann Lee1,2*, Bob van Ray3 and J.-P. Roux†":                      "Ann Lee|Bob van Ray|J.-P. Roux",
		"Ann Lee, Member, IEEE":                                          "Ann Lee",
		"Ann Lee (ann@x.org)\nHarbour Works\nNew York, New York":         "Ann Lee",
		"Ann Lee,\nBob Ray\nand Cy Orr\nHarbour University":              "Ann Lee|Bob Ray|Cy Orr",
		"Ann Lee, Bob Ray\nCy Orr, Di Poe\nMountain View, California":    "Ann Lee|Bob Ray|Cy Orr|Di Poe",
		"Ann Lee, PhD, Bob Ray, MD, Harbour University, Kelp Bay":        "Ann Lee|Bob Ray",
		"王小明，李华":                                                         "王小明|李华",
		"Anonymous ACL submission":                                       "",
		"We count the knots of a net, and find that there are very many": "",
	} {
		if got := strings.Join(Byline(strings.Split(lines, "\n")...), "|"); got != want {
			t.Errorf("%q: got %q, want %q", lines, got, want)
		}
	}
}

func FuzzBuilder(f *testing.F) {
	f.Add("A. Lee et al.‹)[1]› said `x. Y`.” ‹[2]› No [?].\n网。‹\x00›")
	f.Fuzz(func(t *testing.T, text string) {
		Byline(strings.Split(text, "\n")...)
		b := build(text)
		markers := 0
		for _, s := range b.spans {
			if !s.isLiteral {
				markers++
			}
		}
		for _, s := range b.Sentences() {
			if s.Text != strings.Join(strings.Fields(s.Text), " ") || s.Line < 1 {
				t.Errorf("the sentence is %q, on line %d", s.Text, s.Line)
			}
			end := 0
			for _, m := range s.Markers {
				if m.Start < end || m.End <= m.Start || m.End > len(s.Text) {
					t.Errorf("%q has the markers %v", s.Text, s.Markers)
				}
				end = m.End
				markers--
			}
		}
		if markers > 0 {
			t.Errorf("%d markers were lost", markers)
		}
	})
}
