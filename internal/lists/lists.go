// Package lists has the list operations that the standard library lacks.
package lists

import (
	"slices"
	"sync"
)

// Find gives the first item that wanted accepts, or nil.
func Find[T any](list []*T, wanted func(*T) bool) *T {
	if i := slices.IndexFunc(list, wanted); i >= 0 {
		return list[i]
	}
	return nil
}

// Filter gives a new list, never nil, of the items that wanted accepts.
func Filter[L ~[]T, T any](list L, wanted func(T) bool) L {
	kept := L{}
	for _, item := range list {
		if wanted(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// AppendCapped appends an item, and drops the oldest items so that at most limit remain.
func AppendCapped[T any](list []T, item T, limit int) []T {
	return append(list[max(0, len(list)+1-limit):], item)
}

// Synced is a list that is safe to use from several goroutines. The zero value is empty.
type Synced[T comparable] struct {
	mu    sync.Mutex
	items []T
}

// Add appends an item.
func (s *Synced[T]) Add(item T) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.items = append(s.items, item)
}

// Remove removes every item that equals this one.
func (s *Synced[T]) Remove(item T) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.items = slices.DeleteFunc(s.items, func(other T) bool { return other == item })
}

// Clear removes all items.
func (s *Synced[T]) Clear() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.items = nil
}

// All copies the items, oldest first.
func (s *Synced[T]) All() []T {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.items)
}
