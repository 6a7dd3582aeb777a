package launch

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/chromedp/chromedp"

	"github.com/onsi/biloba/internal/chrome"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/lists"
)

type windowSize struct{ width, height int }

var defaultWindow = windowSize{1024, 768}

// remoteWindows holds the window size of each call of Start that used a remote browser.
var remoteWindows lists.Synced[*windowSize]

// keepWindowSize remembers the window size among opts, the only option that can apply to a remote
// browser. With share it also writes the size to a file, for the other processes of the run.
func keepWindowSize(opts []chromedp.ExecAllocatorOption, share bool, onEnd func(stop func())) error {
	width, height, err := chrome.WindowSize(opts)
	if err != nil {
		return err
	}
	window := &windowSize{width, height}
	remoteWindows.Add(window)
	onEnd(func() { remoteWindows.Remove(window) })
	if !share || *window == defaultWindow || len(remoteWindows.All()) > 1 {
		return nil
	}
	_ = os.Remove(windowFile())
	file, err := os.OpenFile(windowFile(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	onEnd(func() { _ = os.Remove(file.Name()) })
	_, err = fmt.Fprintln(file, width, height)
	return errors.Join(err, file.Close())
}

func windowFile() string {
	return filepath.Join(os.TempDir(), fmt.Sprintf("biloba-window-%.12x", sha256.Sum256([]byte(ginkgohook.RunKey()))))
}

// remoteEndpoint describes a browser that Biloba did not start.
func remoteEndpoint(url string, parallel bool) chrome.Endpoint {
	window := defaultWindow
	if own := remoteWindows.All(); len(own) > 0 {
		window = *own[len(own)-1]
	} else if parallel {
		if shared, err := os.ReadFile(windowFile()); err == nil {
			_, _ = fmt.Sscan(string(shared), &window.width, &window.height)
		}
	}
	return chrome.Endpoint{URL: url, Width: window.width, Height: window.height}
}
