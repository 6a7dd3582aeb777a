package emulate

import (
	"context"
	"fmt"
	"net/http"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// Emulation changes the settings of a whole browser context on behalf of one page. A method fails
// if that page is unusable or refuses the value.
type Emulation struct {
	settings *Settings
	page     target.Page
}

// For gives the Emulation of one of the browser context's pages.
func (s *Settings) For(page target.Page) Emulation { return Emulation{s, page} }

// Two commands that Chrome has and cdproto leaves out: the first is an alias, the second is deprecated.
var (
	setUserAgentOverride     = cdp.Command[emulation.SetUserAgentOverrideParams, cdp.Empty]{Method: "Network.setUserAgentOverride"}
	emulateNetworkConditions = cdp.Command[networkConditions, cdp.Empty]{Method: "Network.emulateNetworkConditions"}
)

type networkConditions struct {
	Offline bool `json:"offline"`
	Latency int  `json:"latency"`
	// A throughput of -1 is unlimited.
	Download int `json:"downloadThroughput"`
	Upload   int `json:"uploadThroughput"`
}

// override makes a setting that one command both applies, with params, and undoes, with original.
func override[P, R any](command cdp.Command[P, R], params, original P, kinds ...target.Kind) *target.Override {
	return &target.Override{Key: command.Method, Apply: target.SendTo(command, params, kinds...), Undo: target.SendTo(command, original, kinds...)}
}

func (e Emulation) set(ctx context.Context, setting *target.Override) error {
	return e.settings.config.Overrides.Set(ctx, e.page, setting)
}

// SetTimezone takes an IANA name.
func (e Emulation) SetTimezone(ctx context.Context, id string) error {
	setting := override(emulation.SetTimezoneOverride, emulation.SetTimezoneOverrideParams{TimezoneID: id}, emulation.SetTimezoneOverrideParams{})
	setting.PerProcess = true
	err := e.set(ctx, setting)
	if wire.Refused(err) != "" {
		return fmt.Errorf("%q is not a time zone such as Europe/Warsaw: %w", id, err)
	}
	return err
}

// SetLocale sets the locale of Intl, navigator.language and Accept-Language.
func (e Emulation) SetLocale(ctx context.Context, tag string) error {
	setting := override(emulation.SetLocaleOverride, emulation.SetLocaleOverrideParams{Locale: tag}, emulation.SetLocaleOverrideParams{})
	setting.PerProcess = true
	if err := e.set(ctx, setting); err != nil {
		return err
	}
	return e.setUserAgentAndLanguage(ctx, func(s *state) { s.language = tag })
}

// SetUserAgent sets navigator.userAgent and the header.
func (e Emulation) SetUserAgent(ctx context.Context, userAgent string) error {
	return e.setUserAgentAndLanguage(ctx, func(s *state) { s.userAgent = userAgent })
}

func (e Emulation) setUserAgentAndLanguage(ctx context.Context, change func(*state)) error {
	var before state
	after := e.settings.update(func(s *state) { before = *s; change(s) })
	params := emulation.SetUserAgentOverrideParams{UserAgent: after.userAgent, AcceptLanguage: after.language}
	err := e.set(ctx, override(setUserAgentOverride, params, emulation.SetUserAgentOverrideParams{}))
	if wire.Refused(err) != "" {
		e.settings.update(func(s *state) { s.userAgent, s.language = before.userAgent, before.language })
	}
	return err
}

// SetColorScheme sets prefers-color-scheme.
func (e Emulation) SetColorScheme(ctx context.Context, scheme string) error {
	return e.setMedia(ctx, func(s *state) { s.colorScheme = scheme })
}

// SetReducedMotion sets prefers-reduced-motion.
func (e Emulation) SetReducedMotion(ctx context.Context, preference string) error {
	return e.setMedia(ctx, func(s *state) { s.reducedMotion = preference })
}

// SetMediaType sets the CSS media type.
func (e Emulation) SetMediaType(ctx context.Context, kind string) error {
	return e.setMedia(ctx, func(s *state) { s.mediaType = kind })
}

func (e Emulation) setMedia(ctx context.Context, change func(*state)) error {
	s := e.settings.update(change)
	params := emulation.SetEmulatedMediaParams{Media: s.mediaType, Features: []*emulation.MediaFeature{
		{Name: "prefers-color-scheme", Value: s.colorScheme}, {Name: "prefers-reduced-motion", Value: s.reducedMotion},
	}}
	return e.set(ctx, override(emulation.SetEmulatedMedia, params, emulation.SetEmulatedMediaParams{}, target.KindPage, target.KindFrame))
}

// SetGeolocation sets the position that pages are told.
func (e Emulation) SetGeolocation(ctx context.Context, latitude, longitude float64) error {
	params := emulation.SetGeolocationOverrideParams{Latitude: &latitude, Longitude: &longitude, Accuracy: wire.Ptr(1.0)}
	return e.set(ctx, &target.Override{
		Key:   emulation.CommandSetGeolocationOverride,
		Apply: target.SendTo(emulation.SetGeolocationOverride, params, target.KindPage),
		Undo:  target.SendTo(emulation.ClearGeolocationOverride, cdp.Empty{}, target.KindPage),
	})
}

// SetOffline cuts or restores the network.
func (e Emulation) SetOffline(ctx context.Context, offline bool) error {
	conditions := func(offline bool) networkConditions {
		return networkConditions{Offline: offline, Download: -1, Upload: -1}
	}
	e.settings.update(func(s *state) { s.offline = offline })
	return e.set(ctx, override(emulateNetworkConditions, conditions(offline), conditions(false)))
}

// Offline reports whether SetOffline has cut the network.
func (e Emulation) Offline() bool { return e.settings.Offline() }

// SetExtraHeaders adds headers to every request.
func (e Emulation) SetExtraHeaders(ctx context.Context, headers map[string]string) error {
	e.settings.update(func(s *state) { s.extraHeaders = headers })
	extra := cdpnetwork.Headers{}
	for name, value := range headers {
		extra[name] = value
	}
	return e.set(ctx, override(cdpnetwork.SetExtraHTTPHeaders,
		cdpnetwork.SetExtraHTTPHeadersParams{Headers: extra}, cdpnetwork.SetExtraHTTPHeadersParams{Headers: cdpnetwork.Headers{}}))
}

// Headers gives the headers that the settings put in every request.
func (e Emulation) Headers() http.Header {
	s, header := e.settings.snapshot(), http.Header{}
	if s.userAgent != "" {
		header.Set("User-Agent", s.userAgent)
	}
	if s.language != "" {
		header.Set("Accept-Language", s.language)
	}
	for name, value := range s.extraHeaders {
		header.Set(name, value)
	}
	return header
}

// SetDevice gives a viewport to every page of the browser context, future ones included.
func (e Emulation) SetDevice(ctx context.Context, v Viewport) error {
	e.settings.update(func(s *state) { s.device = &v })
	for _, screen := range e.settings.config.Screens() {
		if err := screen.SetViewport(ctx, v); err != nil && screen.page == e.page {
			return err
		}
	}
	return e.set(ctx, override(emulation.SetTouchEmulationEnabled, v.Touch, emulation.SetTouchEmulationEnabledParams{}, target.KindFrame))
}

// SlowCPU makes the pages run that many times slower.
func (e Emulation) SlowCPU(ctx context.Context, rate int) error {
	return e.set(ctx, override(emulation.SetCPUThrottlingRate,
		emulation.SetCPUThrottlingRateParams{Rate: float64(rate)}, emulation.SetCPUThrottlingRateParams{Rate: 1}, target.KindPage))
}
