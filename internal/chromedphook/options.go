package chromedphook

import (
	"context"
	"fmt"
	"io"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/chromedp/chromedp"
)

// A Flag is a command-line flag of Chrome, as given to [chromedp.Flag]. The value false turns it off.
type Flag struct {
	Name  string
	Value any
}

// Settings are the values that allocator options set.
type Settings struct {
	ExecPath     string          // from ExecPath; empty if no option names a browser
	Flags        []Flag          // from Flag and the options built on it, in the order first set
	Env          []string        // from Env
	NoInheritEnv bool            // from NoInheritEnv
	StartTimeout time.Duration   // from WSURLReadTimeout
	ModifyCmd    func(*exec.Cmd) // from ModifyCmdFunc
	Output       io.Writer       // from CombinedOutput
}

// ReadOptions returns the settings that opts produce on top of the default flags and timeout. It starts
// no process. No option may be nil.
//
// chromedp has no getters. Its one hook, ModifyCmdFunc, cannot stand in for them: it replaces the user's
// own function, shows neither the timeout, the output nor the flags that were turned off, and is never
// called for VisibleWindow without a display. So ReadOptions reads the allocator's private fields. It finds
// each by applying the public option with a known value and seeing where that lands, so chromedp is
// free to rename and move them.
//
// If chromedp stores a setting in a form that is not recognised, the setting keeps its default as long as
// opts leave it alone. If they change it, the error names the option, so that none is ignored in silence.
func ReadOptions(flags []Flag, timeout time.Duration, opts []chromedp.ExecAllocatorOption) (Settings, error) {
	return readOptions(allocatorFields, flags, timeout, opts)
}

func readOptions(fieldsAfter fieldLister, flags []Flag, timeout time.Duration, opts []chromedp.ExecAllocatorOption) (Settings, error) {
	defaults := []chromedp.ExecAllocatorOption{chromedp.WSURLReadTimeout(timeout)}
	s := Settings{StartTimeout: timeout}
	values, order := map[string]any{}, []string{}
	for _, flag := range flags {
		defaults = append(defaults, chromedp.Flag(flag.Name, flag.Value))
		values[flag.Name], order = flag.Value, append(order, flag.Name)
	}
	r := &reader{
		fieldsAfter:  fieldsAfter,
		blank:        fieldsAfter(),
		withDefaults: fieldsAfter(defaults...),
		withOptions:  fieldsAfter(slices.Concat(defaults, opts)...),
		hasOptions:   len(opts) > 0,
	}

	const marker = "/biloba/no such file"
	modify, output := func(*exec.Cmd) {}, io.Writer(new(strings.Builder))
	read(r, &s.ExecPath, "ExecPath", chromedp.ExecPath(marker), marker)
	read(r, &values, "Flag", chromedp.Flag(marker, false), map[string]any{marker: false})
	read(r, &order, "Flag", chromedp.Flag(marker, false), []string{marker})
	read(r, &s.Env, "Env", chromedp.Env(marker), []string{marker})
	read(r, &s.NoInheritEnv, "NoInheritEnv", chromedp.NoInheritEnv, true)
	read(r, &s.StartTimeout, "WSURLReadTimeout", chromedp.WSURLReadTimeout(12345), 12345)
	read(r, &s.ModifyCmd, "ModifyCmdFunc", chromedp.ModifyCmdFunc(modify), modify)
	read(r, &s.Output, "CombinedOutput", chromedp.CombinedOutput(output), output)
	if len(r.unreadable) > 0 {
		return Settings{}, fmt.Errorf("this version of chromedp is not supported (Biloba cannot read what its option %s sets): use v0.24",
			strings.Join(slices.Compact(r.unreadable), " or "))
	}
	for _, name := range order {
		s.Flags = append(s.Flags, Flag{name, values[name]})
	}
	return s, nil
}

// A reader compares the fields of allocators that were given different options.
type reader struct {
	fieldsAfter                      fieldLister
	blank, withDefaults, withOptions []any
	hasOptions                       bool
	// unreadable names the options that the user gave and whose field was not found.
	unreadable []string
}

// read copies one setting of the user's options to into. The setting's field is the one that the option
// probe changes to the value probed. If there is no such field, into stays as it is. The option's name is
// then recorded as unreadable if the user may have given it: the user's options changed a field that probe
// changes too, or probe changes no field that can be seen.
func read[T any](r *reader, into *T, name string, probe chromedp.ExecAllocatorOption, probed T) {
	located, used := false, false
	for i, field := range r.fieldsAfter(probe) {
		if same(field, r.blank[i]) {
			continue
		}
		if same(field, probed) {
			*into, _ = r.withOptions[i].(T) // The assertion fails only for a nil interface, the zero T.
			return
		}
		located, used = true, used || !same(r.withOptions[i], r.withDefaults[i])
	}
	if used || !located && r.hasOptions {
		r.unreadable = append(r.unreadable, name)
	}
}

// same is reflect.DeepEqual, except that a function equals itself.
func same(a, b any) bool {
	if x, y := reflect.ValueOf(a), reflect.ValueOf(b); x.Kind() == reflect.Func && y.Kind() == reflect.Func {
		return x.Type() == y.Type() && x.Pointer() == y.Pointer()
	}
	return reflect.DeepEqual(a, b)
}

// A fieldLister applies options to a new allocator and returns the values of its fields, always in the same order.
type fieldLister func(opts ...chromedp.ExecAllocatorOption) []any

// allocatorFields is the fieldLister of chromedp's ExecAllocator. The allocator is never started.
func allocatorFields(opts ...chromedp.ExecAllocatorOption) (fields []any) {
	// The fields are copied by a last option, because chromedp goes on to fill in a browser of its own choice.
	copyFields := func(a *chromedp.ExecAllocator) {
		fields = flatten(reflect.ValueOf(a).Elem())
		chromedp.ExecPath("/unused")(a) // spares chromedp the search for one
	}
	_, cancel := chromedp.NewExecAllocator(context.Background(), append(slices.Clone(opts), copyFields)...)
	cancel()
	return fields
}

// flatten returns the values of an addressable struct's fields, unexported ones included. A field that is
// itself a struct contributes its own fields.
func flatten(v reflect.Value) (fields []any) {
	if v.Kind() != reflect.Struct {
		return []any{reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem().Interface()}
	}
	for i := range v.NumField() {
		fields = append(fields, flatten(v.Field(i))...)
	}
	return fields
}
