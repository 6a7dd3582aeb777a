package evidence

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/secret"
	"github.com/onsi/biloba/internal/trace"
)

// Bodies stay in Chrome and in the network log until a trace is to be written.

const (
	// maxShownBody and maxShownBodies bound the bytes that a trace shows of one body, and of all.
	maxShownBody, maxShownBodies = 32 << 10, 2 << 20
	// maxReadBodies and maxReadBytes bound the responses that are asked of Chrome, which can give only whole ones.
	maxReadBodies, maxReadBytes = 200, 16 << 20
	bodiesTimeout               = 2 * time.Second
)

var noRoom = fmt.Sprintf("Left out: the trace has room for %d responses and %s of bodies, and keeps those of failed and later requests.",
	maxReadBodies, byteCount(maxShownBodies))

// body is the beginning of a body, not yet redacted.
type body struct {
	text, note string
	size       int
}

// exchange is a request with its bodies. Either may be nil.
type exchange struct {
	network.Request
	sent, received *body
}

func listedByOpener(p *engine.Page, pages []*engine.Page) bool {
	return slices.ContainsFunc(pages, func(other *engine.Page) bool { return other != p && other.Owns(p) })
}

// requestsSince lists the requests of some pages, each once.
func requestsSince(start time.Time, pages []*engine.Page) (requests []network.Request) {
	for _, p := range pages {
		if !listedByOpener(p, pages) {
			requests = append(requests, p.Network().Requests()...)
		}
	}
	return slices.DeleteFunc(requests, func(r network.Request) bool { return r.Started.Before(start) })
}

func hasFailed(r network.Request) bool { return r.Status >= 400 || r.Failure != "" && !r.Cancelled }

var assetTypes = map[string]string{
	"image/": "image", "font/": "font", "text/css": "stylesheet",
	"text/javascript": "script", "application/javascript": "script", "application/wasm": "script",
}

// assetKind names the part of a page that a request is for, such as "script". It is empty for any other request.
func assetKind(r network.Request) string {
	switch r.Kind {
	case "Script", "Stylesheet", "Image", "Font", "Manifest":
		return strings.ToLower(string(r.Kind))
	case "Media", "TextTrack":
		return "media file"
	case "Other", "Prefetch", "Fetch", "XHR": // As for a module of a worker, or an icon that a script loads.
		for prefix, kind := range assetTypes {
			if r.Method == http.MethodGet && strings.HasPrefix(r.ResponseHeader().Get("Content-Type"), prefix) {
				return kind
			}
		}
	default:
	}
	return ""
}

// byInterest orders exchanges by their claim to the trace's room: the failed ones, and then the latest.
func byInterest(exchanges []*exchange) []*exchange {
	rank := func(x *exchange) int { return map[bool]int{false: 1}[hasFailed(x.Request)] }
	return slices.SortedStableFunc(slices.Values(exchanges), func(a, b *exchange) int {
		return cmp.Or(rank(a)-rank(b), b.Started.Compare(a.Started))
	})
}

// readBodies gets the bodies of requests, apart from assets that loaded, and has the vault learn from them.
func (r *Recorder) readBodies(requests []network.Request) []*exchange {
	ctx, cancel := context.WithTimeoutCause(context.Background(), bodiesTimeout, errors.New("the browser did not hand it over in time"))
	defer cancel()
	exchanges := make([]*exchange, len(requests))
	for i, request := range requests {
		exchanges[i] = &exchange{Request: request}
	}
	var wg sync.WaitGroup
	count, room := 0, maxReadBytes
	for _, x := range byInterest(exchanges) {
		if assetKind(x.Request) != "" && !hasFailed(x.Request) {
			continue
		}
		wg.Go(func() {
			data, err := x.RequestBody(ctx)
			x.sent = r.bodyOf(data, err, x.Header().Get("Content-Type"))
		})
		header := x.ResponseHeader()
		kind := header.Get("Content-Type")
		stated, _ := strconv.Atoi(header.Get("Content-Length"))
		switch size := max(stated, x.ResponseSize()); {
		case x.Status == 0 || network.IsRedirect(x.Status, header):
		case isBinaryType(kind) && size > 0:
			x.received = binaryBody(kind, size)
		case size > room:
			x.received = &body{note: fmt.Sprintf("Left out: %s is too large.", byteCount(size))}
		case count == maxReadBodies:
			x.received = &body{note: noRoom}
		default:
			count, room = count+1, room-size
			wg.Go(func() {
				data, err := x.ResponseBody(ctx)
				x.received = r.bodyOf(data, err, kind)
			})
		}
	}
	wg.Wait()
	return exchanges
}

func isBinaryType(kind string) bool {
	family, _, _ := strings.Cut(kind, "/")
	return slices.Contains([]string{"image", "audio", "video", "font"}, family) && !strings.Contains(kind, "+xml") ||
		strings.HasPrefix(kind, "application/pdf") || strings.HasPrefix(kind, "application/zip")
}

