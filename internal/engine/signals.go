package engine

import (
	"strconv"
	"strings"
	"sync"

	"github.com/chromedp/cdproto/runtime"

	"github.com/onsi/biloba/internal/text"
)

// signalBinding is the function by which Biloba's page script sends Go a message that cannot wait
// for a command's reply.
const signalBinding = "_bilobaSignal"

// Signal is such a message, of a kind that the engine does not handle itself.
type Signal struct{ Kind, Detail, FrameID string }

// onSignal handles a message, which is a kind, a colon and a text.
func (t *attachment) onSignal(event runtime.EventBindingCalled) {
	p := t.page
	if event.Name != signalBinding {
		return
	}
	switch kind, detail, _ := strings.Cut(event.Payload, ":"); kind {
	case "act":
		p.actions.note(detail)
	case "download":
		p.downloadLimiter.NoteRequested()
		p.context.downloads.Expect()
	case "secret", "secretEdit":
		description, value, _ := strings.Cut(detail, "\x00")
		p.browser.config.Secrets().Field(description, value, kind == "secretEdit")
	case "invalid":
		if !p.muted() {
			p.Invalid.Add(text.Clip(detail, 300))
		}
	case "clearedKeys":
		p.context.reuse.NoteClearedKeys(strings.Split(strings.TrimSuffix(detail, "\n"), "\n"))
	case "worker":
		t.onWorkerSignal(detail)
	case "body":
		p.context.traffic.OnBodyAnnounced(t.Target, detail)
	case "copied":
		if !p.beingCleaned.Load() {
			p.context.clipboard.onCopied(detail)
		}
	case "keepalive":
		p.context.reuse.NoteKeepalive()
	case "notReusable": // The page has done something that cleaning cannot undo.
		p.context.reuse.MarkNotReusable(text.Clip(detail, 300))
	default:
		for _, d := range p.frames.live() {
			if d.target == t && d.id == event.ExecutionContextID {
				d.onSignal(kind, detail)
			}
		}
	}
}

// onSignal handles a message for which it matters which document sent it.
func (d *Document) onSignal(kind, detail string) {
	switch {
	case kind == "leaving":
		d.departure.onCount(detail)
	case kind == "unloaded":
		d.unloaded.Store(true)
	case kind == "readClipboard":
		d.onReadClipboard()
	case kind == "staying":
		d.departure.onStayed()
	case !d.page.muted():
		d.page.browser.config.OnSignal(Signal{kind, detail, d.FrameID()})
	}
}

// actionTable records which of the actions under way have passed their checks and acted. The page
// says so before it acts, because afterwards it may be gone.
type actionTable struct {
	mu    sync.Mutex
	last  int
	acted map[string]bool
}

// Open starts to follow an action.
func (a *actionTable) Open() (token string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.acted == nil {
		a.acted = map[string]bool{}
	}
	a.last++
	token = strconv.Itoa(a.last)
	a.acted[token] = false
	return token
}

func (a *actionTable) note(token string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if _, open := a.acted[token]; open {
		a.acted[token] = true
	}
}

// Happened reports whether the page has sent an open action's token.
func (a *actionTable) Happened(token string) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.acted[token]
}

// Close forgets an action.
func (a *actionTable) Close(token string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	delete(a.acted, token)
}
