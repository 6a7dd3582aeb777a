package openapi

import (
	"encoding/json"
	"math/big"
	"path"
	"slices"
	"strconv"
	"strings"
)

// This file rewrites the schemas of OpenAPI 3.0 and 3.1 as plain JSON Schema 2020-12. It copies only
// the keywords that it knows, so no $schema or $id reaches the validator.

// object is a JSON object.
type object = map[string]any

// schemaUse is a schema that a $ref leads to.
type schemaUse struct {
	node *node
	// inherited marks a member of an allOf. A subtype that includes its parent so does not include the
	// parent's choice among subtypes.
	inherited bool
}

var (
	schemaKeywords     = []string{"items", "additionalProperties", "not", "if", "then", "else", "contains", "propertyNames", "unevaluatedItems", "unevaluatedProperties"}
	schemaListKeywords = []string{"allOf", "anyOf", "oneOf", "prefixItems"}
	schemaMapKeywords  = []string{"properties", "patternProperties", "dependentSchemas"}
	countKeywords      = []string{"minLength", "maxLength", "minItems", "maxItems", "minProperties", "maxProperties", "minContains", "maxContains"}
	typeNames          = []string{"object", "array", "string", "integer", "number", "boolean", "null"}
)

// refer gives a $ref to a schema, which readPending will read.
func (r *reader) refer(target *node, inherited bool) object {
	end := r.follow(target)
	if end == nil {
		return object{}
	}
	use := schemaUse{target, inherited && end.get("discriminator") != nil}
	if r.ids[use] == "" {
		r.ids[use] = r.schemas.add(nil)
		r.pending = append(r.pending, use)
	}
	return object{"$ref": r.ids[use]}
}

func (r *reader) readPending() {
	for i := 0; i < len(r.pending) && r.err == nil; i++ {
		use := r.pending[i]
		r.schemas.sources[r.ids[use]] = r.schema(use.node, use.inherited)
	}
	known := map[string]int{}
	for _, use := range r.pending {
		if r.err == nil && r.schemas.included(object{"$ref": r.ids[use]}, known) == maxIncluded {
			r.fail(use.node, "this schema includes itself, or %d others, through $ref and allOf alone", maxIncluded)
		}
	}
}

func (r *reader) schema(n *node, inherited bool) object {
	out := object{}
	if n.is(booleanKind) {
		if !n.isTrue() {
			out["not"] = object{}
		}
		return out
	}
	if n = r.expect(n, "a schema", objectKind); n == nil {
		return out
	}
	for _, key := range []string{"$ref", "$dynamicRef"} {
		if ref := n.get(key); ref != nil {
			out = r.refer(r.resolve(ref), inherited)
		}
	}
	if r.legacy && n.get("$ref") != nil { // 3.0 ignores a $ref's siblings. Generators write these there anyway.
		r.copyFlags(n, out, "readOnly", "writeOnly")
		return r.allowNull(n, out)
	}
	r.copySubschemas(n, out)
	r.copyType(n, out)
	r.copyBounds(n, out)
	r.copyValues(n, out)
	r.copyRequired(n, out)
	r.copyFlags(n, out, "readOnly", "writeOnly", "uniqueItems")
	if format := n.get("format").string(); format != "" {
		out["format"] = format
	} else if n.get("contentEncoding").string() == "base64" {
		out["format"] = "byte"
	}
	if pattern := n.get("pattern"); pattern.string() != "" {
		out["pattern"] = r.pattern(pattern, pattern.text)
	}
	if r.field(n, "discriminator", objectKind) != nil {
		r.discriminate(n, out, inherited)
	}
	return r.allowNull(n, out)
}

func (r *reader) copySubschemas(n *node, out object) {
	for _, key := range schemaKeywords {
		if sub := n.get(key); sub.is(booleanKind) {
			out[key] = sub.scalar
		} else if sub != nil {
			out[key] = r.schema(sub, false)
		}
	}
	for _, key := range schemaListKeywords {
		for _, sub := range r.field(n, key, listKind).list() {
			appendTo(out, key, r.schema(sub, key == "allOf"))
		}
	}
	for _, key := range schemaMapKeywords {
		if subs := r.field(n, key, objectKind); subs != nil {
			named := object{}
			for _, name := range subs.keys {
				if named[name] = r.schema(subs.get(name), false); key == "patternProperties" {
					r.pattern(subs.get(name), name)
				}
			}
			out[key] = named
		}
	}
}

