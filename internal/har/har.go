// Package har writes requests in the HTTP Archive format, version 1.2, and answers requests from such a file.
package har

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	cdphar "github.com/chromedp/cdproto/har"

	"github.com/onsi/biloba/internal/engine/network"
)

// The types below are cdproto's, with the fields that they lack or would write differently. The
// format requires the name of a custom field to begin with an underscore.
type (
	log struct {
		cdphar.Log
		Entries []entry `json:"entries"`
	}
	entry struct {
		cdphar.Entry
		Request      request  `json:"request"`
		Response     response `json:"response"`
		ResourceType string   `json:"_resourceType"`
	}
	request struct {
		cdphar.Request
		Cookies  []cookie  `json:"cookies"`
		PostData *postData `json:"postData,omitempty"`
	}
	postData struct {
		cdphar.PostData
		// The format allows either params or text, and cdproto would write both.
		Params []*cdphar.Param `json:"params,omitempty"`
		// The format has no encoding for a request's body.
		Encoding string `json:"_encoding,omitempty"`
	}
	response struct {
		cdphar.Response
		Cookies []cookie `json:"cookies"`
		Content content  `json:"content"`
		Error   string   `json:"_error,omitempty"`
	}
	content struct {
		cdphar.Content
		// cdproto would write every body as base64, whatever the encoding says. It is nil if the body is gone.
		Text *string `json:"text,omitempty"`
	}
)

// Encode gives the archive, with the response bodies that are still kept.
func Encode(ctx context.Context, requests []network.Request) ([]byte, error) {
	archive := log{Log: cdphar.Log{Version: "1.2", Creator: &cdphar.Creator{Name: "Biloba", Version: "1"}}, Entries: []entry{}}
	for _, r := range requests {
		archive.Entries = append(archive.Entries, newEntry(ctx, r))
	}
	return json.MarshalIndent(map[string]log{"log": archive}, "", " ")
}

func newEntry(ctx context.Context, r network.Request) entry {
	version := "HTTP/1.1"
	if r.Protocol != "" {
		version = strings.ToUpper(strings.NewReplacer("h2", "http/2.0", "h3", "http/3.0").Replace(r.Protocol))
	}
	ended := r.Ended
	if r.Pending() {
		ended = time.Now()
	}
	responded := r.Responded
	if responded.IsZero() {
		responded = ended
	}
	wait, receive := milliseconds(responded.Sub(r.Started)), milliseconds(ended.Sub(responded))
	return entry{
		Entry: cdphar.Entry{
			StartedDateTime: r.Started.Format("2006-01-02T15:04:05.000Z07:00"), Time: wait + receive,
			Cache: &cdphar.Cache{}, Timings: &cdphar.Timings{Wait: wait, Receive: receive},
		},
		Request: newRequest(r, version), Response: newResponse(ctx, r, version), ResourceType: strings.ToLower(string(r.Kind)),
	}
}

func milliseconds(d time.Duration) float64 { return float64(max(0, d.Microseconds())) / 1000 }

// unknownSize is the format's value for a size that is not known.
const unknownSize = -1

func newRequest(r network.Request, version string) request {
	header := r.Header()
	_, rawQuery, _ := strings.Cut(r.URL, "?")
	out := request{
		Request: cdphar.Request{
			Method: r.Method, URL: r.URL, HTTPVersion: version, Headers: pairs(header), QueryString: queryPairs(rawQuery),
			HeadersSize: unknownSize, BodySize: int64(len(r.Body)),
		},
		Cookies: requestCookies(header),
	}
	if r.BodyErr != nil {
		out.BodySize, out.Comment = unknownSize, "The body is missing: "+r.BodyErr.Error()
	}
	if len(r.Body) > 0 {
		body, encoding := asText(r.Body, "")
		out.PostData = &postData{PostData: cdphar.PostData{MimeType: header.Get("Content-Type"), Text: body}, Encoding: encoding}
	}
	return out
}

func newResponse(ctx context.Context, r network.Request, version string) response {
	header := r.ResponseHeader()
	out := response{
		Response: cdphar.Response{
			Status: int64(r.Status), StatusText: http.StatusText(r.Status), HTTPVersion: version, Headers: pairs(header),
			RedirectURL: header.Get("Location"), HeadersSize: unknownSize, BodySize: unknownSize,
		},
		Cookies: responseCookies(header), Error: r.Failure,
	}
	out.Content.MimeType = header.Get("Content-Type")
	if body, err := r.ResponseBody(ctx); err == nil {
		encoded, encoding := asText(body, out.Content.MimeType)
		out.Content.Size, out.Content.Text, out.Content.Encoding = int64(len(body)), &encoded, encoding
	} else {
		out.Content.Comment = "The body is missing: " + err.Error()
	}
	return out
}

// asText gives a body as it is if it is UTF-8 and its type says no other, and otherwise in base64.
func asText(body []byte, contentType string) (encoded, encoding string) {
	if utf8.Valid(body) && !charsetMatters(contentType, body) {
		return string(body), ""
	}
	return base64.StdEncoding.EncodeToString(body), "base64"
}

func pairs(values map[string][]string) []*cdphar.NameValuePair {
	list := []*cdphar.NameValuePair{}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		for _, value := range values[name] {
			list = append(list, &cdphar.NameValuePair{Name: name, Value: value})
		}
	}
	return list
}
