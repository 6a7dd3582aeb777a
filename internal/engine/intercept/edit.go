package intercept

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

// Apply makes the changes in a response that this process holds.
func (c Changes) Apply(response *http.Response) error {
	if c.Status != 0 {
		response.StatusCode, response.Status = c.Status, fmt.Sprint(c.Status, " ", http.StatusText(c.Status))
	}
	if c.Body != nil {
		response.Body = io.NopCloser(bytes.NewReader(*c.Body))
		response.Header.Del("Content-Encoding")
	}
	maps.Copy(response.Header, c.Header.Clone())
	return nil
}

// ApplyToRequest makes the changes in a request from Outgoing.
func (c Changes) ApplyToRequest(r *http.Request) error {
	if c.URL != "" {
		address, err := r.URL.Parse(c.URL)
		if err != nil {
			return err
		}
		r.URL, r.Host = address, address.Host
	}
	if c.Body != nil {
		SetBody(r, *c.Body)
	}
	r.Method = cmp.Or(c.Method, r.Method)
	maps.Copy(r.Header, c.Header.Clone())
	return nil
}

// How long an edit may wait for more of a body, and how long a new body has to end before it is streamed.
const (
	editEventStreamGrace = 2 * time.Second
	editStreamGrace      = 5 * time.Second
	newBodyGrace         = 200 * time.Millisecond
)

// maxEditedStream is the size from which a body of unknown length is taken for an endless one.
const maxEditedStream = 256 << 20

// Edit calls each edit on a response from Relay, and then puts the body's length right. A body that
// an edit has only read is still there for the next. One that waits for the end of a stream is an error.
func Edit(response *http.Response, edits []func(*http.Response) error) error {
	source, length, declared := response.Body, response.ContentLength, response.Header["Content-Length"]
	grace := editStreamGrace
	if strings.Contains(response.Header.Get("Content-Type"), "event-stream") {
		grace = editEventStreamGrace
	}
	var over, stalled atomic.Bool
	var waited time.Duration
	size := 0
	kept := &rereadable{last: &over, source: readerFunc(func(p []byte) (n int, err error) {
		if length < 0 && size > maxEditedStream && !over.Load() {
			stalled.Store(true)
			return 0, io.ErrUnexpectedEOF
		}
		if length >= 0 {
			waited = 0
		}
		began := time.Now()
		defer time.AfterFunc(grace-waited, func() {
			if !over.Load() {
				stalled.Store(true)
				_ = source.Close()
			}
		}).Stop()
		defer func() { waited, size = waited+time.Since(began), size+n }()
		return source.Read(p)
	})}
	if response.Body = kept.fromStart(); response.Uncompressed {
		response.ContentLength = -1
	}
	request := response.Request
	context.AfterFunc(request.Context(), func() { _ = source.Close() })

	var err error
	for _, edit := range edits {
		if request.Body = http.NoBody; request.GetBody != nil {
			request.Body, _ = request.GetBody()
		}
		if err = edit(response); err != nil {
			break
		}
		if response.Header == nil {
			response.Header = http.Header{}
		}
		body := cmp.Or(response.Body, io.ReadCloser(http.NoBody))
		if own, ok := body.(*rereader); ok {
			response.Body = own.all.fromStart()
		} else {
			response.Body = (&rereadable{source: body, last: &over}).fromStart()
			context.AfterFunc(request.Context(), func() { _ = body.Close() })
		}
	}
	over.Store(true)
	switch {
	case stalled.Load():
		return fmt.Errorf("the body has not ended within %s or %d MiB: it is a stream, or has stalled. To change a stream, set Body to a reader that wraps it", grace, maxEditedStream>>20)
	case err != nil:
		return err
	case response.StatusCode < 200 || response.StatusCode > 999:
		return fmt.Errorf("the status must be from 200 to 999, not %d", response.StatusCode)
	}
	response.Header.Del("Content-Length")
	switch {
	case response.StatusCode == http.StatusNoContent || response.StatusCode == http.StatusNotModified:
		response.Body, response.ContentLength = http.NoBody, 0
	case response.Body.(*rereader).all == kept:
		if response.ContentLength = length; declared != nil {
			response.Header["Content-Length"] = declared
		}
	default:
		return measure(response)
	}
	return nil
}

// measure gives a response the length of its new body, unless that is a stream.
func measure(response *http.Response) error {
	body := response.Body
	type part struct {
		data []byte
		err  error
	}
	var whole []byte
	for limit := time.After(newBodyGrace); ; {
		next := make(chan part, 1)
		go func() {
			defer func() {
				if panicked := recover(); panicked != nil {
					next <- part{nil, fmt.Errorf("it panicked: %v", panicked)}
				}
			}()
			data := make([]byte, 32<<10)
			n, err := body.Read(data)
			next <- part{data[:n], err}
		}()
		select {
		case p := <-next:
			if whole = append(whole, p.data...); errors.Is(p.err, io.EOF) {
				response.Body, response.ContentLength = readCloser{bytes.NewReader(whole), body}, int64(len(whole))
				response.Header.Set("Content-Length", strconv.Itoa(len(whole)))
				return nil
			} else if p.err != nil {
				return fmt.Errorf("the new Body cannot be read: %w", p.err)
			}
		case <-limit:
			pending := readerFunc(func(into []byte) (int, error) {
				p := <-next
				n := copy(into, p.data)
				if n < len(p.data) {
					next <- part{p.data[n:], p.err}
					return n, nil
				} else if p.err == nil {
					p.err = io.EOF
				}
				return n, p.err
			})
			response.Body, response.ContentLength = readCloser{io.MultiReader(bytes.NewReader(whole), pending, body), body}, -1
			return nil
		}
	}
}
