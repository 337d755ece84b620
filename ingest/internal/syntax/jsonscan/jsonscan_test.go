package jsonscan

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

var idsOnly = Schema{KeyField: "id", Decode: func(v Value) (*record.Record, error) {
	return &record.Record{Key: v.Get("id").Text()}, nil
}}

// outline lists the records as key@line, then the skips as !key@line.
func outline(in io.Reader) (string, error) {
	var got formattest.Result
	err := idsOnly.Read(in, &got)
	var parts []string
	for i, r := range got.Records {
		parts = append(parts, fmt.Sprintf("%s@%d", r.Key, got.Lines[i]))
	}
	for _, s := range got.Skips {
		parts = append(parts, fmt.Sprintf("!%s@%d", s.Key, s.Line))
	}
	return strings.Join(parts, " "), err
}

func TestLayouts(t *testing.T) {
	for _, c := range []struct{ name, text, want, err string }{
		{"lines", "{\"id\":1}\n\n{\"id\":\"b\"}", "1@1 b@3", ""},
		{"joined", "{\"id\":1}{\"id\":2},\n\uFEFF{\n\"id\":3\n}", "1@1 2@1 3@2", ""},
		{"arrays", "[\n {\"id\":1},\n {\"id\":2},\n]\n[{\"id\":3}]", "1@2 2@3 3@5", ""},
		{"solr", `{"responseHeader":{"q":"]"},"response":{"docs":[{"id":1}],"n":1},"facets":[{"id":9}]}`, "1@1", ""},
		{"pages", "{\"meta\":{},\"results\":[{\"id\":1}]}\n{\"results\":[],\"meta\":{}}\n{\"items\":[{\"id\":2}]}", "1@1 2@3", ""},
		{"single message", `{"message":{"id":1},"message-type":"work","status":"ok"}`, "1@1", ""},
		{"record with a list", `{"items":[{"id":9}],"id":1}`, "1@1", ""},
		{"brackets in text", `{"id":1,"t":"\\\"}{\\"}{"id":2}`, "1@1 2@1", ""},
		{"typed by hand", "```json\n// note\n[{\"id\":1,\"x\":[Infinity,],},\n# note\n{\"id\":2}]\n```\n", "1@3 2@5", ""},

		{"stray lines", "oops\n{\"id\":1}\nnull\n{\"id\":2}\n", "1@2 2@4 !@1 !@3", ""},
		{"stray items", `[{"id":1},null,"a,{b}",[{"id":9}],{"id":2}]`, "1@1 2@1 !@1 !@1 !@1", ""},
		{"half a line", "{\"id\":1,\"r\":[\n{\"id\":2}\n{\"id\":3,\"t\":\"ab\n{\"id\":4}\n", "2@2 4@4 !1@1 !3@3", ""},
		{"bad last line", "{\"id\":1}\n{\"id\":2,\"t\":\"ab\n", "1@1 !2@2", ""},
		{"closed early", "{\"id\":1},\"r\":[{\"id\":9}]}\n{\"id\":2}\n", "2@2 !1@1", ""},
		{"object for text", "{\"id\":{}}\n{\"id\":2}", "2@2 !@1", ""},
		{"deep", `{"id":1,"x":` + strings.Repeat("[", 100_000) + "\n{\"id\":2}", "2@2 !1@1", ""},
		{"late error reply", "{\"id\":1}\n{\"error\":\"busy\"}\n", "1@1 !@2", ""},

		{"cut in a record", "{\"id\":1}\n{\"id\":2,\"t\":\"ab", "1@1", "line 2: the file is cut short"},
		{"cut in a list", "[{\"id\":1},\n", "1@1", "cut short"},
		{"cut in an envelope", `{"response":{"docs":[{"id":1}]}`, "1@1", "cut short"},
		{"solr error", `{"error":{"msg":"undefined field x","code":400}}`, "", "undefined field x"},
		{"openalex error", `{"error":"Rate limit","message":"Try later"}`, "", "Rate limit: Try later"},
		{"crossref error", `{"status":"failed","message-type":"validation-failure","message":[{"message":"bad rows"}]}`, "", "bad rows"},
		{"other list", `{"message-type":"member-list","message":{"items":[{"id":1}]}}`, "", "member-list"},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, err := outline(iotest.OneByteReader(strings.NewReader(c.text)))
			if got != c.want || (err == nil) != (c.err == "") || err != nil && !strings.Contains(err.Error(), c.err) {
				t.Errorf("got %q, %v; want %q, %s", got, err, c.want, c.err)
			}
		})
	}
}

// Whatever punctuation is lost or gained inside one record, the others are read.
func TestDamageCostsOneRecord(t *testing.T) {
	object := func(id int, indent string) string {
		v := map[string]any{"id": id, "refs": []any{map[string]any{"id": "x"}, map[string]any{"id": "y"}}, "title": "a b", "year": 7}
		text, _ := json.Marshal(v)
		if indent != "" {
			text, _ = json.MarshalIndent(v, indent, indent)
		}
		return string(text)
	}
	for _, layout := range []struct{ name, open, between, end, indent string }{
		{"lines", "", "\n", "\n", ""},
		{"one line", `{"items":[`, ",", "]}", ""},
		{"pretty", "[\n  ", ",\n  ", "\n]\n", "  "},
	} {
		whole := object(2, layout.indent)
		var damaged []string
		for i := 1; i < len(whole); i++ {
			damaged = append(damaged, whole[:i]+`"`+whole[i:])
			if strings.ContainsAny(whole[i:i+1], `",:]}`) {
				damaged = append(damaged, whole[:i]+whole[i+1:])
			}
		}
		for _, bad := range damaged {
			text := layout.open + strings.Join([]string{object(1, layout.indent), bad, object(3, layout.indent), object(4, layout.indent)}, layout.between) + layout.end
			got, err := formattest.Read(format.Format{Read: idsOnly.Read}, text)
			var keys []string
			for _, r := range got.Records {
				keys = append(keys, r.Key)
			}
			if err != nil || !slices.Equal(keys, []string{"1", "3", "4"}) || len(got.Skips) != 1 {
				t.Errorf("%s with %s: read %v, skipped %d, error %v", layout.name, bad, keys, len(got.Skips), err)
			}
		}
	}
}

