package engine

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/chromedp/cdproto"
	"github.com/chromedp/cdproto/cdp/jsonv2"
	"github.com/chromedp/cdproto/debugger"
	"github.com/chromedp/cdproto/performance"
	"github.com/chromedp/cdproto/runtime"

	"github.com/onsi/biloba/internal/engine/wait"
	"github.com/onsi/biloba/internal/wire"
)

const (
	// workerDeadline is how long dedicated workers have to end before the browser context is replaced.
	workerDeadline = time.Second
	// terminatedDeadline takes its place after a call of terminate, when a script can no longer be interrupted.
	terminatedDeadline = 200 * time.Millisecond
	// workerPatience is how long, at first, a worker may leave a command unanswered before its script is interrupted.
	workerPatience = 5 * time.Millisecond
)

// worker is what cleaning needs to know of a dedicated worker.
//
// A worker does not end with its document. Chrome detaches from it at once, but a script that is
// running carries on unseen for two seconds. So workers are closed first, while they can be reached.
type worker struct {
	url string
	// process gives the id of the page's process.
	process *wire.Pending
	// stop is the function of js/standalone/worker.js that stops the worker, once its script has begun.
	stop atomic.Pointer[runtime.RemoteObject]
	// stores is set once the worker has opened a database or a cache, drained once it can open no
	// more and Chrome has caught up, and closed once it has closed itself after that.
	stores, drained, closed atomic.Bool
	// terminated is set once the page has terminated some worker, perhaps this one.
	terminated atomic.Bool
}

// pauseBeforeScript makes a new worker pause once more, just before its script. Until then it lacks
// the APIs of a secure context, such as caches, so they cannot be watched any earlier.
func (t *attachment) pauseBeforeScript() {
	wire.Send(t, runtime.AddBinding, runtime.AddBindingParams{Name: signalBinding})
	t.Send(debugger.CommandEnable, nil)
	wire.Send(t, debugger.SetInstrumentationBreakpoint, debugger.SetInstrumentationBreakpointParams{Instrumentation: "beforeScriptExecution"})
}

// onWorkerEvent is onEvent for a dedicated worker.
func (t *attachment) onWorkerEvent(e wire.Event) {
	if e.Method != cdproto.EventDebuggerPaused || t.worker != nil && t.worker.stop.Load() != nil { // Later pauses are for coverage.
		t.onEvent(e)
		return
	}
	script := wire.Decode[struct {
		Data struct {
			URL string `json:"url"`
		} `json:"data"`
	}](e).Data
	if script.URL == "" || script.URL == "biloba.js" { // One of Biloba's own.
		t.Send(debugger.CommandResume, nil)
		return
	}
	t.SendThen(runtime.CommandEvaluate, runtime.EvaluateParams{Expression: t.page.browser.config.WorkerScript}, func(reply jsonv2.Value, err error) {
		if err == nil {
			t.worker.stop.Store(wire.DecodeReply[runtime.EvaluateResult](t.Session, runtime.CommandEvaluate, reply).Result)
		}
		if counter := t.page.context.coverage; counter != nil {
			counter.ResumeWorker(t.Target)
			return
		}
		t.Send(debugger.CommandDisable, nil) // This also resumes the worker.
	})
}

// onWorkerSignal handles a message of a worker's, or of its page about a worker.
func (t *attachment) onWorkerSignal(what string) {
	switch {
	case what == "terminated":
		for _, other := range t.page.context.workers() {
			other.worker.terminated.Store(true)
		}
	case what == "stores" && t.worker != nil:
		t.worker.stores.Store(true)
	case what == "drained" && t.worker != nil:
		t.worker.drained.Store(true)
	case what == "closed" && t.worker != nil:
		t.worker.closed.Store(true)
	}
}

func (c *BrowserContext) workers() []*attachment {
	return c.browser.attachmentsWhere(func(t *attachment) bool { return t.worker != nil && t.page.context == c })
}