func appendTo(schema object, key string, item any) {
	list, _ := schema[key].([]any)
	schema[key] = append(list, item)
}

func (r *reader) pattern(at *node, pattern string) string {
	if _, err := compilePattern(pattern); err != nil {
		r.fail(at, "the pattern %s is not a regular expression", quote(pattern))
	}
	return pattern
}

func (r *reader) copyType(n *node, out object) {
	types := n.get("type")
	if types == nil {
		return
	}
	names := types.items
	if !types.is(listKind) {
		names = []*node{types}
	}
	var seen []string
	for _, name := range names { // An unquoted null has the right text.
		if !slices.Contains(typeNames, name.text) {
			r.fail(name, "the type %s is not one of %s", quote(name.text), strings.Join(typeNames, ", "))
		} else if !slices.Contains(seen, name.text) {
			seen = append(seen, name.text)
			appendTo(out, "type", name.text)
		}
	}
}

func (r *reader) copyBounds(n *node, out object) {
	for _, key := range countKeywords {
		if count := r.field(n, key, numberKind); count != nil {
			number, ok := new(big.Rat).SetString(string(count.scalar.(json.Number)))
			if out[key] = count.scalar; !ok || !number.IsInt() || number.Sign() < 0 {
				r.fail(count, "%q must be a whole number, 0 or more", key)
			}
		}
	}
	if step := r.field(n, "multipleOf", numberKind); step != nil {
		out["multipleOf"] = step.scalar
		if number, _ := step.scalar.(json.Number).Float64(); number <= 0 {
			r.fail(step, `"multipleOf" must be more than 0`)
		}
	}
	for _, keys := range [][2]string{{"minimum", "exclusiveMinimum"}, {"maximum", "exclusiveMaximum"}} {
		inclusive, exclusive := keys[0], keys[1]
		if bound := r.field(n, inclusive, numberKind); bound != nil && n.get(exclusive).isTrue() {
			out[exclusive] = bound.scalar
		} else if bound != nil {
			out[inclusive] = bound.scalar
		}
		if !n.get(exclusive).is(booleanKind) && r.field(n, exclusive, numberKind) != nil {
			out[exclusive] = n.get(exclusive).scalar
		}
	}
}

func (r *reader) copyValues(n *node, out object) {
	value := func(v *node) any {
		if n.get("type").string() == "string" && (v.is(numberKind) || v.is(booleanKind)) {
			return v.text // It was left unquoted.
		}
		return v.value()
	}
	if only := n.get("const"); only != nil {
		out["enum"] = []any{value(only)}
	} else {
		for _, v := range r.field(n, "enum", listKind).list() {
			appendTo(out, "enum", value(v))
		}
	}
	for _, example := range slices.Concat([]*node{n.get("example")}, n.get("examples").list(), []*node{n.get("default")}) {
		if example != nil && !example.is(nullKind) {
			appendTo(out, "examples", value(example))
		}
	}
}

func (r *reader) copyRequired(n *node, out object) {
	unique := func(list *node) []any {
		names := []any{}
		for _, name := range list.list() {
			if !slices.Contains(names, any(name.text)) {
				names = append(names, name.text)
			}
		}
		return names
	}
	if names := r.field(n, "required", listKind); names != nil {
		out["required"] = unique(names)
	}
	if dependents := r.field(n, "dependentRequired", objectKind); dependents != nil {
		lists := object{}
		for _, name := range dependents.keys {
			lists[name] = unique(r.field(dependents, name, listKind))
		}
		out["dependentRequired"] = lists
	}
}

func (r *reader) copyFlags(n *node, out object, keys ...string) {
	for _, key := range keys {
		if r.field(n, key, booleanKind).isTrue() {
			out[key] = true
		}
	}
}

// allowNull applies 3.0's nullable as its authors mean it: also beside an enum, a $ref or an allOf.
func (r *reader) allowNull(n *node, schema object) object {
	if !r.legacy || !r.field(n, "nullable", booleanKind).isTrue() {
		return schema
	}
	out := object{"anyOf": []any{schema, object{"type": []any{"null"}}}}
	r.copyFlags(n, out, "readOnly", "writeOnly")
	return out
}

