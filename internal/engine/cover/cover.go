// Package cover has V8 count what runs in the targets of a browser context, and takes the counts
// before they are lost with a process.
//
// V8 counts for a whole isolate, which a page shares with the popups and frames in its process. Starting
// clears the isolate's counts, and it stops counting when any session that started it leaves. So only one
// session in each isolate counts. The others pause at each new document, to see whether they must take over.
package cover

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/chromedp/cdproto"
	"github.com/chromedp/cdproto/cdp/jsonv2"
	"github.com/chromedp/cdproto/debugger"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/profiler"
	"github.com/chromedp/cdproto/runtime"

	"github.com/onsi/biloba/internal/coverage"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// Config is the same for all browser contexts.
type Config struct {
	Run *coverage.Run
	// Script makes the source that runs a call of one of the functions of js/standalone/coverage.js.
	Script func(call string) string
}

// Target is a target, with what the browser context knows of it.
type Target struct {
	*target.Target
	// First marks the page that Biloba opened, which is alone in its process when it starts.
	First bool
	// Answers is false while a command would be held back or stay unanswered.
	Answers func() bool
	// OnLeaving is called as a document's pause before a navigation begins, and again as it ends.
	OnLeaving func()
	// Fetch requests a source map.
	Fetch coverage.Fetch
}

// answerDeadline is how long a target has to give its counts.
const answerDeadline = 5 * time.Second

// leavingFunction is the function in which a document pauses before it is replaced.
const leavingFunction = "_bilobaLeaving"

// Counter counts for one browser context. A nil Counter does nothing.
type Counter struct {
	config Config
	// turn is held while it is decided which session of an isolate counts.
	turn sync.Mutex

	mu      sync.Mutex
	members map[*target.Target]*member
	scripts map[scriptID]*coverage.Loading
	// arrivals are the scripts that have been announced since the last Collect.
	arrivals []arrival
	takes    []take
}

// member is a target. The Counter's mutex guards its fields.
type member struct {
	Target
	isolate string
	// counts is set while its session is the one that counts, and stoodDown once that has stopped for a navigation.
	counts, stoodDown bool
	// overdue is a command that it did not answer in time.
	overdue *wire.Pending
}

// New gives nil if config is.
func New(config *Config) *Counter {
	if config == nil {
		return nil
	}
	return &Counter{config: *config, members: map[*target.Target]*member{}, scripts: map[scriptID]*coverage.Loading{}}
}

// OnStart sets up a target that has yet to run.
func (c *Counter) OnStart(t Target) {
	m := &member{Target: t}
	c.mu.Lock()
	c.members[t.Target] = m
	c.mu.Unlock()
	t.Send(debugger.CommandEnable, nil)
	if t.First || !t.HasDocuments() {
		c.start(m)
	} else {
		wire.Send(t, cdppage.AddScriptToEvaluateOnNewDocument, cdppage.AddScriptToEvaluateOnNewDocumentParams{Source: c.config.Script("pauseAtStart()")})
	}
	if t.HasDocuments() {
		call := "pauseBeforeLoss(false)"
		if t.Kind == target.KindFrame {
			call = "pauseBeforeLoss(true)"
		}
		wire.Send(t, cdppage.AddScriptToEvaluateOnNewDocument,
			cdppage.AddScriptToEvaluateOnNewDocumentParams{Source: c.config.Script(call), RunImmediately: wire.Ptr(true)})
		c.identify(m)
	}
}

// ResumeWorker lets a dedicated worker go on from the pause before its script.
func (c *Counter) ResumeWorker(t *target.Target) {
	t.SendThen(runtime.CommandEvaluate, runtime.EvaluateParams{Expression: c.config.Script("pauseBeforeWorkerEnds()")},
		func(jsonv2.Value, error) { t.Send(debugger.CommandResume, nil) })
}

// OnDetached forgets a target.
func (c *Counter) OnDetached(t *target.Target) {
	if c == nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if m := c.members[t]; m != nil {
		delete(c.members, t)
		c.onLeft(m)
	}
}

// onLeft has another member take over in the isolate that m has left, where V8 has stopped counting if m's
// session did that. The caller holds the mutex.
func (c *Counter) onLeft(m *member) {
	for _, other := range c.members {
		if m.counts && m.isolate != "" && other != m && other.isolate == m.isolate {
			other.counts = false
			go c.ensureCounted(other)
		}
	}
}

