package biloba

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"golang.org/x/text/language"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/emulate"
	"github.com/onsi/biloba/internal/engine/initscript"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
)

// SetWindowSize resizes the tab's viewport until the spec ends.
func (b *Biloba) SetWindowSize(width, height int, opts ...chromedp.EmulateViewportOption) {
	b.t().Helper()
	if width <= 0 || height <= 0 {
		b.refuse("SetWindowSize", fmt.Errorf("the size must be positive, not %dx%d", width, height))
		return
	}
	viewport := emulate.NewViewport(width, height)
	for _, option := range opts {
		option(&viewport.Metrics, &viewport.Touch)
	}
	page := b.page()
	before := page.Screen().Viewport()
	b.do(step.OnPage("SetWindowSize", func(ctx context.Context, p *engine.Page) error { return p.Screen().SetViewport(ctx, viewport) }, width, height))
	b.session().UndoAfterSpec(func(ctx context.Context) { _ = page.Screen().SetViewport(ctx, before) })
}

// WindowSize is the width and height of the tab's viewport.
func (b *Biloba) WindowSize() (int, int) {
	metrics := b.page().Screen().Viewport().Metrics
	return int(metrics.Width), int(metrics.Height)
}

// setting runs a step that changes a setting of the tab, unless invalid says what is wrong with the
// arguments.
func (b *Biloba) setting(name string, invalid error, apply func(context.Context, *engine.Page) error, args ...any) {
	b.t().Helper()
	if invalid != nil {
		b.refuse(name, invalid)
		return
	}
	b.do(step.OnPage(name, apply, args...))
}

// SetTimezone puts the tab in an IANA time zone, such as "Asia/Tokyo". Like the other emulation
// setters it covers the tab's frames, workers and popups, and Prepare undoes it.
func (b *Biloba) SetTimezone(id string) {
	b.t().Helper()
	b.setting("SetTimezone", unless(id != "", "the time zone is empty"),
		func(ctx context.Context, p *engine.Page) error { return p.Emulation().SetTimezone(ctx, id) }, id)
}

// SetLocale sets the locale of Intl, navigator.language and Accept-Language, such as "de-DE".
func (b *Biloba) SetLocale(locale string) {
	b.t().Helper()
	tag, err := language.Parse(locale)
	b.setting("SetLocale", unless(err == nil, "%q is not a locale such as de-DE", locale),
		func(ctx context.Context, p *engine.Page) error {
			if err := p.Emulation().SetLocale(ctx, tag.String()); err != nil {
				return err
			}
			return p.InitScripts().Add(ctx, identityScript("language", "useLanguage()"))
		}, locale)
}

// SetColorScheme sets prefers-color-scheme to "light" or "dark".
func (b *Biloba) SetColorScheme(scheme string) {
	b.t().Helper()
	name := strings.ToLower(scheme)
	b.setting("SetColorScheme", unless(name == "light" || name == "dark" || name == "no-preference", `the scheme must be "light" or "dark", not %q`, scheme),
		func(ctx context.Context, p *engine.Page) error { return p.Emulation().SetColorScheme(ctx, name) }, scheme)
}

// SetReducedMotion sets whether prefers-reduced-motion is "reduce".
func (b *Biloba) SetReducedMotion(reduce bool) {
	b.t().Helper()
	preference := "no-preference"
	if reduce {
		preference = "reduce"
	}
	b.setting("SetReducedMotion", nil, func(ctx context.Context, p *engine.Page) error {
		return p.Emulation().SetReducedMotion(ctx, preference)
	}, reduce)
}

// SetMedia sets the CSS media type to "print" or "screen".
func (b *Biloba) SetMedia(kind string) {
	b.t().Helper()
	name := strings.ToLower(kind)
	b.setting("SetMedia", unless(name == "print" || name == "screen", `the media type must be "print" or "screen", not %q`, kind),
		func(ctx context.Context, p *engine.Page) error { return p.Emulation().SetMediaType(ctx, name) }, kind)
}

// SetGeolocation sets the tab's position, in degrees, and grants the permission to read it.
func (b *Biloba) SetGeolocation(latitude, longitude float64) {
	b.t().Helper()
	onEarth := latitude >= -90 && latitude <= 90 && longitude >= -180 && longitude <= 180
	b.setting("SetGeolocation", unless(onEarth, "the latitude must be within ±90 and the longitude within ±180, not %v and %v", latitude, longitude),
		func(ctx context.Context, p *engine.Page) error {
			return errors.Join(p.Emulation().Grant(ctx, "geolocation"), p.Emulation().SetGeolocation(ctx, latitude, longitude))
		}, latitude, longitude)
}

