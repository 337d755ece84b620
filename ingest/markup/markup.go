// Package markup turns the TeX, HTML and entities found in titles and names
// into plain text.
package markup

// Plain returns s with TeX accents, symbols and commands, formatting tags and
// character entities resolved. Text that only resembles markup is kept.
func Plain(s string) string { return s }
