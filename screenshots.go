package biloba

import (
	"context"
	"encoding/base64"
	"fmt"
	"os"
	"strings"

	"github.com/onsi/biloba/internal/env"
	"github.com/onsi/biloba/internal/pixels"
)

// CaptureScreenshot gives a PNG of the tab's viewport, or in a Frame view of the frame's.
func (b *Biloba) CaptureScreenshot() []byte {
	b.t().Helper()
	return as[[]byte](b.do(tabStep("CaptureScreenshot", func(ctx context.Context, b *Biloba) (any, error) {
		if b.inFrame() {
			return capturePNG(ctx, b, nil)
		}
		return b.page().Screenshot(ctx)
	}), nil))
}

// CaptureScreenshotOf gives a PNG of the first match, which must be visible but need not be in view.
func (b *Biloba) CaptureScreenshotOf(selector any) []byte {
	b.t().Helper()
	return as[[]byte](b.doOn(selector, step{name: "CaptureScreenshotOf", run: capturePNG}))
}

func capturePNG(ctx context.Context, b *Biloba, q *query) (any, error) {
	picture, err := b.capture(ctx, framing{subject: q})
	if err != nil {
		return nil, err
	}
	return pixels.Encode(picture), nil
}

// CaptureImgcatScreenshot gives the screenshot as an iTerm2 inline image.
func (b *Biloba) CaptureImgcatScreenshot() string {
	b.t().Helper()
	return imagesITerm.draw(b.CaptureScreenshot())
}

// imageProtocol is a way to draw a picture in a terminal.
type imageProtocol string

const (
	imagesNone  imageProtocol = "none"
	imagesITerm imageProtocol = "iterm"
	imagesKitty imageProtocol = "kitty"
)

// terminalImageProtocol guesses from the environment, because Ginkgo's parallel processes have
// no terminal of their own to ask.
func terminalImageProtocol() (imageProtocol, error) {
	if choice, err := env.InlineImages(); choice != "auto" {
		return imageProtocol(choice), err
	}
	program, term := os.Getenv("TERM_PROGRAM"), os.Getenv("TERM")
	switch {
	case os.Getenv("CI") != "" || os.Getenv("TMUX") != "" || term == "dumb":
		return imagesNone, nil
	case program == "iTerm.app" || program == "WezTerm" || os.Getenv("LC_TERMINAL") == "iTerm2":
		return imagesITerm, nil
	case term == "xterm-kitty" || term == "xterm-ghostty" || os.Getenv("KITTY_WINDOW_ID") != "":
		return imagesKitty, nil
	}
	return imagesNone, nil
}

func (p imageProtocol) draw(png []byte) string {
	if len(png) == 0 || p == imagesNone {
		return ""
	}
	data := base64.StdEncoding.EncodeToString(png)
	if p == imagesITerm {
		return fmt.Sprintf("\x1b]1337;File=;inline=1;size=%d:%s\a", len(png), data)
	}
	const kittyChunk = 4096
	var out strings.Builder
	for controls := "a=T,f=100,q=2,"; data != ""; controls = "" {
		chunk := data[:min(len(data), kittyChunk)]
		data = data[len(chunk):]
		fmt.Fprintf(&out, "\x1b_G%sm=%d;%s\x1b\\", controls, min(len(data), 1), chunk)
	}
	return out.String()
}
