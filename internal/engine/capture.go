package engine

import (
	"context"
	"fmt"
	"image"
	"math"

	"github.com/onsi/biloba/internal/pixels"
	"github.com/onsi/biloba/internal/wire"
)

// Edges is a rectangle in CSS pixels, from the top left corner of a viewport.
type Edges struct {
	Left   float64 `json:"left"`
	Top    float64 `json:"top"`
	Right  float64 `json:"right"`
	Bottom float64 `json:"bottom"`
}

// Shot is an area to capture, and the parts of it to paint over.
type Shot struct {
	Area  Edges   `json:"area"`
	Masks []Edges `json:"masks"`
}

// Layout is what the main frame shows, and what it could show.
type Layout struct {
	Visible Edges `json:"visible"`
	Page    Edges `json:"page"`
	// Scale is the zoom of a mobile viewport.
	Scale float64 `json:"scale"`
}

// snapped rounds as Chrome does when it paints a box. What has no width or height gets one pixel.
func (e Edges) snapped() image.Rectangle {
	round := func(v float64) int { return int(math.Floor(v + 0.5)) }
	x, y := round(e.Left), round(e.Top)
	return image.Rect(x, y, max(x+1, round(e.Right)), max(y+1, round(e.Bottom)))
}

// Shows reports whether any of the area is on the page.
func (l Layout) Shows(area Edges) bool { return area.snapped().Overlaps(l.Page.snapped()) }

// Capture takes a shot, in device pixels. With whole, its area is the viewport.
func (p *Page) Capture(ctx context.Context, shot Shot, layout Layout, whole bool) (*image.RGBA, error) {
	scale := layout.Scale
	if factor := p.Viewport().Metrics.DeviceScaleFactor; factor > 0 {
		scale *= factor
	}
	visible, area := layout.Visible.snapped(), shot.Area.snapped().Intersect(layout.Page.snapped())
	if whole {
		area = visible
	}
	device := func(r image.Rectangle, origin image.Point) image.Rectangle {
		r = r.Sub(origin)
		return Edges{float64(r.Min.X) * scale, float64(r.Min.Y) * scale, float64(r.Max.X) * scale, float64(r.Max.Y) * scale}.snapped()
	}
	size := device(area, area.Min).Size()
	if size.X*size.Y > pixels.Limit {
		return nil, fmt.Errorf("%dx%d pixels are too many for one screenshot: the limit is %d million", size.X, size.Y, pixels.Limit/1_000_000)
	}

	// A picture of the viewport is cut here, because that is the one way that the page cannot notice.
	var encoded []byte
	var err error
	if area.In(visible) {
		encoded, err = p.Screenshot(ctx)
	} else {
		encoded, err = p.screenshotBeyond(ctx, area.Sub(layout.Page.snapped().Min), layout.Scale)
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

// outer gives every pixel that the rectangle touches.
func (e Edges) outer() image.Rectangle {
	return image.Rect(int(math.Floor(e.Left)), int(math.Floor(e.Top)), int(math.Ceil(e.Right)), int(math.Ceil(e.Bottom)))
}

// screenshotBeyond gives a PNG of an area of the document that the viewport does not hold.
func (p *Page) screenshotBeyond(ctx context.Context, area image.Rectangle, scale float64) ([]byte, error) {
	var shot struct {
		Data []byte `json:"data"`
	}
	err := p.callSettled(ctx, "Page.captureScreenshot", wire.Params{
		"format": "png", "optimizeForSpeed": true, "captureBeyondViewport": true,
		"clip": wire.Params{"x": area.Min.X, "y": area.Min.Y, "width": area.Dx(), "height": area.Dy(), "scale": scale},
	}, &shot)
	return shot.Data, err
}

// FrameDocuments gives the document of each of the page's own frames, in no order.
func (p *Page) FrameDocuments() []*Document { return p.frames.all() }
