package engine

import (
	"slices"
	"sync"
)

// notifier wakes every waiter when something changes.
type notifier struct {
	mu sync.Mutex
	ch chan struct{}
}

// next is closed by the next notify. Take it before looking at the state.
func (n *notifier) next() <-chan struct{} {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.ch == nil {
		n.ch = make(chan struct{})
	}
	return n.ch
}

func (n *notifier) notify() {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.ch != nil {
		close(n.ch)
		n.ch = nil
	}
}

// LogCap is how many entries each log of a tab keeps.
const LogCap = 1000

// Log keeps the latest LogCap entries and counts the ones that it drops.
type Log[T any] struct {
	mu      sync.Mutex
	entries []T
	dropped int
}

// add returns how many entries the log has been given.
func (l *Log[T]) add(entry T) int {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.entries) == LogCap {
		var none T
		l.entries[0] = none
		l.entries = l.entries[1:]
		l.dropped++
	}
	l.entries = append(l.entries, entry)
	return len(l.entries) + l.dropped
}

func (l *Log[T]) remove(gone func(T) bool) {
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

func (l *Log[T]) reset() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.entries, l.dropped = nil, 0
}
