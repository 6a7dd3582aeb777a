package openapi

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
	"sync"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

// direction is the way that a value travels. It decides what readOnly and writeOnly mean.
type direction string

const (
	inRequest  direction = "request"
	inResponse direction = "response"
)

// schemaSet has a description's schemas, and compiles each when it is first needed. It uses the JSON
// Schema validator under kin-openapi directly, because kin-openapi compiles a 3.1 schema anew for each
// value, and leaves out readOnly and writeOnly when it does.
type schemaSet struct {
	// sources has JSON Schema by id. Each $ref in it is such an id. It does not change after Load.
	sources map[string]object

	mu       sync.Mutex
	compiler *jsonschema.Compiler
	compiled map[string]*jsonschema.Schema
	// err is the compiler's first error, after which schemas may be left unlinked. Load leaves it no cause for one.
	err error
}

func newSchemaSet() *schemaSet {
	return &schemaSet{sources: map[string]object{}, compiler: newCompiler(), compiled: map[string]*jsonschema.Schema{}}
}

func newCompiler() *jsonschema.Compiler {
	c := jsonschema.NewCompiler()
	c.UseLoader(jsonschema.SchemeURLLoader{}) // It loads nothing.
	c.DefaultDraft(jsonschema.Draft2020)
	c.UseRegexpEngine(compilePattern)
	c.AssertFormat()
	c.RegisterFormat(&jsonschema.Format{Name: "byte", Validate: validateBase64})
	for _, name := range []string{"url", "idn-email", "idn-hostname", "uint64", "decimal", "binary"} { // Any value has these.
		c.RegisterFormat(&jsonschema.Format{Name: name, Validate: func(any) error { return nil }})
	}
	c.RegisterFormat(integerFormat(32))
	c.RegisterFormat(integerFormat(64))
	return c
}

func validateBase64(value any) error {
	s, _ := value.(string)
	s = strings.NewReplacer("-", "+", "_", "/").Replace(strings.TrimRight(s, "="))
	_, err := base64.RawStdEncoding.DecodeString(s)
	return err
}

func integerFormat(bits int) *jsonschema.Format {
	return &jsonschema.Format{Name: fmt.Sprint("int", bits), Validate: func(value any) error {
		number, _ := value.(json.Number)
		if r, ok := new(big.Rat).SetString(string(number)); ok && r.IsInt() {
			if n := r.Num(); !n.IsInt64() || bits == 32 && int64(int32(n.Int64())) != n.Int64() {
				return errors.New("out of range")
			}
		}
		return nil
	}}
}

func (s *schemaSet) add(source object) (id string) {
	id = fmt.Sprint("s", len(s.sources))
	s.sources[id] = source
	return id
}

// compile gives a schema with all that it refers to. The compiler's time grows with the square of
// what it is given at once, so it gets each schema alone, with a comment for each $ref, and they are linked here.
func (s *schemaSet) compile(id string, way direction) (*jsonschema.Schema, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var unlinked []*jsonschema.Schema
	compileOne := func(id string) *jsonschema.Schema {
		url := "openapi:///" + string(way) + "/" + id
		if s.compiled[url] == nil && s.err == nil {
			if s.err = s.compiler.AddResource(url, s.directed(s.sources[id], way, nil)); s.err == nil {
				s.compiled[url], s.err = s.compiler.Compile(url)
				unlinked = append(unlinked, s.compiled[url])
			}
		}
		return s.compiled[url]
	}
	root := compileOne(id)
	for ; len(unlinked) > 0; unlinked = unlinked[1:] {
		if schema := unlinked[0]; schema != nil {
			if unlinked = append(unlinked, subschemas(schema)...); schema.Comment != "" {
				schema.Ref = compileOne(schema.Comment)
			}
		}
	}
	return root, s.err
}

// subschemas lists the schemas that are written inside one. Some are nil.
func subschemas(s *jsonschema.Schema) []*jsonschema.Schema {
	rest, _ := s.AdditionalProperties.(*jsonschema.Schema)
	return slices.Concat(
		[]*jsonschema.Schema{rest, s.Items2020, s.Not, s.If, s.Then, s.Else, s.Contains, s.PropertyNames, s.UnevaluatedItems, s.UnevaluatedProperties},
		s.AllOf, s.AnyOf, s.OneOf, s.PrefixItems,
		slices.Collect(maps.Values(s.Properties)), slices.Collect(maps.Values(s.PatternProperties)), slices.Collect(maps.Values(s.DependentSchemas)),
	)
}

