package text

import (
	"cmp"
	"html"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Redacted stands in for a secret.
const Redacted = "[redacted]"

const (
	// minSecret is the length from which a secret is replaced inside other text. A shorter one would
	// match all over ordinary text, so it is replaced only where it is a whole quoted string.
	minSecret  = 4
	maxSecrets = 500
)

// These turn Go's query escaping into that of encodeURIComponent, and of a form.
var (
	asURIComponent = strings.NewReplacer("+", "%20", "%21", "!", "%27", "'", "%28", "(", "%29", ")", "%2A", "*")
	asFormField    = strings.NewReplacer("%2A", "*", "~", "%7E")
)

// Secrets collects values that must not be written down. It is safe for concurrent use.
type Secrets struct {
	mu     sync.Mutex
	values []string
}

// Add records a secret. If it extends the previous secret by at most four bytes, as when it is typed key by
// key, it replaces that one.
func (s *Secrets) Add(secret string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if n := len(s.values); n > 0 && strings.HasPrefix(secret, s.values[n-1]) && len(secret)-len(s.values[n-1]) <= 4 {
		s.values = s.values[:n-1]
	}
	if secret != "" && !slices.Contains(s.values, secret) {
		s.values = append(s.values[max(0, len(s.values)+1-maxSecrets):], secret)
	}
}

// Redactor gives a function that replaces the recorded secrets, and those in more, with Redacted. It also
// finds them escaped in URLs, HTML and quoted strings, and where Clip has cut them short.
func (s *Secrets) Redactor(more ...string) func(string) string {
	s.mu.Lock()
	all := slices.Concat(s.values, more)
	s.mu.Unlock()
	slices.SortFunc(all, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	var pairs, long []string
	for _, secret := range all {
		quoted := strconv.Quote(secret)
		if len(secret) >= minSecret {
			inURL := url.QueryEscape(secret)
			forms := []string{secret, quoted[1 : len(quoted)-1], inURL, strings.ReplaceAll(inURL, "+", "%20"), asFormField.Replace(inURL)}
			component := asURIComponent.Replace(inURL)
			forms = append(forms, component, strings.ReplaceAll(component, "'", "%27")) // Chrome escapes that in a query.
			for inHTML, depth := secret, 0; depth < 6; depth++ {                        // A snapshot is escaped once more for each frame.
				inHTML = html.EscapeString(inHTML)
				forms = append(forms, inHTML)
			}
			for _, form := range slices.Compact(forms) {
				pairs, long = append(pairs, form, Redacted), append(long, form)
			}
		} else if secret != "" {
			pairs = append(pairs, quoted, strconv.Quote(Redacted))
		}
	}
	whole := strings.NewReplacer(pairs...)
	return func(s string) string {
		pieces := strings.Split(s, "…")
		for i, piece := range pieces[:len(pieces)-1] {
			if n := secretPrefixAtEnd(piece, long); n > 0 {
				pieces[i] = piece[:len(piece)-n] + Redacted
			}
		}
		return whole.Replace(strings.Join(pieces, "…"))
	}
}

// secretPrefixAtEnd is the length of the longest suffix of s that is the start of a secret, or 0.
func secretPrefixAtEnd(s string, secrets []string) (longest int) {
	for _, secret := range secrets {
		for n := min(len(secret), len(s)); n >= minSecret && n > longest; n-- {
			if strings.HasSuffix(s, secret[:n]) {
				longest = n
			}
		}
	}
	return longest
}
