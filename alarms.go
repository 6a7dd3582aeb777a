package biloba

import (
	"errors"
	"sync"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/text"
)

// alarms carries failures that no call asked about, such as a failed console.assert. One raised
// during a call is that call's failure, at the user's line; any other fails the spec at once.
type alarms struct {
	client *client

	mu      sync.Mutex
	calls   int
	pending []error
}

const maxPendingAlarms = 10

func (a *alarms) enter() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.calls++
}

// leave ends a call, and gives what was raised during it.
func (a *alarms) leave() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.calls--
	pending := a.pending
	a.pending = nil
	return errors.Join(pending...)
}

func (a *alarms) take() {
	a.enter()
	_ = a.leave()
}

// heard reports whether what a page does now can be charged to the running spec.
func (a *alarms) heard() bool {
	a.mu.Lock()
	inCall := a.calls > 0
	a.mu.Unlock()
	return inCall || a.client.spec.running()
}

func (a *alarms) raise(err error) {
	a.mu.Lock()
	inCall := a.calls > 0
	// A call that loses Chrome fails for that reason by itself.
	if inCall && len(a.pending) < maxPendingAlarms && !errors.Is(err, engine.ErrChromeGone) {
		a.pending = append(a.pending, err)
	}
	a.mu.Unlock()
	if inCall || !a.client.spec.running() {
		return
	}
	done := make(chan struct{})
	go func() { // Fatalf may end its goroutine.
		defer close(done)
		// Ginkgo has the failure before it panics. GinkgoT().GinkgoRecover is a call too deep to recover.
		defer func() { _ = recover() }()
		a.client.t.Fatalf("%s", text.Safe(err.Error()))
	}()
	<-done
}
