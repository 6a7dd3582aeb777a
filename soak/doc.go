// Package soak holds the soak test, which `make soak` runs under the build tag soak.
package soak
