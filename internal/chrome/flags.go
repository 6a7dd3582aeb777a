package chrome

import (
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/chromedp/chromedp"
)

const (
	startTimeout = 30 * time.Second
	nowhere      = "http://127.0.0.1:0" // nothing can listen on port 0
)

// defaults come before the user's options, which therefore win. None of them turns site isolation off.
var defaults = []chromedp.ExecAllocatorOption{
	chromedp.WSURLReadTimeout(startTimeout),
	chromedp.WindowSize(1024, 768),
	chromedp.Flag("headless", true),
	chromedp.Flag("remote-debugging-port", "0"), // any free port, so that runs never collide

	// A suite talks to its own servers only.
	chromedp.Flag("disable-background-networking", true),                      // update checks and list downloads
	chromedp.Flag("disable-component-update", true),                           // components fetched after start-up
	chromedp.Flag("disable-client-side-phishing-detection", true),             // fetches a model and scores each page
	chromedp.Flag("disable-domain-reliability", true),                         // uploads reports of failed requests
	chromedp.Flag("disable-sync", true),                                       // account traffic
	chromedp.Flag("metrics-recording-only", true),                             // metrics are never uploaded
	chromedp.Flag("disable-breakpad", true),                                   // no dump to write when a tab crashes
	chromedp.Flag("disable-field-trial-config", true),                         // the same features on every machine
	chromedp.Flag("disable-default-apps", true),                               // nothing to install in a new profile
	chromedp.Flag("disable-component-extensions-with-background-pages", true), // each costs a process
	chromedp.Flag("component-updater", "url-source="+nowhere),                 // a full browser asks for some components regardless
	chromedp.Flag("gaia-url", nowhere),                                        // and asks who is signed in to it; pages are not affected

	// Nobody is there to answer a prompt.
	chromedp.Flag("no-first-run", true),                        // the welcome dialog
	chromedp.Flag("no-default-browser-check", true),            // the default browser bar
	chromedp.Flag("disable-search-engine-choice-screen", true), // the search engine dialog
	chromedp.Flag("disable-prompt-on-repost", true),            // reloading the answer to a POST
	chromedp.Flag("disable-hang-monitor", true),                // "page unresponsive": Biloba has its own deadlines
	chromedp.Flag("password-store", "basic"),                   // the Linux keyring
	chromedp.Flag("use-mock-keychain", true),                   // the macOS keychain
	chromedp.Flag("enable-automation", true),                   // password bubbles and automatic reloads of error pages

	// Every tab runs at full speed, although at most one is in front.
	chromedp.Flag("disable-background-timer-throttling", true),    // timers would fire once a second
	chromedp.Flag("disable-backgrounding-occluded-windows", true), // a covered window would stop painting
	chromedp.Flag("disable-renderer-backgrounding", true),         // its process would lose priority
	chromedp.Flag("disable-ipc-flooding-protection", true),        // quick navigations and pushState calls would be dropped
	chromedp.Flag("disable-popup-blocking", true),                 // a scripted click is not a user gesture

	chromedp.Flag("site-per-process", true),              // as in a person's Chrome; the headless shell would not isolate sites
	chromedp.Flag("process-per-site", true),              // a link to a new tab on the same site needs no new process
	chromedp.Flag("disable-gpu-shader-disk-cache", true), // clearing it is most of the cost of clearing a cache or an origin
	chromedp.Flag("force-color-profile", "srgb"),         // screenshots do not depend on the monitor
	chromedp.Flag("no-unsandboxed-zygote", true),         // a process whose one job is to start the GPU process
	chromedp.Flag("disable-dev-shm-usage", true),         // a container's 64 MB /dev/shm crashes tabs
}

// headlessDefaults apply when there is no window, unless the user set the same flag.
var headlessDefaults = []struct {
	name  string
	value any
}{
	{"hide-scrollbars", true},           // the layout is as wide as the viewport on every system
	{"mute-audio", true},                // an invisible browser stays silent
	{"disable-gpu", true},               // compositing in software is faster than emulating a GPU
	{"enable-unsafe-swiftshader", true}, // keeps WebGL working without a GPU
	// A machine with no mouse would switch off every style under @media (hover: hover).
	{"blink-settings", "primaryHoverType=2,availableHoverTypes=2,primaryPointerType=4,availablePointerTypes=4"},
}

// disabledFeatures are switched off unless the user enables them.
var disabledFeatures = []string{
	"RenderDocument",                  // builds a new frame for each navigation: the largest cost of a short spec
	"BackForwardCache",                // keeps old pages alive, each in a process
	"ProactivelySwapBrowsingInstance", // changes process on same-site navigations, for that cache's sake
	"PaintHolding",                    // shows the old page, and drops input, until the new one paints
	"SpareRendererForSitePerProcess",  // starts a second process for each new tab, which few specs use
	"WebUIOmniboxPopup",               // a hidden page that a full browser loads for each window, even headless
	"WebUIOmniboxAimPopup",            // another
	"LocalNetworkAccessChecks",        // a prompt that nobody answers, before a routed page may reach loopback
	"Translate",                       // network traffic and a bubble
	"OptimizationHints",               // network traffic
	"MediaRouter",                     // searches the local network for screens
	"AutofillServerCommunication",     // sends the shape of each form to a server
	"NetworkTimeServiceQuerying",      // asks a server for the time
}

// enabledFeatures are switched on unless the user disables them.
func enabledFeatures() []string {
	if runtime.GOOS != "linux" {
		return nil
	}
	// Saves a process, and a hop for each request. On Linux that process has no sandbox to give up.
	return []string{"NetworkServiceInProcess2"}
}

// mergeFeatures adds Biloba's features to one of the user's two lists, leaving out those named in either.
func (a *allocator) mergeFeatures(flag string, own []string) {
	if _, isText := a.flags[flag].(string); !isText && a.flags[flag] != nil {
		return
	}
	taken := featureNames(a.text("disable-features") + "," + a.text("enable-features"))
	merged := slices.DeleteFunc(slices.Clone(own), func(name string) bool { return slices.Contains(taken, name) })
	if users := a.text(flag); users != "" {
		merged = append(merged, users)
	}
	if len(merged) > 0 {
		a.set(flag, strings.Join(merged, ","))
	}
}

// featureNames strips the trial and parameter suffixes from a list such as "A<Trial,B:key/value".
func featureNames(list string) []string {
	names := strings.Split(list, ",")
	for n, name := range names {
		if end := strings.IndexAny(name, "<:."); end >= 0 {
			name = name[:end]
		}
		names[n] = strings.TrimSpace(name)
	}
	return names
}
