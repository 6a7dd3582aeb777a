package openapi

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"math/big"
	"strings"
	"time"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

// formatSamples has a value for each format, with a place for a number that tells variants apart.
var formatSamples = map[string]string{
	"email": "user%d@example.com", "idn-email": "user%d@example.com",
	"hostname": "host%d.example.com", "idn-hostname": "host%d.example.com",
	"ipv4": "192.0.2.%d", "ipv6": "2001:db8::%x",
	"uri": "https://example.com/%d", "url": "https://example.com/%d", "iri": "https://example.com/%d",
	"uri-reference": "/items/%d", "iri-reference": "/items/%d", "uri-template": "/items/%d/{id}",
	"json-pointer": "/items/%d", "relative-json-pointer": "0/items/%d",
	"uuid": "00000000-0000-4000-8000-%012d", "duration": "P%dD", "semver": "1.0.%d",
	"period": "2024-01-15T09:30:00Z/P%dD",
	"int32":  "%d", "int64": "%d", "uint64": "%d", "decimal": "%d.5",
}

var timeLayouts = map[string]string{"date-time": time.RFC3339, "date": time.DateOnly, "time": "15:04:05Z"}

// madeUpStrings proposes strings for the schemas. The plainest is the property's name.
func madeUpStrings(parts []*jsonschema.Schema, name string, variant int) (candidates []any) {
	least, most := 0, maxGenerated
	for _, s := range parts {
		least, most = narrow(least, most, s.MinLength, s.MaxLength)
	}
	if least > most {
		return nil
	}
	for _, s := range parts {
		if s.Format != nil {
			candidates = append(candidates, inFormat(s.Format.Name, least, variant)...)
		}
	}
	for _, s := range parts {
		if s.Pattern != nil {
			candidates = append(candidates, matching(s.Pattern.String(), max(least, min(most, 1)), variant))
		}
	}
	word, suffix := []rune(cmp.Or(name, "string")), ""
	if variant > 0 {
		suffix = fmt.Sprint(variant + 1)
	}
	word = append(word[:min(len(word), max(most-len(suffix), 0))], []rune(suffix)...)
	return append(candidates, string(word)+strings.Repeat("x", max(least-len(word), 0)))
}

func inFormat(format string, least, variant int) []any {
	if layout := timeLayouts[format]; layout != "" {
		moment := time.Date(2024, 1, 15+variant, 9, 30, variant, 0, time.UTC)
		return []any{moment.Format(layout), moment.Format(strings.Replace(layout, "05", "05.000", 1))}
	}
	if format == "byte" {
		return []any{base64.StdEncoding.EncodeToString(fmt.Appendf(nil, "%0*d", least*3/4+1, variant))}
	}
	sample := formatSamples[format]
	if sample == "" {
		return nil
	}
	value := fmt.Sprintf(sample, variant+1)
	padded := strings.Replace(value, "example", "example"+strings.Repeat("s", max(least-len(value), 0)), 1)
	return []any{padded, strings.NewReplacer("example.com", "a.io", "user", "", "host", "").Replace(value)}
}

// madeUpNumbers proposes numbers within the schemas' bounds, as near to 1 as they allow.
func madeUpNumbers(parts []*jsonschema.Schema, whole bool, variant int) (candidates []any) {
	var low, high, step *big.Rat
	for _, s := range parts {
		for _, bound := range []*big.Rat{s.Minimum, s.ExclusiveMinimum} {
			if bound != nil && (low == nil || bound.Cmp(low) > 0) {
				low = bound
			}
		}
		for _, bound := range []*big.Rat{s.Maximum, s.ExclusiveMaximum} {
			if bound != nil && (high == nil || bound.Cmp(high) < 0) {
				high = bound
			}
		}
		if s.MultipleOf != nil {
			step = commonMultiple(cmp.Or(step, s.MultipleOf), s.MultipleOf)
		}
	}
	one := big.NewRat(1, 1)
	if whole {
		step = commonMultiple(cmp.Or(step, one), one)
	} else if step == nil && low != nil && high != nil && low.Cmp(high) < 0 {
		step = new(big.Rat).Quo(new(big.Rat).Sub(high, low), big.NewRat(100, 1))
	} else if step == nil && low != nil {
		candidates = append(candidates, decimal(low))
	}
	step = cmp.Or(step, one)
	start := one
	if low != nil && start.Cmp(low) < 0 {
		start = low
	} else if high != nil && start.Cmp(high) > 0 {
		start = high
	}
	steps := new(big.Rat).Quo(start, step)
	nearest := new(big.Int).Div(steps.Num(), steps.Denom())
	if nearest.Sign() == 0 && start == one {
		nearest.SetInt64(1)
	}
	for _, offset := range []int{variant, -variant} {
		multiple := new(big.Rat).SetInt(new(big.Int).Add(nearest, big.NewInt(int64(offset))))
		candidates = append(candidates, decimal(multiple.Mul(multiple, step)))
	}
	if !whole { // For a oneOf that has integers as another member.
		candidates = append(candidates, decimal(new(big.Rat).Add(start, big.NewRat(1, 2))))
	}
	return candidates
}

// commonMultiple gives the least number of which both are factors.
func commonMultiple(a, b *big.Rat) *big.Rat {
	return new(big.Rat).Mul(a, new(big.Rat).SetInt(new(big.Rat).Quo(a, b).Denom()))
}

func decimal(r *big.Rat) json.Number {
	digits, _ := r.FloatPrec()
	return json.Number(r.FloatString(digits))
}

// asJSON encodes a value that was decoded from JSON or made like one.
func asJSON(value any) string {
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value)
	return strings.TrimSuffix(out.String(), "\n")
}
