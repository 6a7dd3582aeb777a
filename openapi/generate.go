package openapi

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

const (
	// maxGenerated bounds the length of a made-up string or array.
	maxGenerated = 100_000
	// After lavishSteps values, a generator leaves out what is optional. After maxSteps it gives up.
	lavishSteps = 2_000
	maxSteps    = 200_000
	// variants is how many strings or numbers are tried for one schema.
	variants = 40
)

// generator makes up a value for a schema. It proposes candidates in a fixed order and has the
// validator judge each, so it needs to understand a schema only well enough to guess.
type generator struct {
	steps int
	// open has the schemas of the objects and arrays that are being filled.
	open []*jsonschema.Schema
}

// generate gives the first example that fits the schema, or else a made-up value.
func generate(schema *jsonschema.Schema) (any, bool) {
	return new(generator).value(wish{schemas: []*jsonschema.Schema{schema}})
}

// wish is a request for a value.
type wish struct {
	// schemas must all accept it, and it must not be among taken.
	schemas []*jsonschema.Schema
	taken   map[string]bool
	// name is that of its property.
	name string
	// hint is its part of an example that does not fit as a whole.
	hint any
	// variant asks for another value than the first.
	variant int
	// decided has the first member of each choice that has been made.
	decided []*jsonschema.Schema
	// rivals are the other members of each oneOf, which must refuse it.
	rivals []*jsonschema.Schema
}

func (w wish) accepts(value any) bool {
	return (len(w.taken) == 0 || !w.taken[asJSON(value)]) &&
		!slices.ContainsFunc(w.schemas, func(s *jsonschema.Schema) bool { return s.Validate(value) != nil })
}

func (g *generator) value(w wish) (any, bool) {
	if g.steps++; g.steps > maxSteps {
		return nil, false
	}
	if w.hint != nil && w.accepts(w.hint) {
		return w.hint, true
	}
	parts := flatten(false, w.schemas...)
	for _, part := range parts {
		if part.Bool != nil && !*part.Bool {
			return nil, false
		}
		if i := slices.IndexFunc(part.Examples, w.accepts); i >= 0 && w.variant == 0 {
			return part.Examples[i], true
		}
		if w.hint == nil && len(part.Examples) > 0 && w.variant == 0 {
			w.hint = part.Examples[0]
		}
	}
	for _, part := range parts {
		if part.Enum != nil {
			return fromEnum(w, part.Enum.Values)
		}
	}
	for _, part := range parts {
		for i, members := range [][]*jsonschema.Schema{part.OneOf, part.AnyOf} {
			if len(members) > 0 && !slices.Contains(w.decided, members[0]) {
				return g.fromChoice(w, members, i == 0)
			}
		}
		if part.If != nil && !slices.Contains(w.decided, part.If) {
			return g.fromCondition(w, part)
		}
	}
	for _, name := range likelyTypes(parts) {
		if value, ok := g.ofType(name, w, parts); ok {
			return value, true
		}
	}
	return nil, false
}

func fromEnum(w wish, values []any) (any, bool) {
	for i := range values {
		if value := values[(i+w.variant)%len(values)]; value != nil && w.accepts(value) {
			return value, true
		}
	}
	return nil, w.accepts(nil)
}

// fromChoice prefers any other value to null, which shows a page nothing.
func (g *generator) fromChoice(w wish, members []*jsonschema.Schema, exclusive bool) (any, bool) {
	w.decided = append(slices.Clip(w.decided), members[0])
	for _, member := range members {
		narrowed := w
		narrowed.schemas = append(slices.Clip(w.schemas), member)
		if exclusive {
			narrowed.rivals = slices.DeleteFunc(slices.Concat(w.rivals, members), func(s *jsonschema.Schema) bool { return s == member })
		}
		if value, ok := g.value(narrowed); ok && value != nil {
			return value, true
		}
	}
	return nil, w.accepts(nil)
}

