package openapi

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/santhosh-tekuri/jsonschema/v6"
)

// This file turns parameters and bodies into the values that their schemas describe.

// essence gives a media type without its parameters.
func essence(contentType string) string {
	name, _, _ := strings.Cut(contentType, ";")
	return strings.ToLower(strings.TrimSpace(name))
}

func isJSON(contentType string) bool {
	name := essence(contentType)
	return strings.HasSuffix(name, "/json") || strings.HasSuffix(name, "+json")
}

func decodeJSON(data []byte) (any, error) {
	data = bytes.TrimPrefix(data, []byte("\uFEFF")) // A page's fetch drops it too.
	if err := json.Unmarshal(data, new(json.RawMessage)); err != nil {
		return nil, err
	}
	return jsonschema.UnmarshalJSON(bytes.NewReader(data))
}

const (
	urlencodedForm = "application/x-www-form-urlencoded"
	multipartForm  = "multipart/form-data"
)

// isDecodable reports whether a body of this type can be held against a schema.
func isDecodable(contentType string, schema *jsonschema.Schema) bool {
	parts := flatten(true, schema)
	if !slices.ContainsFunc(parts, func(s *jsonschema.Schema) bool { return s != schema }) {
		return isJSON(contentType) // There is no schema, but JSON must still be JSON.
	}
	switch name := essence(contentType); {
	case isBinary(schema):
		return false
	case isJSON(name), name == urlencodedForm, name == multipartForm:
		return true
	default:
		return name == "text/plain" && !isStructured(parts)
	}
}

// isStructured reports whether one of the schemas is for an object or an array.
func isStructured(parts []*jsonschema.Schema) bool {
	return mentionsType(parts, "object") || mentionsType(parts, "array") ||
		slices.ContainsFunc(parts, func(s *jsonschema.Schema) bool { return len(s.Properties) > 0 })
}

// isMislabelledJSON reports an object or an array under a type that a body gets when nobody gives it
// one. Generators allow those with */* or text/plain, and a page parses the body as JSON all the same.
func isMislabelledJSON(contentType string, schema *jsonschema.Schema) bool {
	parts := flatten(true, schema)
	return slices.Contains([]string{"", "text/plain", "text/html"}, essence(contentType)) && isStructured(parts) && !mentionsType(parts, "string")
}

// isBinary reports the schema of a file, which says nothing of what is in it.
func isBinary(schema *jsonschema.Schema) bool {
	return slices.ContainsFunc(flatten(false, schema), func(s *jsonschema.Schema) bool { return s.Format != nil && s.Format.Name == "binary" })
}

func decodeBody(contentType string, body []byte, media *openapi3.MediaType, schema *jsonschema.Schema) (any, error) {
	switch name := essence(contentType); {
	case isJSON(name):
		value, err := decodeJSON(body)
		if err != nil {
			return nil, fmt.Errorf("is not JSON: %s", quote(string(body[:min(len(body), 1000)])))
		}
		return value, nil
	case name == urlencodedForm:
		return decodeForm(parseQuery(string(body)), media, schema)
	case name == multipartForm:
		fields, err := multipartFields(contentType, body)
		if err != nil {
			return nil, fmt.Errorf("is not a multipart form: %s", quote(err.Error()))
		}
		return decodeForm(fields, media, schema)
	}
	return coerce(string(body), schema), nil
}

// parseQuery reads a query as a browser writes it. Package url would drop a field that has a
// semicolon or a stray percent sign, which would then go unchecked.
func parseQuery(query string) url.Values {
	values := url.Values{}
	for field := range strings.SplitSeq(strings.ReplaceAll(query, "+", " "), "&") {
		if name, value, _ := strings.Cut(field, "="); field != "" {
			values.Add(unescape(name), unescape(value))
		}
	}
	return values
}

func multipartFields(contentType string, body []byte) (url.Values, error) {
	_, parameters, err := mime.ParseMediaType(contentType)
	if err != nil {
		return nil, err
	}
	fields, parts := url.Values{}, multipart.NewReader(bytes.NewReader(body), parameters["boundary"])
	for {
		part, err := parts.NextPart()
		if err == io.EOF { // A wrapped EOF is a body that was cut short.
			return fields, nil
		} else if err != nil {
			return nil, err
		}
		content, err := io.ReadAll(part)
		if err != nil {
			return nil, err
		}
		fields.Add(part.FormName(), string(content))
	}
}

func decodeForm(fields url.Values, media *openapi3.MediaType, schema *jsonschema.Schema) (any, error) {
	form, parts := object{}, flatten(true, schema)
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		outer, _, nested := strings.Cut(name, "[")
		encoding := media.Encoding[outer]
		if encoding == nil || encoding.Style == "" && encoding.Explode == nil || nested != (encoding.Style == openapi3.SerializationDeepObject) {
			form[name] = coerceField(fields[name], propertySchemas(parts, name))
			continue
		}
		p := &openapi3.Parameter{Name: outer, In: "query", Style: encoding.Style, Explode: encoding.Explode}
		value, _, err := decodeParameter(p, carrier{query: fields}, propertySchemas(parts, outer)...)
		if err != nil {
			return nil, fmt.Errorf("has a field %s that %w", quote(outer), err)
		}
		form[outer] = value
	}
	return form, nil
}

