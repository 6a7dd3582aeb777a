package engine

import (
	"strconv"
	"strings"
	"sync"

	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/wire"
)

// Signal is a message from one of the root package's own page scripts.
type Signal struct{ Kind, Detail, FrameID string }

// FrameID names the document's frame. A main frame has the id of its page.
func (d *Document) FrameID() string { return d.frameID }

// onSignal handles a message of js/signals.js: a kind, a colon and a text.
func (p *Page) onSignal(t *target, e wire.Event) {
	event := wire.Decode[struct {
		Name    string `json:"name"`
		Payload string `json:"payload"`
		Context int    `json:"executionContextId"`
	}](e)
	if event.Name != signalBinding {
		return
	}
	switch kind, detail, _ := strings.Cut(event.Payload, ":"); kind {
	case "act":
		p.acts.note(detail)
	case "download":
		p.pacer.noteRequested()
		p.realm.downloads.noteRequested()
	case "secret":
		p.realm.browser.config.OnSecret(detail)
	case "invalid":
		if !p.silent() {
			p.Invalid.add(text.Clip(detail, 300))
		}
	case "taint":
		p.realm.residue.taint(detail)
	default:
		for _, d := range p.frames.live() {
			if d.target == t && d.number == event.Context && !p.silent() {
				p.realm.browser.config.OnSignal(Signal{kind, detail, d.frameID})
			}
		}
	}
}

// actTable records which of the actions under way have passed their checks and acted. The page
// says so before it acts, because afterwards it may be gone.
type actTable struct {
	mu    sync.Mutex
	last  int
	acted map[string]bool
}

func (a *actTable) open() (token string) {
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

func (a *actTable) note(token string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if _, open := a.acted[token]; open {
		a.acted[token] = true
	}
}

func (a *actTable) happened(token string) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.acted[token]
}

func (a *actTable) close(token string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	delete(a.acted, token)
}
