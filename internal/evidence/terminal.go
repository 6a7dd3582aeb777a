package evidence

import (
	"encoding/base64"
	"fmt"
	"os"
	"strings"

	"github.com/onsi/biloba/internal/env"
)

// ImageProtocol is a way to draw a picture in a terminal.
type ImageProtocol string

// The values of BILOBA_INLINE_IMAGES, apart from auto.
const (
	ImagesNone  ImageProtocol = "none"
	ImagesITerm ImageProtocol = "iterm"
	ImagesKitty ImageProtocol = "kitty"
)

// ImageProtocolFromEnvironment reads BILOBA_INLINE_IMAGES. For auto it guesses from other variables,
// because Ginkgo's parallel processes have no terminal of their own to ask.
func ImageProtocolFromEnvironment() (ImageProtocol, error) {
	if choice, err := env.InlineImages(); choice != "auto" {
		return ImageProtocol(choice), err
	}
	program, term := os.Getenv("TERM_PROGRAM"), os.Getenv("TERM")
	switch {
	case os.Getenv("CI") != "" || os.Getenv("TMUX") != "" || term == "dumb":
		return ImagesNone, nil
	case program == "iTerm.app" || program == "WezTerm" || os.Getenv("LC_TERMINAL") == "iTerm2":
		return ImagesITerm, nil
	case term == "xterm-kitty" || term == "xterm-ghostty" || os.Getenv("KITTY_WINDOW_ID") != "":
		return ImagesKitty, nil
	}
	return ImagesNone, nil
}

// Draw gives the escape sequences that show a PNG.
func (p ImageProtocol) Draw(png []byte) string {
	if len(png) == 0 || p == ImagesNone {
		return ""
	}
	data := base64.StdEncoding.EncodeToString(png)
	if p == ImagesITerm {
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
