package explain

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/text"
)

// History is what one assertion saw while it polled: each change, with its time.
type History struct {
	start   time.Time
	changes []change
	skipped int
	// last is the latest value or problem. The next one is a change if it differs.
	last any
}

type change struct {
	at   time.Duration
	seen string
}

// maxChanges is how many changes are kept: the first, and the latest.
const maxChanges = 8

// Note records the value or the error of an attempt. first starts the history afresh.
func (h *History) Note(first bool, value any, err error) {
	if first || h.start.IsZero() {
		*h = History{start: time.Now()}
	}
	if err != nil {
		value = No("an error")
		if HasProblem(err, "missing", "missingFrame") {
			value = No("no element")
		} else if HasProblem(err, "hidden") {
			value = No("not visible")
		} else if HasProblem(err, "disabled") {
			value = No("disabled")
		}
	} else if _, denied := value.(No); denied {
		value = false
	}
	if len(h.changes) > 0 && reflect.DeepEqual(h.last, value) {
		return
	}
	if h.last = value; len(h.changes) == maxChanges {
		h.changes = append(h.changes[:1], h.changes[2:]...)
		h.skipped++
	}
	h.changes = append(h.changes, change{time.Since(h.start), Preview(value)})
}

// String gives the lines to append to a message. It is empty if nothing changed.
func (h *History) String() string {
	if len(h.changes) < 2 {
		return ""
	}
	out := "\nSeen while polling:"
	for i, c := range h.changes {
		if i == 1 && h.skipped > 0 {
			out += fmt.Sprintf("\n  … %d more changes", h.skipped)
		}
		out += fmt.Sprintf("\n  at %.3fs: %s", c.at.Seconds(), c.seen)
	}
	return out
}

// Preview prints a page's value on one short line, with invisible characters spelled out.
func Preview(value any) string {
	const limit, maxItems = 120, 8
	switch v := value.(type) {
	case nil:
		return "nil"
	case No:
		return string(v)
	case string:
		return strconv.Quote(text.Clip(v, limit))
	case []byte:
		return fmt.Sprintf("%d bytes", len(v))
	case bool, int, float64:
		return fmt.Sprintf("%+v", v)
	case interface{ GomegaString() string }:
		return text.Clip(v.GomegaString(), limit)
	}
	switch v := reflect.ValueOf(value); v.Kind() {
	case reflect.Slice:
		var items []string
		for i := range min(v.Len(), maxItems) {
			items = append(items, Preview(v.Index(i).Interface()))
		}
		if v.Len() > maxItems {
			items = append(items, fmt.Sprintf("and %d more", v.Len()-maxItems))
		}
		return text.Clip("["+strings.Join(items, ", ")+"]", 2*limit)
	case reflect.Map:
		if v.Len() > maxItems {
			return fmt.Sprintf("an object with %d keys", v.Len())
		}
		var items []string
		for entries := v.MapRange(); entries.Next(); {
			items = append(items, fmt.Sprintf("%v: %s", entries.Key(), Preview(entries.Value().Interface())))
		}
		slices.Sort(items)
		return text.Clip("{"+strings.Join(items, ", ")+"}", 2*limit)
	}
	return fmt.Sprintf("a %T", value)
}

// Invisibles spells out a text that would look the same as another in Gomega's message.
func Invisibles(expected types.GomegaMatcher, value any) string {
	if texts, ok := value.([]string); ok && slices.ContainsFunc(texts, hasInvisibles) {
		return "\nWith invisible characters spelled out, the value is " + Preview(texts)
	}
	got, ok := value.(string)
	if !ok {
		return ""
	}
	if plain, ok := match.Plain(expected); ok {
		if want, ok := plain.(string); ok && query.Normalise(want) == query.Normalise(got) {
			return fmt.Sprintf("\nThey differ only in white space or invisible characters, which HaveText ignores:\n  got  %+q\n  want %+q",
				text.Clip(got, 300), text.Clip(want, 300))
		}
	}
	if !hasInvisibles(got) {
		return ""
	}
	return "\nWith invisible characters spelled out, the value is " + strconv.Quote(text.Clip(got, 300))
}

func hasInvisibles(s string) bool {
	return s != strings.TrimSpace(s) || strings.ContainsFunc(s, func(r rune) bool { return r != '\n' && !strconv.IsPrint(r) })
}
