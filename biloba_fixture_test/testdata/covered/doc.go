// Package covered is a suite that the browser specs run as a process of its own, under the childsuite build tag.
// This file has none, which makes "ginkgo -r" skip the package instead of failing to build it.
package covered
