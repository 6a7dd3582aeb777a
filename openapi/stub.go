package openapi

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"maps"
	"mime/multipart"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/santhosh-tekuri/jsonschema/v6"
)

// stubServer is the Server header by which Check knows an answer of Stub's.
const stubServer = "biloba-openapi-stub"

// Stub gives a handler that answers each operation with its first successful response: the first
// example that fits the schema, or else a value made up from the schema. The same request always gets
// the same answer. A path may have its base path or not. An unknown one gets 404, and an unknown method 405.
func (a *API) Stub() http.Handler {
	if a == nil {
		panic(errNilAPI)
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Server", stubServer)
		d := a.find(r.Method, r.URL.EscapedPath(), false)
		if d.operation == nil && len(d.others) == 0 {
			d = a.find(r.Method, r.URL.EscapedPath(), true)
		}
		switch {
		case d.operation != nil:
			if err := a.answer(w, r, d.operation); err != nil {
				http.Error(w, fmt.Sprintf("openapi: Stub cannot answer %s: %s", d.operation, err), http.StatusInternalServerError)
			}
		case len(d.others) > 0:
			w.Header().Set("Allow", d.allowed())
			http.Error(w, "openapi: the description has only "+d.allowed()+" for this path", http.StatusMethodNotAllowed)
		default:
			http.Error(w, "openapi: the description has no such path", http.StatusNotFound)
		}
	})
}

const errNilAPI = "openapi: the *API is nil. Check the error from Load, and call Load before this"

func (a *API) answer(w http.ResponseWriter, r *http.Request, op *operation) error {
	status, response := op.firstResponse()
	header := http.Header{}
	for name, described := range response.Headers {
		// These describe the transfer, so a made-up one would break it.
		if slices.Contains([]string{"Content-Length", "Content-Encoding", "Transfer-Encoding", "Connection", "Server"}, name) ||
			!described.Value.Required && (strings.HasPrefix(name, "Access-Control-") || name == "Location" && status/100 == 3) {
			continue
		}
		value, _, err := a.makeUp(described.Value.Schema, "the header "+name)
		if err != nil && described.Value.Required {
			return err
		} else if err == nil {
			header.Set(name, headerText(&described.Value.Parameter, value))
		}
	}
	var body []byte
	if len(response.Content) > 0 && hasBody("", status) {
		name := negotiate(response.Content, r.Header.Get("Accept"))
		value, schema, err := a.makeUp(response.Content[name].Schema, "the body")
		if err != nil {
			return err
		}
		var contentType string
		contentType, body = encode(concrete(name, schema), value, schema)
		header.Set("Content-Type", contentType)
	}
	maps.Copy(w.Header(), header)
	w.WriteHeader(status)
	_, _ = w.Write(body)
	return nil
}

// firstResponse gives the lowest status of success, or else the default, or else the lowest of all.
func (o *operation) firstResponse() (int, *openapi3.Response) {
	described := o.responses.Map()
	keys := slices.Sorted(maps.Keys(described))
	for _, start := range []string{"2", "default", "3", "4", "5"} {
		if i := slices.IndexFunc(keys, func(key string) bool { return strings.HasPrefix(key, start) }); i >= 0 {
			status, _ := strconv.Atoi(strings.ReplaceAll(keys[i], "X", "0"))
			return cmp.Or(status, http.StatusOK), described[keys[i]].Value
		}
	}
	return http.StatusOK, &openapi3.Response{}
}

func (a *API) makeUp(ref *openapi3.SchemaRef, what string) (any, *jsonschema.Schema, error) {
	schema, err := a.schemas.compile(ref.Ref, inResponse)
	if err != nil {
		return nil, nil, err
	}
	value, ok := generate(schema)
	if !ok {
		return nil, nil, fmt.Errorf("it found no value that fits the schema of %s. Give that an example", what)
	}
	return value, schema, nil
}

