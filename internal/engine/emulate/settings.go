// Package emulate changes what pages see of their surroundings: the viewport, locale, time zone,
// media preferences, position, permissions, network conditions and CPU speed.
package emulate

import (
	"sync"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"

	"github.com/onsi/biloba/internal/engine/reuse"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// Config is what Settings need.
type Config struct {
	// Browser is the browser's own session.
	Browser   *wire.Session
	ContextID cdp.BrowserContextID
	Overrides *target.Overrides
	Reuse     *reuse.Tracker
	// Viewport is that of a page when no device is emulated.
	Viewport Viewport
	// Screens lists the screens of the browser context's open pages.
	Screens func() []*Screen
}

// Settings is what is emulated in one browser context.
type Settings struct {
	config Config

	mu    sync.Mutex
	state state
}

// state holds the settings that are read back, or that share one command with another.
type state struct {
	offline bool

	userAgent, language, mediaType, colorScheme, reducedMotion string
	extraHeaders                                               map[string]string
	// device, if set, is the viewport that new pages start with.
	device *Viewport
	// granted is set once there is a permission to reset.
	granted bool
}

// NewSettings starts with nothing emulated.
func NewSettings(config Config) *Settings { return &Settings{config: config} }

// update changes the state and returns a copy of the result.
func (s *Settings) update(change func(*state)) state {
	s.mu.Lock()
	defer s.mu.Unlock()
	change(&s.state)
	return s.state
}

func (s *Settings) snapshot() state {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.state
}

// Offline reports whether SetOffline has cut the network.
func (s *Settings) Offline() bool { return s.snapshot().offline }

func (s *Settings) defaultViewport() Viewport {
	if device := s.snapshot().device; device != nil {
		return *device
	}
	return s.config.Viewport
}

// Reset forgets the settings and takes back the permissions. The rest is undone in Chrome by
// resetting the browser context's overrides and each page's Screen.
func (s *Settings) Reset() []*wire.Pending {
	var granted bool
	s.update(func(now *state) { granted, *now = now.granted, state{} })
	if !granted {
		return nil
	}
	return []*wire.Pending{
		wire.Send(s.config.Browser, cdpbrowser.ResetPermissions, cdpbrowser.ResetPermissionsParams{BrowserContextID: s.config.ContextID}),
		s.GrantDefaults(),
	}
}
