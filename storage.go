package biloba

import (
	"encoding/json"
	"fmt"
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
// into a *string, and as JSON into any other.
func (s *Storage) Get(key string, ptr ...any) any {
	s.b.t().Helper()
	name := s.area + ".Get"
	value := s.b.do(reading(name, "storageItem", s.area, key), nil)
	if stored, present := value.(string); present && len(ptr) > 0 {
		if text, wantsText := ptr[0].(*string); wantsText && text != nil {
			*text = stored
		} else if err := json.Unmarshal([]byte(stored), ptr[0]); err != nil {
			s.b.refuse(name, fmt.Errorf("the item %q is not JSON that fits a %T: %w", key, ptr[0], err))
		}
	}
	return value
}

// Set stores a string as it is, and any other value as JSON.
func (s *Storage) Set(key string, value any) {
	s.b.t().Helper()
	data, err := asBytes(value)
	if err != nil {
		s.b.refuse(s.area+".Set", err)
		return
	}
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
	call := acting(s.area+"."+name, "storageCall", append([]any{s.area, method}, args...)...)
	call.args = args[:min(1, len(args))] // A value may be a token.
	s.b.do(call, nil)
}
