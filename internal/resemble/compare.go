// Package resemble finds where a value differs from a partial description of it.
package resemble

import (
	"encoding"
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/text"
)

// matcher is the part of a Gomega matcher that a comparison needs.
type matcher interface {
	Match(actual any) (bool, error)
	FailureMessage(actual any) string
}

// Pattern lets a matcher be compared structurally. If an expected value has a method Pattern() Pattern,
// Expected is compared in its place, and differences inside it are reported with their full paths.
type Pattern struct{ Expected any }

// Differences gives one line, safe to print, for each place where actual is not as expected.
func Differences(expected, actual any) []string {
	c := comparison{inProgress: map[[2]identity]bool{}}
	c.compare("", reflect.ValueOf(expected), reflect.ValueOf(actual))
	return c.found
}

type comparison struct {
	found []string
	// inProgress holds the pairs of values that are being compared. Meeting one again means a cycle.
	inProgress map[[2]identity]bool
}

func (c *comparison) report(path, format string, args ...any) {
	if path != "" {
		path += ": "
	}
	c.found = append(c.found, text.Safe(path+fmt.Sprintf(format, args...)))
}

func (c *comparison) require(same bool, path string, want, got reflect.Value) {
	if !same {
		c.report(path, "%s, expected %s", brief(got), brief(want))
	}
}

func (c *comparison) compare(path string, want, got reflect.Value) {
	if nested, ok := as[interface{ Pattern() Pattern }](want); ok {
		c.compare(path, reflect.ValueOf(nested.Pattern().Expected), got)
		return
	}
	if m, ok := as[matcher](want); ok {
		c.match(path, m, got)
		return
	}
	want, got = deref(want), deref(got)
	if raw, ok := as[json.RawMessage](want); ok || isBytes(want) && isStructure(got) {
		if !ok {
			raw = want.Bytes()
		}
		decoded, err := decode(string(raw))
		if err != nil {
			c.report(path, "the expected %s is not JSON: %s", brief(want), err)
			return
		}
		if want = decoded; isBytes(got) && !isStructure(want) {
			got = reflect.ValueOf(json.RawMessage(got.Bytes()))
		}
	}
	if isText(want) && isText(got) && textOf(want) == textOf(got) {
		return
	}
	if _, raw := as[json.RawMessage](got); raw && !isNil(got) || isText(got) && isStructure(want) && !isOpaque(want) {
		decoded, err := decode(textOf(got))
		if err != nil {
			c.report(path, "%s is not JSON (%s), expected %s", brief(got), err, brief(want))
			return
		}
		got = decoded
	}
	if !want.IsValid() || !got.IsValid() {
		c.require(isNil(want) && isNil(got), path, want, got)
		return
	}
	if !isStructure(want) || isOpaque(want) {
		c.require(sameLeaf(want, got), path, want, got)
		return
	}
	if pair := [2]identity{identify(want), identify(got)}; pair[0].address != 0 && pair[1].address != 0 {
		if c.inProgress[pair] {
			return
		}
		c.inProgress[pair] = true
		defer delete(c.inProgress, pair)
	}
	switch {
	case isList(want) && isList(got):
		c.compareLists(path, want, got)
	case isList(want) || !isStructure(got) || isList(got):
		c.require(false, path, want, got)
	case want.Kind() == reflect.Map:
		for _, key := range sortedKeys(want) {
			c.compareMember(path, member{key: key, value: want.MapIndex(key)}, got)
		}
	default:
		c.compareStruct(path, want, got)
	}
}

func (c *comparison) match(path string, m matcher, got reflect.Value) {
	actual, _ := as[any](got)
	if ok, err := m.Match(actual); err != nil {
		c.report(path, "%s, which the matcher cannot take: %s", brief(got), oneLine(err.Error()))
	} else if !ok {
		c.report(path, "%s", oneLine(m.FailureMessage(actual)))
	}
}

var lineBreak = regexp.MustCompile(`\s*\n\s*`)

func oneLine(message string) string {
	return text.Clip(lineBreak.ReplaceAllString(strings.TrimSpace(message), " "), 600)
}

func (c *comparison) compareLists(path string, want, got reflect.Value) {
	if want.Len() != got.Len() {
		c.report(path, "length %d, expected %d", got.Len(), want.Len())
	}
	for i := range max(want.Len(), got.Len()) {
		switch at := fmt.Sprintf("%s[%d]", path, i); {
		case i >= got.Len():
			c.report(at, "missing, expected %s", brief(want.Index(i)))
		case i < want.Len():
			c.compare(at, want.Index(i), got.Index(i))
		case i < want.Len()+3:
			c.report(at, "%s, expected no more", brief(got.Index(i)))
		}
	}
}

func (c *comparison) compareStruct(path string, want, got reflect.Value) {
	for i, m := range members(want) {
		switch {
		case m.value.IsZero():
		case want.Type() == got.Type() && m.embedded:
			c.compare(path, m.value, members(got)[i].value)
		case want.Type() == got.Type():
			c.compare(childPath(path, m.key), m.value, members(got)[i].value)
		case m.embedded:
			c.compare(path, m.value, got)
		case got.Kind() == reflect.Struct || m.tag != "-":
			c.compareMember(path, m, got)
		}
	}
}

func (c *comparison) compareMember(path string, want member, container reflect.Value) {
	key, got := lookUp(container, want)
	path = childPath(path, key)
	if !got.IsValid() {
		c.report(path, "missing, expected %s", brief(want.value))
		return
	}
	if container.Kind() == reflect.Map && container.Type().Elem() == reflect.TypeFor[[]string]() && got.Len() == 1 {
		// A header or a form field with one value also stands for that value.
		if m, ok := as[matcher](want.value); ok {
			if _, err := m.Match(got.Interface()); err != nil {
				got = got.Index(0)
			}
		} else if isText(deref(want.value)) {
			got = got.Index(0)
		}
	}
	c.compare(path, want.value, got)
}

func sameLeaf(want, got reflect.Value) bool {
	_, wantsTime := as[time.Time](want)
	if _, gotTime := as[time.Time](got); wantsTime || gotTime {
		w, wantOK := timeOf(want)
		g, gotOK := timeOf(got)
		return wantOK && gotOK && w.Equal(g)
	}
	if isNumber(want) && isNumber(got) {
		return sameNumber(want, got)
	}
	if want.Kind() == reflect.Bool && got.Kind() == reflect.Bool {
		return want.Bool() == got.Bool()
	}
	if w, ok := asText(want); ok {
		g, ok := asText(got)
		return ok && w == g
	}
	return reflect.DeepEqual(want.Interface(), got.Interface())
}

func timeOf(v reflect.Value) (time.Time, bool) {
	if !isText(v) {
		return as[time.Time](v)
	}
	t, err := time.Parse(time.RFC3339Nano, textOf(v))
	return t, err == nil
}

// asText returns the result of a value's MarshalText, or else the content of a string or byte slice.
func asText(v reflect.Value) (string, bool) {
	if m, ok := as[encoding.TextMarshaler](addressable(v).Addr()); ok {
		written, err := m.MarshalText()
		return string(written), err == nil
	}
	if !isText(v) {
		return "", false
	}
	return textOf(v), true
}
