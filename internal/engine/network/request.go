// Package network records the requests and WebSocket messages of a browser context. It only
// observes: package intercept answers and changes requests.
package network

import (
	"context"
	"maps"
	"net/http"
	"strings"
	"time"

	"github.com/chromedp/cdproto/cdp"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// Request is one exchange with a server. Each hop of a redirect is a request of its own.
type Request struct {
	Method, URL string
	// Kind is Chrome's resource type, such as Document or Fetch.
	Kind cdpnetwork.ResourceType
	// Status is 0 until the response's headers arrive.
	Status int
	// Failure is Chrome's error, such as net::ERR_CONNECTION_REFUSED.
	Failure string
	// Responded is when the response's headers arrived.
	Started, Responded, Ended time.Time
	// Headers and ResponseHeaders are never changed in place.
	Headers, ResponseHeaders map[string]string
	Body                     []byte
	Protocol                 string
	// Cancelled marks a request that the page gave up.
	Cancelled bool

	// bodyMissing marks a body that did not come with the event, and is yet to be asked for.
	bodyMissing bool
	// routed marks a request that this process answered. Any headers that Chrome reports from the
	// network are then those of the local connection that carried the answer, and are ignored.
	routed bool
	// chunks counts the pieces of the response's body that have been announced, and received their bytes.
	chunks, received int
	lastChunk        time.Time
	// cookies are the Set-Cookie lines that were taken out of a response on such a connection.
	cookies string
	// These are what the functions of kept.go have noted.
	omitted, bypassed bool
	original          *responseData
	originalURL       string

	id       string
	frameID  cdp.FrameID
	loaderID cdp.LoaderID
	target   *target.Target
}

// Pending reports whether the request is still in flight.
func (r Request) Pending() bool { return r.Ended.IsZero() }

// isDocument reports the request for a frame's document, which has the id of its loader.
func (r Request) isDocument() bool { return r.id == string(r.loaderID) }

// PlaceholderPath is where Biloba serves an empty page in order to reach an origin's storage. No
// server or log sees requests for it.
const PlaceholderPath = "/__biloba_stand_in__"

// incidental reports a request that the page did not make: Biloba's own, or a full browser's for the
// tab's icon. Leaving those out makes a spec see the same with either binary.
func (r Request) incidental() bool {
	return r.omitted || strings.HasSuffix(r.URL, PlaceholderPath) || r.Kind == cdpnetwork.ResourceTypeOther && strings.HasSuffix(r.URL, "/favicon.ico")
}

func (r *Request) respond(response *responseData) {
	response = r.asOriginal(response)
	if r.ResponseHeaders == nil || r.Status != response.Status {
		r.ResponseHeaders = response.Headers
	}
	if r.cookies != "" {
		r.ResponseHeaders = map[string]string{"Set-Cookie": r.cookies}
		maps.Copy(r.ResponseHeaders, response.Headers)
	}
	r.Status, r.Protocol, r.Responded = response.Status, response.Protocol, time.Now()
}

// emptyFetch reports a fetch whose response has no body.
func (r *Request) emptyFetch() bool {
	return r.Kind == cdpnetwork.ResourceTypeFetch && !r.Responded.IsZero() &&
		(r.Status == http.StatusNoContent || r.Method == http.MethodHead || r.ResponseHeader().Get("Content-Length") == "0")
}

// ResponseBody asks for a finished request's response. Chrome keeps it until the page navigates.
func (r Request) ResponseBody(ctx context.Context) ([]byte, bool) {
	if r.Pending() || r.Failure != "" || r.Status >= 300 && r.Status < 400 || r.target.Page.Usable() != nil {
		return nil, false
	}
	var reply cdpnetwork.GetResponseBodyResult
	kept := wire.Send(r.target, cdpnetwork.GetResponseBody, cdpnetwork.GetResponseBodyParams{RequestID: cdpnetwork.RequestID(r.id)}).Succeeds(ctx, &reply)
	return reply.Body, kept
}

// Header gives the request's headers.
func (r Request) Header() http.Header { return ToHeader(r.Headers) }

// ResponseHeader gives the response's headers.
func (r Request) ResponseHeader() http.Header { return ToHeader(r.ResponseHeaders) }

// streamAge is how long a response of unknown length has to stay open to count as a stream.
const streamAge = 500 * time.Millisecond

// IsOpenStream reports whether the response has begun and may well never end.
func (r Request) IsOpenStream() bool {
	if r.Kind == cdpnetwork.ResourceTypeEventSource || r.Kind == cdpnetwork.ResourceTypeMedia {
		return true
	}
	header := r.ResponseHeader()
	if r.Responded.IsZero() || r.Kind != cdpnetwork.ResourceTypeFetch && r.Kind != cdpnetwork.ResourceTypeXHR {
		return false
	}
	return strings.Contains(header.Get("Content-Type"), "event-stream") || header.Get("Content-Length") == "" && time.Since(r.Responded) > streamAge
}

// IsPageScript reports whether the request is for a script that a document will run, and not a worker.
func (r *Request) IsPageScript() bool {
	return r.Kind == cdpnetwork.ResourceTypeScript && r.loaderID != ""
}
