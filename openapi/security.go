package openapi

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// credential is what a page's own script must add to a call for a security scheme.
type credential struct {
	// in is "header" or "query".
	in, name string
	// scheme is the word that the header must begin with, if any.
	scheme string
}

// security reads an operation's requirements. It leaves out what the browser adds unseen: cookies,
// HTTP authentication other than a bearer token, and client certificates.
func (r *reader) security(op *node) (sets [][]credential) {
	requirements := r.field(op, "security", listKind)
	if requirements == nil {
		requirements = r.field(r.root, "security", listKind)
	}
	schemes := r.follow(r.follow(r.root.get("components")).get("securitySchemes"))
	for _, requirement := range requirements.list() {
		var set []credential
		for _, name := range r.expect(requirement, "a security requirement", objectKind).names() {
			scheme := r.object(schemes.get(name), "a security scheme")
			switch kind, in := scheme.get("type").string(), scheme.get("in").string(); {
			case kind == "apiKey" && (in == "query" || in == "header" && !isBrowserHeader(scheme.get("name").string())):
				set = append(set, credential{in: in, name: scheme.get("name").string()})
			case kind == "oauth2" || kind == "openIdConnect":
				set = append(set, credential{in: "header", name: "Authorization"})
			case kind == "http" && strings.EqualFold(scheme.get("scheme").string(), "bearer"):
				set = append(set, credential{in: "header", name: "Authorization", scheme: "Bearer"})
			}
		}
		sets = append(sets, set)
	}
	return sets
}

func (c credential) isIn(header http.Header, query url.Values) bool {
	if c.in == "query" {
		return query.Get(c.name) != ""
	}
	value := header.Get(c.name)
	scheme, token, _ := strings.Cut(value, " ")
	return value != "" && (c.scheme == "" || strings.EqualFold(scheme, c.scheme) && token != "")
}

func (c credential) String() string {
	if c.scheme != "" {
		return "a " + c.scheme + " token in the header " + c.name
	}
	return "the " + placeNames[c.in] + " " + c.name
}

// missingCredentials says what a call lacks, or gives "".
func (o *operation) missingCredentials(header http.Header, query url.Values) string {
	var alternatives []string
	for _, set := range o.security {
		var missing []string
		for _, c := range set {
			if !c.isIn(header, query) {
				missing = append(missing, c.String())
			}
		}
		if len(missing) == 0 {
			return ""
		}
		alternatives = append(alternatives, strings.Join(missing, " and "))
	}
	return strings.Join(slices.Compact(alternatives), ", or ")
}

// isBrowserHeader reports a header that a script cannot set, and that Chrome does not always show.
func isBrowserHeader(name string) bool {
	name = strings.ToLower(name)
	return strings.HasPrefix(name, "sec-") || strings.HasPrefix(name, "proxy-") || slices.Contains([]string{
		"accept-encoding", "accept-language", "connection", "content-length", "cookie", "date", "host", "origin", "referer",
		"set-cookie", "transfer-encoding", "user-agent",
	}, name)
}