func (g *generator) fromCondition(w wish, s *jsonschema.Schema) (any, bool) {
	w.decided = append(slices.Clip(w.decided), s.If)
	for _, more := range [][]*jsonschema.Schema{{}, {s.If, s.Then}, {s.Else}} {
		narrowed := w
		narrowed.schemas = slices.DeleteFunc(slices.Concat(w.schemas, more), func(s *jsonschema.Schema) bool { return s == nil })
		if value, ok := g.value(narrowed); ok {
			return value, true
		}
	}
	return nil, false
}

// likelyTypes lists the types that the schemas allow, those that their keywords suggest first.
func likelyTypes(parts []*jsonschema.Schema) []string {
	types := []string{"string", "object", "array", "integer", "number", "boolean", "null"}
	for _, s := range parts {
		switch {
		case s.Properties != nil || s.Required != nil || s.AdditionalProperties != nil:
			types = slices.Insert(types, 0, "object")
		case s.Items2020 != nil || s.PrefixItems != nil:
			types = slices.Insert(types, 0, "array")
		case cmp.Or(s.Minimum, s.Maximum, s.ExclusiveMinimum, s.ExclusiveMaximum) != nil:
			types = slices.Insert(types, 0, "number")
		}
	}
	var allowed []string
	for _, name := range types {
		refuses := func(s *jsonschema.Schema) bool {
			only := []*jsonschema.Schema{s}
			return s.Types != nil && !mentionsType(only, name) && (name != "integer" || !mentionsType(only, "number"))
		}
		if !slices.Contains(allowed, name) && !slices.ContainsFunc(parts, refuses) {
			allowed = append(allowed, name)
		}
	}
	return allowed
}

func (g *generator) ofType(name string, w wish, parts []*jsonschema.Schema) (any, bool) {
	switch name {
	case "object", "array":
		return g.container(name, w, parts)
	case "null":
		return nil, w.accepts(nil)
	}
	for i := range 2 * variants {
		variant := (w.variant + i) % (w.variant + variants) // The earlier ones come last.
		candidates := []any{variant%2 == 0}
		if name == "string" {
			candidates = madeUpStrings(parts, w.name, variant)
		} else if name != "boolean" {
			candidates = madeUpNumbers(parts, name == "integer", variant)
		}
		if i := slices.IndexFunc(candidates, w.accepts); i >= 0 {
			return candidates[i], true
		}
	}
	return nil, false
}

// container tries a full object or array, and then a bare one. Inside itself a schema gets only the
// bare one, which ends a recursion.
func (g *generator) container(kind string, w wish, parts []*jsonschema.Schema) (any, bool) {
	depth := 0
	for _, part := range parts {
		if part.Properties != nil || part.Items2020 != nil || part.PrefixItems != nil || part.AdditionalProperties != nil {
			depth = max(depth, count(g.open, part))
		}
	}
	if depth > 2 {
		return nil, false
	}
	defer func(before int) { g.open = g.open[:before] }(len(g.open))
	g.open = append(g.open, parts...)
	fill := map[string]func(wish, []*jsonschema.Schema, bool) (any, bool){"object": g.object, "array": g.array}[kind]
	for _, full := range []bool{true, false} {
		if full && (depth > 0 || g.steps > lavishSteps) {
			continue
		}
		if value, ok := fill(w, parts, full); ok && w.accepts(value) {
			return value, true
		}
	}
	return nil, false
}

func count(schemas []*jsonschema.Schema, one *jsonschema.Schema) (n int) {
	for _, s := range schemas {
		if s == one {
			n++
		}
	}
	return n
}

