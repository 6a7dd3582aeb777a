// Package har writes requests in the HTTP Archive format, version 1.2.
package har

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/onsi/biloba/internal/engine"
)

type object = map[string]any

// Encode gives the archive, with the response bodies that Chrome still has.
func Encode(ctx context.Context, requests []engine.Request) ([]byte, error) {
	entries := []object{}
	for _, r := range requests {
		entries = append(entries, entry(ctx, r))
	}
	return json.MarshalIndent(object{"log": object{
		"version": "1.2", "creator": object{"name": "Biloba", "version": "1"}, "entries": entries,
	}}, "", " ")
}

func entry(ctx context.Context, r engine.Request) object {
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
	return object{
		"startedDateTime": r.Started.Format("2006-01-02T15:04:05.000Z07:00"), "time": wait + receive,
		"request": request(r, version), "response": response(ctx, r, version), "cache": object{},
		"timings": object{"send": 0, "wait": wait, "receive": receive}, "_resourceType": strings.ToLower(r.Kind),
	}
}

func milliseconds(d time.Duration) float64 { return float64(max(0, d.Microseconds())) / 1000 }

func request(r engine.Request, version string) object {
	header := r.Header()
	_, rawQuery, _ := strings.Cut(r.URL, "?")
	query, _ := url.ParseQuery(rawQuery)
	out := object{
		"method": r.Method, "url": r.URL, "httpVersion": version, "headers": pairs(header), "queryString": pairs(query),
		"cookies": cookies((&http.Request{Header: header}).Cookies()), "headersSize": -1, "bodySize": len(r.Body),
	}
	if len(r.Body) > 0 {
		// The format has no encoding for a request's body, and custom fields begin with an underscore.
		out["postData"] = withText(object{"mimeType": header.Get("Content-Type")}, r.Body, "_encoding")
	}
	return out
}

func response(ctx context.Context, r engine.Request, version string) object {
	header := r.ResponseHeader()
	content := object{"size": 0, "mimeType": header.Get("Content-Type")}
	if body, kept := r.ResponseBody(ctx); kept {
		content["size"] = len(body)
		withText(content, body, "encoding")
	}
	out := object{
		"status": r.Status, "statusText": http.StatusText(r.Status), "httpVersion": version, "headers": pairs(header), "content": content,
		"cookies": cookies((&http.Response{Header: header}).Cookies()), "redirectURL": header.Get("Location"), "headersSize": -1, "bodySize": -1,
	}
	if r.Failure != "" {
		out["_error"] = r.Failure
	}
	return out
}

func withText(o object, body []byte, encodingKey string) object {
	o["text"] = string(body)
	if !utf8.Valid(body) {
		o["text"], o[encodingKey] = base64.StdEncoding.EncodeToString(body), "base64"
	}
	return o
}

func pairs(values map[string][]string) []object {
	list := []object{}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		for _, value := range values[name] {
			list = append(list, object{"name": name, "value": value})
		}
	}
	return list
}

func cookies(all []*http.Cookie) []object {
	list := []object{}
	for _, c := range all {
		list = append(list, object{"name": c.Name, "value": c.Value})
	}
	return list
}
