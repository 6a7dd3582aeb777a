package keep

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/chromedp/cdproto/cdp/jsonv2"
	"github.com/chromedp/cdproto/fetch"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/wire"
)

// maxAsset is the size of the largest asset that is kept.
const maxAsset = 32 << 20

// Answer gives what to tell Chrome in place of a whole response.
func (r *Request) Answer(status int, header http.Header, body []byte) (int, http.Header, []byte) {
	if !r.keeps(status, len(body)) || r.paused.Kind == cdpnetwork.ResourceTypeStylesheet && (isBlockedSheet(header) || loadsFiles(body)) {
		status, header = r.Expire(status, header)
		return status, header, body
	}
	tag := tagOf(header, body)
	header = r.rewrite(status, header)
	header.Set("Etag", tag)
	header.Set("Cache-Control", "max-age=0") // With no-cache, the renderer would drop it at the next garbage collection.
	if tag == r.held {
		return http.StatusNotModified, header, []byte{}
	}
	return status, header, body
}

// Expire gives the status and header for a response that is not to be kept.
func (r *Request) Expire(status int, header http.Header) (int, http.Header) {
	if !r.changes(status, header) {
		return status, header
	}
	header = r.rewrite(status, header)
	if r.treatment == forget {
		header.Set("Access-Control-Max-Age", "0")
		if r.tagged {
			header.Add("Access-Control-Allow-Headers", tagHeader)
		}
	} else if !strings.Contains(strings.ToLower(header.Get("Cache-Control")), "no-store") {
		header.Set("Cache-Control", "no-cache")
	}
	if status == http.StatusNotModified && r.held != "" { // Nobody asked for it, and it would vouch for the kept asset.
		status = http.StatusOK
	}
	if r.holdsSheet() && isBlockedSheet(header) { // See Fail.
		header.Del("X-Content-Type-Options")
		status = max(status, http.StatusBadRequest)
	}
	return status, header
}

// Fail ends a request that is to fail, if that needs care, and reports whether it did. A renderer
// applies the style sheet that it holds if its question fails, though not if it gets an error status.
func (r *Request) Fail(reason string) bool {
	if !r.holdsSheet() {
		return false
	}
	r.cache.log.NoteOriginalFailure(r.paused.NetworkID, r.paused.URL, reason)
	r.send(fetch.CommandFulfillRequest, http.StatusBadGateway, http.Header{"Cache-Control": {"no-store"}})
	return true
}

// Release lets a response from the network, or the failure to get one, go on to the renderer. It does not block.
func (r *Request) Release(status int, failure string, header http.Header) {
	t, id := r.paused.Target, fetch.RequestID(r.paused.ID)
	header.Del("Set-Cookie") // Chrome has set them.
	length, _ := strconv.Atoi(header.Get("Content-Length"))
	switch {
	case failure != "" && r.Fail(failure):
	case !r.changes(status, header) || r.held == "" && r.treatment == validate && r.cache.log.IsFromWorker(r.paused.NetworkID):
		wire.Send(t, fetch.ContinueRequest, fetch.ContinueRequestParams{RequestID: id})
	case !r.keeps(status, length):
		r.pass(r.Expire(status, header))
	default:
		t.SendThen(fetch.CommandGetResponseBody, fetch.GetResponseBodyParams{RequestID: id}, func(reply jsonv2.Value, err error) {
			go func() {
				var result fetch.GetResponseBodyResult
				if err != nil || jsonv2.Unmarshal(reply, &result) != nil || len(result.Body) < length && header.Get("Content-Encoding") == "" {
					r.pass(r.Expire(status, header))
					return
				}
				status, header, _ := r.Answer(status, header, result.Body)
				r.pass(status, header)
			}()
		})
	}
}

// pass ends the pause of a response from the network, with its own body unless that is not needed.
func (r *Request) pass(status int, header http.Header) {
	if status == http.StatusNotModified {
		r.send(fetch.CommandFulfillRequest, status, header)
	} else {
		r.send(fetch.CommandContinueResponse, status, header)
	}
}

