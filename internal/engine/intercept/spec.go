package intercept

import (
	"context"
	"errors"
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
	s.preflights, s.challenges, s.ctx, s.cancel = nil, nil, nil, nil
}
