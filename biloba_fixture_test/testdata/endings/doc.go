// Package endings is a suite that the browser specs run as a process of its own. CHILD_BOOTSTRAP picks the
// bootstrap, CHILD_OPTIONS lists options by name, and labels pick the specs.
//
// Some specs fail on purpose, so they need the childsuite build tag. This file has none, which makes
// "ginkgo -r" skip the package instead of failing to build it.
package endings
