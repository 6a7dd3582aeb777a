package cover

import (
	"context"
	"slices"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/cdp/jsonv2"
	"github.com/chromedp/cdproto/debugger"
	"github.com/chromedp/cdproto/profiler"
	"github.com/chromedp/cdproto/runtime"

	"github.com/onsi/biloba/internal/coverage"
	"github.com/onsi/biloba/internal/wire"
)

// loadDeadline bounds a wait for the texts and source maps of scripts.
const loadDeadline = 30 * time.Second

// scriptID names a script. V8's id is unique only in an isolate.
type scriptID struct {
	isolate string
	id      cdp.ScriptID
}

// arrival is a script that is known once its isolate has been named and it has loaded.
type arrival struct {
	named   *wire.Pending
	loading *coverage.Loading
}

// take is what an isolate has counted since the take before.
type take struct {
	isolate string
	Result  []struct {
		ScriptID  cdp.ScriptID        `json:"scriptId"`
		Functions []coverage.Function `json:"functions"`
	} `json:"result"`
}

func (c *Counter) onScript(m *member, e wire.Event) {
	script := wire.Decode[struct {
		ID           cdp.ScriptID `json:"scriptId"`
		URL          string       `json:"url"`
		LoadedFrom   string       `json:"embedderName"`
		HasSourceURL bool         `json:"hasSourceURL"`
		MapURL       string       `json:"sourceMapURL"`
		Hash         string       `json:"hash"`
		Line         int          `json:"startLine"`
		Column       int          `json:"startColumn"`
		Language     string       `json:"scriptLanguage"`
	}](e)
	info := coverage.Info{URL: script.URL, MapURL: script.MapURL, Hash: script.Hash, Line: script.Line, Inline: script.Line > 0 || script.Column > 0}
	if script.HasSourceURL && (script.LoadedFrom != "" || script.MapURL == "") { // A comment can claim any name.
		info.URL = script.LoadedFrom
	}
	if !info.Wanted() || script.Language == "WebAssembly" {
		return
	}
	loading := c.config.Run.Load(info, func() func() (string, error) {
		asked := wire.Send(m, debugger.GetScriptSource, debugger.GetScriptSourceParams{ScriptID: script.ID})
		return func() (string, error) {
			var result debugger.GetScriptSourceResult
			err := asked.Wait(context.Background(), &result) // The target's end ends it.
			return result.ScriptSource, err
		}
	}, m.Fetch)
	named := m.SendThen(runtime.CommandGetIsolateID, nil, func(reply jsonv2.Value, err error) {
		if err == nil {
			isolate := wire.DecodeReply[runtime.GetIsolateIDResult](m.Session, runtime.CommandGetIsolateID, reply).ID
			c.mu.Lock()
			defer c.mu.Unlock()
			c.scripts[scriptID{isolate, script.ID}] = loading
		}
	})
	c.mu.Lock()
	defer c.mu.Unlock()
	c.arrivals = append(c.arrivals, arrival{named, loading})
}

// takeFrom has members give their counts. One that answers late still counts in a later Collect.
func (c *Counter) takeFrom(members []*member) {
	commands := make([]*wire.Pending, len(members))
	for i, m := range members {
		c.identify(m)
		commands[i] = m.SendThen(profiler.CommandTakePreciseCoverage, nil, func(reply jsonv2.Value, err error) {
			if err == nil {
				taken := wire.DecodeReply[take](m.Session, profiler.CommandTakePreciseCoverage, reply)
				c.mu.Lock()
				defer c.mu.Unlock()
				taken.isolate = m.isolate
				c.takes = append(c.takes, taken)
			}
		})
	}
	deadline := time.Now().Add(answerDeadline)
	for i, m := range members {
		c.await(m, commands[i], deadline)
	}
}

// AwaitScripts waits until the source maps of the scripts so far have been fetched, which must happen
// while their servers and routes are there.
func (c *Counter) AwaitScripts(ctx context.Context) {
	if c == nil {
		return
	}
	c.mu.Lock()
	arrivals := slices.Clone(c.arrivals)
	c.mu.Unlock()
	ctx, cancel := context.WithTimeout(ctx, loadDeadline)
	defer cancel()
	stuck := time.Now().Add(answerDeadline)
	for _, a := range arrivals {
		if a.named.DoneWithin(time.Until(stuck)) { // Otherwise its text will not come either.
			select {
			case <-a.loading.Done:
			case <-ctx.Done():
			}
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.arrivals = slices.DeleteFunc(c.arrivals, func(a arrival) bool { return slices.Contains(arrivals, a) })
}

// Collect adds what has run so far to the run's counts.
func (c *Counter) Collect() {
	if c == nil {
		return
	}
	c.takeFrom(slices.DeleteFunc(c.where(func(m *member) bool { return m.counts }), func(m *member) bool { return !m.Answers() }))
	c.AwaitScripts(context.Background())
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, taken := range c.takes {
		for _, counted := range taken.Result {
			if loading := c.scripts[scriptID{taken.isolate, counted.ScriptID}]; loading != nil && loading.Script() != nil {
				loading.Script().Add(counted.Functions)
			}
		}
	}
	c.takes = nil
}

// Reset follows the cleaning of the first page. It counts what ran as the documents left, and starts
// afresh, since V8 keeps every document in memory for as long as it counts.
func (c *Counter) Reset() {
	if c == nil {
		return
	}
	c.Collect()
	for _, m := range c.where(func(m *member) bool { return m.First }) {
		m.Send(profiler.CommandStopPreciseCoverage, nil)
		c.start(m)
	}
	if len(c.where(func(m *member) bool { return !m.First })) == 0 { // A service worker may be kept.
		c.mu.Lock()
		defer c.mu.Unlock()
		clear(c.scripts)
	}
}