// OnEvent gets every event of a target.
func (c *Counter) OnEvent(t *target.Target, e wire.Event) {
	if c == nil {
		return
	}
	c.mu.Lock()
	m := c.members[t]
	c.mu.Unlock()
	if m == nil {
		return
	}
	switch e.Method {
	case cdproto.EventDebuggerScriptParsed:
		c.onScript(m, e)
	case cdproto.EventDebuggerPaused:
		c.onPaused(m, e)
	case cdproto.EventPageFrameNavigated:
		c.identify(m)
	case cdproto.EventPageFrameStoppedLoading: // The navigation may have been a download, or been cancelled.
		for _, other := range c.where(func(o *member) bool { return o.stoodDown && (o == m || t == o.Page.Main()) }) {
			go c.ensureCounted(other)
		}
	}
}

// onPaused takes the counts that may be about to go. The page's own debugger statements end here too.
func (c *Counter) onPaused(m *member, e wire.Event) {
	pause := wire.Decode[struct {
		Reason     string `json:"reason"`
		CallFrames []struct {
			FunctionName string `json:"functionName"`
		} `json:"callFrames"`
	}](e)
	if pause.Reason == "instrumentation" {
		m.Send(debugger.CommandResume, nil)
		return
	}
	leaving := len(pause.CallFrames) > 0 && pause.CallFrames[0].FunctionName == leavingFunction
	if leaving {
		m.OnLeaving()
	}
	go func() {
		defer m.Send(debugger.CommandResume, nil)
		if leaving {
			defer m.OnLeaving()
		}
		c.ensureCounted(m)
		c.takeFrom(slices.DeleteFunc(c.where(func(o *member) bool {
			return o.counts && (o == m || o.isolate == m.isolate || o.Kind == target.KindWorker && o.Page == m.Page)
		}), func(o *member) bool { return o != m && !o.Answers() }))
		if leaving && !m.First {
			c.standDown(m)
		}
	}()
}

// ensureCounted has a member count if no other does in its isolate.
func (c *Counter) ensureCounted(m *member) {
	if !c.await(m, c.identify(m), time.Now().Add(answerDeadline)) {
		return
	}
	c.turn.Lock()
	defer c.turn.Unlock()
	if len(c.where(func(o *member) bool { return o.counts && o.isolate == m.isolate })) == 0 {
		c.await(m, c.start(m), time.Now().Add(answerDeadline))
	}
}

// standDown stops the counting of a popup or a frame that is about to navigate, unless others rely on it.
// Its next document may be in a process that is counted already, as when a login comes back to the app.
func (c *Counter) standDown(m *member) {
	c.turn.Lock()
	defer c.turn.Unlock()
	if len(c.where(func(o *member) bool { return !m.counts || o != m && o.isolate == m.isolate })) > 0 {
		return
	}
	c.mu.Lock()
	m.counts, m.stoodDown = false, true
	c.mu.Unlock()
	c.await(m, m.Send(profiler.CommandDisable, nil), time.Now().Add(answerDeadline))
}

func (c *Counter) start(m *member) *wire.Pending {
	c.mu.Lock()
	m.counts, m.stoodDown = true, false
	c.mu.Unlock()
	m.Send(profiler.CommandEnable, nil)
	return m.Send(profiler.CommandStartPreciseCoverage, map[string]bool{"callCount": true, "detailed": true})
}

// identify asks which isolate a member is in now.
func (c *Counter) identify(m *member) *wire.Pending {
	return m.SendThen(runtime.CommandGetIsolateID, nil, func(reply jsonv2.Value, err error) {
		if err == nil {
			id := wire.DecodeReply[runtime.GetIsolateIDResult](m.Session, runtime.CommandGetIsolateID, reply).ID
			c.mu.Lock()
			defer c.mu.Unlock()
			if id != m.isolate {
				c.onLeft(m)
				m.isolate = id
			}
		}
	})
}

// await reports whether a command has succeeded in time. It does not wait for a member that is known to be stuck.
func (c *Counter) await(m *member, command *wire.Pending, deadline time.Time) bool {
	c.mu.Lock()
	stuck := m.overdue != nil && !m.overdue.IsDone()
	c.mu.Unlock()
	if !stuck && command.DoneWithin(time.Until(deadline)) {
		return command.Wait(context.Background(), nil) == nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	m.overdue = command
	return false
}

// where calls keep with the mutex held.
func (c *Counter) where(keep func(*member) bool) (found []*member) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, m := range c.members {
		if keep(m) {
			found = append(found, m)
		}
	}
	return found
}
