package chrome

import (
	"context"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"
)

// frozenAfter is how long a Chrome may take to answer before it is replaced.
const frozenAfter = 3 * time.Second

// A ticket says how to reach a Chrome's owner, and how to do without it.
type ticket struct {
	Family  string // shared by an Instance and the stand-ins for it
	StandIn bool
	Home    home
	Owner   string // a loopback address
	Secret  string
	Recipe  recipe
}

type reviveReply struct {
	Endpoint Endpoint
	Error    string
}

// stopped holds the homes of this process's stopped Instances, so that a late Revive starts nothing.
var stopped sync.Map

// Revive gives a working Chrome in place of dead. The owning Instance restarts a Chrome that has ended or is
// frozen, once for all callers, and returns one that answers as it is. If the owner's process is gone, the
// callers in this process share a private Chrome, which stops when each has called its release.
// release is never nil, and may be called more than once.
func Revive(ctx context.Context, dead Endpoint) (next Endpoint, release func(), err error) {
	release = func() {}
	var t ticket
	if json.Unmarshal([]byte(dead.Ticket), &t) != nil {
		if answers(ctx, dead.URL) {
			return dead, release, nil
		}
		return Endpoint{}, release, fmt.Errorf("the Chrome at %s is gone, and Biloba restarts only a Chrome that it started", dead.URL)
	}
	if !t.StandIn {
		if _, ok := stopped.Load(t.Home); ok {
			return Endpoint{}, release, errStopped
		}
		if t.Home.owned() {
			if next, err = t.ask(ctx); !errors.Is(err, errNoOwner) {
				return next, release, err
			}
		}
		if _, ok := stopped.Load(t.Home); ok {
			return Endpoint{}, release, errStopped
		}
	}
	return standIn(ctx, t)
}

var errNoOwner = errors.New("the process that started Chrome is gone")

// ask has the owner revive its Chrome. The owner carries on if ctx ends, so a later call finds the work done.
func (t ticket) ask(ctx context.Context) (Endpoint, error) {
	var reply reviveReply
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", t.Owner)
	if err == nil {
		defer func() { _ = conn.Close() }()
		defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
		if _, err = io.WriteString(conn, t.Secret); err == nil {
			err = json.NewDecoder(conn).Decode(&reply)
		}
	}
	switch {
	case err != nil && ctx.Err() != nil:
		return Endpoint{}, fmt.Errorf("gave up waiting for Chrome to restart: %w", context.Cause(ctx))
	case err != nil:
		return Endpoint{}, errNoOwner
	case reply.Error != "":
		return Endpoint{}, errors.New(reply.Error)
	}
	return reply.Endpoint, nil
}

func (i *Instance) serve() {
	for {
		conn, err := i.listener.Accept()
		if err == nil {
			go i.answer(conn)
			continue
		}
		select {
		case <-i.ctx.Done():
			return
		case <-time.After(50 * time.Millisecond): // out of file descriptors, for now
		}
	}
}

func (i *Instance) answer(conn net.Conn) {
	defer func() { _ = conn.Close() }()
	secret := make([]byte, len(i.ticket.Secret))
	_ = conn.SetReadDeadline(time.Now().Add(startTimeout))
	if _, err := io.ReadFull(conn, secret); err != nil || subtle.ConstantTimeCompare(secret, []byte(i.ticket.Secret)) == 0 {
		return
	}
	var reply reviveReply
	if err := i.revive(); err != nil {
		reply.Error = err.Error()
	} else {
		reply.Endpoint = i.Endpoint()
	}
	_ = json.NewEncoder(conn).Encode(reply)
}

func (i *Instance) revive() error {
	i.mu.Lock()
	defer i.mu.Unlock()
	if i.process != nil && answers(i.ctx, i.process.url) {
		return nil
	}
	if i.ctx.Err() != nil {
		return errStopped
	}
	return i.launch(i.ctx)
}

// answers reports whether the Chrome at wsURL is working. Its main thread serves /json/version.
func answers(ctx context.Context, wsURL string) bool {
	ctx, cancel := context.WithTimeout(ctx, frozenAfter)
	defer cancel()
	u, err := url.Parse(wsURL)
	if err != nil {
		return false
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, strings.Replace(u.Scheme, "ws", "http", 1)+"://"+u.Host+"/json/version", nil)
	if err != nil {
		return false
	}
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		return false
	}
	defer func() { _ = response.Body.Close() }()
	var version struct{ WebSocketDebuggerURL string }
	return json.NewDecoder(response.Body).Decode(&version) == nil && strings.HasSuffix(version.WebSocketDebuggerURL, u.Path)
}
