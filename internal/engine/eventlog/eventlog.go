// Package eventlog keeps a bounded record of what a page did.
package eventlog

import (
	"slices"
	"sync"
)

// Cap is how many entries each log of a tab keeps.
const Cap = 1000

// Log keeps the latest Cap entries and counts the ones that it drops. The zero value is an
// empty log, and it is safe for concurrent use.
type Log[T any] struct {
	mu      sync.Mutex
	entries []T
	dropped int
}

// Add appends an entry, and returns how many the log has been given, dropped ones included.
func (l *Log[T]) Add(entry T) int {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.entries) == Cap {
		var none T
		l.entries[0] = none
		l.entries = l.entries[1:]
		l.dropped++
	}
	l.entries = append(l.entries, entry)
	return len(l.entries) + l.dropped
}

// Remove deletes the entries for which gone reports true.
func (l *Log[T]) Remove(gone func(T) bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.entries = slices.DeleteFunc(l.entries, gone)
}

// All copies the entries, oldest first.
func (l *Log[T]) All() []T {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.entries)
}

// Dropped is the number of entries that made room for later ones.
func (l *Log[T]) Dropped() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.dropped
}

// Reset empties the log.
func (l *Log[T]) Reset() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.entries, l.dropped = nil, 0
}
