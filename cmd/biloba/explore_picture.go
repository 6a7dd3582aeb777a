package main

import (
	"context"
	"image"
	"image/color"
	"image/draw"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/capture"
	"github.com/onsi/biloba/internal/explore"
	"github.com/onsi/biloba/internal/pixels"
)

// The largest picture, in pixels.
const widestPicture, tallestPicture = 3000, 12000

// footerRoom allows for what stays below a scrolling box.
const footerRoom = 120

// unfold makes the viewport taller for an app that fills it and scrolls inside, if that brings more into view.
func (j *exploreJob) unfold(ctx context.Context) error {
	facts, err := j.facts(ctx)
	screen := j.page.Screen()
	before := screen.Viewport()
	if err != nil || facts.Height > float64(before.Metrics.Height) {
		return err
	}
	lacking := func() (height float64) {
		listing, _ := j.list(ctx) // The listing that is printed reports the error.
		for _, item := range listing.Items {
			height = max(height, item.Box.Y+item.Box.Height-min(item.Seen.Y+item.Seen.Height, float64(screen.Viewport().Metrics.Height)))
		}
		return height
	}
	lacked := lacking()
	if lacked < 1 {
		return nil
	}
	taller := before
	taller.Metrics.Height = min(before.Metrics.Height+int64(lacked)+footerRoom, tallestPicture)
	if err := screen.SetViewport(ctx, taller); err != nil {
		return err
	}
	if lacking() >= lacked {
		if err := screen.SetViewport(ctx, before); err != nil {
			return err
		}
	}
	_, err = j.settle(ctx, min(j.wait, 2*quietTime))
	return err
}

// savePicture draws on a screenshot and not in the page, where the app's own layers and styles could interfere.
func (j *exploreJob) savePicture(ctx context.Context, found *exploration) error {
	ctx, cancel := engine.WithDeadline(ctx, answerTimeout)
	defer cancel()
	facts, err := j.facts(ctx)
	if err != nil {
		return err
	}
	size := j.page.Screen().Viewport().Metrics
	layout := capture.Layout{Scale: 1, Visible: capture.Edges{Right: float64(size.Width), Bottom: float64(size.Height)}}
	layout.Page = capture.Edges{Right: facts.Width, Bottom: facts.Height}.Shifted(facts.Left, facts.Top)
	area := capture.Edges{Right: min(facts.Width, widestPicture), Bottom: min(facts.Height, tallestPicture)}.Shifted(facts.Left, facts.Top)
	picture, err := j.page.Screenshots().Area(ctx, capture.Shot{Area: area}, layout, false)
	if err != nil {
		return err
	}
	if area != layout.Page {
		found.note("The picture is cut to %d×%d pixels.", picture.Rect.Dx(), picture.Rect.Dy())
	}
	var marks []mark
	for _, item := range found.Items {
		if box := rectangleOf(item.Seen, -facts.Left, -facts.Top).Intersect(picture.Rect); !box.Empty() {
			marks = append(marks, mark{item.Number, box})
		}
	}
	if missing := len(found.Items) - len(marks); missing > 0 {
		found.note("Not in the picture, being out of view: %d of %d lines.", missing, len(found.Items))
	}
	drawMarks(picture, marks)
	if err := os.MkdirAll(filepath.Dir(j.pictureFile), 0o755); err != nil {
		return err
	}
	return os.WriteFile(j.pictureFile, pixels.Encode(picture), 0o644)
}

func rectangleOf(b explore.Box, x, y float64) image.Rectangle {
	round := func(v float64) int { return int(math.Round(v)) }
	return image.Rect(round(b.X+x), round(b.Y+y), round(b.X+x+b.Width), round(b.Y+y+b.Height))
}

// mark is a line's number, and its element's place in the picture.
type mark struct {
	number int
	box    image.Rectangle
}

// inks tell neighbours apart. Each shows on white and on black, and bears white digits.
var inks = []color.RGBA{{214, 31, 105, 255}, {26, 108, 230, 255}, {14, 132, 62, 255}, {190, 84, 0, 255}, {140, 70, 220, 255}}

