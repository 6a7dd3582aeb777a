package applog

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"time"
)

// These bound a record in memory. They are well above what is shown of it, so that a secret is still
// whole when it is redacted.
const (
	maxText        = 16 << 10
	maxRecordBytes = 32 << 10
	maxAttrs       = 100
	maxDepth       = 20
)

// Attr is an attribute as text. Its key begins with the names of its groups, each followed by a dot.
type Attr struct{ Key, Value string }

// attrs is a list that takes no more once it is full.
type attrs struct {
	list           []Attr
	bytes, omitted int
}

// handler never changes once it is made.
type handler struct {
	log      *Log
	originOf func(context.Context) Origin
	prefix   string
	attrs    attrs
}

// Handler gives a handler that adds the records of all levels to the log. originOf reads a record's context.
func (l *Log) Handler(originOf func(context.Context) Origin) slog.Handler {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.since.IsZero() {
		l.since = time.Now()
	}
	return handler{log: l, originOf: originOf}
}

func (handler) Enabled(context.Context, slog.Level) bool { return true }

func (h handler) WithGroup(name string) slog.Handler {
	if name != "" {
		h.prefix += name + "."
	}
	return h
}

func (h handler) WithAttrs(more []slog.Attr) slog.Handler {
	h.attrs.list = slices.Clip(h.attrs.list)
	for _, attr := range more {
		h.attrs.add(h.prefix, attr, 0)
	}
	return h
}

// Handle turns the values into text at once, since the app may change them afterwards. It holds no lock
// meanwhile, since their methods may log.
func (h handler) Handle(ctx context.Context, r slog.Record) error {
	record := Record{Time: r.Time, Arrived: time.Now(), Level: r.Level, Message: cut(r.Message), PC: r.PC}
	if ctx != nil {
		record.Origin = h.originOf(ctx)
	}
	h.attrs.list = slices.Clip(h.attrs.list)
	r.Attrs(func(attr slog.Attr) bool {
		h.attrs.add(h.prefix, attr, 0)
		return true
	})
	record.Attrs, record.Omitted = h.attrs.list, h.attrs.omitted
	h.log.add(record)
	return nil
}

func (a *attrs) add(prefix string, attr slog.Attr, depth int) {
	if len(a.list) >= maxAttrs || a.bytes >= maxRecordBytes || depth > maxDepth {
		a.omitted++
		return
	}
	switch value := attr.Value.Resolve(); {
	case value.Kind() == slog.KindGroup:
		if attr.Key != "" {
			prefix += attr.Key + "."
		}
		for _, member := range value.Group() {
			a.add(prefix, member, depth+1)
		}
	case attr.Key != "" || value.Any() != nil:
		added := Attr{cut(prefix + attr.Key), cut(textOf(value))}
		a.list, a.bytes = append(a.list, added), a.bytes+len(added.Key)+len(added.Value)
	}
}

// textOf prefers JSON for a struct or a map, since secrets can be found in that by their names.
func textOf(value slog.Value) (text string) {
	if value.Kind() == slog.KindTime {
		return value.Time().Format(time.RFC3339Nano)
	} else if value.Kind() != slog.KindAny {
		return value.String()
	}
	defer func() {
		if panicked := recover(); panicked != nil {
			text = fmt.Sprint("!PANIC: ", panicked)
		}
	}()
	switch held := value.Any().(type) {
	case error, fmt.Stringer:
		return fmt.Sprint(held)
	case []byte:
		return string(held[:min(len(held), maxText+1)])
	}
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value.Any())
	if unsupported := new(json.UnsupportedValueError); errors.As(err, &unsupported) { // Package fmt would follow a cycle for ever.
		return fmt.Sprintf("%T (%s)", value.Any(), unsupported.Str)
	}
	if text = strings.TrimSpace(encoded.String()); err != nil || text == "{}" {
		return fmt.Sprintf("%+v", value.Any())
	}
	_ = json.Unmarshal(encoded.Bytes(), &text) // A string loses its quotes, and anything else stays as it is.
	return text
}

func cut(s string) string {
	if len(s) <= maxText {
		return s
	}
	return strings.ToValidUTF8(s[:maxText], "") + "…"
}
