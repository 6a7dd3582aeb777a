package intercept

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"sync"
	"sync/atomic"
)

// specState is what a Router keeps, besides its rules, until Reset.
type specState struct {
	credentials atomic.Pointer[credentials]

	mu sync.Mutex
	// preflights has the names of the headers that allowed preflights have asked about.
	preflights map[preflightKey][]string
	// challenges has those of Chrome's requests for which credentials have been offered.
	challenges map[string]bool
	// failures has, by URL, why the latest request that a rule relayed for a page got no answer.
	failures map[string]string
	// calls counts the requests of Clients that handlers are serving, by method and URL.
	calls  map[string]int
	ctx    context.Context
	cancel context.CancelCauseFunc
}

var errSpecOver = errors.New("Prepare has ended the request") //nolint:staticcheck // A name.

// life ends at the next reset.
func (s *specState) life() context.Context {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ctx == nil {
		s.ctx, s.cancel = context.WithCancelCause(context.Background())
	}
	return s.ctx
}

func (s *specState) reset() {
	s.credentials.Store(nil)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.cancel != nil {
		s.cancel(errSpecOver)
	}
	s.preflights, s.challenges, s.failures, s.ctx, s.cancel = nil, nil, nil, nil, nil
}

// noteFailure records Chrome's name for an error of the network, or "" for none.
func (s *specState) noteFailure(address, failure string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.failures == nil {
		s.failures = map[string]string{}
	}
	if s.failures[address] = failure; failure == "" {
		delete(s.failures, address)
	}
}

// Failure gives the error that Chrome would have reported for a URL if it had made the request
// itself, rather than the proxy or a rule.
func (r *Router) Failure(address, reported string) string {
	if reported = r.config.Proxy.Failure(address, reported); reported != "net::ERR_FAILED" {
		return reported
	}
	address, _, _ = strings.Cut(address, "#")
	r.spec.mu.Lock()
	defer r.spec.mu.Unlock()
	return cmp.Or(r.spec.failures[address], reported)
}