// directed copies a schema for one direction. A request need not have a readOnly property, and a
// response must not have a writeOnly one. exempt has those of the schemas that apply to the same value.
func (s *schemaSet) directed(source any, way direction, exempt []string) any {
	schema, ok := source.(object)
	if !ok {
		return source
	}
	flag := map[direction]string{inRequest: "readOnly", inResponse: "writeOnly"}[way]
	exempt = slices.Clone(exempt)
	for _, part := range s.parts(schema) {
		properties, _ := part["properties"].(object)
		for name, property := range properties {
			if slices.ContainsFunc(s.parts(property), func(p object) bool { return p[flag] == true }) {
				exempt = append(exempt, name)
			}
		}
	}
	out := maps.Clone(schema)
	for key, value := range schema {
		switch {
		case key == "$ref":
			out["$comment"] = value
			delete(out, key)
		case key == "required":
			out[key] = slices.DeleteFunc(slices.Clone(value.([]any)), func(name any) bool { return slices.Contains(exempt, name.(string)) })
		case slices.Contains(schemaKeywords, key):
			out[key] = s.directed(value, way, nil)
		case slices.Contains(schemaListKeywords, key):
			out[key] = nil
			var shared []string
			if key == "allOf" {
				shared = exempt
			}
			for _, sub := range value.([]any) {
				appendTo(out, key, s.directed(sub, way, shared))
			}
		case slices.Contains(schemaMapKeywords, key):
			subs := object{}
			for name, sub := range value.(object) {
				if subs[name] = s.directed(sub, way, nil); way == inResponse && key == "properties" && slices.Contains(exempt, name) {
					subs[name] = false
				}
			}
			out[key] = subs
		}
	}
	return out
}

// parts lists a schema and all that it includes by $ref and allOf.
func (s *schemaSet) parts(source any) (parts []object) {
	seen := map[string]bool{}
	for queue := []any{source}; len(queue) > 0; queue = queue[1:] {
		schema, _ := queue[0].(object)
		parts = append(parts, schema)
		if id, ok := schema["$ref"].(string); ok && !seen[id] {
			seen[id] = true
			queue = append(queue, s.sources[id])
		}
		members, _ := schema["allOf"].([]any)
		queue = append(queue, members...)
	}
	return parts
}

// maxIncluded bounds the schemas that one value has to satisfy at once.
const maxIncluded = 100_000

// included counts the schemas that one includes by $ref and allOf, with repeats, as far as
// maxIncluded. A cycle reaches that. known has the counts so far.
func (s *schemaSet) included(source any, known map[string]int) int {
	schema, _ := source.(object)
	total := 1
	if id, ok := schema["$ref"].(string); ok {
		if known[id] == 0 {
			known[id] = maxIncluded
			known[id] = s.included(s.sources[id], known)
		}
		total += known[id]
	}
	members, _ := schema["allOf"].([]any)
	for _, member := range members {
		total = min(total+s.included(member, known), maxIncluded)
	}
	return min(total, maxIncluded)
}

// flatten lists the schemas and all that they include by $ref and allOf. With choices it also lists
// the members of each anyOf and oneOf.
func flatten(choices bool, schemas ...*jsonschema.Schema) (parts []*jsonschema.Schema) {
	for queue := slices.Clone(schemas); len(queue) > 0; queue = queue[1:] {
		if s := queue[0]; s != nil && !slices.Contains(parts, s) {
			parts = append(parts, s)
			queue = append(append(queue, s.Ref), s.AllOf...)
			if choices {
				queue = append(append(queue, s.AnyOf...), s.OneOf...)
			}
		}
	}
	return parts
}

// mentionsType reports whether one of the schemas names the type.
func mentionsType(parts []*jsonschema.Schema, name string) bool {
	return slices.ContainsFunc(parts, func(s *jsonschema.Schema) bool {
		return s.Types != nil && slices.Contains(s.Types.ToStrings(), name)
	})
}

// propertySchemas gives the schemas that apply to a property of an object.
func propertySchemas(parts []*jsonschema.Schema, name string) (schemas []*jsonschema.Schema) {
	for _, part := range parts {
		var own []*jsonschema.Schema
		for pattern, schema := range part.PatternProperties {
			if pattern.MatchString(name) {
				own = append(own, schema)
			}
		}
		slices.SortFunc(own, func(a, b *jsonschema.Schema) int { return strings.Compare(a.Location, b.Location) })
		if schema := part.Properties[name]; schema != nil {
			own = append(own, schema)
		}
		if rest, ok := part.AdditionalProperties.(*jsonschema.Schema); ok && len(own) == 0 {
			own = append(own, rest)
		}
		schemas = append(schemas, own...)
	}
	return schemas
}

// itemSchemas gives the schemas that apply to an item of an array.
func itemSchemas(parts []*jsonschema.Schema, index int) (schemas []*jsonschema.Schema) {
	for _, part := range parts {
		if index < len(part.PrefixItems) {
			schemas = append(schemas, part.PrefixItems[index])
		} else if part.Items2020 != nil {
			schemas = append(schemas, part.Items2020)
		}
	}
	return schemas
}