func TestEveryTruncationIsAnError(t *testing.T) {
	text := "{\"status\":\"ok\",\"message\":{\"items\":[\n{\"id\":1,\"t\":\"a}\"},\n{\"id\":2,\"r\":[{}]}\n],\"next\":\"x\"}}"
	for n := 1; n < len(text); n++ {
		if got, err := outline(strings.NewReader(text[:n])); err == nil {
			t.Errorf("%q gave %q and no error", text[:n], got)
		}
	}
}

func TestReadErrorIsPassedOn(t *testing.T) {
	broken := errors.New("disk")
	for _, text := range []string{"", `{"id":1}`, `{"id":`, `[{"id":1}`, "oops"} {
		if _, err := outline(io.MultiReader(strings.NewReader(text), iotest.ErrReader(broken))); !errors.Is(err, broken) {
			t.Errorf("after %q: %v", text, err)
		}
	}
}

func TestLimits(t *testing.T) {
	for want, value := range map[error]string{
		format.ErrTooLarge: `"` + strings.Repeat("x", format.MaxRecordBytes) + `"`,
		format.ErrTooDeep:  strings.Repeat("[", format.MaxDepth) + strings.Repeat("]", format.MaxDepth),
		errTooMany:         "[" + strings.Repeat("0,", maxValues) + "0]",
	} {
		got, err := formattest.Read(format.Format{Read: idsOnly.Read}, `{"id":1,"x":`+value+"}\n{\"id\":2}\n")
		if err != nil || len(got.Records) != 1 || len(got.Skips) != 1 || !errors.Is(got.Skips[0].Cause, want) {
			t.Errorf("for %v: %d records, skips %v, error %v", want, len(got.Records), got.Skips, err)
		}
	}
}

func TestMemoryDoesNotGrowWithTheFile(t *testing.T) {
	text := `{"items":[` + strings.Repeat(`{"id":1,"title":"0123456789"},`, 40*window/30) + `{"id":2}]}`
	count := func(int, []byte) error { return nil }
	s := scanner{input: input{src: strings.NewReader(text)}, object: count}
	if err := s.run(); err != nil || cap(s.storage) > 4*window {
		t.Errorf("buffer of %d bytes, error %v", cap(s.storage), err)
	}
}

func TestDialectIgnoresOrderAndDamage(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for want, members := range map[Dialect][]string{
		Plain:    {`"id":"p"`, `"title":"T"`, `"authors":["A"]`, `"issued":1`, `"update_date":null`},
		CSL:      {`"id":"p"`, `"title":"T"`, `"DOI":"10.1/x"`, `"issued":{}`, `"indexed":{}`},
		Crossref: {`"DOI":"10.1/x"`, `"title":["T"]`, `"issued":{}`},
		OpenAlex: {`"id":"https://openalex.org/W1"`, `"title":"T"`},
		HAL:      {`"docid":1`, `"halId_s":"hal-00000001"`},
		Kaggle:   {`"id":"0704.0001"`, `"authors":"A"`, `"journal-ref":null`},
	} {
		for range 10 {
			random.Shuffle(len(members), func(i, j int) { members[i], members[j] = members[j], members[i] })
			start := "{" + strings.Join(members, ",")
			for _, head := range []string{
				start + "}", "[" + start + "}]", `{"results":[` + start, start + `,"abstract":"longer than the he`,
				"{broken\n" + start + "}\n", "{\"id\":\"a\"b\"}\n" + start + "}\n" + start + "}\n",
			} {
				if got := sniff([]byte(head)); got != want {
					t.Errorf("%s is dialect %d, want %d", head, got, want)
				}
			}
		}
	}
	for _, head := range []string{"", "[1] A. Smith", "[{\\em x}] y", "{\\rtf1", `{"name":"a package"}`, "id,title\n1,T\n", "@book{a,\n{\"id\":1}}"} {
		if got := sniff([]byte(head)); got != none {
			t.Errorf("%q is dialect %d", head, got)
		}
	}
}

// Besides surviving anything, the scanner must find as many items in a valid array as encoding/json.
func FuzzRead(f *testing.F) {
	f.Add(`[{"id":1,"a":["\"",{}]},2,{"id":"b"}]`)
	f.Add("{\"message\":{\"items\":[{\"id\":1,\"t\":\"a\"b\"},{\"id\":2}]}}\n{\"id\":3,\n")
	f.Fuzz(func(t *testing.T, text string) {
		sniff([]byte(text))
		found := 0
		s := scanner{input: input{src: strings.NewReader(text)}}
		s.object = func(int, []byte) error { found++; return nil }
		s.damaged = func(int, []byte, error) error { found++; return nil }
		err := s.run()
		var items []map[string]any
		if json.Unmarshal([]byte(text), &items) == nil && items != nil && len(text) < format.MaxDepth && (err != nil || found != len(items)) {
			t.Errorf("found %d of %d items, error %v", found, len(items), err)
		}
		_, _ = outline(strings.NewReader(text))
	})
}
