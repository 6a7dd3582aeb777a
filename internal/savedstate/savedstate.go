// Package savedstate takes a tab's cookies and localStorage, restores them, and defines the JSON in
// which users store them. Every version of that format must stay readable.
package savedstate

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/cookie"
	"github.com/onsi/biloba/internal/view"
)

// version is the format that is written.
const version = 1

// State is the stored format. The zero value is empty, and can be neither encoded nor restored.
type State struct {
	Version int             `json:"version"`
	Cookies []cookie.Cookie `json:"cookies"`
	// LocalStorage has the items of each origin.
	LocalStorage map[string][]Item `json:"localStorage"`
}

// Item is a key and a value. Both stay JSON strings, because a compressed value is often not valid
// Unicode, and decoding it into a Go string would alter it.
type Item [2]json.RawMessage

var errEmpty = errors.New("the State is empty: take one from SaveState, or unmarshal its JSON")

// Encode writes the state as JSON, with its version.
func (s State) Encode() ([]byte, error) {
	if s.Version == 0 {
		return nil, errEmpty
	}
	return json.Marshal(s)
}

var webOrigin = regexp.MustCompile(`^https?://[^/?#\s]+$`)

// Decode reads a state, and refuses one that is damaged or has an unknown version.
func Decode(data []byte) (State, error) {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	var head struct{ Version json.RawMessage }
	if err := json.Unmarshal(data, &head); err != nil {
		return State{}, fmt.Errorf("biloba: this is not a saved state: %w", err)
	}
	if head.Version == nil {
		return State{}, errors.New("biloba: this is not a saved state: it has no version")
	}
	if string(head.Version) != fmt.Sprint(version) {
		return State{}, fmt.Errorf("biloba: the saved state has the unknown version %s; this release reads version %d", head.Version, version)
	}
	var s State
	if err := json.Unmarshal(data, &s); err != nil {
		return State{}, fmt.Errorf("biloba: the saved state is damaged: %w", err)
	}
	for origin, items := range s.LocalStorage {
		if !webOrigin.MatchString(origin) {
			return State{}, fmt.Errorf("biloba: the saved state is damaged: %q is not an origin", origin)
		}
		for _, item := range items {
			if !bytes.HasPrefix(item[0], []byte(`"`)) || !bytes.HasPrefix(item[1], []byte(`"`)) {
				return State{}, fmt.Errorf("biloba: the saved state is damaged: an item of %q is not a pair of strings", origin)
			}
		}
	}
	return s, nil
}

// Origins lists the origins that have localStorage in the state, sorted.
func (s State) Origins() []string { return slices.Sorted(maps.Keys(s.LocalStorage)) }

// Take reads all the cookies of the page's browser context, and the localStorage of every origin
// that it has visited.
func Take(ctx context.Context, page *engine.Page) (State, error) {
	s := State{Version: version, LocalStorage: map[string][]Item{}}
	err := page.InOrigins(ctx, page.Origins(), func(origin string, d *engine.Document) error {
		items, err := view.Ask[[]Item](ctx, d, nil, engine.Command{Op: "storageItems"})
		if len(items) > 0 {
			s.LocalStorage[origin] = items
		}
		return err
	})
	if err == nil {
		s.Cookies, err = page.CookieJar().All(ctx)
	}
	return s, err
}

// Restore sets the state's cookies, and replaces the localStorage of its origins.
func (s State) Restore(ctx context.Context, page *engine.Page) error {
	if s.Version == 0 {
		return errEmpty
	}
	if err := page.CookieJar().Set(ctx, s.Cookies); err != nil {
		return err
	}
	return page.InOrigins(ctx, s.Origins(), func(origin string, d *engine.Document) error {
		outcome, err := d.Do(ctx, engine.Command{Op: "replaceStorage", Args: []any{s.LocalStorage[origin]}, Acts: true})
		_, err = view.ValueOf(outcome, err, nil)
		return err
	})
}
