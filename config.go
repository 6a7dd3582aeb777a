package biloba

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/env"
	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/shard"
)

// BilobaConfigOption is an option of ConnectToChrome.
type BilobaConfigOption func(*config) //nolint:revive // The name is public API.

type size struct{ width, height int }

// screenshotConfig governs the screenshots of one occasion. A zero size is the tab's own.
type screenshotConfig struct {
	disabled bool
	size     size
}

type config struct {
	connection       *ChromeConnection
	debugLogging     bool
	interactive      bool
	keepState        bool
	updateBaselines  bool
	autoWait         time.Duration
	commandTimeout   time.Duration
	strictSelectors  bool
	testIDAttribute  string
	failOnPageErrors bool
	trace            traceMode
	shake            *shake.Settings
	shard            shard.Shard
	baseURL          *url.URL
	artifactsDir     string
	inlineImages     imageProtocol
	onFailure        screenshotConfig
	onProgress       screenshotConfig

	errs []error
}

// newConfig applies the options over the environment, and that over the defaults.
func newConfig(options []BilobaConfigOption) (*config, error) {
	c := &config{testIDAttribute: "data-testid", artifactsDir: os.Getenv("BILOBA_ARTIFACTS_DIR")}
	c.interactive = read(c, func() (bool, error) { return env.Bool("BILOBA_INTERACTIVE") })
	c.commandTimeout = read(c, func() (time.Duration, error) { return env.Duration("BILOBA_COMMAND_TIMEOUT", 30*time.Second) })
	c.trace = read(c, readTraceMode)
	c.updateBaselines = read(c, func() (bool, error) { return env.Bool("BILOBA_UPDATE_SCREENSHOTS") })
	c.shake = read(c, shake.FromEnvironment)
	c.shard = read(c, shard.FromEnvironment)
	c.inlineImages = read(c, terminalImageProtocol)
	for _, option := range options {
		if option != nil {
			option(c)
		}
	}
	if c.artifactsDir == "" {
		c.artifactsDir = "biloba-artifacts"
	}
	c.artifactsDir = read(c, func() (string, error) { return filepath.Abs(c.artifactsDir) })
	return c, errors.Join(c.errs...)
}

func read[T any](c *config, get func() (T, error)) T {
	value, err := get()
	c.errs = append(c.errs, err)
	return value
}

func (c *config) require(ok bool, format string, args ...any) {
	if !ok {
		c.errs = append(c.errs, fmt.Errorf(format, args...))
	}
}

// BilobaConfigEnableDebugLogging prints every DevTools message to the GinkgoWriter.
func BilobaConfigEnableDebugLogging() BilobaConfigOption {
	return func(c *config) { c.debugLogging = true }
}

// BilobaConfigWithChromeConnection connects to that Chrome rather than the one from SpinUpChrome.
func BilobaConfigWithChromeConnection(cc ChromeConnection) BilobaConfigOption {
	return func(c *config) {
		c.require(cc.WebSocketURL != "", "BilobaConfigWithChromeConnection needs a WebSocketURL")
		c.connection = &cc
	}
}

// BilobaConfigDisableFailureScreenshots takes no screenshots of a failed spec.
func BilobaConfigDisableFailureScreenshots() BilobaConfigOption {
	return func(c *config) { c.onFailure.disabled = true }
}

// BilobaConfigDisableProgressReportScreenshots takes no screenshots for Ginkgo's progress reports.
func BilobaConfigDisableProgressReportScreenshots() BilobaConfigOption {
	return func(c *config) { c.onProgress.disabled = true }
}

// BilobaConfigFailureScreenshotsSize resizes each tab for its failure screenshot.
func BilobaConfigFailureScreenshotsSize(width, height int) BilobaConfigOption {
	return func(c *config) { c.onFailure.size = c.size("BilobaConfigFailureScreenshotsSize", width, height) }
}

// BilobaConfigProgressReportScreenshotSize resizes each tab for its progress report screenshot.
func BilobaConfigProgressReportScreenshotSize(width, height int) BilobaConfigOption {
	return func(c *config) { c.onProgress.size = c.size("BilobaConfigProgressReportScreenshotSize", width, height) }
}

func (c *config) size(option string, width, height int) size {
	c.require(width > 0 && height > 0, "%s needs a positive size, not %dx%d", option, width, height)
	return size{width, height}
}

// BilobaConfigAutoWait makes every tab retry as a WithTimeout(d) view does.
func BilobaConfigAutoWait(d time.Duration) BilobaConfigOption {
	return func(c *config) {
		c.require(d >= 0, "BilobaConfigAutoWait needs a duration of zero or more, not %s", d)
		c.autoWait = d
	}
}

// BilobaConfigBaseURL is what relative URLs resolve against, in place of the current page.
func BilobaConfigBaseURL(base string) BilobaConfigOption {
	return func(c *config) {
		parsed, err := url.Parse(base)
		c.require(err == nil && parsed.IsAbs() && parsed.Opaque == "",
			"BilobaConfigBaseURL needs an absolute URL such as http://localhost:8080, not %q", base)
		c.baseURL = parsed
	}
}

// BilobaConfigCommandTimeout bounds each command and navigation. It overrides
// BILOBA_COMMAND_TIMEOUT; the default is 30 seconds.
func BilobaConfigCommandTimeout(d time.Duration) BilobaConfigOption {
	return func(c *config) {
		c.require(d > 0, "BilobaConfigCommandTimeout needs a positive duration, not %s", d)
		c.commandTimeout = d
	}
}

// BilobaConfigKeepState makes Prepare leave the root tab's cookies, storage and caches alone.
func BilobaConfigKeepState() BilobaConfigOption {
	return func(c *config) { c.keepState = true }
}

// BilobaConfigArtifactsDir is where the evidence of failed specs goes. It overrides
// BILOBA_ARTIFACTS_DIR; the default is ./biloba-artifacts.
func BilobaConfigArtifactsDir(dir string) BilobaConfigOption {
	return func(c *config) { c.artifactsDir = dir }
}

// BilobaConfigTestIDAttribute names the attribute that ByTestID reads, in place of data-testid.
func BilobaConfigTestIDAttribute(name string) BilobaConfigOption {
	return func(c *config) {
		c.require(strings.TrimSpace(name) != "", "BilobaConfigTestIDAttribute needs an attribute's name")
		c.testIDAttribute = name
	}
}

// BilobaConfigStrictSelectors makes it a failure when a call on one element finds several.
func BilobaConfigStrictSelectors() BilobaConfigOption {
	return func(c *config) { c.strictSelectors = true }
}

// BilobaConfigFailOnPageErrors fails a spec when one of its pages has an uncaught error or an
// unhandled rejection that AllowPageError has not excused.
func BilobaConfigFailOnPageErrors() BilobaConfigOption {
	return func(c *config) { c.failOnPageErrors = true }
}
