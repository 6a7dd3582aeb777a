package evidence

import (
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/applog"
	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/secret"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/trace"
)

const (
	// maxQuotedErrors and maxQuotedText bound what a failure quotes: different errors, and characters of each.
	maxQuotedErrors, maxQuotedText = 5, 600
	// maxLogText is how many characters of a message or a value a trace shows, until it has maxLogBytes
	// of later records. It then shows shortLogText of each record, unless that is an error.
	maxLogText, maxLogBytes, shortLogText = 4000, 1 << 20, 200
	// maxInFlight is how many of the requests that were in flight a record names.
	maxInFlight = 20
)

// specRequests lists the requests that the running spec has made in its open pages and its closed ones.
func (r *Recorder) specRequests(open []*engine.Page) []network.Request {
	state := r.tracer.copy()
	return requestsSince(state.start, state.withClosedPages(open))
}

func forLog(requests []network.Request) []applog.Request {
	out := make([]applog.Request, len(requests))
	for i, r := range requests {
		out[i] = applog.Request{
			ID: r.ID(), Method: r.Method, URL: r.URL, Sent: r.Sent(), Answered: r.Answered(), Ended: r.Ended, GivenUp: r.Cancelled,
			Stream: r.Kind == "EventSource" || r.Pending() && r.IsOpenStream(),
		}
	}
	return out
}

// EndLog stops the record of the server's log until the next Reset.
func (r *Recorder) EndLog(pages func() []*engine.Page) {
	r.Log.End(func() []applog.Request { return forLog(requestsSince(time.Time{}, pages())) })
}

func (r *Recorder) learnFromLog(attr applog.Attr) {
	if secret.IsName(attr.Key) {
		r.Secrets.Named(attr.Key, attr.Value)
	}
}

// redactedLog gives a record's message and attributes without their secrets, and not yet cut.
func redactedLog(secrets *secret.Vault, record applog.Record) (message string, attrs [][2]string) {
	redact := func(s string) string { return secret.Blank(secrets.Text(s), false) }
	for _, attr := range record.Attrs {
		secrets.Scan(attr.Value)
	}
	message = redact(record.Message)
	for _, attr := range record.Attrs {
		value := secret.Redacted
		if !secret.IsName(attr.Key) || slices.Contains([]string{"", "true", "false"}, attr.Value) {
			value = redact(attr.Value)
		}
		attrs = append(attrs, [2]string{secrets.Name(attr.Key), value})
	}
	if record.Omitted > 0 {
		attrs = append(attrs, [2]string{"…", fmt.Sprint(record.Omitted, " more attributes")})
	}
	return message, attrs
}

// LoggedErrors quotes the errors in the server's log, for the end of a failure's message. It may be empty.
func (r *Recorder) LoggedErrors(pages []*engine.Page) string {
	var requests []network.Request
	entries := r.Log.Read(true, func() []applog.Request {
		requests = r.specRequests(pages)
		return forLog(requests)
	}).Entries
	if len(entries) == 0 {
		return ""
	}
	// Errors with the same message and request count as one, since an attribute may be a time or an id.
	type kind struct{ message, request string }
	var kinds []kind
	groups := map[kind][]applog.Record{}
	for _, e := range entries {
		k := kind{e.Message, r.requestOf(e, requests)}
		if groups[k] = append(groups[k], e.Record); len(groups[k]) == 1 {
			kinds = append(kinds, k)
		}
	}
	lines := make([]string, len(kinds))
	for i, k := range kinds[:min(len(kinds), maxQuotedErrors)] {
		records := groups[k]
		lines[i] = r.logLine(records[0])
		if last := records[len(records)-1]; !slices.Equal(last.Attrs, records[0].Attrs) {
			lines[i] += "\n" + r.logLine(last)
			if len(records) > 2 {
				lines[i] += fmt.Sprintf(" (the last of %d)", len(records))
			}
		} else if len(records) > 1 {
			lines[i] += fmt.Sprintf(" (%d times)", len(records))
		}
		if k.request != "" {
			lines[i] += "\n    " + k.request
		}
	}
	return "\nErrors in the server's log:\n" + text.Indent(strings.Join(text.Few(lines, maxQuotedErrors), "\n"), "  ")
}

// requestOf says what is known of an entry's request.
func (r *Recorder) requestOf(e applog.Entry, requests []network.Request) string {
	name := func(method, url string) string { return method + " " + text.Clip(r.Secrets.Text(url), 200) }
	switch {
	case e.Origin.URL != "":
		return "serving " + name(e.Origin.Method, e.Origin.URL)
	case len(e.Requests) == 1:
		return "while " + name(requests[e.Requests[0]].Method, requests[e.Requests[0]].URL) + " was in flight"
	}
	return ""
}

func (r *Recorder) logLine(record applog.Record) string {
	message, attrs := redactedLog(&r.Secrets, record)
	line := strings.ReplaceAll(text.Clip(strings.TrimSpace(message), maxQuotedText/2), "\n", `\n`)
	for _, attr := range attrs {
		value := text.Clip(attr[1], maxQuotedText/2)
		if value == "" || strings.ContainsAny(value, " \n\t\"=") {
			value = strconv.Quote(value)
		}
		line += " " + strings.ReplaceAll(attr[0], "\n", `\n`) + "=" + value
	}
	return text.Clip(line, maxQuotedText)
}

// addLog adds the server's log. requests are those of the trace, in its order.
func (t *traceBuilder) addLog(log *applog.Log, secrets *secret.Vault, requests []network.Request) {
	reading := log.Read(false, func() []applog.Request { return forLog(requests) })
	size := 0
	for _, e := range slices.Backward(reading.Entries) {
		limit := maxLogText
		message, attrs := redactedLog(secrets, e.Record)
		if size > maxLogBytes && !e.IsError() {
			limit = shortLogText
			for _, attr := range attrs {
				message += " " + attr[0] + "=" + attr[1]
			}
			attrs = nil
		}
		record := trace.LogRecord{
			Time: t.since(e.Arrived), Level: e.Level.String(), Message: text.Clip(message, limit), Requests: e.Requests[:min(len(e.Requests), maxInFlight)],
		}
		size += len(record.Message)
		for _, attr := range attrs {
			key, value := text.Clip(attr[0], shortLogText), text.Clip(attr[1], limit)
			record.Attrs, size = append(record.Attrs, [2]string{key, value}), size+len(key)+len(value)
		}
		if e.Origin.URL != "" {
			record.Serving = e.Origin.Method + " " + text.Clip(secrets.Text(e.Origin.URL), 2000)
		}
		if e.PC != 0 {
			frame, _ := runtime.CallersFrames([]uintptr{e.PC}).Next()
			record.Source = trace.Source{File: frame.File, Line: frame.Line} // The line's text could hold what the attributes hide.
		}
		t.Log = append(t.Log, record)
	}
	slices.Reverse(t.Log)
	t.noteDropped(reading.Dropped, "records of the server's log")
	if reading.Foreign > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("Records of the server's log that belong to other specs were left out: %d.", reading.Foreign))
	}
}
