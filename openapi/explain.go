package openapi

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/santhosh-tekuri/jsonschema/v6/kind"
	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/onsi/biloba/internal/text"
)

// mismatches says how a value breaks a schema, with a line for each place in the value.
func mismatches(subject string, schema *jsonschema.Schema, value any) (lines []string) {
	var failure *jsonschema.ValidationError
	if !errors.As(schema.Validate(value), &failure) {
		return nil
	}
	found := leaves(failure)
	slices.SortStableFunc(found, func(a, b *jsonschema.ValidationError) int {
		return slices.CompareFunc(a.InstanceLocation, b.InstanceLocation, compareTokens)
	})
	for _, leaf := range found {
		path, got := locate(value, leaf.InstanceLocation)
		say := func(path, what string) {
			if path != "$" {
				what = "at " + path + " " + what
			}
			lines = append(lines, subject+" "+what)
		}
		switch k := leaf.ErrorKind.(type) {
		case *kind.Required:
			for _, name := range k.Missing {
				say(path+member(name), "is required, but missing")
			}
		case *kind.AdditionalProperties:
			for _, name := range slices.Sorted(slices.Values(k.Properties)) {
				say(path+member(name), "is not a property that the schema allows")
			}
		default:
			say(path, complaint(k, got))
		}
	}
	return slices.Compact(lines)
}

// compareTokens puts indexes in the order of their numbers.
func compareTokens(a, b string) int {
	i, errA := strconv.Atoi(a)
	j, errB := strconv.Atoi(b)
	if errA == nil && errB == nil {
		return i - j
	}
	return strings.Compare(a, b)
}

// leaves gives the failures that have no further cause. Of a choice it follows the member that the
// value was meant for.
func leaves(e *jsonschema.ValidationError) (found []*jsonschema.ValidationError) {
	switch e.ErrorKind.(type) {
	case *kind.AnyOf, *kind.OneOf:
		if len(e.Causes) > 0 {
			return likeliest(e)
		}
	case *kind.Schema, *kind.Group, *kind.Reference, *kind.AllOf:
		for _, cause := range e.Causes {
			found = append(found, leaves(cause)...)
		}
		return found
	}
	return []*jsonschema.ValidationError{e}
}

// likeliest sets aside the members of a choice that are for another type or another tag, and takes
// the one with the fewest failures. If that leaves none, it says what types or tags there are.
func likeliest(choice *jsonschema.ValidationError) (best []*jsonschema.ValidationError) {
	depth := len(choice.InstanceLocation)
	var types []string
	var tag *jsonschema.ValidationError
	var tags []any
	var tagged [][]*jsonschema.ValidationError
	for _, cause := range choice.Causes {
		found, meant := leaves(cause), true
		for _, leaf := range found {
			if k, ok := leaf.ErrorKind.(*kind.Type); ok && len(leaf.InstanceLocation) == depth {
				types, meant = append(types, k.Want...), false
				break
			}
			if k, ok := leaf.ErrorKind.(*kind.Enum); ok && len(leaf.InstanceLocation) <= depth+1 && isTag(leaf, choice) {
				tag, tags, tagged, meant = leaf, append(tags, k.Want...), append(tagged, found), false
				break
			}
		}
		if meant && (best == nil || len(found) < len(best)) {
			best = found
		}
	}
	switch {
	case best != nil:
		return best
	case len(tagged) == 1:
		return tagged[0]
	case tag != nil:
		return []*jsonschema.ValidationError{{InstanceLocation: tag.InstanceLocation, ErrorKind: &kind.Enum{Want: tags}}}
	}
	return []*jsonschema.ValidationError{{InstanceLocation: choice.InstanceLocation, ErrorKind: &kind.Type{Want: slices.Compact(types)}}}
}

// isTag reports whether the failure of an enum is where a choice tells its members apart: all but one
// of them at most fail there.
func isTag(leaf, choice *jsonschema.ValidationError) bool {
	var failsThere func(e *jsonschema.ValidationError) bool
	failsThere = func(e *jsonschema.ValidationError) bool {
		switch e.ErrorKind.(type) {
		case *kind.Enum, *kind.Not:
			return slices.Equal(e.InstanceLocation, leaf.InstanceLocation)
		case *kind.Type:
			return len(e.InstanceLocation) == len(choice.InstanceLocation)
		}
		return slices.ContainsFunc(e.Causes, failsThere)
	}
	return len(slices.DeleteFunc(slices.Clone(choice.Causes), failsThere)) <= 1
}

// locate gives the JSON path of a place in a value, and what is there.
func locate(value any, location []string) (path string, found any) {
	path = "$"
	for _, token := range location {
		if items, isList := value.([]any); isList {
			index, _ := strconv.Atoi(token)
			path, value = path+"["+token+"]", items[index]
		} else {
			fields, _ := value.(object)
			path, value = path+member(token), fields[token]
		}
	}
	return path, value
}

var identifier = regexp.MustCompile(`^[\pL_][\pL\d_-]{0,60}$`)

func member(name string) string {
	if identifier.MatchString(name) {
		return "." + name
	}
	return "[" + quote(name) + "]"
}

func complaint(k jsonschema.ErrorKind, got any) string {
	must := func(format string, args ...any) string {
		return "is " + brief(got) + ", but must " + fmt.Sprintf(format, args...)
	}
	switch k := k.(type) {
	case *kind.Type:
		return must("be of type %s", strings.Join(k.Want, " or "))
	case *kind.Enum:
		var values []string
		for _, value := range k.Want {
			values = append(values, brief(value))
		}
		return must("be %s", strings.Join(text.Few(values, 8), " or "))
	case *kind.Format:
		return must("have the format %s", k.Want)
	case *kind.Pattern:
		return must("match %s", quote(k.Want))
	case *kind.Minimum:
		return must("be at least %s", decimal(k.Want))
	case *kind.Maximum:
		return must("be at most %s", decimal(k.Want))
	case *kind.ExclusiveMinimum:
		return must("be more than %s", decimal(k.Want))
	case *kind.ExclusiveMaximum:
		return must("be less than %s", decimal(k.Want))
	case *kind.MultipleOf:
		return must("be a multiple of %s", decimal(k.Want))
	case *kind.MinLength:
		return must("have a length of at least %d", k.Want)
	case *kind.MaxLength:
		return must("have a length of at most %d", k.Want)
	case *kind.OneOf:
		return must("match only one member of its oneOf")
	case *kind.Not:
		return must("not match the schema under not")
	case *kind.FalseSchema: // Its value is left out, since a writeOnly one tends to be a secret.
		return "must not be there: it is writeOnly, or the schema forbids it"
	}
	return "breaks its schema: " + strings.Trim(quote(k.LocalizedString(message.NewPrinter(language.English))), `"`)
}

// brief shows a value on part of a line.
func brief(value any) string {
	switch value := value.(type) {
	case object:
		return "an object"
	case []any:
		return "an array"
	case string:
		return quote(value)
	}
	return text.Clip(asJSON(value), 60)
}