// negotiate takes the first type that the request names, or else JSON, or else the first by name.
func negotiate(content openapi3.Content, accept string) string {
	names := slices.Sorted(maps.Keys(content))
	for wanted := range strings.SplitSeq(accept+",application/json", ",") {
		if i := slices.IndexFunc(names, func(name string) bool { return essence(name) == essence(wanted) }); i >= 0 && !strings.Contains(wanted, "*") {
			return names[i]
		}
	}
	return names[max(slices.IndexFunc(names, isJSON), 0)]
}

// concrete makes a range of media types into one.
func concrete(contentType string, schema *jsonschema.Schema) string {
	switch name := essence(contentType); {
	case !strings.Contains(name, "*"):
		return contentType
	case name == "*/*" || name == "application/*":
		if isBinary(schema) {
			return "application/octet-stream"
		}
		return "application/json"
	case name == "text/*":
		return "text/plain"
	default:
		return strings.Replace(name, "*", "x-stub", 1)
	}
}

// encode writes a value in a media type.
func encode(contentType string, value any, schema *jsonschema.Schema) (string, []byte) {
	text, isText := value.(string)
	if len(schema.AllOf) == 0 && len(schema.Examples) == 0 && isJSON(contentType) {
		return contentType, []byte("{}")
	}
	fields, isObject := value.(object)
	switch name := essence(contentType); {
	case isJSON(name):
		return contentType, []byte(asJSON(value))
	case name == "text/event-stream" && !strings.Contains(text, "data:"):
		return contentType, []byte("data: " + strings.ReplaceAll(plainText(value), "\n", "\ndata: ") + "\n\n")
	case isText:
		return contentType, []byte(text)
	case strings.HasSuffix(name, "xml"):
		if _, isList := value.([]any); isList {
			value = object{"item": value}
		}
		return contentType, asXML("response", value)
	case name == urlencodedForm && isObject:
		return contentType, []byte(formFields(fields).Encode())
	case name == multipartForm && isObject:
		return asMultipart(formFields(fields))
	}
	return contentType, []byte(asJSON(value))
}

func plainText(value any) string {
	if text, ok := value.(string); ok {
		return text
	}
	return asJSON(value)
}

// headerText writes a value in the simple style.
func headerText(p *openapi3.Parameter, value any) string {
	if slices.ContainsFunc(slices.Collect(maps.Keys(p.Content)), isJSON) {
		return asJSON(value)
	}
	var words []string
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			words = append(words, plainText(item))
		}
	case object:
		joint := ","
		if p.Explode != nil && *p.Explode {
			joint = "="
		}
		for _, name := range slices.Sorted(maps.Keys(value)) {
			words = append(words, name+joint+plainText(value[name]))
		}
	default:
		return plainText(value)
	}
	return strings.Join(words, ",")
}

func formFields(value object) url.Values {
	fields := url.Values{}
	for name, field := range value {
		items, isList := field.([]any)
		if !isList || len(items) == 0 {
			items = []any{field}
		}
		for _, item := range items {
			fields.Add(name, plainText(item))
		}
	}
	return fields
}

func asMultipart(fields url.Values) (contentType string, body []byte) {
	var out bytes.Buffer
	form := multipart.NewWriter(&out)
	_ = form.SetBoundary(stubServer)
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		for _, value := range fields[name] {
			_ = form.WriteField(name, value)
		}
	}
	_ = form.Close()
	return form.FormDataContentType(), out.Bytes()
}

// asXML writes an element for each property, and repeats it for each item of an array.
func asXML(name string, value any) []byte {
	var out bytes.Buffer
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			out.Write(asXML(name, item))
		}
		return out.Bytes()
	case object:
		for _, field := range slices.Sorted(maps.Keys(value)) {
			out.Write(asXML(field, value[field]))
		}
	default:
		_ = xml.EscapeText(&out, []byte(plainText(value)))
	}
	return fmt.Appendf(nil, "<%s>%s</%[1]s>", name, out.Bytes())
}
