package network

import (
	"cmp"
	"time"
)

// An event can reach this process well after the server has seen the request that it announces. To
// compare a request with a server's log, it takes the times that Chrome has put in the events.

// chromeTimes has a request's times by Chrome's account.
type chromeTimes struct {
	sent, answered time.Time
	// tick is the reading of Chrome's monotonic clock, in seconds, when the request was sent.
	tick float64
}

// noteSent ignores a time that is not plausible, such as one from the clock of another machine.
func (r *Request) noteSent(event requestEvent) {
	const maxDelay = 2 * time.Second
	if delay := r.Started.Sub(time.UnixMicro(int64(event.WallTime * 1e6))); delay >= 0 && delay < maxDelay {
		r.times = chromeTimes{sent: r.Started.Add(-delay), tick: event.Tick}
	}
}

func (r *Request) noteAnswered(event requestEvent) {
	if !r.times.sent.IsZero() && event.Tick > r.times.tick {
		r.times.answered = r.times.sent.Add(time.Duration((event.Tick - r.times.tick) * float64(time.Second)))
	}
}

// Sent is when the page made the request.
func (r Request) Sent() time.Time { return cmp.Or(r.times.sent, r.Started) }

// Answered is when the page got the response's headers, or zero.
func (r Request) Answered() time.Time { return cmp.Or(r.times.answered, r.Responded) }

// ID is Chrome's name for the request. The hops of a redirect share it.
func (r Request) ID() string { return r.id }

// ResponseSize is how many bytes of the response's body Chrome has announced, without its Content-Encoding.
func (r Request) ResponseSize() int { return r.decoded }
