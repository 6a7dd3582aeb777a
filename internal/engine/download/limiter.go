package download

import (
	"context"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine/wait"
)

// Chrome silently drops a frame's eleventh download within a second. The window has a margin,
// because a request is noted a little before Chrome counts it.
const (
	downloadsPerWindow = 10
	downloadWindow     = 1100 * time.Millisecond
)

// Limiter delays a page's next action until the downloads that it may start would be under
// Chrome's limit. It is not reset between specs, because Chrome's count is not.
type Limiter struct {
	mu sync.Mutex
	// recent has the times of the latest downloads, oldest first.
	recent []time.Time
	// burst is how many downloads came since the last action, and lastBurst the last such count
	// above zero: the next action may well start as many.
	burst, lastBurst int
	// unconfirmed is how many of the latest in recent Chrome has yet to announce.
	unconfirmed int
}

// NoteRequested counts a download that the page has asked for.
func (l *Limiter) NoteRequested() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.recent = append(l.recent[max(0, len(l.recent)+1-downloadsPerWindow):], time.Now())
	l.burst++
	l.unconfirmed = min(l.unconfirmed+1, len(l.recent))
}

// NoteBegun is for when Chrome announces a download. It moves that download's time up to the
// present, by which Chrome has surely counted it.
func (l *Limiter) NoteBegun() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.unconfirmed > 0 {
		l.recent[len(l.recent)-l.unconfirmed] = time.Now()
		l.unconfirmed--
	}
}

// Wait blocks until the next action may run.
func (l *Limiter) Wait(ctx context.Context) error {
	l.mu.Lock()
	if l.burst > 0 {
		l.burst, l.lastBurst = 0, min(l.burst, downloadsPerWindow)
	}
	var delay time.Duration
	if excess := len(l.recent) + max(1, l.lastBurst) - downloadsPerWindow; excess > 0 {
		delay = time.Until(l.recent[excess-1].Add(downloadWindow))
	}
	l.mu.Unlock()
	return wait.Sleep(ctx, delay)
}

// Budget is how many downloads the page may start right now. It is at least 1, since an
// action waits until that is true.
func (l *Limiter) Budget() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	budget := downloadsPerWindow
	for _, at := range l.recent {
		if time.Since(at) < downloadWindow {
			budget--
		}
	}
	return max(1, budget)
}
