package chrome

import (
	"context"
	"fmt"
	"sync"
)

// standIns holds, by family, the private Chromes that replace one whose owner died.
var standIns sync.Map

type standInSlot struct {
	turn     chan struct{} // a mutex that can be given up on
	instance *Instance
	users    int
}

// standIn shares one private Chrome among this process's callers. It has a profile and a port of its own,
// whatever the user chose for the original, because other processes are starting theirs too.
func standIn(ctx context.Context, t ticket) (Endpoint, func(), error) {
	entry, _ := standIns.LoadOrStore(t.Family, &standInSlot{turn: make(chan struct{}, 1)})
	s := entry.(*standInSlot)
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-ctx.Done():
		return Endpoint{}, func() {}, fmt.Errorf("gave up waiting for Chrome to restart: %w", context.Cause(ctx))
	}
	var err error
	if s.instance == nil {
		s.instance, err = start(ctx, t.Recipe, ticket{Family: t.Family, StandIn: true})
	} else {
		_, err = s.instance.ticket.ask(ctx)
	}
	if err != nil {
		return Endpoint{}, func() {}, err
	}
	s.users++
	return s.instance.Endpoint(), sync.OnceFunc(s.release), nil
}

func (s *standInSlot) release() {
	s.turn <- struct{}{}
	defer func() { <-s.turn }()
	if s.users--; s.users == 0 {
		s.instance.Stop()
		s.instance = nil
	}
}
