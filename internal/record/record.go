// Package record is behind "biloba record". It follows a person in a window, writes what they do as a
// spec, and replays that. The part that runs in the page is js/record.
package record

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path/filepath"
	"strings"
	"time"

	"github.com/chromedp/cdproto"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/network"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"

	"github.com/onsi/biloba/internal/drive"
	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/explore"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/wire"
)

const (
	// world is the isolated world that js/record runs in. Only that world has the binding, so a page cannot forge a message.
	world   = "biloba-record"
	binding = "_bilobaRecord"
	// tellClosing is the only part that runs among the page's scripts.
	tellClosing = `{const close=window.close,tell=dispatchEvent.bind(window,new Event("biloba:closing"));window.close=function(){tell();close.call(window)}}`
	// askTimeout bounds a question to a page, which may be busy or show a dialog.
	askTimeout = 3 * time.Second
)

// Options say what to record.
type Options struct {
	URL string
	// StateFile, if set, holds a saved login.
	StateFile string
	// TestID is the attribute that ByTestID reads.
	TestID string
	// Dir is the spec's folder, and Root that of its module. A file inside Root is named relative to Dir.
	Dir, Root string
	// Progress hears of a browser that cannot start.
	Progress io.Writer
	// OnReady is called when the first page has loaded.
	OnReady func()
}

// Run records until the person finishes or closes the first tab, or ctx ends. If the page or the browser
// crashes it gives both the recording so far and an error.
func Run(ctx context.Context, options Options) (*Recording, error) {
	r := &recorder{options: options, documents: map[contextKey]*document{}, statuses: map[cdp.FrameID]int{}}
	r.inbox.script, r.inbox.filled = pagescript.Recorder(options.TestID), make(chan struct{}, 1)
	window, err := drive.Open(ctx, drive.Options{Headed: true, StateFile: options.StateFile, Progress: options.Progress, Observer: &r.inbox})
	if err != nil {
		return nil, err
	}
	defer window.Close()
	r.first = window.Page
	r.drain()
	if u, err := url.Parse(options.URL); err == nil && u.Host != "" && u.User == nil {
		r.base = u.Scheme + "://" + u.Host
	}
	start := r.push(&step{kind: "start", place: place{tab: r.tabs[0]}, action: r.navigation(r.tabs[0], options.URL, 0)})
	r.tabs[0].used = true

	// The person may act, or have a dialog to answer, before the page has loaded.
	loaded := make(chan error, 1)
	var result engine.NavigationResult
	go func() {
		var err error
		result, err = window.Navigate(ctx, options.URL)
		loaded <- err
	}()
	for !r.finished && ctx.Err() == nil && r.first.Err() == nil {
		select {
		case err := <-loaded:
			r.drain()
			if err != nil && r.Empty() && ctx.Err() == nil && !errors.Is(err, engine.ErrClosed) {
				return nil, err
			}
			r.loaded, start.at, start.action = true, time.Now(), r.navigation(r.tabs[0], options.URL, result.Status)
			options.OnReady()
		case <-r.inbox.filled:
			r.drain()
		case <-ctx.Done():
		case <-r.first.Life().Done():
		}
		r.show()
	}
	if err = r.first.Err(); err == nil {
		r.flush()
	} else if errors.Is(err, engine.ErrClosed) {
		err = nil
	}
	r.drain()
	return &r.Recording, err
}

type contextKey struct {
	session *wire.Session
	id      runtime.ExecutionContextID
}

// document is the recorder's world in one document.
type document struct {
	place
	contextKey
	frameID cdp.FrameID
	// located is set once the frames that lead to it are known.
	located bool
	// display is what it was last told to show.
	display string
}

// recorder turns events into a Recording. Only Run's goroutine uses it.
type recorder struct {
	Recording
	options   Options
	inbox     inbox
	first     *engine.Page
	tabs      []*tab
	documents map[contextKey]*document
	statuses  map[cdp.FrameID]int
	// shown has the texts that a document showed before the action that it is about to tell of.
	shown []string
	// mode is the kind of check that the next click adds.
	mode                    string
	atTop, loaded, finished bool
}

func (r *recorder) drain() {
	for _, e := range r.inbox.take() {
		r.onEvent(e)
	}
	r.noteDownloads(time.Now())
}

// flush has each document send the suggestion that it may still owe.
func (r *recorder) flush() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	var pending []*wire.Pending
	for _, d := range r.documents {
		pending = append(pending, d.run("recorder.flush()"))
	}
	_ = wire.WaitAll(ctx, pending...)
}

func (d *document) run(script string) *wire.Pending {
	return d.session.Send(runtime.CommandEvaluate, map[string]any{"expression": script, "uniqueContextId": d.document})
}

