// Package shaken is a suite that fails on purpose, so its specs need the childsuite build tag.
// This file has none, which makes "ginkgo -r" skip the package instead of failing to build it.
package shaken
