package chrome

import (
	"context"
	"fmt"
	"os"
	"sync"
)

// replacements maps a ticket's Family to this process's replacement for a Chrome whose owner has died.
var replacements sync.Map

// A replacement is a Chrome that runs for as long as it has users.
type replacement struct {
	lock     chan struct{} // a mutex, as a channel so that a context can end the wait for it
	instance *Instance
	users    int
}

// startReplacement returns this process's replacement for t's Chrome, which it starts if there is none, and
// a function that releases it. A replacement has a profile and a port of its own, whatever the user chose
// for the original, because other processes are starting their replacements too.
func startReplacement(ctx context.Context, t ticket) (Endpoint, func(), error) {
	entry, _ := replacements.LoadOrStore(t.Family, &replacement{lock: make(chan struct{}, 1)})
	r := entry.(*replacement)
	select {
	case r.lock <- struct{}{}:
		defer func() { <-r.lock }()
	case <-ctx.Done():
		return Endpoint{}, func() {}, fmt.Errorf("gave up waiting for Chrome to restart: %w", context.Cause(ctx))
	}
	var err error
	if r.instance == nil {
		t.Config.progress = os.Stderr
		r.instance, err = start(ctx, t.Config, ticket{Family: t.Family, Replacement: true})
	} else {
		_, err = r.instance.ticket.requestRevive(ctx)
	}
	if err != nil {
		return Endpoint{}, func() {}, err
	}
	r.users++
	return r.instance.Endpoint(), sync.OnceFunc(r.release), nil
}

func (r *replacement) release() {
	r.lock <- struct{}{}
	defer func() { <-r.lock }()
	if r.users--; r.users == 0 {
		r.instance.Stop()
		r.instance = nil
	}
}
