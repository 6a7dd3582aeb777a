package evidence

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/secret"
	"github.com/onsi/biloba/internal/source"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/trace"
)

// traceBuilder turns a spec's records into the trace's model. That is then redacted in place, so it must share
// no slice, map or pointer with the records.
type traceBuilder struct {
	trace.Trace
	start time.Time
	pages []*engine.Page
	// files caches the lines of source files.
	files map[string][]string
}

func (r *Recorder) saveTrace(spec Spec, failed bool, pages []*engine.Page) (string, error) {
	state := r.tracer.copy()
	t := &traceBuilder{start: state.start, pages: state.withClosedPages(pages), files: map[string][]string{}}
	t.Trace = trace.Trace{Version: 1, Spec: r.t.Name(), Started: state.start.Format(time.RFC3339), Duration: t.since(time.Now()), Failed: failed}
	if failed {
		failure := ginkgohook.Failure()
		t.Error = strings.TrimSpace(cmp.Or(failure.Message, r.LastMessage()) + "\n" + failure.ForwardedPanic)
		t.ErrorSource = t.source(failure.Location.FileName, failure.Location.LineNumber)
	}
	for _, s := range state.steps {
		t.addStep(s)
	}
	t.noteDropped(state.dropped, "steps")
	t.Notes = append(t.Notes, snapshotNotes(state.steps)...)
	for i, p := range t.pages {
		t.addPage(i+1, p)
	}
	t.addVideo(&r.video)
	t.addFonts(state.resources)
	t.TestID = r.options.TestID
	requests := requestsSince(t.start, t.pages)
	exchanges := r.readBodies(requests) // First, since the log may repeat their secrets.
	t.addLog(&r.Log, &r.Secrets, requests)
	t.addRequests(&r.Secrets, exchanges)
	spec.MarkDisturbances(func(at time.Time, words string) {
		t.Console = append(t.Console, trace.Message{Time: t.since(at), Tab: 1, Type: "disturbance", Text: words})
	})
	slices.SortStableFunc(t.Console, func(a, b trace.Message) int { return cmp.Compare(a.Time, b.Time) })
	if record := spec.ShakeRecord(); record != "" {
		t.Notes = append(t.Notes, record)
	}
	if !state.snapshots {
		t.Notes = append(t.Notes, snapshotAdvice(spec))
	}
	for _, image := range r.folder.savedImages() {
		t.Images = append(t.Images, trace.Image{Title: image.Title, PNG: image.PNG})
	}

	r.Secrets.Struct(&t.Trace)
	var file bytes.Buffer
	if err := trace.Write(&file, &t.Trace); err != nil {
		return "", err
	}
	return r.saveFile("trace.html", file.Bytes())
}

func (t *traceBuilder) since(at time.Time) float64 {
	return float64(at.Sub(t.start).Microseconds()) / 1000
}

func (t *traceBuilder) noteDropped(count int, what string) {
	if count > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("The %d oldest %s were dropped.", count, what))
	}
}

func (t *traceBuilder) source(file string, line int) trace.Source {
	if _, read := t.files[file]; !read {
		t.files[file] = source.Lines(file)
	}
	place := trace.Source{File: file, Line: line}
	if lines := t.files[file]; line > 0 && line <= len(lines) {
		place.Text = text.Clip(strings.TrimSpace(lines[line-1]), 500)
	}
	return place
}

func (t *traceBuilder) addStep(s *tracedStep) {
	step := trace.Step{
		Name: s.Step.Name, Tab: slices.Index(t.pages, s.page) + 1, Start: t.since(s.started), Attempts: s.attempts,
		Duration: t.Duration - t.since(s.started), Outcome: s.outcome, Result: s.result,
	}
	if s.ended.After(s.started) {
		step.Duration = t.since(s.ended) - step.Start
	}
	if s.Site.Line != nil {
		step.Source = t.source(s.Site.Line.File, s.Site.Line.Number)
	}
	if s.Query != nil {
		step.Args = append(step.Args, s.Query.String())
	}
	for _, arg := range s.Step.Args {
		step.Args = append(step.Args, match.Describe(arg))
	}
	if shot := s.snapshot; shot != nil {
		step.Snapshot = &trace.Snapshot{URL: shot.URL, Pieces: slices.Clone(shot.Pieces), Width: shot.Width, Height: shot.Height, Rebuilt: shot.Rebuilt}
	}
	t.Steps = append(t.Steps, step)
}

func (t *traceBuilder) addPage(tab int, p *engine.Page) {
	say := func(at time.Time, kind, message string) {
		if !at.Before(t.start) { // In an Ordered container the log also has the earlier specs.
			t.Console = append(t.Console, trace.Message{Time: t.since(at), Tab: tab, Type: kind, Text: message})
		}
	}
	for _, m := range p.Console.All() {
		say(m.Time, m.Type, m.Text)
	}
	for _, e := range p.Errors.All() {
		say(e.Time, "uncaught", explain.PageError(e))
	}
	for _, d := range p.Dialogs.All() {
		say(d.Time, "dialog", explain.Dialog(d))
	}
	t.noteDropped(p.Console.Dropped(), "console messages")
	if !listedByOpener(p, t.pages) {
		t.noteDropped(p.Network().RequestsDropped(), "requests")
	}
}

func (t *traceBuilder) addRequests(secrets *secret.Vault, exchanges []*exchange) {
	bodies := shownBodies(secrets, exchanges)
	for _, r := range exchanges {
		request := trace.Request{
			Start: t.since(r.Sent()), Duration: t.Duration - t.since(r.Sent()), Method: r.Method, URL: text.Clip(r.URL, 2000),
			Status: r.Status, Failure: r.Failure, Headers: headers(r.Headers), ResponseHeaders: headers(r.ResponseHeaders),
			Asset: assetKind(r.Request), Body: bodies[r][0], ResponseBody: bodies[r][1],
		}
		if !r.Pending() {
			request.Duration = t.since(r.Ended) - request.Start
		}
		t.Requests = append(t.Requests, request)
	}
}

func headers(headers map[string]string) map[string]string {
	out := make(map[string]string, len(headers))
	for name, value := range headers {
		if out[name] = text.Clip(value, 1000); secret.IsHeader(name) {
			out[name] = secret.Redacted
		}
	}
	return out
}
