// Package endings is a suite that ends badly on purpose, so its specs need the childsuite build tag.
// This file has none, which makes "ginkgo -r" skip the package instead of failing to build it.
package endings
