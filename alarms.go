package biloba

import (
	"errors"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/text"
)

// alarms carries failures that no call asked about, such as a failed console.assert. The call that
// is under way, or that comes next, fails with them at the user's line. If none does, the spec
// fails without one.
type alarms struct {
	client *client
	// sounding keeps a spec from ending between an alarm's being taken and its failing the spec.
	sounding sync.Mutex

	mu      sync.Mutex
	calls   int
	pending []error
	// sounded is an alarm that has failed the spec, and must still stop the poll under way.
	sounded error
}

const (
	maxPendingAlarms = 10
	// alarmDelay leaves time for the next attempt of a poll.
	alarmDelay = 50 * time.Millisecond
)

// enter begins a call. again marks a later attempt of a wait.
func (a *alarms) enter(again bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.calls++
	if again && a.sounded != nil {
		a.pending = append(a.pending, a.sounded)
	}
	a.sounded = nil
}

// leave ends a call, and gives the alarms that it must fail with.
func (a *alarms) leave() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.calls--
	pending := a.pending
	a.pending = nil
	return errors.Join(pending...)
}

func (a *alarms) discard() {
	a.enter(false)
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
	if !a.heard() {
		return
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if len(a.pending) == 0 {
		time.AfterFunc(alarmDelay, a.sound)
	}
	if len(a.pending) < maxPendingAlarms {
		a.pending = append(a.pending, err)
	}
}

// sound fails the spec with the alarms that no call is about to take.
func (a *alarms) sound() {
	a.sounding.Lock()
	defer a.sounding.Unlock()
	a.mu.Lock()
	var alarm error
	if a.calls == 0 && len(a.pending) > 0 {
		alarm, a.pending = errors.Join(a.pending...), nil
		a.sounded = alarm
	}
	a.mu.Unlock()
	if alarm == nil || !a.client.spec.running() {
		return
	}
	if t, plain := a.client.t.(*plainT); plain {
		t.failFromAfar(text.Safe(alarm.Error()))
		return
	}
	done := make(chan struct{})
	go func() { // Fatalf may end its goroutine.
		defer close(done)
		// Ginkgo has the failure before it panics. GinkgoT().GinkgoRecover is a call too deep to recover.
		defer func() { _ = recover() }()
		a.client.t.Fatalf("%s", text.Safe(alarm.Error()))
	}()
	<-done
}
