package engine

import (
	"bytes"
	"sync"
	"sync/atomic"

	"github.com/chromedp/cdproto"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/cdp/jsonv2"
	cdpnetwork "github.com/chromedp/cdproto/network"
	cdppage "github.com/chromedp/cdproto/page"

	"github.com/onsi/biloba/internal/wire"
)

// navigationStarts stands in for Page.frameStartedNavigating in a Chrome that does not send it. There,
// a navigation is first heard of by the request for its document.
type navigationStarts struct {
	// native is set by the first real event, which comes before the request that it leads to.
	native atomic.Bool
	// expected has, by frame, the type of the navigation that Biloba or the page has asked for.
	expected sync.Map
}

type navigationType = cdppage.FrameStartedNavigatingNavigationType

const (
	toNewDocument  = cdppage.FrameStartedNavigatingNavigationTypeDifferentDocument
	toSameAgain    = cdppage.FrameStartedNavigatingNavigationTypeReload
	toHistoryEntry = cdppage.FrameStartedNavigatingNavigationTypeHistoryDifferentDocument
)

func (p *Page) expectNavigation(frame cdp.FrameID, kind navigationType) {
	if starts := &p.loading.starts; !starts.native.Load() {
		starts.expected.Store(frame, kind)
	}
}

// dispatch is onEvent, preceded by the start of a navigation that Chrome has left out.
func (t *attachment) dispatch(e wire.Event) {
	if t.page != nil {
		if started, missing := inferStart(t.page, e); missing {
			t.onEvent(started)
		}
	}
	t.onEvent(e)
}

// inferStart gives the Page.frameStartedNavigating that should have come before an event.
func inferStart(p *Page, e wire.Event) (started wire.Event, missing bool) {
	starts := &p.loading.starts
	if starts.native.Load() || e.Method == cdproto.EventPageFrameStartedNavigating || p.opener != nil && p.opener.loading.starts.native.Load() {
		starts.native.Store(true)
		return e, false
	}
	if e.Method == cdproto.EventPageFrameRequestedNavigation {
		event, kind := wire.Decode[cdppage.EventFrameRequestedNavigation](e), toNewDocument
		if event.Reason == cdppage.ClientNavigationReasonReload {
			kind = toSameAgain
		}
		if event.Disposition == cdppage.ClientNavigationDispositionCurrentTab {
			p.expectNavigation(event.FrameID, kind)
		}
	}
	if e.Method != cdproto.EventNetworkRequestWillBeSent || !bytes.Contains(e.Params, []byte(`"Document"`)) {
		return e, false
	}
	sent := wire.Decode[struct {
		ID       cdp.LoaderID            `json:"requestId"`
		LoaderID cdp.LoaderID            `json:"loaderId"`
		FrameID  cdp.FrameID             `json:"frameId"`
		Kind     cdpnetwork.ResourceType `json:"type"`
		Redirect *struct{}               `json:"redirectResponse"`
		Request  struct {
			URL string `json:"url"`
		} `json:"request"`
	}](e)
	committed := sent.LoaderID == p.loading.snapshot().loaderID
	if sent.Kind != cdpnetwork.ResourceTypeDocument || sent.ID != sent.LoaderID || sent.Redirect != nil || committed {
		return e, false
	}
	event := cdppage.EventFrameStartedNavigating{FrameID: sent.FrameID, URL: sent.Request.URL, LoaderID: sent.LoaderID, NavigationType: toNewDocument}
	if kind, asked := starts.expected.LoadAndDelete(sent.FrameID); asked {
		event.NavigationType = kind.(navigationType)
	} else if sent.FrameID == p.frameID() && p.URL() != "about:blank" { // Only a move through the history comes unasked.
		event.NavigationType = toHistoryEntry
	}
	params, err := jsonv2.Marshal(event)
	e.Method, e.Params = cdproto.EventPageFrameStartedNavigating, params
	return e, err == nil
}
