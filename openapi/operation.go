package openapi

import (
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
)

// operation is one method on one path. Each SchemaRef in it has only a Ref, which is an id in the
// API's schemaSet.
type operation struct {
	method, path, id string
	template         template
	bases            []base
	parameters       []*openapi3.Parameter
	// body is nil if none is described.
	body      *openapi3.RequestBody
	responses *openapi3.Responses
	// security has the sets of credentials of which a call needs one.
	security [][]credential
}

func (o *operation) String() string {
	if o.id == "" {
		return o.method + " " + o.path
	}
	return o.method + " " + o.path + " (" + o.id + ")"
}

var methods = []string{"get", "put", "post", "delete", "options", "head", "patch", "trace"}

func (r *reader) readPaths(api *API) {
	api.bases = r.servers(r.root, []base{{}})
	shared := api.bases
	paths := r.object(r.root.get("paths"), `"paths"`)
	for _, path := range paths.names() {
		if strings.HasPrefix(path, "x-") {
			continue
		}
		own := paths.get(path)
		if !strings.HasPrefix(path, "/") {
			r.fail(own, "the path %s must begin with a slash", quote(path))
		}
		item := r.object(own, "a path")
		for _, method := range methods {
			n := own.get(method) // An operation may stand beside a $ref.
			if n == nil {
				n = item.get(method)
			}
			if n = r.object(n, "an operation"); n != nil {
				op := r.operation(n, item)
				op.method, op.path, op.template = strings.ToUpper(method), path, parseTemplate(path)
				op.bases = r.servers(n, r.servers(item, shared))
				if &op.bases[0] != &shared[0] {
					api.bases = slices.Concat(api.bases, op.bases)
				}
				api.operations = append(api.operations, op)
			}
		}
	}
}

func (r *reader) operation(n, item *node) *operation {
	op := &operation{id: n.get("operationId").string(), responses: openapi3.NewResponsesWithCapacity(0)}
	for _, p := range slices.Concat(r.field(n, "parameters", listKind).list(), r.field(item, "parameters", listKind).list()) {
		if p = r.object(p, "a parameter"); p == nil {
			continue
		}
		name, in := p.get("name").string(), p.get("in").string()
		if name == "" || !slices.Contains([]string{"path", "query", "header", "cookie"}, in) {
			r.fail(p, `a parameter needs a "name", and an "in" that is path, query, header or cookie`)
		}
		overridden := slices.ContainsFunc(op.parameters, func(other *openapi3.Parameter) bool { return other.Name == name && other.In == in })
		if !overridden {
			op.parameters = append(op.parameters, r.parameter(p, name, in))
		}
	}
	if body := r.object(n.get("requestBody"), `"requestBody"`); body != nil {
		op.body = &openapi3.RequestBody{Required: r.field(body, "required", booleanKind).isTrue(), Content: r.content(body)}
	}
	responses := r.object(n.get("responses"), `"responses"`)
	for _, status := range responses.names() {
		if strings.HasPrefix(status, "x-") {
			continue
		}
		if !statusKey.MatchString(status) {
			r.fail(responses.get(status), "%s is not a status, a range such as 4XX, or default", quote(status))
		}
		response := r.response(r.object(responses.get(status), "a response"))
		op.responses.Set(strings.ReplaceAll(status, "x", "X"), &openapi3.ResponseRef{Value: response})
	}
	op.security = r.security(n)
	return op
}

var statusKey = regexp.MustCompile(`^([1-9]\d\d|[1-5](XX|xx)|default)$`)

// parameter reads a parameter, or a response's header.
func (r *reader) parameter(n *node, name, in string) *openapi3.Parameter {
	p := &openapi3.Parameter{
		Name: name, In: in, Style: n.get("style").string(), Explode: r.explode(n),
		Required:        r.field(n, "required", booleanKind).isTrue(),
		AllowEmptyValue: r.field(n, "allowEmptyValue", booleanKind).isTrue(),
		Content:         r.content(n),
		Schema:          r.schemaWithExamples(n),
	}
	for _, media := range p.Content {
		p.Schema = media.Schema
	}
	if len(p.Content) > 1 {
		r.fail(n.get("content"), "the content of a parameter must have one media type")
	}
	return p
}

func (r *reader) explode(n *node) *bool {
	if r.field(n, "explode", booleanKind) == nil {
		return nil
	}
	explode := n.get("explode").isTrue()
	return &explode
}

func (r *reader) response(n *node) *openapi3.Response {
	response := &openapi3.Response{Content: r.content(n), Headers: openapi3.Headers{}}
	headers := r.field(n, "headers", objectKind)
	for _, name := range headers.names() {
		header := r.parameter(r.object(headers.get(name), "a header"), name, "header")
		if name = http.CanonicalHeaderKey(name); name != "Content-Type" {
			response.Headers[name] = &openapi3.HeaderRef{Value: &openapi3.Header{Parameter: *header}}
		}
	}
	return response
}

func (r *reader) content(owner *node) openapi3.Content {
	types := r.field(owner, "content", objectKind)
	content := openapi3.Content{}
	for _, name := range types.names() {
		n := r.object(types.get(name), "a media type")
		media := &openapi3.MediaType{Schema: r.schemaWithExamples(n), Encoding: openapi3.Encodings{}}
		encodings := r.field(n, "encoding", objectKind)
		for _, field := range encodings.names() {
			encoding := r.field(encodings, field, objectKind)
			media.Encoding[field] = &openapi3.Encoding{Style: encoding.get("style").string(), Explode: r.explode(encoding)}
		}
		content[name] = media
	}
	return content
}

// schemaWithExamples reads the schema of a media type or a parameter. The examples beside it go before its own.
func (r *reader) schemaWithExamples(n *node) *openapi3.SchemaRef {
	source := object{}
	if schema := n.get("schema"); schema != nil {
		source["allOf"] = []any{r.schema(schema, false)}
	}
	values := []*node{n.get("example")}
	for _, name := range n.get("examples").names() {
		values = append(values, r.follow(n.get("examples").get(name)).get("value"))
	}
	for _, example := range values {
		if example == nil || example.is(nullKind) {
			continue
		}
		if decoded, err := decodeJSON([]byte(example.text)); err == nil && example.is(stringKind) && strings.ContainsAny(example.text, "{[") && n.parent.offersJSON(n) {
			appendTo(source, "examples", decoded) // People paste JSON in as a string.
		}
		appendTo(source, "examples", example.value())
	}
	return &openapi3.SchemaRef{Ref: r.schemas.add(source)}
}

// offersJSON reports whether n has media under the name of a JSON media type.
func (n *node) offersJSON(media *node) bool {
	return slices.ContainsFunc(n.names(), func(name string) bool { return n.get(name) == media && isJSON(name) })
}
