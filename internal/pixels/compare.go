package pixels

import (
	"bytes"
	"image"
)

// noise is the difference in a colour channel that is always ignored. Rounding in gradients and shadows causes that much.
const noise = 3

// Difference is how a picture differs from the expected one.
type Difference struct {
	expected, actual *image.RGBA
	// canvas holds both pictures.
	canvas image.Rectangle
	// changed has a flag for each pixel of the canvas, or is nil if none is set.
	changed []bool
	count   int
}

// Compare finds the pixels that differ by more than anti-aliasing explains. If actual has a mask,
// what is masked in either picture is ignored, since a masked element may change its size.
// Both pictures must start at the origin.
func Compare(expected, actual *image.RGBA) *Difference {
	d := &Difference{expected: expected, actual: actual, canvas: expected.Rect.Union(actual.Rect)}
	if !d.resized() && bytes.Equal(expected.Pix, actual.Pix) {
		return d
	}
	shared, masked := expected.Rect.Intersect(actual.Rect), hasMask(actual)
	for y := range d.canvas.Max.Y {
		width := 0
		if y < shared.Max.Y {
			width = shared.Max.X
			d.compareRow(y, shared, masked)
		}
		for x := width; x < d.canvas.Max.X; x++ {
			if at := image.Pt(x, y); at.In(expected.Rect) || at.In(actual.Rect) {
				d.mark(x, y)
			}
		}
	}
	return d
}

func (d *Difference) compareRow(y int, shared image.Rectangle, masked bool) {
	was, is := d.expected.Pix[y*d.expected.Stride:][:shared.Max.X*4], d.actual.Pix[y*d.actual.Stride:][:shared.Max.X*4]
	if bytes.Equal(was, is) {
		return
	}
	for i := 0; i < len(was); i += 4 {
		for channel := range 4 {
			delta := abs(int(was[i+channel]) - int(is[i+channel]))
			if delta <= noise || masked && (isMasked(was[i:]) || isMasked(is[i:])) {
				continue
			}
			if !d.antiAliased(i/4, y, channel, delta, shared) {
				d.mark(i/4, y)
				break
			}
		}
	}
}

func (d *Difference) mark(x, y int) {
	if d.changed == nil {
		d.changed = make([]bool, d.canvas.Max.X*d.canvas.Max.Y)
	}
	d.changed[y*d.canvas.Max.X+x] = true
	d.count++
}

// antiAliased reports whether a channel's difference looks like the same edge smoothed differently.
// The pixel must be on an edge in both pictures, and change by only a part of that edge's contrast.
// Its value must then lie between its neighbours', or nearby pixels must change the opposite way, so
// that the changes partly cancel. A new colour does neither: it changes the darkest or lightest pixels,
// and all in the same direction.
func (d *Difference) antiAliased(x, y, channel, delta int, shared image.Rectangle) bool {
	near := image.Rect(x-1, y-1, x+2, y+2).Intersect(shared)
	wasLow, wasHigh := extremes(d.expected, near, channel)
	isLow, isHigh := extremes(d.actual, near, channel)
	contrast := max(wasHigh-wasLow, isHigh-isLow)
	if min(wasHigh-wasLow, isHigh-isLow) < delta/2+noise || delta*5 > contrast*3 {
		return false
	}
	was, is := int(d.expected.Pix[d.expected.PixOffset(x, y)+channel]), int(d.actual.Pix[d.actual.PixOffset(x, y)+channel])
	if delta*16 <= contrast || wasLow-noise <= is && is <= wasHigh+noise && isLow-noise <= was && was <= isHigh+noise {
		return true
	}
	around := near.Inset(-1).Intersect(shared)
	net, moved := 0, 0
	for y := around.Min.Y; y < around.Max.Y; y++ {
		for x := around.Min.X; x < around.Max.X; x++ {
			change := int(d.expected.Pix[d.expected.PixOffset(x, y)+channel]) - int(d.actual.Pix[d.actual.PixOffset(x, y)+channel])
			net, moved = net+change, moved+abs(change)
		}
	}
	return abs(net)*3 <= moved*2
}

func extremes(picture *image.RGBA, part image.Rectangle, channel int) (low, high int) {
	low = 255
	for y := part.Min.Y; y < part.Max.Y; y++ {
		for x := part.Min.X; x < part.Max.X; x++ {
			value := int(picture.Pix[picture.PixOffset(x, y)+channel])
			low, high = min(low, value), max(high, value)
		}
	}
	return low, high
}

func abs(n int) int { return max(n, -n) }

func (d *Difference) resized() bool { return d.expected.Rect != d.actual.Rect }

func (d *Difference) total() int { return d.canvas.Max.X * d.canvas.Max.Y }

// Within reports whether the sizes agree and at most that share of the pixels changed.
func (d *Difference) Within(tolerance float64) bool {
	return !d.resized() && float64(d.count)/float64(d.total()) <= tolerance
}
