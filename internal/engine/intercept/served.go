package intercept

import (
	"net/http"
	"strings"
	"time"
)

// Served describes the request of a Visit.
type Served struct {
	Rule        Rule
	Method, URL string
	// NetworkID is empty unless the network log lists the request.
	NetworkID string
	Began     time.Time
	// Lasting marks a WebSocket or an event stream that is still open.
	Lasting bool
}

// Served describes the request as its page or Client made it.
func (v *Visit) Served() Served {
	x := v.x
	if x == nil {
		return Served{Rule: v.link, Method: v.method, URL: v.url, Began: v.began}
	}
	return Served{Rule: v.link, Method: x.Method, URL: x.URL, NetworkID: x.networkID, Began: x.Arrived, Lasting: v.lasting && x.ctx.Err() == nil}
}

func isLasting(header http.Header) bool {
	return header.Get("Upgrade") != "" || strings.Contains(header.Get("Accept"), "text/event-stream")
}
