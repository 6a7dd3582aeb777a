package shoppinglist

import (
	"crypto/rand"
	"slices"
	"strings"
	"sync"
)

type item struct {
	ID       string `json:"id"`
	Name     string `json:"name"`
	Quantity int    `json:"quantity"`
	Aisle    string `json:"aisle"`
	Urgent   bool   `json:"urgent"`
	Bought   bool   `json:"bought"`
	AddedBy  string `json:"addedBy"`
}

type list struct {
	mu      sync.Mutex
	items   []item
	changed chan struct{}
}

// snapshot returns the items, and a channel that closes at the next change.
func (l *list) snapshot() ([]item, <-chan struct{}) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.changed == nil {
		l.changed = make(chan struct{})
	}
	return append([]item{}, l.items...), l.changed
}

func (l *list) edit(change func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	change()
	if l.changed != nil {
		close(l.changed)
		l.changed = nil
	}
}

// add refuses an item whose name is already on the list.
func (l *list) add(it item) (added bool) {
	it.ID = rand.Text()
	l.edit(func() {
		added = !slices.ContainsFunc(l.items, func(other item) bool { return strings.EqualFold(other.Name, it.Name) })
		if added {
			l.items = append(l.items, it)
		}
	})
	return added
}

func (l *list) mark(id string, bought bool) {
	l.edit(func() {
		for i := range l.items {
			if l.items[i].ID == id {
				l.items[i].Bought = bought
			}
		}
	})
}

func (l *list) remove(id string) {
	l.edit(func() {
		l.items = slices.DeleteFunc(l.items, func(it item) bool { return it.ID == id })
	})
}
