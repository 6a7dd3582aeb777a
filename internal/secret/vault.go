// Package secret remembers the secrets that pass through a spec, and removes them from what is written down.
//
// A [Vault] learns by place ([Vault.Add], [Vault.Field], [Vault.Headers], [Vault.Cookie]) or by name
// ([Vault.Named], [Vault.Scan]). [Vault.Text] then redacts a text, and [Vault.Struct] every string of a value.
package secret

import (
	"cmp"
	"slices"
	"strings"
	"sync"
)

// Redacted stands in for a secret.
const Redacted = "[redacted]"

// Past either of the first two bounds, the secrets that were last seen longest ago make room.
const (
	maxSecrets = 4000
	maxBytes   = 2 << 20
	// maxLength is how much of one secret is kept.
	maxLength = 16 << 10
)

// reach says where a secret is replaced. The more it is like ordinary text, the fewer the places.
type reach int

const (
	// quoted is for a secret that is very short or a stock word: it must be a whole string.
	quoted reach = iota
	// word is for one that could be a word or a number: it must stand by itself.
	word
	// anywhere is for the rest.
	anywhere
)

type entry struct {
	value string
	reach reach
	// distinct marks a secret that no other text would hold by chance. It is also removed from names
	// and style sheets.
	distinct bool
	// lasting marks one that outlives its spec, and declared one from Declare.
	lasting, declared bool
	forgotten         bool
	seen              int
}

// Vault holds secrets. The zero value is empty, and it is safe for concurrent use. Learning a secret
// costs a map entry: its spellings are worked out only when a text is to be redacted.
type Vault struct {
	mu      sync.Mutex
	entries map[string]*entry
	bytes   int
	clock   int
	// draft is the value of the field that is being typed into, unless it was known before.
	draft *entry
	// edits counts the changes to secret fields.
	edits    int
	hadSpecs bool
	index    index
	// unindexed are the entries that the index lacks. stale counts the forgotten ones that either may hold.
	unindexed []*entry
	stale     int
}

// Declare remembers a secret that the user has named, for as long as the vault lives.
func (v *Vault) Declare(secret string) {
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, value := range []string{secret, strings.TrimSpace(secret)} {
		if e := v.add(value); e != nil {
			e.lasting, e.declared = true, true
			if len(value) >= minLength {
				e.reach, e.distinct = anywhere, true
			}
		}
	}
}

// Add remembers a value that is a secret whatever it looks like, such as a password.
func (v *Vault) Add(secret string) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.add(secret)
}

func (v *Vault) add(value string) *entry {
	if len(strings.TrimSpace(value)) < 2 || strings.Contains(value, Redacted[:len(Redacted)-1]) { // A value without quotes ends before the "]".
		return nil
	}
	value = value[:min(len(value), maxLength)]
	v.clock++
	e := v.entries[value]
	switch e {
	case nil:
		v.makeRoom()
		e = &entry{value: strings.Clone(value), reach: reachOf(value), distinct: looksGenerated(value)}
		e.lasting = e.distinct
		v.entries[e.value], v.bytes, v.unindexed = e, v.bytes+len(value), append(v.unindexed, e)
	case v.draft:
		v.draft = nil
	}
	e.seen = v.clock
	return e
}

func (v *Vault) makeRoom() {
	if v.entries == nil {
		v.entries = map[string]*entry{}
	}
	if len(v.entries) >= maxSecrets || v.bytes >= maxBytes {
		rank := func(e *entry) int { return map[bool]int{true: 1}[e.declared] }
		all := v.all()
		slices.SortFunc(all, func(a, b *entry) int { return cmp.Or(rank(a)-rank(b), a.seen-b.seen) })
		for _, e := range all {
			if len(v.entries) > maxSecrets*3/4 || v.bytes > maxBytes*3/4 {
				v.forget(e)
			}
		}
	}
	if v.stale >= maxSecrets/4 {
		v.index, v.unindexed, v.stale = index{}, v.all(), 0
	}
}

func (v *Vault) all() []*entry {
	all := make([]*entry, 0, len(v.entries))
	for _, e := range v.entries {
		all = append(all, e)
	}
	return all
}

func (v *Vault) forget(e *entry) {
	if !e.forgotten {
		delete(v.entries, e.value)
		e.forgotten, v.bytes, v.stale = true, v.bytes-len(e.value), v.stale+1
	}
}

// typed remembers the value of a secret field that has just changed. A value that is typed key by key
// takes the place of its own beginnings, until EndEdit.
func (v *Vault) typed(value string) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.edits++
	if d := v.draft; d != nil && d.value == value {
		return
	} else if d != nil && !d.declared && strings.HasPrefix(value, d.value) {
		v.forget(d)
	}
	known := v.entries[value] != nil
	if v.draft = v.add(value); known {
		v.draft = nil
	}
}

// EndEdit says that whatever was being typed is complete. It gives the number of changes that secret
// fields have had so far, by which a caller can tell that an action wrote to one.
func (v *Vault) EndEdit() int {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.draft = nil
	return v.edits
}

// BeginSpec forgets the previous spec's secrets that could be ordinary text in the next, such as the
// password "apples". Those from before the first spec stay.
func (v *Vault) BeginSpec() {
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, e := range v.entries {
		if e.lasting = e.lasting || !v.hadSpecs; !e.lasting {
			v.forget(e)
		}
	}
	v.hadSpecs = true
}
