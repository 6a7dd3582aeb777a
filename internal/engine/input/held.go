package input

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"sync"

	"github.com/onsi/biloba/internal/wire"
)

// heldKeys are the keys that are down.
type heldKeys struct {
	mu   sync.Mutex
	down map[string]bool
}

// place identifies a key, whichever character it gives at the moment.
func (s Stroke) place() string { return cmp.Or(s.code, strings.ToUpper(s.key)) }

// IsKey reports whether the stroke is a key, rather than text that is inserted.
func (s Stroke) IsKey() bool { return s.key != "" }

// ModifierStroke is the key of one modifier.
func ModifierStroke(modifier Modifiers) Stroke {
	for _, m := range modifierKeys {
		if m.bit == modifier {
			return m.Stroke
		}
	}
	return Stroke{}
}

// set notes whether a key is down, and reports whether it was.
func (k *heldKeys) set(key Stroke, down bool) (was bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.down == nil {
		k.down = map[string]bool{}
	}
	was, k.down[key.place()] = k.down[key.place()], down
	return was
}

func (k *heldKeys) has(key Stroke) bool {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.down[key.place()]
}

func (k *heldKeys) release(modifiers Modifiers) {
	for _, m := range modifierKeys {
		if modifiers&m.bit != 0 {
			k.set(m.Stroke, false)
		}
	}
}

func (k *heldKeys) reset() {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.down = nil
}

// Modifiers gives the modifier keys that are down.
func (d *Devices) Modifiers() (held Modifiers) {
	for _, m := range modifierKeys {
		if d.keys.has(m.Stroke) {
			held |= m.bit
		}
	}
	return held
}

// MoveKey presses a key and leaves it down, or releases it. It takes a session as Type does.
func (s *Sender) MoveKey(ctx context.Context, frame *wire.Session, key Stroke, down bool) error {
	if !down && !s.devices.keys.has(key) {
		return fmt.Errorf("the key %q is not down: KeyUp releases a key that KeyDown has pressed in the same tab", key.key)
	}
	var bit Modifiers
	for _, m := range modifierKeys {
		if m.Stroke == key {
			bit = m.bit
		}
	}
	kind, held := keyUp, s.devices.Modifiers()&^bit
	if down {
		kind, held = keyDown, held|bit
		if err := s.beforeKey(ctx, key, held); err != nil {
			return err
		}
	}
	if err := s.sendKey(frame, kind, key, held).Wait(ctx, nil); !wentAway(err) {
		return err
	}
	return nil // The key closed the page or removed the frame.
}
