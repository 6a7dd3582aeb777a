package match

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"

	"github.com/onsi/gomega"
	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/text"
)

// Capture makes a matcher that stores what it matches where ptr points. Without an expected value it
// matches anything but nil.
func Capture(ptr any, expected []any) types.GomegaMatcher {
	m := &captureMatcher{target: reflect.ValueOf(ptr), expected: expected, GomegaMatcher: gomega.Not(gomega.BeNil())}
	switch {
	case m.target.Kind() != reflect.Pointer:
		m.misuse = "Capture needs a pointer to a variable, as in Capture(&id), not " + DescribeArgument(ptr)
	case m.target.IsNil():
		m.misuse = fmt.Sprintf("Capture needs a pointer to a variable, as in Capture(&id), not a nil %T", ptr)
	case len(expected) > 1:
		m.misuse = fmt.Sprintf("Capture takes at most one expected value, but got %d. Combine matchers with And", len(expected))
	case len(expected) == 1:
		m.GomegaMatcher = For(expected[0])
	}
	return m
}

// Uncapture is for a matcher that reads a plain expected value in its own way, as HaveClass does a
// string. It gives the value that a Capture stands for, and a function that puts the Capture around
// the matcher made from that value. Any other expected value passes through both unchanged.
func Uncapture(expected any) (inner any, recapture func(types.GomegaMatcher) types.GomegaMatcher) {
	m, ok := expected.(*captureMatcher)
	if !ok || len(m.expected) != 1 {
		return expected, func(matcher types.GomegaMatcher) types.GomegaMatcher { return matcher }
	}
	return m.expected[0], func(matcher types.GomegaMatcher) types.GomegaMatcher {
		around := *m
		around.GomegaMatcher = matcher
		return &around
	}
}

// Probing gives an expected value that stores nothing, for a search among candidates. Once one is
// found, Keep stores its part.
func Probing(expected any) any {
	if m, ok := expected.(*captureMatcher); ok {
		return m.GomegaMatcher
	}
	return expected
}

// Keep stores actual if expected is a Capture that matches it.
func Keep(expected, actual any) (err error) {
	if m, ok := expected.(*captureMatcher); ok {
		matching.Lock()
		defer matching.Unlock()
		_, err = m.Match(actual)
	}
	return err
}

// Misuse gives the error of the first expected value that is a Capture with wrong arguments, or nil.
func Misuse(expected ...any) error {
	for _, e := range expected {
		if m, ok := e.(*captureMatcher); ok && m.misuse != "" {
			return errors.New(m.misuse)
		}
	}
	return nil
}

type captureMatcher struct {
	types.GomegaMatcher
	target   reflect.Value
	expected []any
	// misuse says what is wrong with the arguments, if anything is.
	misuse string
}

func (m *captureMatcher) Match(actual any) (bool, error) {
	if m.misuse != "" {
		return false, gomega.StopTrying(m.misuse)
	}
	if ok, err := m.GomegaMatcher.Match(actual); !ok || err != nil {
		return false, err
	}
	value, err := convert(actual, m.target.Type().Elem())
	if err != nil {
		return false, fmt.Errorf("the value %s does not fit the %s of Capture: %w", text.Clip(Describe(actual), 80), m.target.Type(), err)
	}
	m.target.Elem().Set(value)
	return true, nil
}

// GomegaString includes any misuse, since a filter takes a matcher's error for a mismatch.
func (m *captureMatcher) GomegaString() string {
	switch {
	case m.misuse != "":
		return "<" + m.misuse + ">"
	case len(m.expected) == 1:
		return fmt.Sprintf("Capture(%s, %s)", m.target.Type(), Describe(m.expected[0]))
	}
	return fmt.Sprintf("Capture(%s)", m.target.Type())
}

// convert gives actual as a new value of a type, so that a failure halfway changes no variable.
func convert(actual any, to reflect.Type) (reflect.Value, error) {
	from, into := reflect.ValueOf(actual), reflect.New(to)
	switch {
	case !from.IsValid():
		return into.Elem(), nil
	case from.Type().AssignableTo(to):
		return from, nil
	case IsText(from) && IsText(into.Elem()) && from.CanConvert(to): // JSON would have bytes in base64.
		return from.Convert(to), nil
	}
	encoded, err := json.Marshal(actual)
	if err != nil {
		return into.Elem(), err
	}
	if kind := to.Kind(); IsText(from) && (kind == reflect.Struct || kind == reflect.Map || kind == reflect.Slice) && json.Valid([]byte(asText(from))) {
		encoded = []byte(asText(from))
	}
	return into.Elem(), jsvalue.DecodeInto(encoded, into.Interface())
}
