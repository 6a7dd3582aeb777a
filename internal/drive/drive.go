// Package drive gives the command a tab outside any test, in a Chrome of its own.
package drive

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/onsi/biloba/internal/chrome"
	"github.com/onsi/biloba/internal/endpoint"
	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/console"
	"github.com/onsi/biloba/internal/engine/proxy"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/savedstate"
	"github.com/onsi/biloba/internal/text"
)

const (
	// timeout bounds opening the tab, and each navigation.
	timeout      = 30 * time.Second
	closeTimeout = 2 * time.Second
)

// Options say what kind of tab to open.
type Options struct {
	// Headed shows a window.
	Headed bool
	// StateFile, if set, holds a saved state to restore.
	StateFile string
	// Progress hears of a browser that is downloaded or cannot start. It may be nil.
	Progress io.Writer
	// Observer, if set, follows what a person does in the window.
	Observer engine.Observer
}

// Tab is a blank page with _biloba in each of its documents.
type Tab struct {
	Page     *engine.Page
	browser  *engine.Browser
	instance *chrome.Instance
}

// Open starts a Chrome on this machine and opens a tab. A state file that cannot be used is refused first.
func Open(ctx context.Context, options Options) (*Tab, error) {
	var state savedstate.State
	if options.StateFile != "" {
		data, err := os.ReadFile(options.StateFile)
		if err != nil {
			return nil, fmt.Errorf("the saved state cannot be read: %w", err)
		}
		if state, err = savedstate.DecodeFile(options.StateFile, data); err != nil {
			return nil, err
		}
	}
	var flags []chromedp.ExecAllocatorOption
	if options.Headed {
		flags = append(flags, chromedp.Flag("headless", false), chromedp.Flag("no-startup-window", true))
	}
	instance, err := chrome.Start(flags, options.Progress)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	t := &Tab{instance: instance}
	if err = t.connect(ctx, options.Observer); err == nil && options.StateFile != "" {
		err = state.Restore(ctx, t.Page)
	}
	if err != nil {
		t.Close()
		return nil, err
	}
	return t, nil
}

func (t *Tab) connect(ctx context.Context, observer engine.Observer) error {
	to := t.instance.Endpoint()
	transport, err := endpoint.Dial(ctx, to.URL, nil, nil)
	if err != nil {
		return err
	}
	t.browser, err = engine.Connect(ctx, transport, engine.Config{
		Script: pagescript.Core(), WorkerScript: pagescript.Worker(), PasteModule: pagescript.Paste(),
		Width: to.Width, Height: to.Height, DownloadDir: filepath.Join(to.Dir, "downloads"), Network: proxy.Settings(to.Network), Observer: observer,
		OnUnsupported: func(error) {}, OnConsole: func(console.Message) {}, OnSignal: func(engine.Signal) {}, OnPageError: func(console.PageError) {},
	})
	if err == nil {
		t.Page, err = t.browser.NewPage(ctx)
	}
	return err
}

// Navigate loads an address that Address gave. Any status is accepted, and is in the result.
func (t *Tab) Navigate(ctx context.Context, address string) (engine.NavigationResult, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	result, err := t.Page.Navigate(ctx, address)
	if err != nil {
		err = fmt.Errorf("could not load %s: %w%s", shown(address), t.Page.DiagnoseError(err), explain.CertificateHint(err.Error()))
	}
	return result, err
}

// Close stops Chrome and removes its files.
func (t *Tab) Close() {
	if t.browser != nil {
		ctx, cancel := context.WithTimeout(context.Background(), closeTimeout)
		defer cancel()
		t.browser.Close(ctx)
	}
	t.instance.Stop()
}

var hostFirst = regexp.MustCompile(`^(localhost|[\w-]+(\.[\w-]+)+|([\w.-]+|\[[\da-fA-F:]+\]):\d+)([/?#]|$)`)

// Address checks a URL from the command line. One that starts with a host, such as localhost:8080, gets http://.
func Address(arg string) (string, error) {
	if hostFirst.MatchString(arg) {
		arg = "http://" + arg
	}
	switch u, err := url.Parse(arg); {
	case err != nil:
		return "", fmt.Errorf("that is not a URL: %w", errors.Unwrap(err))
	case u.Scheme == "file", (u.Scheme == "http" || u.Scheme == "https") && u.Host != "":
		return arg, nil
	}
	return "", fmt.Errorf("%q is not an http, https or file URL, such as http://localhost:8080", shown(arg))
}

// shown is an address without its password.
func shown(address string) string {
	if u, err := url.Parse(address); err == nil && u.User != nil {
		address = u.Redacted()
	}
	return text.Clip(address, 300)
}
