package chrome

import (
	"runtime"
	"slices"
	"strings"
	"time"
)

const (
	startTimeout   = 30 * time.Second
	unreachableURL = "http://127.0.0.1:0" // nothing can listen on port 0
)

// defaultFlags come before the user's options, which therefore win. None of them turns site isolation off.
// The comment beside a flag names what it prevents, or why it is wanted.
//
// Two flags that look like speed-ups are left out. With disable-threaded-compositing a run is
// shorter, but screenshots hang. in-process-gpu gains nothing, and gives up the GPU process's sandbox.
var defaultFlags = flagList{
	flag("window-size", "1024,768"),
	flag("headless", true),
	flag("remote-debugging-port", "0"), // any free port, so that runs never collide

	flag("edge-skip-compat-layer-relaunch", true), // Edge on Windows would start itself again, and the first process would end

	// A suite talks to its own servers only.
	flag("disable-background-networking", true),                      // update checks and list downloads
	flag("disable-component-update", true),                           // components fetched after start-up
	flag("disable-client-side-phishing-detection", true),             // fetches a model and scores each page
	flag("disable-domain-reliability", true),                         // uploads reports of failed requests
	flag("disable-sync", true),                                       // account traffic
	flag("metrics-recording-only", true),                             // metrics are never uploaded
	flag("disable-breakpad", true),                                   // no dump to write when a tab crashes
	flag("disable-field-trial-config", true),                         // the same features on every machine
	flag("disable-default-apps", true),                               // nothing to install in a new profile
	flag("disable-component-extensions-with-background-pages", true), // each costs a process
	flag("component-updater", "url-source="+unreachableURL),          // a full browser asks for some components regardless
	flag("gaia-url", unreachableURL),                                 // a full browser asks who is signed in to it; pages are not affected

	// Nobody is there to answer a prompt.
	flag("no-first-run", true),                        // the welcome dialog
	flag("no-default-browser-check", true),            // the default browser bar
	flag("disable-search-engine-choice-screen", true), // the search engine dialog
	flag("disable-prompt-on-repost", true),            // reloading the answer to a POST
	flag("disable-hang-monitor", true),                // "page unresponsive": Biloba has its own deadlines
	flag("password-store", "basic"),                   // the Linux keyring
	flag("use-mock-keychain", true),                   // the macOS keychain
	flag("enable-automation", true),                   // password bubbles and automatic reloads of error pages

	// Every tab runs at full speed, although at most one is in front.
	flag("disable-background-timer-throttling", true),    // timers would fire once a second
	flag("disable-backgrounding-occluded-windows", true), // a covered window would stop painting
	flag("disable-renderer-backgrounding", true),         // its process would lose priority
	flag("disable-ipc-flooding-protection", true),        // quick navigations and pushState calls would be dropped
	flag("disable-popup-blocking", true),                 // a scripted click is not a user gesture

	flag("site-per-process", true),              // as in a person's Chrome; the headless shell would not isolate sites
	flag("process-per-site", true),              // a link to a new tab on the same site needs no new process
	flag("disable-gpu-shader-disk-cache", true), // clearing it is most of the cost of clearing a cache or an origin
	flag("force-color-profile", "srgb"),         // screenshots do not depend on the monitor
	flag("no-unsandboxed-zygote", true),         // a process whose one job is to start the GPU process
	flag("disable-dev-shm-usage", true),         // a container's 64 MB /dev/shm crashes tabs
}

// headlessFlags apply when there is no window, unless the user set the same flag.
var headlessFlags = flagList{
	flag("hide-scrollbars", true),           // the layout is as wide as the viewport on every system
	flag("mute-audio", true),                // an invisible browser stays silent
	flag("disable-gpu", true),               // compositing in software is faster than emulating a GPU
	flag("enable-unsafe-swiftshader", true), // keeps WebGL working without a GPU
	// A machine with no mouse would switch off every style under @media (hover: hover).
	flag("blink-settings", "primaryHoverType=2,availableHoverTypes=2,primaryPointerType=4,availablePointerTypes=4"),
}

// disabledFeatures are switched off unless the user enables them.
var disabledFeatures = []string{
	"RenderDocument",                   // builds a new frame for each navigation: the largest cost of a short spec
	"BackForwardCache",                 // keeps old pages alive, each in a process
	"ProactivelySwapBrowsingInstance",  // changes process on same-site navigations, for that cache's sake
	"PaintHolding",                     // shows the old page, and drops input, until the new one paints
	"DeferRendererTasksAfterInput",     // holds the page's timers and messages after each click or key, until the next frame
	"SpareRendererForSitePerProcess",   // starts a second process for each new tab, which few specs use
	"WebUIOmniboxPopup",                // a hidden page that a full browser loads for each window, even headless
	"WebUIOmniboxAimPopup",             // a second such page
	"LocalNetworkAccessChecks",         // a prompt that nobody answers, before a routed page may reach loopback
	"HttpsUpgrades",                    // tries https:// before http://, past a route
	"HttpsFirstBalancedModeAutoEnable", // a warning page before an http:// site
	"Translate",                        // network traffic and a bubble
	"OptimizationHints",                // network traffic
	"MediaRouter",                      // searches the local network for screens
	"AutofillServerCommunication",      // sends the shape of each form to a server
	"NetworkTimeServiceQuerying",       // asks a server for the time
}

// enabledFeatures are switched on unless the user disables them.
func enabledFeatures() []string {
	if runtime.GOOS != "linux" {
		return nil
	}
	// Running the network service inside the browser's process saves a process, and a message between
	// processes for each request. On Linux the separate process is not sandboxed, so no protection is lost.
	return []string{"NetworkServiceInProcess2"}
}

// mergeFeatures adds Biloba's features to the flag enable-features or disable-features. It leaves out any
// feature that the user names in either flag, and does nothing if the user turned the flag off.
func (l *flagList) mergeFeatures(flagName string, own []string) {
	if _, isText := l.value(flagName).(string); !isText && l.value(flagName) != nil {
		return
	}
	taken := featureNames(l.text("disable-features") + "," + l.text("enable-features"))
	merged := slices.DeleteFunc(slices.Clone(own), func(name string) bool { return slices.Contains(taken, name) })
	if users := l.text(flagName); users != "" {
		merged = append(merged, users)
	}
	if len(merged) > 0 {
		l.set(flagName, strings.Join(merged, ","))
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
