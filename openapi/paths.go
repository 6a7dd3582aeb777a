package openapi

import (
	"regexp"
	"slices"
	"strings"
)

// template is a path with parameters, segment by segment.
type template []segment

type segment struct {
	// text is the segment as it was written. pattern is nil unless it has parameters.
	text    string
	pattern *regexp.Regexp
	names   []string
}

var placeholder = regexp.MustCompile(`\{[^{}]*\}`)

func parseTemplate(path string) (t template) {
	path, _, _ = strings.Cut(path, "#")
	path, _, _ = strings.Cut(path, "?")
	for _, text := range strings.Split(path, "/")[1:] {
		s := segment{text: unescape(text)}
		for _, name := range placeholder.FindAllString(text, -1) {
			s.names = append(s.names, strings.Trim(name, "{}"))
		}
		if len(s.names) > 0 {
			literals := placeholder.Split(text, -1)
			for i, literal := range literals {
				literals[i] = regexp.QuoteMeta(strings.ToValidUTF8(unescape(literal), "?"))
			}
			s.pattern = regexp.MustCompile("(?s)^" + strings.Join(literals, "(.+)") + "$")
		}
		t = append(t, s)
	}
	return t
}

// splitPath splits a path before it decodes it, so that an escaped slash stays in its segment.
func splitPath(escaped string) []string {
	segments := strings.Split(strings.TrimPrefix(escaped, "/"), "/")
	for i, s := range segments {
		segments[i] = unescape(s)
	}
	return segments
}

// cut matches the start of a path, and gives the parameters and the remaining segments.
func (t template) cut(path []string) (values map[string]string, rest []string, ok bool) {
	if len(path) < len(t) {
		return nil, nil, false
	}
	for i, s := range t {
		if s.pattern == nil {
			if s.text != path[i] {
				return nil, nil, false
			}
			continue
		}
		found := s.pattern.FindStringSubmatch(path[i])
		if found == nil {
			return nil, nil, false
		}
		if values == nil {
			values = map[string]string{}
		}
		for j, name := range s.names {
			values[name] = found[j+1]
		}
	}
	return values, path[len(t):], true
}

// vagueness orders the templates that match one path: literal segments win, from the left.
func (t template) vagueness() (ranks []int) {
	for _, s := range t {
		switch {
		case s.pattern == nil:
			ranks = append(ranks, 0)
		case placeholder.ReplaceAllString(s.text, "") != "":
			ranks = append(ranks, 1)
		default:
			ranks = append(ranks, 2)
		}
	}
	return ranks
}

// base is the path of a server's URL. A variable that is not limited to a list is a parameter in it.
type base = template

// maxBases bounds the combinations of a server's variables.
const maxBases = 1000

// servers reads the base paths of a description, a path or an operation.
func (r *reader) servers(owner *node, inherited []base) (bases []base) {
	for _, server := range r.field(owner, "servers", listKind).list() {
		server = r.object(server, "a server")
		if server != nil && server.get("url") == nil {
			r.fail(server, `a server needs a "url"`)
		}
		variables := r.field(server, "variables", objectKind)
		urls := []string{server.get("url").string()}
		for _, name := range variables.names() {
			urls = substitute(urls, name, variables.get(name))
			if len(urls) > maxBases {
				r.fail(variables, "the server's variables give more than %d base paths", maxBases)
				return inherited
			}
		}
		for _, url := range urls {
			bases = append(bases, parseTemplate(basePath(url)))
		}
	}
	if len(bases) == 0 {
		return inherited
	}
	return bases
}

// substitute gives the URLs for each value of a variable, without those that differ only in their host.
func substitute(urls []string, name string, variable *node) (out []string) {
	name = "{" + name + "}"
	values := []string{name}
	if fallback := variable.get("default"); fallback != nil {
		values[0] = fallback.string()
	}
	for _, value := range variable.get("enum").list() {
		values = append(values, value.string())
	}
	if len(values) == 1 && values[0] != "" && !strings.ContainsAny(values[0], "/:") {
		values = append(values, name)
	}
	for _, url := range urls {
		inHost := !strings.Contains(basePath(strings.ReplaceAll(url, name, "x"+name)), name) && strings.Contains(url, "//")
		for i, value := range values {
			if i == 0 || strings.Contains(url, name) && (!inHost || strings.Contains(value, "/")) {
				out = append(out, strings.ReplaceAll(url, name, value))
			}
		}
	}
	return out
}

// basePath gives the path of a server's URL with no slash at its end. A relative URL counts from the root.
func basePath(url string) string {
	first, rest, _ := strings.Cut(url, "/")
	switch {
	case strings.HasPrefix(rest, "/") && (first == "" || strings.HasSuffix(first, ":")):
		_, url, _ = strings.Cut(rest[1:], "/")
	case hostLike.MatchString(first):
		url = rest
	}
	segments := slices.DeleteFunc(strings.Split(url, "/"), func(s string) bool { return s == "" || s == "." || s == ".." })
	return strings.Join(slices.Insert(segments, 0, ""), "/")
}

// hostLike matches the start of a URL whose scheme was left out.
var hostLike = regexp.MustCompile(`^(localhost|.+:.+|.+\.[a-zA-Z]{2,}|\d+(\.\d+){3}|\{.*\})$`)

// destination is what the description has for a request.
type destination struct {
	// operation is nil if there is none. values are its path parameters.
	operation *operation
	values    map[string]string
	// others are the operations on the path that have another method.
	others []*operation
	// covered marks a path under a base path.
	covered bool
}

// find looks a request up. With stripped, the path has had its base path taken off.
func (a *API) find(method, escapedPath string, stripped bool) (d destination) {
	path := splitPath(escapedPath)
	for _, b := range a.bases {
		// A base that is all variables would cover every path there is.
		if _, _, ok := b.cut(path); ok && (len(b) == 0 || slices.Min(b.vagueness()) < 2) {
			d.covered = true
		}
	}
	var best []int
	for _, op := range a.operations {
		bases := op.bases
		if stripped {
			bases = []base{{}}
		}
		for _, b := range bases {
			_, rest, under := b.cut(path)
			if len(rest) == 0 {
				rest = []string{""}
			}
			values, rest, ok := op.template.cut(rest)
			if !under || !ok || len(rest) > 0 {
				continue
			}
			d.covered = true
			if rank := slices.Concat(b.vagueness(), op.template.vagueness()); op.method != method {
				d.others = append(d.others, op)
			} else if d.operation == nil || slices.Compare(rank, best) < 0 {
				d.operation, d.values, best = op, values, rank
			}
		}
	}
	return d
}

// allowed lists the methods of the other operations.
func (d destination) allowed() string {
	var methods []string
	for _, op := range d.others {
		methods = append(methods, op.method)
	}
	slices.Sort(methods)
	return strings.Join(slices.Compact(methods), ", ")
}
