package tex

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/markup"
)

var (
	// styling matches what is most likely a command of some class or style: one with an
	// argument, or with "bib" in its name.
	styling   = lazy.Pattern(`\\(?:[A-Za-z@]+ ?\{[^}]|[A-Za-z@]*(?:bib|Bib|BIB)[A-Za-z@]*)`)
	lineBreak = lazy.Pattern(`\\\\\*?(?:\[[^\]]{0,20}\])?`)
)

// Plain returns expanded TeX as plain text on one line. Outside formulas it drops the names
// of unknown styling commands, which markup.Plain would spell out.
func Plain(source string) string {
	parts := strings.Split(lineBreak().ReplaceAllLiteralString(source, " "), "$")
	for i := 0; i < len(parts); i += 2 {
		parts[i] = withoutStyling(parts[i])
	}
	return strings.Join(strings.Fields(markup.Plain(strings.Join(parts, "$"))), " ")
}

func withoutStyling(text string) string {
	var out []byte
	for {
		at := styling().FindStringIndex(text)
		if at == nil {
			return string(Append(out, text))
		}
		name := commandName(text[at[0]:])
		end := at[0] + 1 + len(name)
		isSpelledOut := markup.Plain(`\`+name+"{}") == name
		if isSpelledOut {
			out = Append(out, text[:at[0]])
		} else {
			out = Append(out, text[:end])
		}
		text = text[end:]
	}
}
