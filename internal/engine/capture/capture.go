// Package capture takes screenshots of a page or of an area of it.
package capture

import (
	"context"
	"fmt"
	"image"
	"image/draw"

	cdppage "github.com/chromedp/cdproto/page"

	"github.com/onsi/biloba/internal/engine/emulate"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/pixels"
	"github.com/onsi/biloba/internal/wire"
)

// Screenshots takes the pictures of one page.
type Screenshots struct {
	page   target.Page
	screen *emulate.Screen
}

// New takes a page and its screen.
func New(page target.Page, screen *emulate.Screen) Screenshots { return Screenshots{page, screen} }

// Viewport gives a PNG of the viewport.
func (s Screenshots) Viewport(ctx context.Context) ([]byte, error) {
	if err := s.page.Usable(); err != nil {
		return nil, err
	}
	return s.png(ctx, nil)
}

// ViewportAt gives a PNG of the page at another size, and then restores the size.
func (s Screenshots) ViewportAt(ctx context.Context, width, height int) ([]byte, error) {
	if width <= 0 || height <= 0 {
		return s.Viewport(ctx)
	}
	before := s.screen.Viewport()
	resized := before
	resized.Metrics.Width, resized.Metrics.Height = int64(width), int64(height)
	defer func() { _ = wire.WaitAll(ctx, s.screen.SendViewport(before)...) }()
	if err := s.screen.SetViewport(ctx, resized); err != nil {
		return nil, err
	}
	return s.Viewport(ctx)
}

// Area captures the shot's area, in device pixels, and paints over its masks. With whole, it
// captures the viewport instead of that area.
func (s Screenshots) Area(ctx context.Context, shot Shot, layout Layout, whole bool) (*image.RGBA, error) {
	visible, area := layout.Visible.snapped(), layout.onPage(shot.Area)
	if whole {
		area = visible
	}
	device := func(r image.Rectangle, origin image.Point) image.Rectangle {
		return s.inDevicePixels(r.Sub(origin), layout)
	}
	size := device(area, area.Min).Size()
	if size.X*size.Y > pixels.Limit {
		return nil, fmt.Errorf("%dx%d pixels are too many for one screenshot: the limit is %d million", size.X, size.Y, pixels.Limit/1_000_000)
	}

	// An area within the viewport is cropped here and not by Chrome, because the page can notice
	// any capture but one of the whole viewport.
	var encoded []byte
	var err error
	if area.In(visible) {
		encoded, err = s.Viewport(ctx)
	} else {
		encoded, err = s.beyondViewport(ctx, area.Sub(layout.Page.snapped().Min), layout.Scale)
	}
	if err != nil {
		return nil, err
	}
	picture, err := pixels.Decode(encoded)
	if err != nil {
		return nil, fmt.Errorf("the screenshot cannot be read: %w", err)
	}
	if !whole && area.In(visible) {
		picture = pixels.Crop(picture, image.Rectangle{Max: size}.Add(device(area, visible.Min).Min))
	}
	for _, mask := range shot.Masks {
		pixels.Mask(picture, device(mask.outer(), area.Min))
	}
	return picture, nil
}

// Paste draws the picture of a tile into that of the area around it.
func (s Screenshots) Paste(picture *image.RGBA, area Edges, part *image.RGBA, tile Edges, layout Layout) {
	draw.Draw(picture, s.inDevicePixels(tile.snapped().Sub(layout.onPage(area).Min), layout), part, image.Point{}, draw.Src)
}

func (s Screenshots) inDevicePixels(r image.Rectangle, layout Layout) image.Rectangle {
	scale := layout.Scale
	if factor := s.screen.Viewport().Metrics.DeviceScaleFactor; factor > 0 {
		scale *= factor
	}
	return Edges{float64(r.Min.X) * scale, float64(r.Min.Y) * scale, float64(r.Max.X) * scale, float64(r.Max.Y) * scale}.snapped()
}

// beyondViewport gives a PNG of an area of the document that the viewport does not hold.
func (s Screenshots) beyondViewport(ctx context.Context, area image.Rectangle, scale float64) ([]byte, error) {
	return s.png(ctx, &cdppage.Viewport{X: float64(area.Min.X), Y: float64(area.Min.Y), Width: float64(area.Dx()), Height: float64(area.Dy()), Scale: scale})
}

// png captures clip, or the viewport if clip is nil.
func (s Screenshots) png(ctx context.Context, clip *cdppage.Viewport) ([]byte, error) {
	params := cdppage.CaptureScreenshotParams{Format: cdppage.CaptureScreenshotFormatPng, OptimizeForSpeed: wire.Ptr(true)}
	if clip != nil {
		params.Clip, params.CaptureBeyondViewport = clip, wire.Ptr(true)
	}
	var shot cdppage.CaptureScreenshotResult
	err := s.page.Main().CallWhenActive(ctx, cdppage.CommandCaptureScreenshot, params, &shot)
	return shot.Data, err
}
