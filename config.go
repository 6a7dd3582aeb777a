package biloba

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/evidence"
	"github.com/onsi/biloba/internal/session"
)

// BilobaConfigOption is an option of ConnectToChrome.
type BilobaConfigOption func(*config) //nolint:revive // The name is public API.

// BilobaConfigEnableDebugLogging prints every DevTools message to the GinkgoWriter.
func BilobaConfigEnableDebugLogging() BilobaConfigOption {
	return func(c *config) { c.settings.DebugLogging = true }
}

// BilobaConfigWithChromeConnection connects to that Chrome rather than the one from SpinUpChrome.
func BilobaConfigWithChromeConnection(cc ChromeConnection) BilobaConfigOption {
	return func(c *config) {
		c.require(cc.WebSocketURL != "", "BilobaConfigWithChromeConnection needs a WebSocketURL")
		c.settings.ChromeURL = cc.WebSocketURL
	}
}

// BilobaConfigDisableFailureScreenshots takes no screenshots of a failed spec.
func BilobaConfigDisableFailureScreenshots() BilobaConfigOption {
	return func(c *config) { c.settings.Evidence.OnFailure.Disabled = true }
}

// BilobaConfigDisableProgressReportScreenshots takes no screenshots for Ginkgo's progress reports.
func BilobaConfigDisableProgressReportScreenshots() BilobaConfigOption {
	return func(c *config) { c.settings.Evidence.OnProgress.Disabled = true }
}

// BilobaConfigFailureScreenshotsSize resizes each tab for its failure screenshot.
func BilobaConfigFailureScreenshotsSize(width, height int) BilobaConfigOption {
	return func(c *config) {
		c.setSize("BilobaConfigFailureScreenshotsSize", &c.settings.Evidence.OnFailure, width, height)
	}
}

// BilobaConfigProgressReportScreenshotSize resizes each tab for its progress report screenshot.
func BilobaConfigProgressReportScreenshotSize(width, height int) BilobaConfigOption {
	return func(c *config) {
		c.setSize("BilobaConfigProgressReportScreenshotSize", &c.settings.Evidence.OnProgress, width, height)
	}
}

// BilobaConfigAutoWait makes every tab retry as a WithTimeout(d) view does.
func BilobaConfigAutoWait(d time.Duration) BilobaConfigOption {
	return func(c *config) {
		c.require(d >= 0, "BilobaConfigAutoWait needs a duration of zero or more, not %s", d)
		c.settings.AutoWait = d
	}
}

// BilobaConfigRealistic makes every tab a Realistic view, whose actions are trusted input.
// Synthetic gives a view that opts out.
func BilobaConfigRealistic() BilobaConfigOption {
	return func(c *config) { c.settings.Realistic = true }
}

// BilobaConfigBaseURL is what relative URLs resolve against, in place of the current page.
func BilobaConfigBaseURL(base string) BilobaConfigOption {
	return func(c *config) {
		parsed, err := url.Parse(base)
		c.require(err == nil && parsed.IsAbs() && parsed.Opaque == "",
			"BilobaConfigBaseURL needs an absolute URL such as http://localhost:8080, not %q", base)
		c.settings.BaseURL = parsed
	}
}

// BilobaConfigCommandTimeout bounds each command and navigation. It overrides
// BILOBA_COMMAND_TIMEOUT; the default is 30 seconds.
func BilobaConfigCommandTimeout(d time.Duration) BilobaConfigOption {
	return func(c *config) {
		c.require(d > 0, "BilobaConfigCommandTimeout needs a positive duration, not %s", d)
		c.settings.CommandTimeout = d
	}
}

// BilobaConfigKeepState makes Prepare leave the root tab's cookies, storage and caches alone.
func BilobaConfigKeepState() BilobaConfigOption {
	return func(c *config) { c.settings.KeepState = true }
}

// BilobaConfigKeepCache keeps scripts and style sheets loaded and compiled from spec to spec. They
// are never stale: each spec gets what the server or its route answers now. A server can notice
// that a spec's first request for each URL has no-cache headers.
func BilobaConfigKeepCache() BilobaConfigOption {
	return func(c *config) { c.settings.KeepCache = true }
}

// BilobaConfigArtifactsDir is where the evidence of failed specs goes. It overrides
// BILOBA_ARTIFACTS_DIR; the default is ./biloba-artifacts.
func BilobaConfigArtifactsDir(dir string) BilobaConfigOption {
	return func(c *config) { c.settings.Evidence.Dir = dir }
}

// BilobaConfigTestIDAttribute names the attribute that ByTestID reads, in place of data-testid.
func BilobaConfigTestIDAttribute(name string) BilobaConfigOption {
	return func(c *config) {
		c.require(strings.TrimSpace(name) != "", "BilobaConfigTestIDAttribute needs an attribute's name")
		c.settings.TestIDAttribute = name
	}
}

// BilobaConfigStrictSelectors makes it a failure when a call on one element finds several.
func BilobaConfigStrictSelectors() BilobaConfigOption {
	return func(c *config) { c.settings.StrictSelectors = true }
}

// BilobaConfigFailOnPageErrors fails a spec when one of its pages has an uncaught error or an
// unhandled rejection that AllowPageError has not excused.
func BilobaConfigFailOnPageErrors() BilobaConfigOption {
	return func(c *config) { c.settings.FailOnPageErrors = true }
}

// config is what the options work on: the settings, and the mistakes found in the options so far.
type config struct {
	settings *session.Config
	errs     []error
}

// newConfig applies the options over the environment, and that over the defaults.
func newConfig(options []BilobaConfigOption) (*session.Config, error) {
	return session.NewConfig(func(settings *session.Config) error {
		c := &config{settings: settings}
		for _, option := range options {
			if option != nil {
				option(c)
			}
		}
		return errors.Join(c.errs...)
	})
}

func (c *config) require(ok bool, format string, args ...any) {
	c.errs = append(c.errs, unless(ok, format, args...))
}

func (c *config) setSize(option string, screenshots *evidence.Screenshots, width, height int) {
	c.require(width > 0 && height > 0, "%s needs a positive size, not %dx%d", option, width, height)
	screenshots.Width, screenshots.Height = width, height
}

// unless gives an error if ok is false.
func unless(ok bool, format string, args ...any) error {
	if ok {
		return nil
	}
	return fmt.Errorf(format, args...)
}
