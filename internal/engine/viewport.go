package engine

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/chromedp/cdproto/emulation"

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

type viewportState struct {
	mu      sync.Mutex
	current Viewport
	// touched is set for good by touch emulation, which only a new page is rid of.
	touched atomic.Bool
}

func (p *Page) defaultViewport() Viewport {
	if device := p.realm.emulation.update(func(*emulated) {}).viewport; device != nil {
		return *device
	}
	return NewViewport(p.realm.browser.config.Width, p.realm.browser.config.Height)
}

// Viewport is the page's present viewport.
func (p *Page) Viewport() Viewport {
	p.viewport.mu.Lock()
	defer p.viewport.mu.Unlock()
	return p.viewport.current
}

// SetViewport resizes the page.
func (p *Page) SetViewport(ctx context.Context, v Viewport) error {
	if err := p.Usable(); err != nil {
		return err
	}
	return wire.WaitAll(ctx, p.sendViewport(v)...)
}

func (p *Page) sendViewport(v Viewport) []*wire.Pending {
	p.viewport.mu.Lock()
	defer p.viewport.mu.Unlock()
	commands := []*wire.Pending{p.main.Send("Emulation.setDeviceMetricsOverride", v.Metrics)}
	if v.Touch != p.viewport.current.Touch {
		p.viewport.touched.Store(true)
		p.realm.residue.taint("touch emulation, after which Chrome no longer reports a mouse")
		commands = append(commands, p.main.Send("Emulation.setTouchEmulationEnabled", v.Touch))
	}
	p.viewport.current = v
	return commands
}

func (p *Page) resetViewport() []*wire.Pending {
	if p.Viewport() == p.defaultViewport() {
		return nil
	}
	return p.sendViewport(p.defaultViewport())
}

// Screenshot gives a PNG of the viewport.
func (p *Page) Screenshot(ctx context.Context) ([]byte, error) {
	if err := p.Usable(); err != nil {
		return nil, err
	}
	var shot struct {
		Data []byte `json:"data"`
	}
	err := p.callSettled(ctx, "Page.captureScreenshot", wire.Params{"format": "png", "optimizeForSpeed": true}, &shot)
	return shot.Data, err
}

// ScreenshotAt gives a PNG of the page at another size, and then restores the size.
func (p *Page) ScreenshotAt(ctx context.Context, width, height int) ([]byte, error) {
	if width <= 0 || height <= 0 {
		return p.Screenshot(ctx)
	}
	before := p.Viewport()
	resized := before
	resized.Metrics.Width, resized.Metrics.Height = int64(width), int64(height)
	defer func() { _ = wire.WaitAll(ctx, p.sendViewport(before)...) }()
	if err := p.SetViewport(ctx, resized); err != nil {
		return nil, err
	}
	return p.Screenshot(ctx)
}
