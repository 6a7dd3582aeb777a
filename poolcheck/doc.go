// Package poolcheck holds the tests against a real browser pool, which `make pool-check` runs under the build tag pool.
package poolcheck
