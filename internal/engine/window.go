package engine

import (
	"github.com/chromedp/cdproto/cdp/jsonv2"

	"github.com/onsi/biloba/internal/wire"
)

// windowOffset keeps a window out of the screen's corner, where the headless shell would put it.
// The shell's own pointer rests there, and would hover over each new document a moment after it loads.
const windowOffset = 1

type windowReply struct {
	ID     int `json:"windowId"`
	Bounds struct {
		Left int `json:"left"`
		Top  int `json:"top"`
	} `json:"bounds"`
}

// leaveCorner moves a popup's window, if Chrome has put it under that pointer.
func (p *Page) leaveCorner() {
	root := p.realm.browser.conn.Root()
	root.SendThen("Browser.getWindowForTarget", wire.Params{"targetId": p.id}, func(reply jsonv2.Value, err error) {
		window := wire.Decode[windowReply](wire.Event{Params: reply})
		if err != nil || window.Bounds.Left != 0 || window.Bounds.Top != 0 {
			return
		}
		size := p.Viewport().Metrics // A move gives the page its window's size.
		root.Send("Browser.setWindowBounds", wire.Params{"windowId": window.ID, "bounds": wire.Params{
			"left": windowOffset, "top": windowOffset, "width": size.Width, "height": size.Height,
		}})
	})
}
