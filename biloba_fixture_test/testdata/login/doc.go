// Package login is a suite that logs in once at LOGIN_URL and shares the state among its processes.
// The browser specs run it, with the childsuite build tag.
package login
