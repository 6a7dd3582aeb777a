package engine

import (
	"github.com/chromedp/cdproto"
	"github.com/chromedp/cdproto/fetch"
	cdpnetwork "github.com/chromedp/cdproto/network"
	cdptarget "github.com/chromedp/cdproto/target"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// catchEscapes has the browser itself pause each request for a document, after the page's own session has let it go.
//
// A popup in its opener's process runs as soon as any client resumes it, and a pool's own client
// does so at once. The popup's first request may then start before its session has asked to pause it.
func (b *Browser) catchEscapes() {
	wire.Send(b.session(), fetch.Enable, fetch.EnableParams{
		Patterns: []*fetch.RequestPattern{{URLPattern: "http*", ResourceType: cdpnetwork.ResourceTypeDocument}},
	})
}

// pausedDocument has the fields of Fetch.requestPaused that say whose request it is.
type pausedDocument struct {
	ID        fetch.RequestID         `json:"requestId"`
	NetworkID string                  `json:"networkId"`
	FrameID   cdptarget.ID            `json:"frameId"`
	Kind      cdpnetwork.ResourceType `json:"resourceType"`
}

// popupEscape is what a popup needs to tell a request that has escaped its session. Only the connection's reader uses it.
type popupEscape struct {
	// paused is the network id of the latest document that the popup's own session paused, or nil.
	// A request that starts before the popup is set up has an empty id.
	paused *string
	// via is the popup with the browser's session, which alone can answer what it has paused.
	via *target.Target
}

// onPopupEvent is onEvent for a popup whose requests may escape.
func (t *attachment) onPopupEvent(e wire.Event) {
	if e.Method == cdproto.EventFetchRequestPaused {
		if event := wire.Decode[pausedDocument](e); event.Kind == cdpnetwork.ResourceTypeDocument && event.FrameID == t.TargetID {
			t.escape.paused = &event.NetworkID
		}
	}
	t.onEvent(e)
}

// onDocumentPaused gets the documents of every client. It gives one that has escaped a popup of this
// connection to the popup's router, and lets any other go on.
func (b *Browser) onDocumentPaused(e wire.Event) {
	event := wire.Decode[pausedDocument](e)
	for _, t := range b.attachmentsWhere(func(t *attachment) bool { return t.TargetID == event.FrameID && t.escape != nil }) {
		c := t.page.context
		seen := t.escape.paused != nil && *t.escape.paused == event.NetworkID
		if seen || t.escape.via == nil && !b.config.Isolated && len(c.router.Rules()) == 0 {
			continue
		}
		if t.escape.via == nil {
			t.escape.via = &target.Target{Session: b.session(), TargetID: t.TargetID, Kind: t.Kind, Page: t.Page}
		}
		c.router.OnRequestPaused(t.escape.via, e)
		c.changed.Notify()
		return
	}
	wire.Send(b.session(), fetch.ContinueRequest, fetch.ContinueRequestParams{RequestID: event.ID})
}
