package intercept

import (
	"io"
	"net/http"
	"strings"
)

// mayConfirm reports whether confirmKept is worth trying: the renderer holds a large script, from
// the origin of the page that asks for it, on this machine.
func (x *Exchange) mayConfirm() bool {
	if !x.kept.HoldsLargeScript() || x.isolated() || x.router.config.Offline() {
		return false
	}
	origin := originOf(x.URL)
	return origin.Scheme == "http" && isLoopback(x.URL) && strings.HasPrefix(x.Header.Get("Referer"), origin.String()+"/")
}

// confirmKept asks the server for a kept script from this process, which takes a fraction of the
// time in which Chrome hands a body over. It answers the request only if the script is unchanged.
func (x *Exchange) confirmKept() bool {
	mode := "no-cors"
	if x.Header.Get("Origin") != "" {
		mode = "cors"
	}
	response, err := loopback.RoundTrip(x.clientRequest(Changes{Header: http.Header{
		"Sec-Fetch-Dest": {"script"}, "Sec-Fetch-Mode": {mode}, "Sec-Fetch-Site": {"same-origin"}, "Pragma": {"no-cache"}, "Cache-Control": {"no-cache"},
	}}))
	if err != nil {
		return false
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(io.LimitReader(response.Body, MaxBodySize))
	if err != nil || !x.kept.Holds(response.StatusCode, response.Header, body) {
		return false
	}
	x.noteRouted()
	return x.fulfil(response.StatusCode, response.Header, body) == nil
}