// digits are 5 dots wide and 7 high, a row to a byte, so that the picture needs no font.
var digits = [10][7]byte{
	{14, 17, 17, 17, 17, 17, 14}, {4, 12, 4, 4, 4, 4, 14}, {14, 17, 1, 2, 4, 8, 31}, {30, 1, 1, 14, 1, 1, 30}, {2, 6, 10, 18, 31, 2, 2},
	{31, 16, 30, 1, 1, 17, 14}, {6, 8, 16, 30, 17, 17, 14}, {31, 1, 2, 4, 8, 8, 8}, {14, 17, 17, 14, 17, 17, 14}, {14, 17, 17, 15, 1, 2, 12},
}

const dot = 2 // pixels

func drawMarks(picture *image.RGBA, marks []mark) {
	fill := func(r image.Rectangle, c color.Color) {
		draw.Draw(picture, r, image.NewUniform(c), image.Point{}, draw.Src)
	}
	var labels []image.Rectangle
	for _, m := range marks {
		size := image.Pt((6*len(strconv.Itoa(m.number))+1)*dot, 9*dot)
		labels = append(labels, placeLabel(picture, size, m.box, labels, marks))
	}
	for _, m := range marks {
		b, ink := m.box, inks[m.number%len(inks)]
		fill(image.Rect(b.Min.X, b.Min.Y, b.Max.X, b.Min.Y+1), ink)
		fill(image.Rect(b.Min.X, b.Max.Y-1, b.Max.X, b.Max.Y), ink)
		fill(image.Rect(b.Min.X, b.Min.Y, b.Min.X+1, b.Max.Y), ink)
		fill(image.Rect(b.Max.X-1, b.Min.Y, b.Max.X, b.Max.Y), ink)
	}
	for n, m := range marks {
		number, label := strconv.Itoa(m.number), labels[n]
		fill(label, inks[m.number%len(inks)])
		for i, digit := range number {
			for y, row := range digits[digit-'0'] {
				for x := range 5 {
					if row>>(4-x)&1 == 1 {
						fill(image.Rect(0, 0, dot, dot).Add(label.Min).Add(image.Pt(1+6*i+x, 1+y).Mul(dot)), color.White)
					}
				}
			}
		}
	}
}

// placeLabel gives the place at the edge of box that hides least: of other labels above all, then of text and small elements.
func placeLabel(picture *image.RGBA, size image.Point, box image.Rectangle, labels []image.Rectangle, marks []mark) image.Rectangle {
	bounds := picture.Rect
	left, right, above := box.Min.X-size.X, box.Max.X-size.X, box.Min.Y-size.Y
	corners := []image.Point{
		{left, box.Min.Y}, {box.Min.X, above}, {box.Max.X, box.Min.Y}, {right, above}, {box.Min.X, box.Max.Y}, {right, box.Max.Y},
		{right, box.Min.Y}, box.Min, {(box.Min.X + right) / 2, box.Min.Y},
	}
	areaOf := func(r image.Rectangle) float64 { return float64(r.Dx() * r.Dy()) }
	places, costs := make([]image.Rectangle, len(corners)), make([]float64, len(corners))
	for i, corner := range corners {
		corner = image.Pt(max(0, min(corner.X, bounds.Max.X-size.X)), max(0, min(corner.Y, bounds.Max.Y-size.Y)))
		places[i] = image.Rectangle{Max: size}.Add(corner)
		costs[i] = 4 * detailIn(picture, places[i])
		for _, label := range labels {
			costs[i] += areaOf(label.Intersect(places[i].Inset(-1)))
		}
		for _, m := range marks {
			if m.box == box || !box.In(m.box) { // What holds the element is no obstacle.
				costs[i] += areaOf(m.box.Intersect(places[i])) / areaOf(m.box)
			}
		}
	}
	return places[slices.Index(costs, slices.Min(costs))]
}

// detailIn is the share of an area's pixels that differ sharply from their left neighbour, as in text.
func detailIn(picture *image.RGBA, area image.Rectangle) float64 {
	edges := 0
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X + 1; x < area.Max.X; x++ {
			if a, b := picture.RGBAAt(x-1, y).G, picture.RGBAAt(x, y).G; max(a, b)-min(a, b) > 48 {
				edges++
			}
		}
	}
	return float64(edges) / float64(area.Dx()*area.Dy())
}