// GrantPermissions grants every origin permissions by their names in the Permissions API, such as
// "notifications", "camera" or "clipboard-read". If one name is unknown, it grants none.
func (b *Biloba) GrantPermissions(names ...string) {
	b.t().Helper()
	b.setting("GrantPermissions", nil, func(ctx context.Context, p *engine.Page) error {
		if err := p.Emulation().Grant(ctx, names...); err != nil || !slices.Contains(names, "notifications") {
			return err
		}
		script := initscript.Script{Key: "notifications", Source: pagescript.Notifications(), InWorkers: true}
		if err := p.InitScripts().Add(ctx, script); err != nil {
			return err
		}
		return p.Broadcast(ctx, script.Source, true)
	}, names)
}

// SetOffline cuts the tab off from the network, or reconnects it. Routes still answer.
func (b *Biloba) SetOffline(offline bool) {
	b.t().Helper()
	b.setting("SetOffline", nil, func(ctx context.Context, p *engine.Page) error {
		tellPage := func() error {
			return view.RunEverywhere(ctx, p, "offline", engine.Command{Module: pagescript.Offline(), Op: "holdOnline", Args: []any{!p.Emulation().Offline()}})
		}
		// Chrome's own navigator.onLine can flip back and forth as the network changes. So the page code
		// first pins it at the old value, and is given the new one afterwards.
		if err := tellPage(); err != nil {
			return err
		}
		if err := p.Emulation().SetOffline(ctx, offline); err != nil {
			return err
		}
		return tellPage()
	}, offline)
}

// SetUserAgent sets navigator.userAgent and the User-Agent header.
func (b *Biloba) SetUserAgent(userAgent string) {
	b.t().Helper()
	b.setting("SetUserAgent", nil, func(ctx context.Context, p *engine.Page) error { return setUserAgent(ctx, p, userAgent) }, userAgent)
}

func setUserAgent(ctx context.Context, p *engine.Page, userAgent string) error {
	if err := p.Emulation().SetUserAgent(ctx, userAgent); err != nil {
		return err
	}
	return p.InitScripts().Add(ctx, identityScript("userAgent", "useUserAgent("+jsvalue.Quote(userAgent)+")"))
}

// identityScript makes a call of the page code that overrides a part of navigator, in workers too.
func identityScript(key, call string) initscript.Script {
	return initscript.Script{Key: key, Source: pagescript.Identity(call), InWorkers: true}
}

var headerToken = regexp.MustCompile("^[\\w!#$%&'*+.^`|~-]+$")

// SetExtraHeaders adds headers to every request, in place of those from an earlier call.
func (b *Biloba) SetExtraHeaders(headers map[string]string) {
	b.t().Helper()
	own := map[string]string{}
	maps.Copy(own, headers)
	var invalid error
	b.secrets().Headers(own)
	for name, value := range own {
		b.secrets().Cookie(name, value)
		if !headerToken.MatchString(name) || strings.ContainsAny(value, "\r\n\x00") {
			invalid = fmt.Errorf("the header %q has a character that is not allowed in its name or value", name)
		}
	}
	b.setting("SetExtraHeaders", invalid, func(ctx context.Context, p *engine.Page) error { return p.Emulation().SetExtraHeaders(ctx, own) })
}

// EmulateDevice takes on the screen, touch input and user agent of one of chromedp's devices.
func (b *Biloba) EmulateDevice(device chromedp.Device) {
	b.t().Helper()
	b.setting("EmulateDevice", unless(device != nil, "the device is nil"), func(ctx context.Context, p *engine.Page) error {
		info := device.Device()
		viewport := emulate.NewViewport(int(info.Width), int(info.Height))
		viewport.Metrics.DeviceScaleFactor, viewport.Metrics.Mobile, viewport.Touch.Enabled = info.Scale, info.Mobile, info.Touch
		viewport.Metrics.ScreenOrientation = &emulation.ScreenOrientation{Type: emulation.ScreenOrientationTypePortraitPrimary}
		if info.Landscape {
			chromedp.EmulateLandscape(&viewport.Metrics, &viewport.Touch)
		}
		return errors.Join(p.Emulation().SetDevice(ctx, viewport), setUserAgent(ctx, p, info.UserAgent))
	}, device)
}

// AddInitScript runs a script at the start of each later document of the tab, its frames and its popups.
func (b *Biloba) AddInitScript(script string) {
	b.t().Helper()
	b.setting("AddInitScript", nil, func(ctx context.Context, p *engine.Page) error {
		return p.InitScripts().Add(ctx, initscript.Script{Source: script})
	}, script)
}