// coerceField gives the value of a field that may be repeated.
func coerceField(values []string, schemas []*jsonschema.Schema) any {
	if len(values) == 1 {
		value := coerce(values[0], schemas...)
		if _, isList := value.([]any); isList || !mentionsType(flatten(true, schemas...), "array") {
			return value
		}
	}
	items := make([]any, len(values))
	for i, value := range values {
		items[i] = value
	}
	return coerce(items, schemas...)
}

var leadingZeros = regexp.MustCompile(`^(-?)0+(\d)`)

// coerce gives each string in a value the type that the schemas want, where it can be read so.
func coerce(value any, schemas ...*jsonschema.Schema) any {
	parts := flatten(true, schemas...)
	switch value := value.(type) {
	case []any:
		for i, item := range value {
			value[i] = coerce(item, itemSchemas(parts, i)...)
		}
	case object:
		for name, field := range value {
			value[name] = coerce(field, propertySchemas(parts, name)...)
		}
	case string:
		if (wish{schemas: schemas}).accepts(value) {
			return value
		}
		typed, err := decodeJSON([]byte(leadingZeros.ReplaceAllString(value, "$1$2")))
		if _, quoted := typed.(string); err == nil && !quoted && (!mentionsType(parts, "string") || (wish{schemas: schemas}).accepts(typed)) {
			return typed
		}
	}
	return value
}

// carrier has the places where parameters are.
type carrier struct {
	path   map[string]string
	query  url.Values
	header http.Header
}

// decodeParameter finds a parameter, in whichever style it is written. kin-openapi has no function that
// only decodes, but it hands over the decoded value when that fails a schema, so it gets one that all fail.
func decodeParameter(p *openapi3.Parameter, in carrier, schemas ...*jsonschema.Schema) (value any, found bool, err error) {
	probe := openapi3.Parameter{Name: p.Name, In: p.In, Style: p.Style, Explode: p.Explode, Schema: shapeOf(schemas, 0)}
	if len(p.Content) > 0 {
		probe = openapi3.Parameter{Name: p.Name, In: p.In, Schema: shapeOf(nil, 0)}
	}
	if lines := in.header.Values(p.Name); p.In == "header" && len(lines) > 0 && probe.Schema.Value.Type.Is("array") {
		in.header = http.Header{http.CanonicalHeaderKey(p.Name): {listComma.ReplaceAllString(strings.Join(lines, ","), ",")}}
	}
	probe.Schema.Value.Enum = []any{false}
	err = openapi3filter.ValidateParameter(context.Background(), &openapi3filter.RequestValidationInput{
		Request:    &http.Request{URL: &url.URL{}, Header: in.header},
		PathParams: in.path, QueryParams: in.query,
		Options: &openapi3filter.Options{SkipSettingDefaults: true},
	}, &probe)
	var decoded *openapi3.SchemaError
	switch {
	case err == nil:
		return nil, false, nil
	case errors.Is(err, openapi3filter.ErrInvalidEmptyValue):
		return "", true, nil
	case !errors.As(err, &decoded):
		method, _ := probe.SerializationMethod()
		return nil, true, fmt.Errorf("is not written in the %s style", method.Style)
	}
	if fields, isObject := decoded.Value.(object); isObject && len(fields) == 0 {
		return nil, false, nil
	}
	if text, isText := decoded.Value.(string); isText && slices.ContainsFunc(slices.Collect(maps.Keys(p.Content)), isJSON) {
		if value, err = decodeJSON([]byte(text)); err != nil {
			err = fmt.Errorf("is not JSON: %s", quote(text))
		}
		return value, true, err
	}
	return coerce(decoded.Value, schemas...), true, nil
}

// listComma has the space that HTTP allows in a header that is a list.
var listComma = regexp.MustCompile(`\s*,\s*`)

// shapeOf gives a schema that has only the arrays and objects of the given ones, with strings in them.
func shapeOf(schemas []*jsonschema.Schema, depth int) *openapi3.SchemaRef {
	const maxDepth = 4
	parts := flatten(true, schemas...)
	switch {
	case depth < maxDepth && mentionsType(parts, "array"):
		shape := openapi3.NewArraySchema()
		shape.Items = shapeOf(itemSchemas(parts, 0), depth+1)
		return shape.NewRef()
	case depth < maxDepth && mentionsType(parts, "object"):
		shape := openapi3.NewObjectSchema()
		for _, part := range parts {
			for name := range part.Properties {
				shape.WithPropertyRef(name, shapeOf(propertySchemas(parts, name), depth+1))
			}
			if rest, ok := part.AdditionalProperties.(*jsonschema.Schema); ok {
				shape.AdditionalProperties.Schema = shapeOf([]*jsonschema.Schema{rest}, depth+1)
			}
		}
		if len(shape.Properties) == 0 && shape.AdditionalProperties.Schema == nil {
			shape.AdditionalProperties.Schema = shapeOf(nil, 0)
		}
		return shape.NewRef()
	}
	return openapi3.NewStringSchema().NewRef()
}
