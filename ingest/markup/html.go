package markup

import (
	"html"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// maxEscapings is how many times over an entity may have been escaped.
const maxEscapings = 4

func resolveEntities(s string) string {
	for range maxEscapings {
		if !strings.Contains(s, "&") || !strings.Contains(s, ";") {
			break
		}
		var out strings.Builder
		for rest, more := s, true; more; {
			var text string
			text, rest, more = strings.Cut(rest, "&")
			out.WriteString(text)
			if more {
				text, rest = cutEntity(rest)
				out.WriteString(text)
			}
		}
		if out.String() == s {
			break
		}
		s = out.String()
	}
	return s
}

// cutEntity resolves the entity whose ampersand came just before s. Unlike a
// browser it insists on the semicolon, so that "R&para" and "?a&copy=1" survive.
func cutEntity(s string) (text, rest string) {
	n := span(s, func(c byte) bool { return isLetter(c) || isDigit(c) || c == '#' })
	if !strings.HasPrefix(s[n:], ";") {
		return "&", s
	}
	text = html.UnescapeString("&" + s[:n+1])
	switch {
	case len(text) > 1 && strings.HasSuffix(text, ";"):
		return "&", s
	case strings.ContainsFunc(text, unicode.IsControl):
		text = " "
	case text == "\u00ad" || strings.ContainsFunc(text, isBidiControl):
		text = ""
	}
	return text, s[n+1:]
}

func isBidiControl(c rune) bool { return unicode.Is(unicode.Bidi_Control, c) }

// A tagRole says what becomes of an element.
type tagRole uint8

const (
	notFormatting tagRole = iota
	inline                // the tags go
	block                 // the tags become spaces
	hidden                // the content goes too, as it repeats the formula beside it
)

var tagRoles = func() map[string]tagRole {
	roles := map[string]tagRole{}
	for role, names := range map[tagRole]string{
		inline: `a b i u em strong sub sup inf tt small big span font code cite italic bold sc scp underline overline ovl
			roman monospace sans-serif styled-content named-content ext-link uri xref subscript superscript emphasis
			inline-formula disp-formula formula tex tex-math alternatives inline-graphic
			math mi mn mo ms mtext mrow msub msup msubsup mfrac msqrt mroot mover munder munderover mstyle mfenced
			mpadded menclose mmultiscripts mprescripts none semantics`,
		block:  `p br div title sec li ul ol h1 h2 h3 h4 break mspace mtable mtr mtd`,
		hidden: `annotation annotation-xml mphantom`,
	} {
		for name := range strings.FieldsSeq(names) {
			roles[name] = role
		}
	}
	return roles
}()

var attributes = lazy.Pattern(`^(?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"']+))+$`)

// A tag is a start or end tag of HTML or JATS within a title or an abstract.
type tag struct {
	name           string // in lower case, without a namespace prefix
	role           tagRole
	closing, empty bool
	size           int
}

// parseTag reads the tag at the start of s, if that is a formatting tag.
func parseTag(s string) (t tag, ok bool) {
	end := 1 + strings.IndexAny(s[1:], "<>")
	if s[end] != '>' {
		return t, false
	}
	t.size = end + 1
	body := s[1:end]
	body, t.closing = strings.CutPrefix(body, "/")
	body, t.empty = strings.CutSuffix(body, "/")
	n := span(body, func(c byte) bool { return !isSpace(c) })
	t.name = strings.ToLower(body[strings.IndexByte(body[:n], ':')+1 : n])
	t.role = tagRoles[t.name]
	rest := strings.TrimRight(body[n:], " \n\t")
	return t, t.role != notFormatting && (rest == "" || attributes().MatchString(rest))
}

func stripTags(s string) string {
	if !strings.Contains(s, "<") {
		return s
	}
	if strings.Contains(s, "<![CDATA[") {
		s = cdata.Replace(s)
	}
	var (
		out      strings.Builder
		closes   = strings.Contains(s, "</") // else <p> and <b> are more likely mean values
		inMath   bool
		formulas = -1 // seen within <alternatives>, which all say the same; -1 outside
	)
	for {
		at := strings.IndexByte(s, '<')
		if at < 0 {
			return out.String() + s
		}
		text := s[:at]
		if inMath {
			text = strings.TrimSpace(text)
		}
		out.WriteString(text)
		s = s[at:]
		t, ok := parseTag(s)
		if !ok || !closes && !t.empty && t.name != "br" {
			out.WriteByte('<')
			s = s[1:]
			continue
		}
		s = s[t.size:]
		opens := !t.closing && !t.empty
		switch {
		case t.name == "alternatives":
			formulas = -1
			if opens {
				formulas = 0
			}
		case opens && formulas >= 0 && (t.name == "math" || t.name == "tex-math"):
			formulas++
			if formulas > 1 {
				t.role = hidden
			}
		case opens && t.name == "msqrt":
			out.WriteString(" sqrt ")
		}
		switch {
		case t.role == hidden && opens:
			s = afterElement(s, t.name)
		case t.role == block:
			out.WriteByte(' ')
		case t.name == "math":
			inMath = opens
		}
	}
}

var cdata = strings.NewReplacer("<![CDATA[", "", "]]>", "")

// afterElement returns what follows the next closing tag of that name.
func afterElement(s, name string) string {
	for {
		at := strings.Index(s, "</")
		if at < 0 {
			return ""
		}
		if t, ok := parseTag(s[at:]); ok && t.name == name {
			return s[at+t.size:]
		}
		s = s[at+len("</"):]
	}
}
