// Package layout decides how two boxes lie to each other, and says so in words.
package layout

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// slack is the depth, in CSS pixels, below which one box does not count as reaching into or out of
// another. Fractional sizes and transforms leave boxes that touch on the screen about that far out.
const slack = 0.5

// Box is a rectangle in CSS pixels.
type Box struct{ X, Y, Width, Height float64 }

func (b Box) right() float64  { return b.X + b.Width }
func (b Box) bottom() float64 { return b.Y + b.Height }

// String gives the box for a message.
func (b Box) String() string {
	return fmt.Sprintf("x %s, y %s, width %s, height %s", number(b.X), number(b.Y), number(b.Width), number(b.Height))
}

// Same reports whether two boxes differ by no more than Chrome's rounding of lengths to 1/64 of a pixel.
func Same(a, b Box) bool {
	return max(math.Abs(a.X-b.X), math.Abs(a.Y-b.Y), math.Abs(a.Width-b.Width), math.Abs(a.Height-b.Height)) <= 1.0/64
}

// Relation says whether it holds between a box and another. The words describe how they do lie,
// and call them "it" and "the other".
type Relation func(it, other Box) (holds bool, words string)

// Above holds if it ends where the other begins, or higher.
func Above(it, other Box) (bool, string) {
	return apart(other.Y-it.bottom(), "bottom", "top", "above", "below")
}

// Below holds if it begins where the other ends, or lower.
func Below(it, other Box) (bool, string) {
	return apart(it.Y-other.bottom(), "top", "bottom", "below", "above")
}

// LeftOf holds if it ends where the other begins, or further left.
func LeftOf(it, other Box) (bool, string) {
	return apart(other.X-it.right(), "right", "left", "left of", "right of")
}

// RightOf holds if it begins where the other ends, or further right.
func RightOf(it, other Box) (bool, string) {
	return apart(it.X-other.right(), "left", "right", "right of", "left of")
}

// apart judges the gap between two facing edges, which is negative if they have passed each other.
func apart(gap float64, edge, otherEdge, side, wrongSide string) (bool, string) {
	if math.Abs(gap) < slack {
		return true, fmt.Sprintf("its %s edge touches the other's %s edge (0px apart)", edge, otherEdge)
	}
	if gap < 0 {
		side = wrongSide
	}
	return gap > 0, fmt.Sprintf("its %s edge is %spx %s the other's %s edge", edge, number(math.Abs(gap)), side, otherEdge)
}

// Encloses holds if no part of the other lies outside it.
func Encloses(it, other Box) (bool, string) {
	sides := []string{"top", "right", "bottom", "left"}
	var inside, outside []string
	for i, room := range []float64{other.Y - it.Y, it.right() - other.right(), it.bottom() - other.bottom(), other.X - it.X} {
		if room <= -slack {
			outside = append(outside, fmt.Sprintf("%spx at the %s", number(-room), sides[i]))
		}
		inside = append(inside, fmt.Sprintf("%spx at the %s", number(max(room, 0)), sides[i]))
	}
	if len(outside) > 0 {
		return false, "the other sticks out by " + strings.Join(outside, " and ")
	}
	return true, "the other lies inside it, with " + strings.Join(inside, ", ")
}

// Overlaps holds if it is on no side of the other. Boxes that only touch do not overlap.
func Overlaps(it, other Box) (bool, string) {
	var gaps []string
	for _, beside := range []Relation{Above, Below, LeftOf, RightOf} {
		if holds, words := beside(it, other); holds {
			gaps = append(gaps, words)
		}
	}
	if len(gaps) > 0 {
		return false, strings.Join(gaps, ", and ")
	}
	width, height := min(it.right(), other.right())-max(it.X, other.X), min(it.bottom(), other.bottom())-max(it.Y, other.Y)
	return true, fmt.Sprintf("they share an area %spx wide and %spx high", number(width), number(height))
}

// number has two decimals at most. Adding zero turns -0 into 0.
func number(n float64) string { return strconv.FormatFloat(math.Round(n*100)/100+0, 'f', -1, 64) }