func (r *recorder) onEvent(e event) {
	if e.Method == tabStarted && (len(r.tabs) > 0 && len(r.steps) > 0 || e.page == r.first) { // Restoring a state opens pages of its own.
		r.onTab(e)
	}
	t := r.tabWith(cdp.FrameID(e.page.ID()))
	if t == nil {
		return
	}
	switch e.Method {
	case tabEnded:
		if t != r.tabs[0] && r.first.Err() == nil {
			r.onTabEnded(t, e.at)
		}
	case cdproto.EventRuntimeExecutionContextCreated:
		created := wire.Decode[struct {
			Context struct {
				ID       runtime.ExecutionContextID `json:"id"`
				UniqueID string                     `json:"uniqueId"`
				Name     string                     `json:"name"`
				AuxData  struct {
					FrameID cdp.FrameID `json:"frameId"`
				} `json:"auxData"`
			} `json:"context"`
		}](e.Event).Context
		key := contextKey{e.session, created.ID}
		if delete(r.documents, key); created.Name == world {
			r.documents[key] = &document{place: place{tab: t, document: created.UniqueID}, contextKey: key, frameID: created.AuxData.FrameID, located: string(created.AuxData.FrameID) == t.page.ID()}
		}
	case cdproto.EventRuntimeExecutionContextDestroyed, cdproto.EventRuntimeExecutionContextsCleared:
		gone := wire.Decode[runtime.EventExecutionContextDestroyed](e.Event).ExecutionContextUniqueID
		for key, d := range r.documents {
			if d.session == e.session && (gone == "" || gone == d.document) {
				delete(r.documents, key)
			}
		}
	case cdproto.EventRuntimeBindingCalled:
		called := wire.Decode[runtime.EventBindingCalled](e.Event)
		var m message
		if d := r.documents[contextKey{e.session, called.ExecutionContextID}]; d != nil && called.Name == binding && json.Unmarshal([]byte(called.Payload), &m) == nil {
			r.onMessage(d, m, e.at)
		}
	case cdproto.EventNetworkResponseReceived:
		if received := wire.Decode[network.EventResponseReceived](e.Event); received.Type == network.ResourceTypeDocument {
			r.statuses[received.FrameID] = int(wire.OrZero(received.Response).Status)
		}
	case cdproto.EventPageJavascriptDialogOpening:
		t.dialog = wire.Decode[cdppage.EventJavascriptDialogOpening](e.Event)
	case cdproto.EventPageJavascriptDialogClosed:
		r.onDialogClosed(t, wire.Decode[cdppage.EventJavascriptDialogClosed](e.Event), e.at)
	case cdproto.EventPageFileChooserOpened:
		r.onChooser(e)
	case cdproto.EventPageFrameNavigated, cdproto.EventPageDomContentEventFired:
		// A document that takes over the window of a blank one, as in a popup, runs no new script, and its listeners may not fire.
		for _, d := range r.documents {
			if d.session == e.session {
				d.run("recorder.attach()")
			}
		}
		r.onNavigation(e)
	default:
		r.onNavigation(e)
	}
}

func (r *recorder) onMessage(d *document, m message, at time.Time) {
	switch last := r.last(); m.Kind {
	case "ready":
		d.display = ""
		if cause := r.cause(at); cause.shown != nil && cause.document != d.document && cause.tab == d.tab && cause.moved && string(d.frameID) == d.tab.page.ID() {
			texts, _ := json.Marshal(cause.shown) // Strings always marshal.
			d.run("recorder.watchArrival(" + string(texts) + ")")
			cause.effect = nil
		}
	case "enter":
		r.locate(d)
	case "before":
		r.shown = m.Texts
	case "traverse":
		d.tab.traversal = map[bool]string{true: "person", false: "page"}[*wire.OrZero(m.Checked)]
	case "closing":
		d.tab.closing = true
	case "button":
		r.onButton(m.Text)
	case "effect":
		// Where the URL has changed, that says enough of a new page, unless the page has an alert.
		if r.cause(at) == last && (last.document == d.document || m.Arrived && last.moved && (last.url == nil || m.Alert)) {
			last.effect = checkCode(d.place, m)
		}
	case "double", "drag", "noClick", "unseen", "noFiles":
		r.amend(d.document, m)
	case "click", "fill", "set", "toggle", "type", "key", "upload", "check":
		r.onAction(d, m, at)
	}
}

func (r *recorder) onAction(d *document, m message, at time.Time) {
	if !webURL.MatchString(d.tab.url) && d.tab.own {
		return // Chrome's own pages.
	}
	r.noteDownloads(at)
	if !d.located {
		r.locate(d)
	}
	s := &step{kind: m.Kind, place: d.place, message: m, at: at, from: d.tab.url, shown: r.shown}
	r.last().shown = nil
	if m.Kind == "check" {
		r.mode = ""
	}
	if m.Kind == "upload" {
		s.Texts = r.pathsOf(d, m.Texts)
	}
	needsNoLocator := m.Kind == "key" || m.Kind == "upload" && r.last().opensChooser
	if !d.located || !needsNoLocator && s.lines() == nil {
		r.keepSecret(s)
		r.warn("A step of the kind %q is missing, because no locator reaches its element or its frame.", m.Kind)
		return
	}
	r.enter(d.tab)
	r.add(s)
}