// send gives Chrome a status and a header. With Fetch.fulfillRequest, the body is empty.
func (r *Request) send(method string, status int, header http.Header) {
	t := r.paused.Target
	params := map[string]any{
		"requestId": r.paused.ID, "responseCode": status, "responsePhrase": cmp.Or(http.StatusText(status), "Status"), "responseHeaders": network.ToEntries(header),
	}
	if method == fetch.CommandFulfillRequest {
		params["body"] = ""
	}
	t.SendThen(method, params, func(_ jsonv2.Value, err error) {
		if refusal := wire.Refused(err); refusal == "" || strings.Contains(refusal, "InterceptionId") {
			return
		}
		// Chrome takes some headers from a server that it does not take from here.
		r.cache.mu.Lock()
		r.cache.unchecked = true
		r.cache.mu.Unlock()
		wire.Send(t, fetch.ContinueRequest, fetch.ContinueRequestParams{RequestID: fetch.RequestID(r.paused.ID)})
	})
}

// changes reports whether a response has to be changed. A redirect need not be: a renderer reuses
// one only together with the response that it led to, and never asks whether that has changed.
func (r *Request) changes(status int, header http.Header) bool {
	return r != nil && r.treatment != leave && status != 0 && !network.IsRedirect(status, header)
}

func (r *Request) keeps(status, size int) bool {
	return r != nil && r.treatment == validate && status == http.StatusOK && size <= maxAsset
}

// rewrite gives a copy of a header without the server's validators, and has the log record the original.
func (r *Request) rewrite(status int, header http.Header) http.Header {
	r.cache.log.NoteOriginalResponse(r.paused.NetworkID, r.paused.URL, status, header)
	header = header.Clone()
	for _, name := range []string{"Etag", "Last-Modified", "Pragma"} {
		header.Del(name)
	}
	return header
}

var seed = maphash.MakeSeed()

// lasting matches the headers that a 304 does not update, or that Chrome has acted on before it does.
var lasting = regexp.MustCompile(`^(X-)?(Content-(Type|Disposition|Location)|Access-Control-|Cross-Origin-|Referrer-Policy|Timing-Allow-Origin|Source[Mm]ap|Link|Vary)`)

// unhashed are the headers that tell how a body travels, or that a 304 sets afresh.
var unhashed = []string{"Connection", "Keep-Alive", "Transfer-Encoding", "Content-Encoding", "Content-Length", "Set-Cookie"}

// The tag of a body of at least largeSize ends in largeMark.
const (
	largeSize = 256 << 10
	largeMark = `-large"`
)

// HoldsLargeScript reports whether the renderer has asked about a script that is slow to get from Chrome.
func (r *Request) HoldsLargeScript() bool {
	return r != nil && r.paused.Kind == cdpnetwork.ResourceTypeScript && strings.HasSuffix(r.held, largeMark)
}

// Holds reports whether the renderer has this very response.
func (r *Request) Holds(status int, header http.Header, body []byte) bool {
	return r.keeps(status, len(body)) && tagOf(header, body) == r.held
}

// tagOf hashes all of a response that a page can depend on. The values of other headers, such as a
// date or a request's id, may differ each time, and reach the renderer with the 304.
func tagOf(header http.Header, body []byte) string {
	var hash maphash.Hash
	hash.SetSeed(seed)
	for _, name := range slices.Sorted(maps.Keys(header)) {
		if lasting.MatchString(name) {
			_, _ = fmt.Fprintf(&hash, "%q%q", name, header[name])
		} else if !slices.Contains(unhashed, name) {
			_, _ = fmt.Fprintf(&hash, "%q", name)
		}
	}
	end := `"`
	if len(body) >= largeSize {
		end = largeMark
	}
	return fmt.Sprintf("%s%x-%x%s", network.OwnTagPrefix, hash.Sum64(), maphash.Bytes(seed, body), end)
}

func (r *Request) holdsSheet() bool {
	return r != nil && r.held != "" && r.paused.Kind == cdpnetwork.ResourceTypeStylesheet
}

// isBlockedSheet reports whether a renderer fails the request for a style sheet because of its type.
func isBlockedSheet(header http.Header) bool {
	mediaType, _, _ := strings.Cut(header.Get("Content-Type"), ";")
	return strings.HasPrefix(strings.ToLower(header.Get("X-Content-Type-Options")), "nosniff") && !strings.EqualFold(strings.TrimSpace(mediaType), "text/css")
}

// loadsFiles reports whether a style sheet may name an image or a font by its URL. A parsed sheet
// holds on to those, and shows them in the next document without asking for them.
func loadsFiles(sheet []byte) bool {
	text := strings.ToLower(string(sheet))
	if strings.Contains(text, "image-set(") || strings.Contains(text, "src(") {
		return true
	}
	for _, argument := range strings.Split(text, "url(")[1:] {
		if !strings.HasPrefix(strings.TrimLeft(argument, " \t\r\n\"'"), "data:") {
			return true
		}
	}
	return false
}
