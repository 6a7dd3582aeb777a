package har

import (
	"encoding/hex"
	"net/http"
	"strings"
	"time"
	"unicode/utf8"

	cdphar "github.com/chromedp/cdproto/har"
)

// Queries and cookies are taken apart as a browser does it. net/url and net/http drop the ones that
// they find ill-formed, and lose the order.

// queryPairs lists the parameters of a query or of a form's body.
func queryPairs(query string) []*cdphar.NameValuePair {
	list := []*cdphar.NameValuePair{}
	for pair := range strings.SplitSeq(query, "&") {
		if pair != "" {
			name, value, _ := strings.Cut(pair, "=")
			list = append(list, &cdphar.NameValuePair{Name: queryText(name), Value: queryText(value)})
		}
	}
	return list
}

// queryText decodes a name or a value, unless the result would not be text.
func queryText(escaped string) string {
	if decoded := unescape(strings.ReplaceAll(escaped, "+", " "), ""); utf8.ValidString(decoded) {
		return decoded
	}
	return escaped
}

// unescape decodes the percent escapes that are well-formed, except those of the bytes in keep.
func unescape(s, keep string) string {
	var out strings.Builder
	for i := 0; i < len(s); i++ {
		var decoded []byte
		if s[i] == '%' && i+2 < len(s) {
			decoded, _ = hex.DecodeString(s[i+1 : i+3])
		}
		switch {
		case len(decoded) == 0:
			out.WriteByte(s[i])
			continue
		case strings.IndexByte(keep, decoded[0]) >= 0:
			out.WriteString(strings.ToUpper(s[i : i+3]))
		default:
			out.Write(decoded)
		}
		i += 2
	}
	return out.String()
}

// cookie has the attributes only where a Set-Cookie header gave them.
type cookie struct {
	Name     string `json:"name"`
	Value    string `json:"value"`
	Path     string `json:"path,omitempty"`
	Domain   string `json:"domain,omitempty"`
	Expires  string `json:"expires,omitempty"`
	HTTPOnly bool   `json:"httpOnly,omitempty"`
	Secure   bool   `json:"secure,omitempty"`
}

// newCookie takes a pair apart. One without an equals sign is a value with no name.
func newCookie(pair string) cookie {
	name, value, named := strings.Cut(pair, "=")
	if !named {
		name, value = "", name
	}
	return cookie{Name: strings.TrimSpace(name), Value: strings.TrimSpace(value)}
}

func requestCookies(header http.Header) []cookie {
	list := []cookie{}
	for pair := range strings.SplitSeq(strings.Join(header["Cookie"], ";"), ";") {
		if strings.TrimSpace(pair) != "" {
			list = append(list, newCookie(pair))
		}
	}
	return list
}

func responseCookies(header http.Header) []cookie {
	list := []cookie{}
	for _, line := range header["Set-Cookie"] {
		pair, attributes, _ := strings.Cut(line, ";")
		c := newCookie(pair)
		if parsed, err := http.ParseSetCookie("name=value;" + attributes); err == nil {
			c.Path, c.Domain, c.HTTPOnly, c.Secure = parsed.Path, parsed.Domain, parsed.HttpOnly, parsed.Secure
			if !parsed.Expires.IsZero() {
				c.Expires = parsed.Expires.Format(time.RFC3339)
			}
		}
		list = append(list, c)
	}
	return list
}
