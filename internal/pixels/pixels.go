// Package pixels compares screenshots, and keeps the baselines that they are compared with.
package pixels

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
)

// Limit is the most pixels that a picture may have.
const Limit = 100_000_000

// maskColour is one step from magenta, so that a page is unlikely to use it.
var maskColour = color.RGBA{R: 255, G: 1, B: 254, A: 255}

// Decode reads a PNG of any colour model.
func Decode(encoded []byte) (*image.RGBA, error) {
	header, err := png.DecodeConfig(bytes.NewReader(encoded))
	if err != nil {
		return nil, err
	}
	if int64(header.Width)*int64(header.Height) > Limit {
		return nil, fmt.Errorf("%dx%d pixels are too many", header.Width, header.Height)
	}
	picture, err := png.Decode(bytes.NewReader(encoded))
	if err != nil {
		return nil, err
	}
	if rgba, ok := picture.(*image.RGBA); ok {
		return rgba, nil
	}
	return Crop(picture, picture.Bounds()), nil
}

// Encode writes a PNG.
func Encode(picture *image.RGBA) []byte {
	var out bytes.Buffer
	_ = png.Encode(&out, picture) // It fails only for an empty picture.
	return out.Bytes()
}

// Crop copies a part of a picture.
func Crop(picture image.Image, part image.Rectangle) *image.RGBA {
	out := image.NewRGBA(image.Rectangle{Max: part.Size()})
	draw.Draw(out, out.Rect, picture, part.Min, draw.Src)
	return out
}

// Mask paints over a part of a picture. Compare ignores that part.
func Mask(picture *image.RGBA, part image.Rectangle) {
	draw.Draw(picture, part, image.NewUniform(maskColour), image.Point{}, draw.Src)
}

func isMasked(pixel []byte) bool {
	return pixel[0] == maskColour.R && pixel[1] == maskColour.G && pixel[2] == maskColour.B
}

func hasMask(picture *image.RGBA) bool {
	return bytes.Contains(picture.Pix, []byte{maskColour.R, maskColour.G, maskColour.B, maskColour.A})
}
