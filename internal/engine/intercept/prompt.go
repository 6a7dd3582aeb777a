package intercept

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"strings"
	"time"
)

// maxBuffered is the most of a response that is handed to Chrome in one command, if it can be streamed instead.
const maxBuffered = 16 << 20

// A response is a stream if its handler is still running this long after the header was sent.
const (
	flushedGrace = 20 * time.Millisecond
	// longGrace is for a handler that has not flushed, and for a response with cookies or a security
	// policy, which Chrome treats less exactly on a connection.
	longGrace = 400 * time.Millisecond
)

// readPromptly reads a body if it is small, unbroken and ends soon. In any case the response's Body
// afterwards gives all of it again.
func (x *Exchange) readPromptly(response *http.Response) (body []byte, whole bool) {
	if strings.Contains(response.Header.Get("Content-Type"), "event-stream") && response.ContentLength < 0 {
		return nil, false
	}
	source := response.Body
	delicate := response.Header["Set-Cookie"] != nil || response.Header["Content-Security-Policy"] != nil
	began, check := time.Now(), time.NewTicker(flushedGrace)
	defer check.Stop()
	rest := startRead(source, 4<<10)
	for waiting := true; waiting; {
		select {
		case <-rest.done:
			body, rest.data = append(body, rest.data...), nil
			if waiting, whole = rest.err == nil && len(body) <= maxBuffered, errors.Is(rest.err, io.EOF); waiting {
				rest = startRead(source, min(max(len(body), 4<<10), 1<<20))
			}
		case <-check.C:
			waiting = x.handlerDone.Load() || (delicate || !x.flushed.Load()) && time.Since(began) < longGrace
		}
	}
	response.Body = readCloser{io.MultiReader(bytes.NewReader(body), rest), source}
	return body, whole
}

// pendingRead is a reader whose first Read has been started ahead of time.
type pendingRead struct {
	source io.Reader
	done   chan struct{}
	data   []byte
	err    error
}

func startRead(source io.Reader, size int) *pendingRead {
	p := &pendingRead{source: source, done: make(chan struct{}), data: make([]byte, size)}
	go func() {
		defer close(p.done)
		var n int
		n, p.err = source.Read(p.data)
		p.data = p.data[:n]
	}()
	return p
}

func (p *pendingRead) Read(data []byte) (int, error) {
	<-p.done
	switch {
	case len(p.data) > 0:
		n := copy(data, p.data)
		p.data = p.data[n:]
		return n, nil
	case p.err != nil:
		return 0, p.err
	}
	return p.source.Read(data)
}
