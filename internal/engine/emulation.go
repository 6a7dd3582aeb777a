package engine

import (
	"context"
	"fmt"
	"sync"

	"github.com/onsi/biloba/internal/wire"
)

const (
	setTimezone = "Emulation.setTimezoneOverride"
	setLocale   = "Emulation.setLocaleOverride"
)

// emulationState holds the settings that share one command with another.
type emulationState struct {
	mu sync.Mutex
	emulated
}

type emulated struct {
	offline bool

	userAgent, language, colorScheme, reducedMotion string
	// viewport, if set, is what the realm's popups start with.
	viewport *Viewport
	granted  bool
}

func (e *emulationState) update(change func(*emulated)) emulated {
	e.mu.Lock()
	defer e.mu.Unlock()
	change(&e.emulated)
	return e.emulated
}

func (p *Page) emulate(ctx context.Context, method string, params, original any, kinds ...string) error {
	return p.override(ctx, &override{method, sendTo(method, params, kinds...), sendTo(method, original, kinds...)})
}

// SetTimezone takes an IANA name.
func (p *Page) SetTimezone(ctx context.Context, id string) error {
	err := p.emulate(ctx, setTimezone, wire.Params{"timezoneId": id}, wire.Params{"timezoneId": ""})
	if wire.Refused(err) != "" {
		return fmt.Errorf("%q is not a time zone such as Europe/Warsaw: %w", id, err)
	}
	return err
}

// SetLocale sets the locale of Intl, navigator.language and Accept-Language.
func (p *Page) SetLocale(ctx context.Context, tag string) error {
	if err := p.emulate(ctx, setLocale, wire.Params{"locale": tag}, nil); err != nil {
		return err
	}
	return p.identify(ctx, func(e *emulated) { e.language = tag })
}

// SetUserAgent sets navigator.userAgent and the header.
func (p *Page) SetUserAgent(ctx context.Context, userAgent string) error {
	return p.identify(ctx, func(e *emulated) { e.userAgent = userAgent })
}

func (p *Page) identify(ctx context.Context, change func(*emulated)) error {
	var before emulated
	e := p.realm.emulation.update(func(e *emulated) { before = *e; change(e) })
	params := wire.Params{"userAgent": e.userAgent}
	if e.language != "" {
		params["acceptLanguage"] = e.language
	}
	err := p.emulate(ctx, "Network.setUserAgentOverride", params, wire.Params{"userAgent": ""})
	if wire.Refused(err) != "" {
		p.realm.emulation.update(func(e *emulated) { e.userAgent, e.language = before.userAgent, before.language })
	}
	return err
}

// SetColorScheme sets prefers-color-scheme.
func (p *Page) SetColorScheme(ctx context.Context, scheme string) error {
	return p.setMedia(ctx, func(e *emulated) { e.colorScheme = scheme })
}

// SetReducedMotion sets prefers-reduced-motion.
func (p *Page) SetReducedMotion(ctx context.Context, preference string) error {
	return p.setMedia(ctx, func(e *emulated) { e.reducedMotion = preference })
}

func (p *Page) setMedia(ctx context.Context, change func(*emulated)) error {
	e := p.realm.emulation.update(change)
	return p.emulate(ctx, "Emulation.setEmulatedMedia", wire.Params{"features": []wire.Params{
		{"name": "prefers-color-scheme", "value": e.colorScheme}, {"name": "prefers-reduced-motion", "value": e.reducedMotion},
	}}, nil, "page", "iframe")
}

// SetGeolocation sets the position that pages are told.
func (p *Page) SetGeolocation(ctx context.Context, latitude, longitude float64) error {
	return p.override(ctx, &override{"geolocation",
		sendTo("Emulation.setGeolocationOverride", wire.Params{"latitude": latitude, "longitude": longitude, "accuracy": 1}, "page"),
		sendTo("Emulation.clearGeolocationOverride", nil, "page")})
}

// SetOffline cuts or restores the network.
func (p *Page) SetOffline(ctx context.Context, offline bool) error {
	conditions := func(offline bool) wire.Params {
		return wire.Params{"offline": offline, "latency": 0, "downloadThroughput": -1, "uploadThroughput": -1}
	}
	p.realm.emulation.mu.Lock()
	p.realm.emulation.offline = offline
	p.realm.emulation.mu.Unlock()
	return p.emulate(ctx, "Network.emulateNetworkConditions", conditions(offline), conditions(false))
}

// Offline reports whether SetOffline has cut the network.
func (p *Page) Offline() bool {
	p.realm.emulation.mu.Lock()
	defer p.realm.emulation.mu.Unlock()
	return p.realm.emulation.offline
}

// SetExtraHeaders adds headers to every request.
func (p *Page) SetExtraHeaders(ctx context.Context, headers map[string]string) error {
	return p.emulate(ctx, "Network.setExtraHTTPHeaders", wire.Params{"headers": headers}, wire.Params{"headers": wire.Params{}})
}

// SetDevice gives every page of the realm a viewport.
func (p *Page) SetDevice(ctx context.Context, v Viewport) error {
	p.realm.emulation.update(func(e *emulated) { e.viewport = &v })
	for _, page := range p.realm.openPages() {
		if err := page.SetViewport(ctx, v); err != nil && page == p {
			return err
		}
	}
	return p.emulate(ctx, "Emulation.setTouchEmulationEnabled", v.Touch, wire.Params{"enabled": false}, "iframe")
}

// Grant gives all origins a permission, by its name in the Permissions API.
func (p *Page) Grant(ctx context.Context, name string) error {
	p.realm.emulation.update(func(e *emulated) { e.granted = true })
	err := p.realm.browser.conn.Root().Call(ctx, "Browser.setPermission",
		wire.Params{"permission": wire.Params{"name": name, "userVisibleOnly": true}, "setting": "granted", "browserContextId": p.realm.id}, nil)
	if wire.Refused(err) != "" {
		return fmt.Errorf("%q is not a permission such as geolocation, notifications or clipboard-read: %w", name, err)
	}
	return err
}

// resetEmulation undoes what no override does.
func (r *Realm) resetEmulation() []*wire.Pending {
	var granted bool
	r.emulation.update(func(e *emulated) { granted, *e = e.granted, emulated{} })
	if !granted {
		return nil
	}
	return []*wire.Pending{r.browser.conn.Root().Send("Browser.resetPermissions", wire.Params{"browserContextId": r.id})}
}

// SlowCPU makes the realm's pages run that many times slower.
func (p *Page) SlowCPU(ctx context.Context, rate int) error {
	return p.override(ctx, &override{key: "cpu",
		apply: sendTo("Emulation.setCPUThrottlingRate", wire.Params{"rate": rate}, "page"),
		undo:  sendTo("Emulation.setCPUThrottlingRate", wire.Params{"rate": 1}, "page")})
}
