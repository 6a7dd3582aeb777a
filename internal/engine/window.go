package engine

import (
	"encoding/json"

	"github.com/chromedp/cdproto/cdp/jsonv2"

	"github.com/onsi/biloba/internal/wire"
)

// windowOffset keeps a window out of the screen's corner, where the headless shell would put it.
// The shell's own pointer rests there, and would hover over each new document a moment after it loads.
const windowOffset = 1

// leaveCorner moves a popup's window, if Chrome has put it under that pointer.
func (p *Page) leaveCorner() {
	root := p.realm.browser.conn.Root()
	root.SendThen("Browser.getWindowForTarget", wire.Params{"targetId": p.id}, func(reply jsonv2.Value, err error) {
		var window struct {
			ID     int `json:"windowId"`
			Bounds struct{ Left, Top int }
		}
		if err != nil || json.Unmarshal(reply, &window) != nil || window.Bounds.Left != 0 || window.Bounds.Top != 0 {
			return
		}
		size := p.Viewport().Metrics // A move gives the page its window's size.
		root.Send("Browser.setWindowBounds", wire.Params{"windowId": window.ID, "bounds": wire.Params{
			"left": windowOffset, "top": windowOffset, "width": size.Width, "height": size.Height,
		}})
	})
}
