package intercept

import "net/http"

// serveProxied has the browser context's proxy run the handler, and reports whether it took the
// request. If it did, it returns when the handler has.
func (x *Exchange) serveProxied(http.Handler) (taken bool, err error) { return false, nil }
