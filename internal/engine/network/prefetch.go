package network

import cdpnetwork "github.com/chromedp/cdproto/network"

// EndPrefetches ends the requests of speculation rules, which Chrome drops without a word when its cache is cleared.
func (l *Log) EndPrefetches() {
	l.abandon(func(r *Request) bool { return r.Kind == cdpnetwork.ResourceTypePrefetch })
}
