package biloba

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/chromedp/chromedp"

	"github.com/onsi/biloba/internal/chrome"
	"github.com/onsi/biloba/internal/endpoint"
)

// String gives the address without its credentials, path and query, any of which may be a token.
func (cc ChromeConnection) String() string { return endpoint.Show(cc.WebSocketURL) }

// GomegaString is String, for Gomega's failure messages.
func (cc ChromeConnection) GomegaString() string { return cc.String() }

// GoString is String, for %#v.
func (cc ChromeConnection) GoString() string { return cc.String() }

var defaultWindow = size{1024, 768}

// remoteWindows holds the sizes that SpinUpChrome and Main were given in place of starting a Chrome.
var remoteWindows registry[*size]

// adoptRemote stands in for starting a Chrome. Of the options only the window's size can apply,
// which the first process of a parallel run shares with the others.
func adoptRemote(opts []chromedp.ExecAllocatorOption, share bool, onEnd func(stop func())) error {
	width, height, err := chrome.WindowSize(opts)
	if err != nil {
		return err
	}
	window := &size{width, height}
	remoteWindows.add(window)
	onEnd(func() { remoteWindows.remove(window) })
	if !share || *window == defaultWindow || len(remoteWindows.all()) > 1 {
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
	return filepath.Join(os.TempDir(), fmt.Sprintf("biloba-window-%.12x", sha256.Sum256([]byte(runKey()))))
}

// remoteEndpoint describes a browser that Biloba did not start.
func remoteEndpoint(t GinkgoTInterface, url string) chrome.Endpoint {
	window := defaultWindow
	if own := remoteWindows.all(); len(own) > 0 {
		window = *own[len(own)-1]
	} else if t.ParallelTotal() > 1 {
		if shared, err := os.ReadFile(windowFile()); err == nil {
			_, _ = fmt.Sscan(string(shared), &window.width, &window.height)
		}
	}
	return chrome.Endpoint{URL: url, Width: window.width, Height: window.height}
}
