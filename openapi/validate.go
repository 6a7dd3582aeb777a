package openapi

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/onsi/biloba/internal/text"
)

// exchange is a call and as much of its answer as there is.
type exchange struct {
	method  string
	url     *url.URL
	request payload
	// status is 0 if no answer came.
	status   int
	response payload
}

// payload is a request's or a response's headers and body.
type payload struct {
	header http.Header
	// body is called only if the body is needed.
	body func() ([]byte, error)
}

// errUnfinished is for a body that never reached the page whole, so that there is nothing to check.
var errUnfinished = errors.New("the body has not ended")

// String leaves out the query, which may have a key in it.
func (x exchange) String() string {
	return x.method + " " + text.Clip(x.url.Host+x.url.EscapedPath(), 200)
}

var placeNames = map[string]string{"path": "path parameter", "query": "query parameter", "header": "header", "cookie": "cookie"}

// requestProblems says how a call breaks its operation.
func (a *API) requestProblems(d destination, x exchange) (problems []string) {
	op, query := d.operation, parseQuery(x.url.RawQuery)
	for _, p := range op.parameters {
		// OpenAPI says to ignore parameters for these headers.
		if p.In == "header" && slices.Contains([]string{"Accept", "Content-Type", "Authorization"}, http.CanonicalHeaderKey(p.Name)) {
			continue
		}
		problems = append(problems, a.parameterProblems(inRequest, p, carrier{d.values, query, x.request.header})...)
	}
	if op.body == nil {
		return problems
	}
	body, err := x.request.body()
	switch empty := len(body) == 0 && err == nil; {
	case empty && op.body.Required && x.request.header.Get("Content-Type") == "":
		problems = append(problems, "request body is required, but missing")
	case !empty || op.body.Required:
		problems = append(problems, a.bodyProblems(inRequest, op.body.Content, x.request)...)
	}
	return problems
}

// credentialProblems objects to a call that lacks its credentials and succeeds. To refuse one is
// right, and Stub has no accounts.
func (a *API) credentialProblems(op *operation, x exchange) []string {
	missing := op.missingCredentials(x.request.header, parseQuery(x.url.RawQuery))
	if missing == "" || x.status/100 != 2 || x.response.header.Get("Server") == stubServer {
		return nil
	}
	return []string{fmt.Sprintf("request lacks %s, and yet was answered with %d", missing, x.status)}
}

// responseProblems says how an answer breaks its operation.
func (a *API) responseProblems(op *operation, x exchange) (problems []string) {
	// A 304 is between the server and the browser's cache.
	if x.status == 0 || x.status == http.StatusNotModified || op.responses.Len() == 0 {
		return nil
	}
	described := op.responses.Status(x.status)
	if described == nil {
		described = op.responses.Default()
	}
	if described == nil {
		return []string{fmt.Sprintf("response status is %d, but must be %s", x.status, alternatives(op.responses.Map()))}
	}
	for _, name := range slices.Sorted(maps.Keys(described.Value.Headers)) {
		problems = append(problems, a.parameterProblems(inResponse, &described.Value.Headers[name].Value.Parameter, carrier{header: x.response.header})...)
	}
	if hasBody(x.method, x.status) {
		problems = append(problems, a.bodyProblems(inResponse, described.Value.Content, x.response)...)
	}
	return problems
}

func hasBody(method string, status int) bool {
	return method != http.MethodHead && !slices.Contains([]int{http.StatusNoContent, http.StatusResetContent, http.StatusNotModified}, status)
}

func alternatives[V any](described map[string]V) string {
	return strings.Join(slices.Sorted(maps.Keys(described)), " or ")
}

func (a *API) parameterProblems(way direction, p *openapi3.Parameter, in carrier) []string {
	subject := placeNames[p.In] + " " + p.Name
	if p.In == "header" {
		subject = string(way) + " " + subject
	}
	schema, err := a.schemas.compile(p.Schema.Ref, way)
	if err != nil {
		return []string{uncheckable(subject, err)}
	}
	if values := in.query[p.Name]; p.In == "query" && len(values) > 1 && !isStructured(flatten(true, schema)) {
		var problems []string // Servers differ in which of the values they take.
		for _, value := range values {
			problems = append(problems, a.parameterProblems(way, p, carrier{query: url.Values{p.Name: {value}}})...)
		}
		return slices.Compact(problems)
	}
	value, found, err := decodeParameter(p, in, schema)
	hidden := p.In == "cookie" || p.In == "header" && isBrowserHeader(p.Name)
	switch {
	case err != nil:
		return []string{subject + " " + err.Error()}
	case !found && p.Required && !hidden && p.In != "path":
		return []string{subject + " is required, but missing"}
	case !found || value == "" && p.AllowEmptyValue:
		return nil
	}
	return mismatches(subject, schema, value)
}

func (a *API) bodyProblems(way direction, content openapi3.Content, p payload) []string {
	if len(content) == 0 {
		return nil
	}
	subject, contentType := string(way)+" body", p.header.Get("Content-Type")
	media := mediaFor(content, contentType)
	if media == nil {
		return []string{fmt.Sprintf("%s Content-Type is %s, but must be %s", way, quote(contentType), alternatives(content))}
	}
	schema, err := a.schemas.compile(media.Schema.Ref, way)
	if err != nil {
		return []string{uncheckable(subject, err)}
	}
	mayBeText := false
	if isMislabelledJSON(contentType, schema) {
		mayBeText = slices.ContainsFunc(slices.Collect(maps.Keys(content)), func(name string) bool { return essence(name) == essence(contentType) })
		contentType = "application/json"
	}
	if !isDecodable(contentType, schema) {
		return nil
	}
	body, err := p.body()
	if errors.Is(err, errUnfinished) {
		return nil
	} else if err != nil {
		return []string{uncheckable(subject, err)}
	}
	value, err := decodeBody(contentType, body, media, schema)
	if err != nil && mayBeText { // The description names this type, and does not say how a value is written in it.
		return nil
	} else if err != nil {
		return []string{subject + " " + err.Error()}
	}
	return mismatches(subject, schema, value)
}

func uncheckable(subject string, why error) string {
	return fmt.Sprintf("%s could not be checked: %s", subject, why)
}

// mediaFor finds the description of a body. Parameters such as a charset matter only to choose among several.
func mediaFor(content openapi3.Content, contentType string) *openapi3.MediaType {
	tight := func(s string) string { return strings.ToLower(strings.ReplaceAll(s, " ", "")) }
	names, wanted := slices.Sorted(maps.Keys(content)), essence(contentType)
	for _, fits := range []func(string) bool{
		func(name string) bool { return tight(name) == tight(contentType) },
		func(name string) bool { return essence(name) == wanted },
		func(name string) bool {
			start, end, wild := strings.Cut(essence(name), "*+")
			return wild && strings.HasPrefix(wanted, start) && strings.HasSuffix(wanted, "+"+end)
		},
	} {
		if i := slices.IndexFunc(names, fits); i >= 0 {
			return content[names[i]]
		}
	}
	if media := content.Get(contentType); media != nil || wanted == "application/json" {
		return media
	}
	if strings.HasSuffix(wanted, "+json") { // It is JSON too.
		return mediaFor(content, "application/json")
	}
	return content["application/octet-stream"] // A file is sent with its own type.
}
