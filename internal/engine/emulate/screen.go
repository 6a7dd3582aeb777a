package emulate

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp/jsonv2"
	"github.com/chromedp/cdproto/emulation"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// Viewport is the size and kind of a page's screen.
type Viewport struct {
	Metrics emulation.SetDeviceMetricsOverrideParams
	Touch   emulation.SetTouchEmulationEnabledParams
}

// NewViewport is a desktop screen of that size.
func NewViewport(width, height int) Viewport {
	return Viewport{Metrics: emulation.SetDeviceMetricsOverrideParams{Width: int64(width), Height: int64(height), DeviceScaleFactor: 1}}
}

// errTouchUsed is why a page that has emulated touch cannot serve another spec.
var errTouchUsed = errors.New("touch emulation, after which Chrome no longer reports a mouse")

// Screen is the viewport and the window of one page.
type Screen struct {
	settings *Settings
	page     target.Page

	mu      sync.Mutex
	current Viewport
	// touchUsed is never cleared: only a new page is rid of the effects of touch emulation.
	touchUsed atomic.Bool
}

// NewScreen makes the Screen of a new page. Call Start before the page runs.
func (s *Settings) NewScreen(page target.Page) *Screen { return &Screen{settings: s, page: page} }

// Start gives a new page the viewport of its browser context.
func (s *Screen) Start() []*wire.Pending { return s.SendViewport(s.settings.defaultViewport()) }

// Reset goes back to that viewport, if the page has another.
func (s *Screen) Reset() []*wire.Pending {
	if s.Viewport() == s.settings.defaultViewport() {
		return nil
	}
	return s.Start()
}

// WhyNotReusable tells why Reset cannot make the page as it was, or is nil.
func (s *Screen) WhyNotReusable() error {
	if s.touchUsed.Load() {
		return errTouchUsed
	}
	return nil
}

// Viewport is the page's present viewport.
func (s *Screen) Viewport() Viewport {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.current
}

// SetViewport resizes the page.
func (s *Screen) SetViewport(ctx context.Context, v Viewport) error {
	if err := s.page.Usable(); err != nil {
		return err
	}
	return wire.WaitAll(ctx, s.SendViewport(v)...)
}

// SendViewport is SetViewport without the wait, and also sends to a page that is stuck.
func (s *Screen) SendViewport(v Viewport) []*wire.Pending {
	s.mu.Lock()
	defer s.mu.Unlock()
	commands := []*wire.Pending{wire.Send(s.page.Main(), emulation.SetDeviceMetricsOverride, v.Metrics)}
	if v.Touch != s.current.Touch {
		s.touchUsed.Store(true)
		s.settings.config.Reuse.MarkNotReusable(errTouchUsed.Error())
		commands = append(commands, wire.Send(s.page.Main(), emulation.SetTouchEmulationEnabled, v.Touch))
	}
	s.current = v
	return commands
}

// WindowOffset keeps a window out of the screen's corner, where the headless shell would put it.
// The shell's own pointer rests there, and would hover over each new document a moment after it loads.
const WindowOffset int64 = 1

// MoveWindowFromCorner moves the page's window by WindowOffset, if Chrome has put it in the corner, as it
// does with a popup, and in older versions with any page. It does not wait.
func (s *Screen) MoveWindowFromCorner() {
	const method = cdpbrowser.CommandGetWindowForTarget
	browser := s.settings.config.Browser
	browser.SendThen(method, cdpbrowser.GetWindowForTargetParams{TargetID: s.page.Main().TargetID}, func(reply jsonv2.Value, err error) {
		if err != nil {
			return
		}
		window := wire.DecodeReply[cdpbrowser.GetWindowForTargetResult](browser, method, reply)
		if at := wire.OrZero(window.Bounds); *wire.OrZero(at.Left) != 0 || *wire.OrZero(at.Top) != 0 {
			return
		}
		size := s.Viewport().Metrics // A move gives the page its window's size.
		wire.Send(browser, cdpbrowser.SetWindowBounds, cdpbrowser.SetWindowBoundsParams{WindowID: window.WindowID, Bounds: &cdpbrowser.Bounds{
			Left: wire.Ptr(WindowOffset), Top: wire.Ptr(WindowOffset), Width: size.Width, Height: size.Height,
		}})
	})
}
