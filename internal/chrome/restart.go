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

// A ticket is the content of Endpoint.Ticket. It says how to ask the process that owns a Chrome to restart
// it, and how to start a replacement if that process is gone.
type ticket struct {
	Family      string       // a random id that an Instance shares with its replacements
	Replacement bool         `json:"StandIn"` // this Instance is a replacement
	Dir         runDir       `json:"Home"`
	Owner       string       // the loopback address on which the owner takes requests
	Secret      string       // what a request must send
	Config      launchConfig `json:"Recipe"`
}

type reviveReply struct {
	Endpoint Endpoint
	Error    string
}

// stopped holds the run folders of this process's stopped Instances, so that a Restart after Stop starts no Chrome.
var stopped sync.Map

// Restart returns a working Chrome in place of dead. It asks the Instance that owns dead, which restarts a
// Chrome that has ended or is frozen, once for all callers, and leaves one that still responds as it is.
// If the owner's process is gone, the callers in this process share a replacement Chrome, which stops
// when each of them has called its release.
// release is never nil, and may be called more than once.
func Restart(ctx context.Context, dead Endpoint) (next Endpoint, release func(), err error) {
	release = func() {}
	var t ticket
	if json.Unmarshal([]byte(dead.Ticket), &t) != nil {
		if responds(ctx, dead.URL) {
			return dead, release, nil
		}
		return Endpoint{}, release, fmt.Errorf("the Chrome at %s is gone, and Biloba restarts only a Chrome that it started", dead.URL)
	}
	if !t.Replacement {
		if _, ok := stopped.Load(t.Dir); ok {
			return Endpoint{}, release, errStopped
		}
		if t.Dir.ownerAlive() {
			if next, err = t.requestRevive(ctx); !errors.Is(err, errNoOwner) {
				return next, release, err
			}
		}
		if _, ok := stopped.Load(t.Dir); ok {
			return Endpoint{}, release, errStopped
		}
	}
	return startReplacement(ctx, t)
}

var errNoOwner = errors.New("the process that started Chrome is gone")

// requestRevive asks the owner to restart its Chrome if necessary. If ctx ends first, the owner still
// finishes the restart, and a later call gets the new Chrome.
func (t ticket) requestRevive(ctx context.Context) (Endpoint, error) {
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

// serve answers the requests of requestRevive until the Instance is stopped.
func (i *Instance) serve() {
	for {
		conn, err := i.listener.Accept()
		if err == nil {
			go i.handleRevive(conn)
			continue
		}
		select {
		case <-i.ctx.Done():
			return
		case <-time.After(50 * time.Millisecond): // probably out of file descriptors, so try again
		}
	}
}

func (i *Instance) handleRevive(conn net.Conn) {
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
	if i.process != nil && responds(i.ctx, i.process.url) {
		return nil
	}
	if i.ctx.Err() != nil {
		return errStopped
	}
	return i.launch(i.ctx)
}

// responds reports whether the Chrome at wsURL is working. It asks for /json/version, which Chrome's main
// thread serves, so a frozen Chrome does not answer.
func responds(ctx context.Context, wsURL string) bool {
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
