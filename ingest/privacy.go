package ingest

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// emailAddress matches an address, or "{ann,bo}@host", with its label and the
// separator before it. The last part must look like a top-level domain, to spare
// "Au@SiO2.Ag" and "NLP@ACL.Proceedings".
var emailAddress = lazy.Pattern(`[,;]? ?(?i:\b(?:e-?mail(?: address)?|mailto): ?)?` +
	`(?:\{[^{}@]+\}|[\pL\d_][\pL\d_.%+'-]*)@` +
	`(?:(?:[\pL\d-]+\.)+(?:[a-z]{2,12}|(?i:com|org|net|edu|gov|mil|int|info))|(?:[A-Z\d-]{2,}\.)+[A-Z]{2})\b`)

var emptyBrackets = strings.NewReplacer("<>", "", "()", "", "[]", "")

func withoutEmail(s string) string {
	if !strings.Contains(s, "@") || !emailAddress().MatchString(s) {
		return s
	}
	s = emptyBrackets.Replace(emailAddress().ReplaceAllLiteralString(s, ""))
	return strings.Trim(strings.Join(strings.Fields(s), " "), " ,;")
}

// webLink returns url if it is an http or https link that names no user or mailbox.
func webLink(url string) string {
	scheme, rest, _ := strings.Cut(url, "://")
	lower := strings.ToLower(scheme)
	if lower != "https" && lower != "http" {
		return ""
	}
	if rest == "" || rest[0] == '/' {
		return ""
	}
	if strings.Contains(rest, "@") {
		if host, _, _ := strings.Cut(rest, "/"); strings.Contains(host, "@") || emailAddress().MatchString(rest) {
			return ""
		}
	}
	if lower != scheme {
		url = lower + "://" + rest
	}
	return strings.ReplaceAll(url, " ", "%20")
}