func binaryBody(kind string, size int) *body {
	kind, _, _ = strings.Cut(kind, ";")
	return &body{note: fmt.Sprintf("Binary: %s, %s.", cmp.Or(kind[:min(len(kind), 100)], "no type"), byteCount(size))}
}

// bodyOf keeps far more than is shown, so that a secret which spans the cut is still whole. It gives nil for an empty body.
func (r *Recorder) bodyOf(data []byte, err error, kind string) *body {
	if err != nil {
		reason, _, _ := strings.Cut(err.Error(), "\n")
		return &body{note: "Not available: " + reason + "."}
	} else if len(data) == 0 {
		return nil
	}
	media, params, _ := mime.ParseMediaType(kind)
	if media == "multipart/form-data" {
		if fields, ok := r.formText(data, params["boundary"]); ok {
			data = []byte(fields)
		}
	}
	start := data[:min(len(data), secret.MaxScan)]
	if slices.Contains([]string{"iso-8859-1", "latin1", "windows-1252"}, strings.ToLower(params["charset"])) {
		start, _ = charmap.Windows1252.NewDecoder().Bytes(start) // Every byte has a meaning.
	}
	if isBinaryType(kind) || !isReadable(start) {
		return binaryBody(kind, len(data))
	}
	b := &body{text: strings.ToValidUTF8(string(start), ""), size: len(data)}
	if len(data) > secret.MaxScan {
		b.text += "…"
	}
	r.Secrets.Scan(b.text)
	b.text = r.Secrets.BlankFields(b.text)
	return b
}

// isReadable allows the last character to be cut short.
func isReadable(data []byte) bool {
	for i := 0; i < len(data); {
		c, size := utf8.DecodeRune(data[i:])
		if c == utf8.RuneError && size == 1 && (utf8.FullRune(data[i:]) || len(data) < secret.MaxScan) || c < ' ' && !strings.ContainsRune("\t\n\r\f\x1b\x1e", c) {
			return false
		}
		i += size
	}
	return true
}

// formText gives a line for each field of a multipart form, and only names its files.
func (r *Recorder) formText(data []byte, boundary string) (string, bool) {
	var out strings.Builder
	for form := multipart.NewReader(bytes.NewReader(data), boundary); out.Len() < secret.MaxScan; {
		part, err := form.NextRawPart()
		if err != nil {
			return out.String(), out.Len() > 0
		}
		content, _ := io.ReadAll(part)
		value := string(content[:min(len(content), secret.MaxScan)])
		switch {
		case part.FileName() != "" || !isReadable([]byte(value)):
			value = fmt.Sprintf("(file %q, %s, %s)", part.FileName(), cmp.Or(part.Header.Get("Content-Type"), "no type"), byteCount(len(content)))
		case secret.IsName(part.FormName()):
			r.Secrets.Named(part.FormName(), value)
			value = secret.Redacted
		}
		fmt.Fprintf(&out, "%s: %s\n", part.FormName(), value)
	}
	return out.String(), true
}

// shownBodies redacts the bodies and then cuts them. For each exchange it gives the request's and the response's.
func shownBodies(secrets *secret.Vault, exchanges []*exchange) map[*exchange][2]*trace.Body {
	room := maxShownBodies
	show := func(b *body, spareProse bool) *trace.Body {
		switch {
		case b == nil:
			return nil
		case b.text == "":
			return &trace.Body{Note: b.note}
		case room < min(len(b.text), maxShownBody):
			return &trace.Body{Note: noRoom}
		}
		shown := &trace.Body{Text: secret.Blank(secrets.Text(b.text), spareProse)}
		if len(shown.Text) > maxShownBody || b.size > secret.MaxScan {
			shown.Text = strings.ToValidUTF8(shown.Text[:min(len(shown.Text), maxShownBody)], "")
			shown.Note = fmt.Sprintf("The first %s of %s.", byteCount(len(shown.Text)), byteCount(b.size))
		}
		room -= len(shown.Text)
		return shown
	}
	all := map[*exchange][2]*trace.Body{}
	for _, x := range byInterest(exchanges) {
		all[x] = [2]*trace.Body{show(x.sent, false), show(x.received, x.Status >= 400)}
	}
	return all
}

func byteCount(n int) string {
	switch {
	case n < 1<<10:
		return fmt.Sprintf("%d bytes", n)
	case n < 1<<20:
		return strings.TrimSuffix(fmt.Sprintf("%.1f", float64(n)/(1<<10)), ".0") + " KiB"
	}
	return strings.TrimSuffix(fmt.Sprintf("%.1f", float64(n)/(1<<20)), ".0") + " MiB"
}
