package text

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
	"unicode/utf8"
)

func decode(t testing.TB, in io.Reader) (string, []Stray, error) {
	t.Helper()
	r, err := NewReader(in)
	if err != nil {
		return "", nil, err
	}
	out, err := io.ReadAll(r)
	var strays []Stray
	for s, ok := r.NextStray(math.MaxInt); ok; s, ok = r.NextStray(math.MaxInt) {
		strays = append(strays, s)
	}
	return string(out), strays, err
}

func stray(b byte) string { return string(appendStray(nil, b)) }

func asUTF16(s string, order binary.AppendByteOrder) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(s)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func asUTF32(s string, order binary.AppendByteOrder) string {
	var out []byte
	for _, c := range s {
		out = order.AppendUint32(out, uint32(c))
	}
	return string(out)
}

func declared(encoding string) string { return `<?xml version="1.0" encoding="` + encoding + `"?>` }

func TestDecoding(t *testing.T) {
	const sample = "Erdős, 𝔸 and \ufffd\n"
	le, be := binary.LittleEndian, binary.BigEndian
	filler := strings.Repeat("plain ASCII\n", chunkBytes/4)
	latin1 := declared("ISO-8859-1")
	for _, c := range []struct {
		name, in, want string
		strays         []Stray
	}{
		{"UTF-8", sample, sample, nil},
		{"joined files with marks", "\ufeffa\n\ufeffb\n", "a\nb\n", nil},
		{"line ends", "a\r\nb\rc\n\r\nd\r\r\ne\r", "a\nb\nc\n\nd\ne\n", nil},
		{"page break and DOS end", "a\n\fb\n\x1a", "a\nb\n", nil},
		{"UTF-16LE", asUTF16("\ufeff"+sample, le), sample, nil},
		{"UTF-16BE", asUTF16("\ufeff"+sample, be), sample, nil},
		{"UTF-16LE unmarked", asUTF16(sample, le), sample, nil},
		{"UTF-16BE unmarked", asUTF16(sample, be), sample, nil},
		{"UTF-16 joined", asUTF16("\ufeffa\r\n\ufeffb\r\n", le), "a\nb\n", nil},
		{"UTF-16 long", asUTF16(filler+sample, le), filler + sample, nil},
		{"UTF-32LE", asUTF32("\ufeff"+sample, le), sample, nil},
		{"UTF-32BE unmarked", asUTF32(sample, be), sample, nil},
		{"Windows-1252", "\x93G\xf6del\x94", "“Gödel”", nil},
		{"Latin-1 that shows late", filler + "G\xf6del", filler + "Gödel", nil},
		{"chance UTF-8 in Windows-1252", "\x84Gr\xf6\xdfe, Ma\xdf\x93", "„Größe, Maß“", nil},
		{"UTF-8 pasted into Latin-1", "G\xf6del, Erd\xc5\x91s, P\xf3lya", "Gödel, Erdős, Pólya", nil},
		{"declared Latin-1", latin1 + "Cro\xff", latin1 + "Croÿ", nil},
		{"declared Latin-2", declared("ISO-8859-2") + "Erd\xf5s", declared("ISO-8859-2") + "Erdős", nil},
		{"declared Shift_JIS", declared("Shift_JIS") + "\x93\xfa\x96\x7b", declared("Shift_JIS") + "日本", nil},
		{"UTF-8 declared as Latin-1", latin1 + sample, latin1 + sample, nil},
		{"UTF-8 declared as Shift_JIS", declared("Shift_JIS") + sample, declared("Shift_JIS") + sample, nil},
		{"UTF-8 declared as UTF-16", declared("UTF-16") + sample, declared("UTF-16") + sample, nil},
		{"UTF-16 declared as Latin-1", asUTF16(latin1+sample, le), latin1 + sample, nil},
		{"Latin-1 declared as UTF-8", declared("UTF-8") + "G\xf6del P\xf3lya", declared("UTF-8") + "Gödel Pólya", nil},

		{"control characters", "a line of text\nb\x01\x01c\n", "a line of text\nb" + stray(1) + "c\n", []Stray{{2, 1}}},
		{"Latin-1 pasted into UTF-8", "Erdős, Rényi\nG\xf6del\x92s", "Erdős, Rényi\nGödel’s", []Stray{{2, 0xf6}}},
		{"half a UTF-8 sequence", "Erdős\nG\xc3del", "Erdős\nG" + stray(0xc3) + "del", []Stray{{2, 0xc3}}},
		{"undeclared Cyrillic", "\xc3\xf0\xe0\xf4 a", stray(0xc3) + stray(0xf0) + stray(0xe0) + stray(0xf4) + " a", []Stray{{1, 0xc3}}},
		{"French spacing", "\xab\xa0\xe9t\xe9\xa0\xbb\xa0\x96 a\xe7\xe9", "«\u00a0été\u00a0»\u00a0– açé", nil},
		{"half a sequence in ASCII", "a\xc3(", "a" + stray(0xc3) + "(", []Stray{{1, 0xc3}}},
		{"bad byte in ASCII", "a\xffb", "a" + stray(0xff) + "b", []Stray{{1, 0xff}}},
		{"bad byte long after UTF-8", "é\n" + filler + "\xe9", "é\n" + filler + stray(0xe9), []Stray{{chunkBytes/4 + 2, 0xe9}}},
		{"unknown encoding", declared("x-odd") + "\xe9", declared("x-odd") + stray(0xe9), []Stray{{1, 0xe9}}},
		{"lone surrogate", "\xff\xfea\x00\x00\xd8b\x00", "a" + stray(0xff) + "b", []Stray{{1, 0xff}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, strays, err := decode(t, iotest.HalfReader(strings.NewReader(c.in)))
			if got != c.want || !slices.Equal(strays, c.strays) || err != nil {
				t.Errorf("got …%q, %v, %v; want …%q, %v", got[max(0, len(got)-80):], strays, err, c.want[max(0, len(c.want)-80):], c.strays)
			}
		})
	}
}

