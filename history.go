package biloba

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/text"
)

// history is what one assertion saw while it polled: each change, with its time.
type history struct {
	start   time.Time
	changes []change
	skipped int
	// last is the latest value or problem, to tell a change by.
	last any
}

type change struct {
	at   time.Duration
	seen string
}

// maxChanges is how many changes are kept: the first, and the latest.
const maxChanges = 8

func (h *history) note(first bool, value any, failed *failure) {
	if first || h.start.IsZero() {
		*h = history{start: time.Now()}
	}
	if failed != nil {
		value = no("an error")
		if hasProblem(failed.err, "missing", "missingFrame") {
			value = no("no element")
		} else if hasProblem(failed.err, "hidden") {
			value = no("not visible")
		} else if hasProblem(failed.err, "disabled") {
			value = no("disabled")
		}
	} else if _, denied := value.(no); denied {
		value = false
	}
	if len(h.changes) > 0 && reflect.DeepEqual(h.last, value) {
		return
	}
	if h.last = value; len(h.changes) == maxChanges {
		h.changes = append(h.changes[:1], h.changes[2:]...)
		h.skipped++
	}
	h.changes = append(h.changes, change{time.Since(h.start), preview(value)})
}

func (h *history) String() string {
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

// preview prints a page's value on one short line, with invisible characters spelled out.
func preview(value any) string {
	const limit, maxItems = 120, 8
	switch v := value.(type) {
	case nil:
		return "nil"
	case no:
		return string(v)
	case string:
		return strconv.Quote(text.Clip(v, limit))
	case []byte:
		return fmt.Sprintf("%d bytes", len(v))
	case bool, int, float64, Box:
		return fmt.Sprintf("%+v", v)
	case interface{ GomegaString() string }:
		return text.Clip(v.GomegaString(), limit)
	}
	switch v := reflect.ValueOf(value); v.Kind() {
	case reflect.Slice:
		var items []string
		for i := range min(v.Len(), maxItems) {
			items = append(items, preview(v.Index(i).Interface()))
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
			items = append(items, fmt.Sprintf("%v: %s", entries.Key(), preview(entries.Value().Interface())))
		}
		slices.Sort(items)
		return text.Clip("{"+strings.Join(items, ", ")+"}", 2*limit)
	}
	return fmt.Sprintf("a %T", value)
}

// invisibles spells out a text that would look the same as another in Gomega's message.
func invisibles(expected types.GomegaMatcher, value any) string {
	if texts, ok := value.([]string); ok && slices.ContainsFunc(texts, hasInvisibles) {
		return "\nWith invisible characters spelled out, the value is " + preview(texts)
	}
	got, ok := value.(string)
	if !ok {
		return ""
	}
	if equal, ok := expected.(equalMatcher); ok {
		if want, ok := equal.expected.(string); ok && normalise(want) == normalise(got) {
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
