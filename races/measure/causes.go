package main

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/onsi/biloba/internal/hunt"
)

// smallApps and packageApps have, by the name of a race, a pattern for a report that names its cause.
// The patterns follow from the apps' code, and not from what the hunt says.
var (
	smallApps = map[string]string{
		"Responses out of order":                   `GET /api/search\?q=a answers`,
		"A click before hydration":                 `GET /api/session|set at /hydration\.html`,
		"An assertion that does not wait":          `/api/settings`,
		"A debounce that fires between two edits":  `set at /editor\.html|pauses .* before SetValue`,
		"A toast that is missed":                   `set at /toast\.html|pauses .* before BeVisible`,
		"A re-render that drops input":             `set at /comments\.html|pauses .* before Click`,
		"A read that overtakes a write":            `POST /api/todos`,
		"A script that runs before its library":    `GET /charts\.js`,
		"A request timeout that is too tight":      `/api/quote`,
		"Data that arrives before deferred set-up": `set at /inbox\.html`,
		"A click while a dialog is closing":        `set at /consent\.html`,
		"Widgets placed in order of arrival":       `GET /api/widgets/news`,
	}
	packageApps = map[string]string{
		"Vue: a GET overwrites what was typed":             `GET /api/records/7 answers`,
		"Quill: input before the theme arrives":            `GET \S+/quill\.snow\.css answers`,
		"AG Grid: a row that an earlier spec adds":         `passes after ".* adds a customer"`,
		"Tom Select: Enter before the list is filtered":    `timer of 300 ms.* set at \S+/tom-select`,
		"htmx: a click before new content settles":         `timer of 20 ms.* set at \S+/htmx\.js`,
		"Bootstrap: closing a modal that is still opening": `timer of 305 ms.* set at \S+/bootstrap`,
		"Turbo: typing into a cached preview":              `GET /admin/ticket\.html.* answers`,
		"Shoelace: a click before the autoloader is done":  `GET \S+/shoelace/cdn/(components/switch|chunks)/\S+ answers`,
		"IMask: reading a field before its mask loads":     `GET \S+/imask\.js answers`,
		"Dropzone: submitting during an upload":            `POST /api/uploads answers`,
	}
)

func causeOf(name string) string { return cmp.Or(smallApps[name], packageApps[name]) }

// namesCause reports whether a finding, which may be nil, has confirmed the expected cause of a race.
func namesCause(name string, f *hunt.Finding) bool {
	return f != nil && (f.Confirmed || f.Passes != nil) && regexp.MustCompile(causeOf(name)).MatchString(f.Summary)
}

// choose lists the races whose names match a pattern.
func choose(pattern string) ([]string, error) {
	wanted, err := regexp.Compile(pattern)
	if err != nil {
		return nil, fmt.Errorf("-only: %w", err)
	}
	names := slices.Concat(slices.Sorted(maps.Keys(smallApps)), slices.Sorted(maps.Keys(packageApps)))
	if names = slices.DeleteFunc(names, func(name string) bool { return !wanted.MatchString(name) }); len(names) == 0 {
		return nil, fmt.Errorf("-only %q matches no race", pattern)
	}
	return names, nil
}