func TestSequencesAcrossChunks(t *testing.T) {
	for shift := range 14 {
		pad := strings.Repeat("a", chunkBytes-shift)
		got, _, err := decode(t, strings.NewReader(pad+"𝔸\r\n\ufeffé\r\nz"))
		if want := "𝔸\né\nz"; got != pad+want || err != nil {
			t.Errorf("shift %d: got %q, %v; want %q", shift, strings.TrimLeft(got, "a"), err, want)
		}
	}
}

func TestFailingInputEndsAtAWholeLine(t *testing.T) {
	got, _, err := decode(t, io.MultiReader(strings.NewReader("1,whole\n2,ha"), iotest.ErrReader(io.ErrUnexpectedEOF)))
	if got != "1,whole\n" || !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestRefusals(t *testing.T) {
	noise := make([]byte, 2000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	for in, want := range map[string]error{
		string(noise):               ErrBinary,
		strings.Repeat("\x00", 100): ErrBinary,
		"\xff\xfea\x00b":            errHalfCharacter,
	} {
		if _, _, err := decode(t, strings.NewReader(in)); !errors.Is(err, want) {
			t.Errorf("%.12q: got %v, want %v", in, err, want)
		}
	}
}

func TestIndexControlAtEveryPosition(t *testing.T) {
	for c := range 256 {
		for at := range 17 {
			b := bytes.Repeat([]byte{0xff, '\n', ' '}, 6)
			b[at] = byte(c)
			if got, want := indexControl(b) == at, c < 32 && c != '\t' && c != '\n'; got != want {
				t.Fatalf("byte %#x at %d: found %v, want %v", c, at, got, want)
			}
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, seed := range []string{"a\r\nb", "\xff\xfea\x00", "G\xf6del é\x01", declared("gbk") + "\xd6\xd0", "\xef\xbb\xef\xbb\xbf\xbf"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, in []byte) {
		got, strays, _ := decode(t, bytes.NewReader(in))
		if !utf8.ValidString(got) || strings.Contains(got, "\ufeff") || slices.ContainsFunc([]byte(got), isControl) {
			t.Errorf("%q is not clean text", got)
		}
		if _, found := FindStray(got); found && len(strays) == 0 {
			t.Errorf("%q has the strays %v", got, strays)
		}
	})
}

func BenchmarkReader(b *testing.B) {
	buf := make([]byte, 64<<10)
	run := func(name, line string, open func(io.Reader) io.Reader) {
		data := bytes.Repeat([]byte(line), 32<<20/len(line))
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				in := open(bytes.NewReader(data))
				for err := error(nil); err == nil; {
					_, err = in.Read(buf)
				}
			}
		})
	}
	decoded := func(in io.Reader) io.Reader {
		r, _ := NewReader(in)
		return r
	}
	const ascii = "<title>On formally undecidable propositions.</title>\n"
	run("copy", ascii, func(in io.Reader) io.Reader { return in })
	run("ASCII", ascii, decoded)
	run("UTF-8", ascii+"<author>Gödel</author>\n", decoded)
	run("Latin-1 CRLF", ascii+"<author>G\xf6del</author>\r\n", decoded)
}
