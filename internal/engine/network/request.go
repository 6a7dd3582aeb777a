// Package network records the requests and WebSocket messages of a browser context. It only
// observes: package intercept answers and changes requests.
package network

import (
	"net/http"
	"strings"
	"time"

	"github.com/chromedp/cdproto/cdp"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/target"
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
	// BodyErr says why Body is empty although the request has a body.
	BodyErr error
	// Rule is the intercept.Rule that took the request, if any.
	Rule any

	// bodyAsked is closed when Chrome has answered askForBody.
	bodyAsked chan struct{}
	// routed marks a request that this process answered. Any headers that Chrome reports from the
	// network are then those of the local connection that carried the answer, and are ignored.
	routed bool
	// chunks counts the pieces of the response's body that have been announced, and received their bytes.
	chunks, received int
	lastChunk        time.Time
	// decoded is their size without the Content-Encoding.
	decoded int
	// complete marks a response that Chrome has read to its end.
	complete bool
	// given is the response's body, if this process handed it to Chrome.
	given *givenBody
	// cachedFrom is the request whose response this one got from the renderer's memory cache.
	cachedFrom *Request
	// reported is the response as the page's process told of it, and raw as the network service did.
	reported, raw *responseData
	// cookies are the Set-Cookie lines of a response from this process.
	cookies string
	// answered marks a response whose head this process handed to Chrome, redirects one that is known
	// to lead to another hop, and sentRaw a request whose raw headers have come.
	answered, redirects, sentRaw bool
	// These are what the functions of kept.go have noted.
	omitted, bypassed bool
	original          *responseData
	originalURL       string

	times chromeTimes

	id       string
	frameID  cdp.FrameID
	loaderID cdp.LoaderID
	target   *target.Target
	log      *Log
	// listedBy is the page whose PageLog gave this copy.
	listedBy target.Page
	// spec is the log's count of resets when the request began.
	spec int
	// live is the log's own Request, of which this may be a copy. previous is the hop before it.
	live, previous *Request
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

// emptyFetch reports a fetch whose response has no body.
func (r *Request) emptyFetch() bool {
	return r.Kind == cdpnetwork.ResourceTypeFetch && !r.Responded.IsZero() &&
		(r.Status == http.StatusNoContent || r.Method == http.MethodHead || r.ResponseHeader().Get("Content-Length") == "0")
}

// Latest gives the request as it stands now.
func (r Request) Latest() Request {
	r.log.mu.Lock()
	defer r.log.mu.Unlock()
	return r.live.copyFor(r.listedBy)
}

// copyFor gives a copy for a page to list. The caller holds the log's lock.
func (r *Request) copyFor(page target.Page) Request {
	listed := *r
	listed.listedBy = page
	return listed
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
