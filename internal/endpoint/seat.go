package endpoint

import (
	"context"
	"errors"
	"fmt"
	"net/http/httptrace"
	"net/url"
	"sync/atomic"
	"time"
)

// ErrNoSeat is in the error of a Dial that a pool has refused as full, or has kept waiting.
var ErrNoSeat = errors.New("a pool has no free seat")

const seatAdvice = "Each parallel process or test takes one: run fewer at once (ginkgo --procs, go test -p and -parallel), or give the pool more seats"

// fullGrace is how long a full pool is asked again. It takes a moment to free the seat of a connection that has ended.
const fullGrace = 5 * time.Second

// awaitSeat dials until the server is no longer full, for fullGrace at most.
func (d *dialer) awaitSeat(ctx context.Context, u *url.URL) (*Conn, error) {
	var accepted atomic.Bool
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{ConnectDone: func(_, _ string, err error) {
		if err == nil {
			accepted.Store(true)
		}
	}})
	began := time.Now()
	for pause := 50 * time.Millisecond; ; pause = min(2*pause, time.Second) {
		conn, err := d.dialAnyHost(ctx, u)
		deadline, bounded := ctx.Deadline()
		switch {
		case err == nil:
			return conn, nil
		case status(err) == "429":
			select {
			case <-ctx.Done():
			case <-time.After(pause):
			}
			if ctx.Err() != nil || time.Since(began) > fullGrace {
				return nil, fmt.Errorf("the server answered with status 429 Too Many Requests, as when %w. %s", ErrNoSeat, seatAdvice)
			}
		case bounded && !time.Now().Before(deadline) && accepted.Load():
			<-ctx.Done() // The socket's own deadline may have passed a moment sooner.
			return nil, fmt.Errorf("%w: the server accepted the connection but did not answer, as when %w and keeps it in a queue. %s",
				context.Cause(ctx), ErrNoSeat, seatAdvice)
		case ctx.Err() != nil:
			return nil, context.Cause(ctx)
		default:
			return nil, d.explain(err)
		}
	}
}
