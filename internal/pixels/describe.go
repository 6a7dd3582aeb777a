package pixels

import (
	"fmt"
	"image"
	"slices"
	"strconv"
	"strings"

	"github.com/onsi/biloba/internal/text"
)

// String says how much changed and where.
func (d *Difference) String() string {
	if d.resized() {
		was, is := d.expected.Rect.Max, d.actual.Rect.Max
		return fmt.Sprintf("its size changed: it is %dx%d pixels, and was %dx%d", is.X, is.Y, was.X, was.Y)
	}
	if d.count == 0 {
		return "no pixel changed"
	}
	var places []string
	for _, region := range d.regions() {
		places = append(places, fmt.Sprintf("%s: %dx%d at x=%d, y=%d", d.whereIs(region), region.Dx(), region.Dy(), region.Min.X, region.Min.Y))
	}
	regions := "1 region"
	if len(places) > 1 {
		regions = fmt.Sprintf("%d regions", len(places))
	}
	return fmt.Sprintf("%d of %d pixels (%s) changed, in %s of the %dx%d image:\n  %s", d.count, d.total(),
		Percent(float64(d.count)/float64(d.total())), regions, d.canvas.Max.X, d.canvas.Max.Y, strings.Join(text.Few(places, 5), "\n  "))
}

// Percent writes a share to three significant digits, so that a small one is not zero.
func Percent(share float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(share*100, 'g', 3, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64) + "%"
}

// regions gives the boxes around clusters of changed pixels, largest first.
func (d *Difference) regions() []image.Rectangle {
	const side = 16 // Changes in adjacent cells of this size belong together.
	cells := map[image.Point]image.Rectangle{}
	var order []image.Point
	for i, changed := range d.changed {
		if changed {
			at := image.Pt(i%d.canvas.Max.X, i/d.canvas.Max.X)
			cell := at.Div(side)
			box := cells[cell]
			if box.Empty() {
				order = append(order, cell)
			}
			cells[cell] = box.Union(image.Rect(at.X, at.Y, at.X+1, at.Y+1))
		}
	}
	var regions []image.Rectangle
	for _, start := range order {
		var region image.Rectangle
		for queue := []image.Point{start}; len(queue) > 0; queue = queue[1:] {
			if box, ok := cells[queue[0]]; ok {
				delete(cells, queue[0])
				region = region.Union(box)
				for n := range 9 {
					queue = append(queue, queue[0].Add(image.Pt(n%3-1, n/3-1)))
				}
			}
		}
		if !region.Empty() {
			regions = append(regions, region)
		}
	}
	slices.SortStableFunc(regions, func(a, b image.Rectangle) int { return b.Dx()*b.Dy() - a.Dx()*a.Dy() })
	return regions
}

func (d *Difference) whereIs(region image.Rectangle) string {
	size := d.canvas.Max
	if region.Dx()*4 > size.X*3 && region.Dy()*4 > size.Y*3 {
		return "all over"
	}
	centre := region.Min.Add(region.Max).Div(2)
	return [3][3]string{
		{"top left", "top", "top right"},
		{"left", "centre", "right"},
		{"bottom left", "bottom", "bottom right"},
	}[centre.Y*3/size.Y][centre.X*3/size.X]
}

// Picture shows the changed pixels in red, on a pale copy of the actual picture.
func (d *Difference) Picture() *image.RGBA {
	out := Crop(d.actual, d.canvas)
	for i := range d.total() {
		pixel := out.Pix[i*4:][:4]
		if d.changed != nil && d.changed[i] {
			pixel[0], pixel[1], pixel[2] = 255, 0, 0
		} else {
			pale := byte(192 + (int(pixel[0])+2*int(pixel[1])+int(pixel[2]))/16)
			pixel[0], pixel[1], pixel[2] = pale, pale, pale
		}
		pixel[3] = 255
	}
	return out
}