func (r *recorder) onButton(name string) {
	switch name {
	case r.mode:
		r.mode = ""
	case "text", "value", "visible":
		r.mode = name
	case "undo":
		r.undo()
	case "move":
		r.atTop = !r.atTop
	case "finish":
		r.finished = true
	}
}

// locate finds the frames that lead to a document. It is asked when the pointer or the focus enters one,
// since an action may remove the frame, and keeps the earlier answer if there is no new one.
func (r *recorder) locate(d *document) {
	ctx, cancel := context.WithTimeout(context.Background(), askTimeout)
	defer cancel()
	for _, candidate := range d.tab.page.FrameDocuments() {
		if candidate.FrameID() != string(d.frameID) {
			continue
		}
		frames, err := explore.FramesTo(ctx, d.tab.page, candidate, explore.Options{TestID: r.options.TestID})
		if err != nil {
			return
		}
		var path code
		for _, frame := range frames {
			locator := parseLocator(frame)
			if locator == nil {
				return
			}
			path = call(join(path, ".Frame"), locator)
		}
		d.frames, d.located = path, true
	}
}

// onChooser hands the input of a file chooser to the recorder in its document.
func (r *recorder) onChooser(e event) {
	opened := wire.Decode[cdppage.EventFileChooserOpened](e.Event)
	if cause := r.cause(e.at); cause.Locator != "" && (cause.kind == "click" || cause.kind == "key" || cause.kind == "type") {
		cause.opensChooser = true
	}
	ctx, cancel := context.WithTimeout(context.Background(), askTimeout)
	defer cancel()
	for _, d := range r.documents {
		if d.frameID != opened.FrameID || d.session != e.session {
			continue
		}
		if input, err := wire.Call(ctx, d.session, dom.ResolveNode, dom.ResolveNodeParams{BackendNodeID: opened.BackendNodeID, ExecutionContextID: d.id}); err == nil {
			d.session.Send(runtime.CommandCallFunctionOn, map[string]any{"functionDeclaration": "function(){recorder.watchChooser(this)}", "objectId": wire.OrZero(input.Object).ObjectID})
		}
	}
}

// pathsOf asks Chrome where the files that a document was just given are. A name with a slash is in a chosen folder.
func (r *recorder) pathsOf(d *document, names []string) (paths []string) {
	ctx, cancel := context.WithTimeout(context.Background(), askTimeout)
	defer cancel()
	for i, name := range names {
		var file runtime.EvaluateResult
		var info dom.GetFileInfoResult
		if d.run(fmt.Sprintf("recorder.file(%d)", i)).Succeeds(ctx, &file) {
			info, _ = wire.Call(ctx, d.session, dom.GetFileInfo, dom.GetFileInfoParams{ObjectID: wire.OrZero(file.Result).ObjectID})
		}
		path, depth := info.Path, strings.Count(name, "/")
		for range depth {
			path = filepath.Dir(path)
		}
		if info.Path == "" {
			path, _, _ = strings.Cut(name, "/")
			r.warn("The page left before Chrome said where %q is. Copy it beside the spec.", path)
		} else if path = r.options.Relative(path); filepath.IsAbs(path) {
			r.warn("%s is outside the module. Copy it into testdata, and change its path in the spec.", path)
		}
		if paths = append(paths, path); depth > 0 {
			break
		}
	}
	return paths
}

// Relative gives the name by which the spec finds a file: from its own folder if both are in the module.
func (o Options) Relative(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		path = abs
	}
	inModule, err := filepath.Rel(o.Root, path)
	if relative, relErr := filepath.Rel(o.Dir, path); err == nil && relErr == nil && filepath.IsLocal(inModule) {
		return filepath.ToSlash(relative)
	}
	return path
}

var hints = map[string]string{
	"text":    "Click the element whose text to check. Esc cancels.",
	"value":   "Click the field whose value to check. Esc cancels.",
	"visible": "Click the element that has to be visible. Esc cancels.",
}

// show brings the toolbars, and the mode of every document, up to date.
func (r *recorder) show() {
	lines := r.newWriter(Style{}).body(r.steps[max(0, len(r.steps)-2):])
	if r.mode != "" {
		lines = append(lines, hints[r.mode])
	}
	for _, d := range r.documents {
		display := map[string]any{"mode": r.mode, "top": r.atTop, "lines": []string{}}
		if string(d.frameID) == d.tab.page.ID() {
			display["lines"] = lines[max(0, len(lines)-2):]
		}
		if encoded, _ := json.Marshal(display); string(encoded) != d.display {
			d.display = string(encoded)
			d.run("recorder.show(" + d.display + ")")
		}
	}
}
