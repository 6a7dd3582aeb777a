package biloba

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"time"

	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/savedstate"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/view"
)

// Storage is the localStorage or sessionStorage of whatever page a view is at.
type Storage struct {
	b    *Biloba
	area string
}

// LocalStorage gives the localStorage of the current page's origin.
func (b *Biloba) LocalStorage() *Storage { return &Storage{b, "localStorage"} }

// SessionStorage gives the sessionStorage of the current page's origin.
func (b *Biloba) SessionStorage() *Storage { return &Storage{b, "sessionStorage"} }

// GomegaString names the storage in Gomega's failure messages.
func (s *Storage) GomegaString() string { return s.area }

// Get gives the stored string, or nil. With a pointer it also decodes the string into it: as it is
// into a *string, and as JSON into any other. An absent item gives the zero value.
func (s *Storage) Get(key string, ptr ...any) any {
	s.b.t().Helper()
	name := s.area + ".Get"
	value := s.b.do(step.Read(name, "storageItem", s.area, key))
	if len(ptr) == 0 {
		return value
	}
	stored, present := value.(string)
	if plain, wantsText := ptr[0].(*string); wantsText && plain != nil {
		*plain = stored
	} else if !present || stored == "null" {
		jsvalue.Clear(ptr[0])
	} else if err := json.Unmarshal([]byte(stored), ptr[0]); err != nil {
		s.b.refuse(name, fmt.Errorf("the item %q is not JSON that fits a %T: %w", key, ptr[0], err))
	}
	return value
}

// Set stores a string as it is, and any other value as JSON.
func (s *Storage) Set(key string, value any) {
	s.b.t().Helper()
	data, err := jsvalue.Bytes(value)
	if err != nil {
		s.b.refuse(s.area+".Set", err)
		return
	}
	s.b.secrets().Named(key, string(data))
	s.call("Set", "setItem", key, string(data))
}

// Remove removes one item.
func (s *Storage) Remove(key string) {
	s.b.t().Helper()
	s.call("Remove", "removeItem", key)
}

// Clear removes every item.
func (s *Storage) Clear() {
	s.b.t().Helper()
	s.call("Clear", "clear")
}

func (s *Storage) call(name, method string, args ...any) {
	s.b.t().Helper()
	call := step.Act(s.area+"."+name, "storageCall", append([]any{s.area, method}, args...)...)
	call.Args = args[:min(1, len(args))] // The trace gets only the key, since the value may be a secret.
	s.b.do(call)
}

// State is a tab's cookies, localStorage and IndexedDB. It marshals to versioned JSON, which holds
// whatever secrets they do.
type State struct{ saved savedstate.State }

// ReadState reads a file with the JSON of a [State], in UTF-8 or UTF-16, with or without a byte-order
// mark. A key that the format lacks, such as a misspelt one, is an error.
func ReadState(path string) (State, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return State{}, fmt.Errorf("biloba: the saved state cannot be read: %w", err)
	}
	saved, err := savedstate.DecodeFile(path, data)
	return State{saved}, err
}

// MarshalJSON writes the state with its version.
func (s State) MarshalJSON() ([]byte, error) { return s.saved.Encode() }

// UnmarshalJSON reads a state, and refuses a version that it does not know. RestoreState warns of
// any key that the format lacks.
func (s *State) UnmarshalJSON(data []byte) error {
	saved, err := savedstate.Decode(data)
	if err == nil {
		s.saved = saved
	}
	return err
}

// GomegaString describes the state, without its secrets, in Gomega's failure messages.
func (s State) GomegaString() string { return s.saved.String() }

// SaveState takes all the tab's cookies, and the localStorage and IndexedDB of every origin that it
// has visited. It warns, in the spec's output, of each record that cannot be saved.
func (b *Biloba) SaveState() State {
	b.t().Helper()
	state := jsvalue.As[State](b.do(step.OnView("SaveState", func(ctx context.Context, v view.View) (any, error) {
		saved, err := savedstate.Take(ctx, v.Page())
		return State{saved}, err
	})))
	b.learnSecretsOf(state)
	b.warnOfGaps("SaveState", state)
	return state
}

// RestoreState sets the state's cookies, and replaces the localStorage and IndexedDB of its origins.
// No server hears of it, and the tab stays where it is. It warns, in the spec's output, of expired
// cookies, unknown keys and records that could not be saved.
func (b *Biloba) RestoreState(state State) {
	b.t().Helper()
	b.learnSecretsOf(state)
	b.warnOfGaps("RestoreState", state)
	b.do(step.OnPage("RestoreState", state.saved.Restore))
}

func (b *Biloba) warnOfGaps(name string, state State) {
	for _, warning := range state.saved.Warnings(time.Now()) {
		b.t().Printf("Biloba warning: %s: %s\n", name, text.Safe(warning))
	}
}
