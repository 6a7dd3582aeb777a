package engine

import (
	"github.com/chromedp/cdproto/cdp"

	"github.com/onsi/biloba/internal/engine/target"
)

// frameOrigin gives the origin on whose behalf a frame makes requests, or "". That of a frame or a
// popup with no document yet is taken from the page that has made it.
func (c *BrowserContext) frameOrigin(t *target.Target, frameID string) string {
	for _, p := range c.openPages() {
		if p.view() != t.Page {
			continue
		}
		for _, id := range []cdp.FrameID{cdp.FrameID(frameID), cdp.FrameID(t.TargetID)} {
			if d, _ := p.frames.get(id); d != nil && (d.origin != opaqueOrigin || p.opener == nil) {
				return d.origin
			}
		}
		if p.opener != nil {
			if d, _ := p.opener.frames.get(p.opener.frameID()); d != nil {
				return d.origin
			}
		}
	}
	return ""
}
