package engine

import (
	"context"
	"image"
	"time"

	"github.com/onsi/biloba/internal/engine/capture"
	"github.com/onsi/biloba/internal/engine/console"
	"github.com/onsi/biloba/internal/engine/cookie"
	"github.com/onsi/biloba/internal/engine/dialog"
	"github.com/onsi/biloba/internal/engine/download"
	"github.com/onsi/biloba/internal/engine/emulate"
	"github.com/onsi/biloba/internal/engine/eventlog"
	"github.com/onsi/biloba/internal/engine/initscript"
	"github.com/onsi/biloba/internal/engine/input"
	"github.com/onsi/biloba/internal/engine/intercept"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/engine/wait"
)

//revive:disable:exported

// This file is temporary: it keeps the names that the root package uses until its callers have moved.

type (
	Arrival        = NavigationResult
	Changes        = intercept.Changes
	Exchange       = intercept.Exchange
	Response       = intercept.Response
	Rule           = intercept.Rule
	ConsoleMessage = console.Message
	PageError      = console.PageError
	Cookie         = cookie.Cookie
	Dialog         = dialog.Dialog
	DialogRule     = dialog.Rule
	Download       = download.Download
	DownloadState  = download.State
	Drag           = input.Drag
	Gesture        = input.Gesture
	Modifiers      = input.Modifiers
	Point          = input.Point
	Stroke         = input.Stroke
	Edges          = capture.Edges
	Layout         = capture.Layout
	Shot           = capture.Shot
	Request        = network.Request
	Script         = initscript.Script
)

const (
	Alt               = input.Alt
	Ctrl              = input.Ctrl
	Meta              = input.Meta
	Shift             = input.Shift
	DownloadActive    = download.Active
	DownloadComplete  = download.Complete
	DownloadCancelled = download.Cancelled
	LogCap            = eventlog.Cap
	MaxCarried        = intercept.MaxBodySize
)

var (
	NamedStroke = input.NamedStroke
	TextStrokes = input.TextStrokes
	NewViewport = emulate.NewViewport
	Sleep       = wait.Sleep
)

func (p *Page) RealmID() string                              { return p.BrowserContextID() }
func (p *Page) Ended(reason error) *Page                     { return p.EndedCopy(reason) }
func (p *Page) Explain(err error) error                      { return p.DiagnoseError(err) }
func (p *Page) AddRule(ctx context.Context, rule Rule) error { return p.Routes().Add(ctx, rule) }
func (p *Page) RemoveRule(rule Rule)                         { p.Routes().Remove(rule) }
func (p *Page) Rules() []Rule                                { return p.Routes().Rules() }
func (p *Page) DelayRequests(ctx context.Context, by func(*Exchange) time.Duration) error {
	return p.Routes().Delay(ctx, by)
}
func (p *Page) Requests() []Request                           { return p.Network().Requests() }
func (p *Page) RequestsDropped() int                          { return p.Network().RequestsDropped() }
func (p *Page) InFlight() []Request                           { return p.Network().InFlight() }
func (p *Page) SocketMessages() []network.SocketMessage       { return p.Network().SocketMessages() }
func (p *Page) Cookies(ctx context.Context) ([]Cookie, error) { return p.CookieJar().All(ctx) }
func (p *Page) ClearCookies(ctx context.Context) error        { return p.CookieJar().Clear(ctx) }
func (p *Page) SetCookies(ctx context.Context, cookies []Cookie) error {
	return p.CookieJar().Set(ctx, cookies)
}
func (p *Page) AddScript(ctx context.Context, script Script) error {
	return p.InitScripts().Add(ctx, script)
}
func (p *Page) DownloadBudget() int        { return p.DownloadLimiter().Budget() }
func (p *Page) Viewport() emulate.Viewport { return p.Screen().Viewport() }
func (p *Page) SetViewport(ctx context.Context, v emulate.Viewport) error {
	return p.Screen().SetViewport(ctx, v)
}
func (p *Page) Screenshot(ctx context.Context) ([]byte, error) { return p.Screenshots().Viewport(ctx) }
func (p *Page) ScreenshotAt(ctx context.Context, width, height int) ([]byte, error) {
	return p.Screenshots().ViewportAt(ctx, width, height)
}
func (p *Page) Capture(ctx context.Context, shot Shot, layout Layout, whole bool) (*image.RGBA, error) {
	return p.Screenshots().Area(ctx, shot, layout, whole)
}
func (p *Page) Offline() bool                                { return p.Emulation().Offline() }
func (p *Page) Grant(ctx context.Context, name string) error { return p.Emulation().Grant(ctx, name) }
func (p *Page) SetColorScheme(ctx context.Context, v string) error {
	return p.Emulation().SetColorScheme(ctx, v)
}
func (p *Page) SetReducedMotion(ctx context.Context, v string) error {
	return p.Emulation().SetReducedMotion(ctx, v)
}
func (p *Page) SetLocale(ctx context.Context, v string) error { return p.Emulation().SetLocale(ctx, v) }
func (p *Page) SetTimezone(ctx context.Context, v string) error {
	return p.Emulation().SetTimezone(ctx, v)
}
func (p *Page) SetUserAgent(ctx context.Context, v string) error {
	return p.Emulation().SetUserAgent(ctx, v)
}
func (p *Page) SetDevice(ctx context.Context, v emulate.Viewport) error {
	return p.Emulation().SetDevice(ctx, v)
}
func (p *Page) SetExtraHeaders(ctx context.Context, v map[string]string) error {
	return p.Emulation().SetExtraHeaders(ctx, v)
}
func (p *Page) SetGeolocation(ctx context.Context, latitude, longitude float64) error {
	return p.Emulation().SetGeolocation(ctx, latitude, longitude)
}
func (p *Page) SetOffline(ctx context.Context, v bool) error { return p.Emulation().SetOffline(ctx, v) }
func (p *Page) SlowCPU(ctx context.Context, rate int) error  { return p.Emulation().SlowCPU(ctx, rate) }

// Hand is *input.Sender.
type Hand struct{ *input.Sender }

func (p *Page) WithHand(ctx context.Context, gesture func(*Hand) error) error {
	return p.Input().WithLock(ctx, func(s *input.Sender) error { return gesture(&Hand{s}) })
}
func (h *Hand) Type(ctx context.Context, d *Document, strokes []Stroke, held Modifiers) error {
	return h.Sender.Type(ctx, d.Session(), strokes, held)
}
func (h *Hand) Landed(ctx context.Context, d *Document, parents []*Document) (bool, error) {
	return d.PressLanded(ctx, h.Token, parents)
}
