package biloba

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
)

// stateVersion is the format that State writes. Every earlier one must stay readable.
const stateVersion = 1

// State is a tab's cookies and localStorage. It marshals to versioned JSON, which holds whatever
// secrets they do.
type State struct{ saved savedState }

type savedState struct {
	Version int             `json:"version"`
	Cookies []engine.Cookie `json:"cookies"`
	// LocalStorage has each origin's pairs of key and value. They stay JSON, because a compressed
	// value is often not valid Unicode, which a Go string would alter.
	LocalStorage map[string][][2]json.RawMessage `json:"localStorage"`
}

var errEmptyState = errors.New("the State is empty: take one from SaveState, or unmarshal its JSON")

// MarshalJSON writes the state with its version.
func (s State) MarshalJSON() ([]byte, error) {
	if s.saved.Version == 0 {
		return nil, errEmptyState
	}
	return json.Marshal(s.saved)
}

var webOrigin = regexp.MustCompile(`^https?://[^/?#\s]+$`)

// UnmarshalJSON reads a state, and refuses a version that it does not know.
func (s *State) UnmarshalJSON(data []byte) error {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	var head struct{ Version json.RawMessage }
	if err := json.Unmarshal(data, &head); err != nil {
		return fmt.Errorf("biloba: this is not a saved state: %w", err)
	}
	if head.Version == nil {
		return errors.New("biloba: this is not a saved state: it has no version")
	}
	if string(head.Version) != fmt.Sprint(stateVersion) {
		return fmt.Errorf("biloba: the saved state has the unknown version %s; this release reads version %d", head.Version, stateVersion)
	}
	var saved savedState
	if err := json.Unmarshal(data, &saved); err != nil {
		return fmt.Errorf("biloba: the saved state is damaged: %w", err)
	}
	for origin, items := range saved.LocalStorage {
		if !webOrigin.MatchString(origin) {
			return fmt.Errorf("biloba: the saved state is damaged: %q is not an origin", origin)
		}
		for _, item := range items {
			if !bytes.HasPrefix(item[0], []byte(`"`)) || !bytes.HasPrefix(item[1], []byte(`"`)) {
				return fmt.Errorf("biloba: the saved state is damaged: an item of %q is not a pair of strings", origin)
			}
		}
	}
	s.saved = saved
	return nil
}

// GomegaString describes the state, without its secrets, in Gomega's failure messages.
func (s State) GomegaString() string {
	return fmt.Sprintf("state with %d cookies and the localStorage of %q", len(s.saved.Cookies), slices.Sorted(maps.Keys(s.saved.LocalStorage)))
}

// SaveState takes all the tab's cookies, and the localStorage of every origin that it has visited.
func (b *Biloba) SaveState() State {
	b.t().Helper()
	return as[State](b.do(tabStep("SaveState", func(ctx context.Context, b *Biloba) (any, error) {
		page := b.page()
		saved := savedState{Version: stateVersion, LocalStorage: map[string][][2]json.RawMessage{}}
		err := page.InOrigins(ctx, page.Origins(), func(origin string, d *engine.Document) error {
			outcome, err := d.Do(ctx, engine.Command{Op: "storageItems"})
			var items [][2]json.RawMessage
			if _, err = valueOf(outcome, err, nil); err == nil {
				err = json.Unmarshal(outcome.Value, &items)
			}
			if len(items) > 0 {
				saved.LocalStorage[origin] = items
			}
			return err
		})
		if err == nil {
			saved.Cookies, err = page.Cookies(ctx)
		}
		return State{saved}, err
	}), nil))
}

// RestoreState sets the state's cookies, and replaces the localStorage of its origins. No server
// hears of it, and the tab stays where it is.
func (b *Biloba) RestoreState(state State) {
	b.t().Helper()
	b.do(tabAction("RestoreState", func(ctx context.Context, page *engine.Page) error {
		if state.saved.Version == 0 {
			return errEmptyState
		}
		if err := page.SetCookies(ctx, state.saved.Cookies); err != nil {
			return err
		}
		stored := state.saved.LocalStorage
		return page.InOrigins(ctx, slices.Sorted(maps.Keys(stored)), func(origin string, d *engine.Document) error {
			outcome, err := d.Do(ctx, engine.Command{Op: "replaceStorage", Args: []any{stored[origin]}, Acts: true})
			_, err = valueOf(outcome, err, nil)
			return err
		})
	}), nil)
}
