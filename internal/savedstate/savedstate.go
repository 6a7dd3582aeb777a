// Package savedstate takes a tab's cookies, localStorage and IndexedDB, restores them, and defines
// the JSON in which users store them. Every version of that format must stay readable.
package savedstate

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/cookie"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/view"
)

// version is the format that Take gives.
const version = 2

// maxWarnings bounds each kind of warning.
const maxWarnings = 10

// version1 is the part of the format that every version has.
type version1 struct {
	Version int             `json:"version"`
	Cookies []cookie.Cookie `json:"cookies"`
	// LocalStorage has the items of each origin.
	LocalStorage map[string][]Item `json:"localStorage"`
}

// State is the stored format. The zero value is empty, and can be neither encoded nor restored.
type State struct {
	version1
	// IndexedDB has the databases of each origin.
	IndexedDB map[string][]Database `json:"indexedDB,omitempty"`
	// Unsaved describes what had to be left out of each origin's IndexedDB.
	Unsaved map[string][]string `json:"unsaved,omitempty"`

	// unknown describes the keys and values that the format lacks.
	unknown []string
}

// Item is a key and a value. Both stay JSON strings, because a compressed value is often not valid
// Unicode, and decoding it into a Go string would alter it.
type Item [2]json.RawMessage

var errEmpty = errors.New("the State is empty: take one from SaveState or ReadState, or unmarshal its JSON")

// String describes the state without its secrets.
func (s State) String() string {
	description := fmt.Sprintf("state with %d cookies and the localStorage of %q", len(s.Cookies), slices.Sorted(maps.Keys(s.LocalStorage)))
	if len(s.IndexedDB) > 0 {
		description += fmt.Sprintf(", and the IndexedDB of %q", slices.Sorted(maps.Keys(s.IndexedDB)))
	}
	return description
}

// origins lists the origins that have localStorage or IndexedDB in the state, sorted.
func (s State) origins() []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(s.LocalStorage)), maps.Keys(s.IndexedDB)))))
}

// Warnings describes what Restore will not bring back at the time now.
func (s State) Warnings(now time.Time) []string {
	var expired, unsaved []string
	for _, c := range s.Cookies {
		if c.Expires > 0 && c.Expires*1000 <= float64(now.UnixMilli()) {
			expired = append(expired, fmt.Sprintf("the cookie %q for %s expired at %s, and is not restored",
				c.Name, c.Domain, time.Unix(int64(c.Expires), 0).UTC().Format(time.RFC3339)))
		}
	}
	for _, origin := range slices.Sorted(maps.Keys(s.Unsaved)) {
		for _, what := range s.Unsaved[origin] {
			unsaved = append(unsaved, fmt.Sprintf("not saved from the IndexedDB of %s: %s", origin, what))
		}
	}
	return slices.Concat(text.Few(s.unknown, maxWarnings), text.Few(expired, maxWarnings), text.Few(unsaved, maxWarnings))
}

// announce shows each warning once in a process, even if the spec passes and its output is not shown.
func (s State) announce() {
	for _, warning := range s.Warnings(time.Now()) {
		ginkgohook.WarnOnce(text.Safe(warning))
	}
}

// Take reads all the cookies of the page's browser context, and the localStorage and IndexedDB of
// every origin that it has visited.
func Take(ctx context.Context, page *engine.Page) (State, error) {
	s := State{version1: version1{Version: version, LocalStorage: map[string][]Item{}}, IndexedDB: map[string][]Database{}, Unsaved: map[string][]string{}}
	err := page.InOrigins(ctx, page.Origins(), func(origin string, d *engine.Document) error {
		items, err := view.Ask[[]Item](ctx, d, nil, engine.Command{Op: "storageItems"})
		if err != nil {
			return err
		}
		databases, unsaved, err := takeDatabases(ctx, d)
		setUnlessEmpty(s.LocalStorage, origin, items)
		setUnlessEmpty(s.IndexedDB, origin, databases)
		setUnlessEmpty(s.Unsaved, origin, unsaved)
		return err
	})
	if err == nil {
		s.Cookies, err = page.CookieJar().All(ctx)
		s.announce()
	}
	return s, err
}

func setUnlessEmpty[T any](byOrigin map[string][]T, origin string, list []T) {
	if delete(byOrigin, origin); len(list) > 0 {
		byOrigin[origin] = list
	}
}

// Restore sets the state's cookies, and replaces the localStorage and the IndexedDB of the origins
// for which it has them.
func (s State) Restore(ctx context.Context, page *engine.Page) error {
	if s.Version == 0 {
		return errEmpty
	}
	s.announce()
	if err := page.CookieJar().Set(ctx, s.Cookies); err != nil {
		return err
	}
	return page.InOrigins(ctx, s.origins(), func(origin string, d *engine.Document) error {
		if items, ok := s.LocalStorage[origin]; ok {
			outcome, err := d.Do(ctx, engine.Command{Op: "replaceStorage", Args: []any{items}, Acts: true})
			if _, err = view.ValueOf(outcome, err, nil); err != nil {
				return err
			}
		}
		if databases, ok := s.IndexedDB[origin]; ok {
			return restoreDatabases(ctx, d, origin, databases)
		}
		return nil
	})
}