func (g *generator) object(w wish, parts []*jsonschema.Schema, full bool) (any, bool) {
	var required, optional, spare []string
	least, most := 0, maxGenerated
	for _, s := range parts {
		required = append(required, s.Required...)
		optional = append(optional, slices.Sorted(maps.Keys(s.Properties))...)
		least, most = narrow(least, most, s.MinProperties, s.MaxProperties)
		if _, isMap := s.AdditionalProperties.(*jsonschema.Schema); full && s.Properties == nil && (isMap || s.PatternProperties != nil) {
			spare = g.spareNames(parts, 1)
		}
	}
	out := object{}
	hints, _ := w.hint.(object)
	var add func(name string) bool
	add = func(name string) bool {
		if _, has := out[name]; has {
			return true
		}
		value, ok := g.value(wish{schemas: propertySchemas(parts, name), name: name, hint: hints[name], variant: w.variant})
		if ok {
			out[name] = value
			for _, s := range parts {
				for _, dependent := range s.DependentRequired[name] {
					add(dependent)
				}
			}
		}
		return ok
	}
	for _, name := range required {
		if !add(name) {
			return nil, false
		}
	}
	for _, name := range slices.Concat(optional, spare) {
		if len(out) < least || full && len(out) < most {
			add(name)
		}
	}
	for _, name := range g.spareNames(parts, least-len(out)) {
		add(name)
	}
	repel(out, w)
	return out, true
}

// spareNames makes up names for the properties of a map.
func (g *generator) spareNames(parts []*jsonschema.Schema, n int) (names []string) {
	for i := range min(n, maxGenerated) {
		name := fmt.Sprint("key", i+1)
		for _, s := range parts {
			var patterns []string
			for pattern := range s.PatternProperties {
				patterns = append(patterns, pattern.String())
			}
			if len(patterns) > 0 {
				name = matching(slices.Min(patterns), 1, i)
			}
			if s.PropertyNames != nil {
				value, _ := g.value(wish{schemas: []*jsonschema.Schema{s.PropertyNames}, name: "key", variant: i})
				name = fmt.Sprint(value)
			}
		}
		names = append(names, name)
	}
	return names
}

// repel makes the other members of a oneOf refuse an object that they would accept too, as when
// none has a required property. It gives one of their properties a value that they do not allow.
func repel(value object, w wish) {
	for _, rival := range w.rivals {
		for _, part := range flatten(false, rival) {
			for _, name := range slices.Sorted(maps.Keys(part.Properties)) {
				if _, has := value[name]; !has && rival.Validate(value) == nil && part.Properties[name].Validate(nil) != nil {
					value[name] = nil
				}
			}
		}
	}
}

func (g *generator) array(w wish, parts []*jsonschema.Schema, full bool) (any, bool) {
	least, most, wanted, unique := 0, maxGenerated, 1, false
	var contained []*jsonschema.Schema
	for _, s := range parts {
		least, most = narrow(least, most, s.MinItems, s.MaxItems)
		wanted, unique = max(wanted, len(s.PrefixItems)), unique || s.UniqueItems
		if s.Contains != nil {
			times, _ := narrow(1, 0, s.MinContains, nil)
			contained = append(contained, slices.Repeat([]*jsonschema.Schema{s.Contains}, min(times, maxGenerated))...)
		}
	}
	hints, _ := w.hint.([]any)
	least, wanted = max(least, len(contained)), max(wanted, len(hints))
	if !full || wanted < least {
		wanted = least
	}
	out, taken := []any{}, map[string]bool{}
	for i := range min(wanted, most) {
		item := wish{schemas: itemSchemas(parts, i), name: w.name, variant: w.variant, taken: taken}
		if i < len(hints) {
			item.hint = hints[i]
		}
		if i < len(contained) {
			item.schemas = append(item.schemas, contained[i])
		}
		if unique {
			item.variant += i
		}
		value, ok := g.value(item)
		if !ok {
			break
		}
		if out = append(out, value); unique {
			taken[asJSON(value)] = true
		}
	}
	return out, true
}

func narrow(least, most int, lower, upper *int) (int, int) {
	if lower != nil {
		least = max(least, *lower)
	}
	if upper != nil {
		most = min(most, *upper)
	}
	return least, most
}
