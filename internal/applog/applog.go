// Package applog keeps what the app under test logs through log/slog during a spec, and works out which
// request each record belongs to. It redacts nothing.
package applog

import (
	"log/slog"
	"slices"
	"sync"
	"time"
)

// A spec keeps its latest records. Errors are counted apart, so that chatter does not displace them.
const (
	maxErrors = 200
	maxOthers = 1000
)

// Record is a slog.Record as text.
type Record struct {
	// Time is the record's own, and may be zero. Arrived is when the handler got it.
	Time, Arrived time.Time
	Level         slog.Level
	Message       string
	// Attrs must not be changed. Omitted counts those for which there was no room.
	Attrs   []Attr
	Omitted int
	PC      uintptr
	Origin  Origin
}

// IsError reports a record of level Error or above.
func (r Record) IsError() bool { return r.Level >= slog.LevelError }

// Log holds the records of the running spec. The zero value is ready, and it is safe for concurrent use.
type Log struct {
	// OnAttr, if set, is shown each attribute of each record, kept or not.
	OnAttr func(Attr)

	mu sync.Mutex
	// since is when the first handler was made, and start when the spec began.
	since, start   time.Time
	ended          bool
	errors, others []Record
	// dropped counts the records that made room for later ones, and foreign those of other specs.
	dropped, foreign int
	past             past
}

// Begin starts the record of a spec.
func (l *Log) Begin() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.clear()
	l.start, l.ended = time.Now(), false
}

// End discards the spec's records, and any that arrive until Begin. It calls requests only if the log has a handler.
func (l *Log) End(requests func() []Request) {
	l.mu.Lock()
	wanted := !l.ended && !l.since.IsZero()
	l.ended = true
	l.clear()
	l.mu.Unlock()
	if wanted {
		ports := portsOf(requests())
		l.mu.Lock()
		defer l.mu.Unlock()
		l.past.ports = ports
	}
}

func (l *Log) clear() { l.errors, l.others, l.dropped, l.foreign = nil, nil, 0, 0 }

func (l *Log) add(r Record) {
	if l.OnAttr != nil {
		for _, attr := range r.Attrs {
			l.OnAttr(attr)
		}
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	began := l.past.firstHeard(r)
	switch heldBack := r.Time.After(l.since) && r.Time.Before(l.start); {
	case l.ended:
	case heldBack, r.Origin.OtherTest, began.Before(l.start) && !r.Origin.Lasting:
		l.foreign++
	case r.IsError():
		l.errors = l.keep(l.errors, r, maxErrors)
	default:
		l.others = l.keep(l.others, r, maxOthers)
	}
}

func (l *Log) keep(records []Record, r Record, most int) []Record {
	if len(records) == most {
		records[0] = Record{}
		records, l.dropped = records[1:], l.dropped+1
	}
	return append(records, r)
}

// Entry is a record with the requests that it may belong to.
type Entry struct {
	Record
	// Requests are indexes into the spec's requests. For a routed record there is at most one, and it is
	// certain. For any other they are those that were in flight at the time.
	Requests []int
}

// Reading is the log of a spec so far.
type Reading struct {
	// Entries are in order of arrival.
	Entries []Entry
	// Dropped counts the records that made room for later ones, and Foreign those that belong to other specs.
	Dropped, Foreign int
}

// Read gives the records, or only the errors. It calls requests only if there are any.
func (l *Log) Read(onlyErrors bool, requests func() []Request) Reading {
	l.mu.Lock()
	records, ports := slices.Clone(l.errors), l.past.ports
	if !onlyErrors {
		records = append(records, l.others...)
	}
	reading := Reading{Dropped: l.dropped, Foreign: l.foreign}
	l.mu.Unlock()
	if len(records) == 0 {
		return reading
	}
	slices.SortStableFunc(records, func(a, b Record) int { return a.Arrived.Compare(b.Arrived) })
	all := withAddresses(requests())
	for _, r := range records {
		if isLeftOver(r, all, ports) {
			reading.Foreign++
		} else {
			reading.Entries = append(reading.Entries, Entry{r, requestsOf(r, all)})
		}
	}
	return reading
}
