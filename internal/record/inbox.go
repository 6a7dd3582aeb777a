package record

import (
	"strings"
	"sync"
	"time"

	"github.com/chromedp/cdproto"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/wire"
)

// event is an event of a page or a frame, or the start or the end of a tab.
type event struct {
	wire.Event
	page    *engine.Page
	session *wire.Session
	at      time.Time
}

const (
	tabStarted = "tabStarted"
	tabEnded   = "tabEnded"
)

// inbox is the engine.Observer. It queues events in their order, for a goroutine that may wait for replies.
type inbox struct {
	script string
	filled chan struct{}

	mu     sync.Mutex
	events []event
	pages  sync.Map
}

func (in *inbox) OnStart(p *engine.Page, session *wire.Session) {
	wire.Send(session, cdppage.Enable, cdppage.EnableParams{EnableFileChooserOpenedEvent: wire.Ptr(true)})
	wire.Send(session, runtime.AddBinding, runtime.AddBindingParams{Name: binding, ExecutionContextName: world})
	wire.Send(session, cdppage.AddScriptToEvaluateOnNewDocument, cdppage.AddScriptToEvaluateOnNewDocumentParams{Source: in.script, WorldName: world, RunImmediately: wire.Ptr(true)})
	wire.Send(session, cdppage.AddScriptToEvaluateOnNewDocument, cdppage.AddScriptToEvaluateOnNewDocumentParams{Source: tellClosing, RunImmediately: wire.Ptr(true)})
	if _, known := in.pages.LoadOrStore(p, true); !known {
		in.put(event{Event: wire.Event{Method: tabStarted}, page: p, session: session})
	}
}

func (in *inbox) OnEvent(p *engine.Page, session *wire.Session, e wire.Event) {
	if method := e.Method; strings.HasPrefix(method, "Page.") || strings.HasPrefix(method, "Runtime.") || method == cdproto.EventNetworkResponseReceived {
		in.put(event{Event: e, page: p, session: session})
	}
}

func (in *inbox) put(e event) {
	e.at = time.Now()
	in.mu.Lock()
	in.events = append(in.events, e)
	in.mu.Unlock()
	select {
	case in.filled <- struct{}{}:
	default:
	}
}

func (in *inbox) take() (events []event) {
	in.mu.Lock()
	defer in.mu.Unlock()
	events, in.events = in.events, nil
	return events
}