// discriminate turns a discriminator into an anyOf whose members each ask for their own values of its property.
func (r *reader) discriminate(n *node, out object, inherited bool) {
	property := n.get("discriminator").get("propertyName").string()
	if property == "" {
		r.fail(n.get("discriminator"), `the discriminator has no "propertyName"`)
	}
	members := slices.Concat(n.get("oneOf").list(), n.get("anyOf").list())
	if inherited && r.isParent(n, members) {
		delete(out, "oneOf")
		delete(out, "anyOf")
	}
	if inherited && out["oneOf"] == nil && out["anyOf"] == nil ||
		slices.ContainsFunc(members, func(member *node) bool { return member.get("$ref") == nil }) {
		return // A member that is written in place has no name to be chosen by.
	}
	choice, all := object{}, []any{}
	tagged := func(tag object) object {
		return object{"properties": object{property: tag}, "required": []any{property}}
	}
	for _, sub := range r.subtypes(n, members, property) {
		member := tagged(object{"enum": sub.tags})
		member["allOf"] = []any{r.refer(sub.schema, r.follow(sub.schema) == n)}
		appendTo(choice, "anyOf", member)
		all = append(all, sub.tags...)
	}
	if len(all) == 0 {
		return
	}
	if len(members) == 0 { // A parent does not list its subtypes, so there may be more.
		appendTo(choice, "anyOf", tagged(object{"not": object{"enum": all}}))
	}
	delete(out, "oneOf")
	out["anyOf"] = choice["anyOf"]
}

// isParent reports whether one of the members has n in its allOf.
func (r *reader) isParent(n *node, members []*node) bool {
	return slices.ContainsFunc(members, func(member *node) bool { return slices.Contains(r.ancestry(member), n) })
}

// ancestry lists a schema and all that it includes by allOf.
func (r *reader) ancestry(n *node) []*node {
	all := []*node{r.follow(n)}
	for i := 0; i < len(all); i++ {
		for _, member := range all[i].get("allOf").list() {
			if member = r.follow(member); !slices.Contains(all, member) {
				all = append(all, member)
			}
		}
	}
	return all
}

// subtype is a schema that a discriminator chooses, with the values that choose it.
type subtype struct {
	schema *node
	tags   []any
}

func (r *reader) subtypes(n *node, members []*node, property string) (subtypes []subtype) {
	components := r.root.get("components").get("schemas")
	indexOf := func(schema *node) int {
		return slices.IndexFunc(subtypes, func(s subtype) bool { return r.follow(s.schema) == r.follow(schema) })
	}
	mapping := r.field(n.get("discriminator"), "mapping", objectKind)
	for _, tag := range mapping.names() {
		schema := components.get(mapping.get(tag).text)
		if schema == nil {
			schema = r.resolve(mapping.get(tag))
		}
		if indexOf(schema) < 0 {
			subtypes = append(subtypes, subtype{schema: schema})
		}
		sub := &subtypes[indexOf(schema)]
		sub.tags = append(sub.tags, tag)
		if _, err := strconv.Atoi(tag); err == nil && json.Valid([]byte(tag)) {
			sub.tags = append(sub.tags, json.Number(tag))
		}
	}
	unmapped := func(schema *node, name string) {
		if indexOf(schema) < 0 {
			subtypes = append(subtypes, subtype{schema, r.tagsOf(schema, n, property, name)})
		}
	}
	for _, member := range members {
		ref := member.get("$ref").text
		if !strings.Contains(ref, "#") {
			ref = strings.TrimSuffix(ref, path.Ext(ref))
		}
		unmapped(member, path.Base(ref))
	}
	for _, name := range components.names() {
		if len(members) == 0 && slices.Contains(r.ancestry(components.get(name))[1:], n) {
			unmapped(components.get(name), name)
		}
	}
	return subtypes
}

// tagsOf gives the values that a subtype itself allows for the property, or else its name.
func (r *reader) tagsOf(schema, parent *node, property, name string) []any {
	for _, part := range r.ancestry(schema) {
		values := object{}
		r.copyValues(r.follow(part.get("properties").get(property)), values)
		if tags, ok := values["enum"].([]any); ok && part != parent && (len(tags) == 1 || !slices.Contains(tags, any(name))) {
			return tags
		}
	}
	return []any{name}
}