// onWorkerDetached notes a worker that was not stopped: it ended by itself, or with its document or parent.
func (t *attachment) onWorkerDetached() {
	w, tracker := t.worker, &t.page.context.reuse
	switch {
	case w.closed.Load():
	case w.stores.Load() && !w.drained.Load():
		tracker.MarkNotReusable("a worker that used a database or a cache was ended by its page, perhaps in the middle of a write: " + w.url)
	default:
		var process runtime.GetIsolateIDResult
		if w.process.IsDone() {
			_ = w.process.Wait(context.Background(), &process)
		}
		tracker.NoteLostWorker(w.url, process.ID)
	}
}

// stopWorkers closes the dedicated workers of a page's browser context, and waits until they have ended.
func stopWorkers(ctx context.Context, p *Page) error {
	ctx, cancel := context.WithTimeout(ctx, workerDeadline)
	defer cancel()
	began, patience, asked := time.Now(), workerPatience, map[*attachment]*wire.Pending{}
	for workers := p.context.workers(); len(workers) > 0; workers = p.context.workers() {
		if ctx.Err() != nil || p.Err() != nil {
			return cmp.Or(p.Err(), fmt.Errorf("a worker did not stop within %s: %s", workerDeadline, workers[0].worker.url))
		}
		// A nested worker finishes its writes, and then ends with its parent. If it closes by itself
		// at about the same time, the parent may not end.
		nestedWriting := slices.ContainsFunc(workers, func(t *attachment) bool {
			return t.parent.worker != nil && t.worker.stop.Load() != nil && !t.worker.drained.Load()
		})
		for _, t := range workers {
			switch last := asked[t]; {
			case last == nil || last.IsDone():
				asked[t] = t.askToStop(t.parent.worker == nil && !nestedWriting)
			case t.worker.terminated.Load() && !t.worker.closed.Load() && time.Since(began) > terminatedDeadline:
				return fmt.Errorf("a worker is still busy after a call of terminate: %s", t.worker.url)
			default:
				t.Send(runtime.CommandTerminateExecution, nil)
			}
		}
		brief, cancel := context.WithTimeout(ctx, patience)
		_ = p.await(brief, func() bool { return len(p.context.workers()) == 0 })
		cancel()
		patience += patience / 2 // An interruption can hit the command itself, so a worker that is just slow needs longer.
	}
	return nil
}

// askToStop tells a worker to finish its writes, and perhaps to close.
func (t *attachment) askToStop(andClose bool) *wire.Pending {
	stop := t.worker.stop.Load()
	if stop == nil { // Its script has yet to begin, or has a syntax error.
		return wire.Send(t, runtime.Evaluate, runtime.EvaluateParams{Expression: "close()"})
	}
	return wire.Send(t, runtime.CallFunctionOn, runtime.CallFunctionOnParams{
		FunctionDeclaration: fmt.Sprintf("function(){this(%t)}", andClose), ObjectID: stop.ObjectID,
	})
}

// awaitLostWorkers waits until the workers that were not stopped have ended. No event tells of that,
// but the page's process counts the workers that it holds.
func awaitLostWorkers(ctx context.Context, p *Page) error {
	left := p.context.reuse.Snapshot()
	if left.LostWorker == "" {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, workerDeadline)
	defer cancel()
	p.main.Send(performance.CommandEnable, nil)
	defer p.main.Send(performance.CommandDisable, nil)
	var process runtime.GetIsolateIDResult
	err := p.main.Call(ctx, runtime.CommandGetIsolateID, nil, &process)
	for err == nil && (left.LostWorkerProcess == "" || left.LostWorkerProcess == process.ID) {
		var counts performance.GetMetricsResult
		err = p.main.Call(ctx, performance.CommandGetMetrics, nil, &counts)
		if slices.ContainsFunc(counts.Metrics, func(m *performance.Metric) bool { return m.Name == "WorkerGlobalScopes" && m.Value == 0 }) {
			return nil
		}
		err = cmp.Or(err, wait.Sleep(ctx, time.Millisecond))
	}
	return fmt.Errorf("a worker may still be running, although its document has gone: %s", left.LostWorker)
}
