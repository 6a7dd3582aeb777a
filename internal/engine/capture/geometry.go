package capture

import (
	"image"
	"math"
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
	// Scrolled says that the area had to be scrolled to.
	Scrolled bool `json:"scrolled"`
}

// Layout is the part of the main frame's document that is in the viewport, and the whole of it.
type Layout struct {
	Visible Edges `json:"visible"`
	Page    Edges `json:"page"`
	// Scale is the zoom of a mobile viewport.
	Scale float64 `json:"scale"`
}

// snapped rounds as Chrome does when it paints a box. A side of no length becomes one pixel long.
func (e Edges) snapped() image.Rectangle {
	round := func(v float64) int { return int(math.Floor(v + 0.5)) }
	x, y := round(e.Left), round(e.Top)
	return image.Rect(x, y, max(x+1, round(e.Right)), max(y+1, round(e.Bottom)))
}

// Shows reports whether any of the area is on the page.
func (l Layout) Shows(area Edges) bool { return area.snapped().Overlaps(l.Page.snapped()) }

// InView reports whether the viewport holds all of the area that is on the page.
func (l Layout) InView(area Edges) bool { return l.onPage(area).In(l.Visible.snapped()) }

func (l Layout) onPage(area Edges) image.Rectangle { return area.snapped().Intersect(l.Page.snapped()) }

// Shifted moves the rectangle.
func (e Edges) Shifted(x, y float64) Edges {
	return Edges{e.Left + x, e.Top + y, e.Right + x, e.Bottom + y}
}

// outer gives every pixel that the rectangle touches.
func (e Edges) outer() image.Rectangle {
	return image.Rect(int(math.Floor(e.Left)), int(math.Floor(e.Top)), int(math.Ceil(e.Right)), int(math.Ceil(e.Bottom)))
}
