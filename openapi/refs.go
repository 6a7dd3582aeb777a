package openapi

import (
	"fmt"
	"net/url"
	"path/filepath"
	"strings"
)

// reader turns the files of a description into operations and schemas. It keeps the first mistake
// that it finds and carries on with nil, so that its methods need not return errors.
type reader struct {
	root *node
	// legacy marks OpenAPI 3.0, whose schemas are not quite JSON Schema.
	legacy bool
	files  map[string]*file
	err    error

	schemas *schemaSet
	// ids has the schemas that a $ref has led to, and pending those among them that are yet to be read.
	ids     map[schemaUse]string
	pending []schemaUse
}

func (r *reader) fail(at *node, format string, args ...any) {
	if r.err == nil {
		r.err = at.errorf(format, args...)
	}
}

// field gives a field that must be of one kind, or nil if it is missing or empty.
func (r *reader) field(n *node, key string, kind nodeKind) *node {
	return r.expect(n.get(key), quote(key), kind)
}

func (r *reader) expect(n *node, what string, kind nodeKind) *node {
	if n == nil || n.kind == nullKind {
		return nil
	}
	if n.kind != kind {
		r.fail(n, "%s must be %s, not %s", what, kind, n.kind)
		return nil
	}
	return n
}

// object gives the object that n is, or that it refers to.
func (r *reader) object(n *node, what string) *node {
	return r.expect(r.follow(n), what, objectKind)
}

// follow gives the end of a chain of $refs.
func (r *reader) follow(n *node) *node {
	seen := map[*node]bool{}
	for n.get("$ref") != nil {
		if seen[n] {
			r.fail(n.get("$ref"), "the $ref %s leads back to itself", quote(n.get("$ref").text))
			return nil
		}
		seen[n] = true
		n = r.resolve(n.get("$ref"))
	}
	return n
}

// resolve gives what a reference names. It reads local files, and nothing else.
func (r *reader) resolve(ref *node) *node {
	if !ref.is(stringKind) {
		r.fail(ref, `a $ref must be a string, not %s. In YAML, one that begins with # needs quotes`, ref.kind)
		return nil
	}
	address, fragment, _ := strings.Cut(ref.text, "#")
	fragment = unescape(fragment)
	for _, base := range r.bases(ref, address) {
		if target := find(base, fragment); target != nil {
			return target
		}
	}
	r.fail(ref, "the $ref %s leads to nothing", quote(ref.text))
	return nil
}

// bases gives the values in which to look for a reference's fragment, the likeliest first.
func (r *reader) bases(ref *node, address string) []*node {
	scope := ref
	for scope.parent != nil && !scope.get("$id").is(stringKind) {
		scope = scope.parent
	}
	if address == "" {
		return []*node{scope, ref.file.root}
	}
	id := address
	if base, err := url.Parse(scope.get("$id").string()); err == nil && base.IsAbs() {
		if whole, err := base.Parse(address); err == nil {
			id = whole.String()
		}
	}
	for _, f := range []*file{ref.file, r.root.file} {
		if named := f.named[id]; named != nil {
			return []*node{named}
		}
	}
	f, err := r.open(ref.file, address)
	if err != nil {
		r.fail(ref, "the $ref %s cannot be followed: %s", quote(ref.text), err)
		return nil
	}
	return []*node{f.root}
}

func (r *reader) open(from *file, address string) (*file, error) {
	path := strings.ReplaceAll(unescape(address), `\`, "/")
	if strings.HasPrefix(path, "file:///") {
		path = strings.TrimPrefix(path, "file://")
	}
	if scheme, _, found := strings.Cut(path, ":"); strings.HasPrefix(path, "//") || found && len(scheme) > 1 && !strings.Contains(scheme, "/") {
		return nil, fmt.Errorf("it is remote, and nothing is ever fetched. Save a copy of %s, and refer to that file", quote(address))
	}
	if path = filepath.FromSlash(path); !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(from.path), path)
	}
	key := realPath(path)
	if r.files[key] == nil {
		f, err := readFile(path)
		if err != nil {
			return nil, err
		}
		r.files[key] = f
	}
	return r.files[key], nil
}

// realPath is the same for every way of naming a file.
func realPath(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		path = whole
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

var pointerEscapes = strings.NewReplacer("~1", "/", "~0", "~")

// find follows a JSON pointer, or looks up an anchor.
func find(n *node, fragment string) *node {
	if fragment == "" || fragment == "/" {
		return n
	}
	if !strings.HasPrefix(fragment, "/") {
		return n.file.named["#"+fragment]
	}
	for token := range strings.SplitSeq(fragment[1:], "/") {
		n = n.child(pointerEscapes.Replace(token))
	}
	return n
}

// unescape decodes a part of a URL, or leaves it as it is if it has a stray percent sign.
func unescape(s string) string {
	if decoded, err := url.PathUnescape(s); err == nil {
		return decoded
	}
	return s
}
