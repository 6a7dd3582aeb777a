package engine

import (
	"context"
	"sync"
	"time"
)

// Chrome silently drops a frame's eleventh download within a second. The window has a margin,
// because a request is noted a little before Chrome counts it.
const (
	downloadsPerWindow = 10
	downloadWindow     = 1100 * time.Millisecond
)

// pacer holds an action back until its downloads would be under Chrome's limit. It outlives a
// spec, as Chrome's count does.
type pacer struct {
	mu     sync.Mutex
	recent []time.Time
	// burst is how many downloads came since the last action, and lastBurst the last such count
	// above zero: the next action may well start as many.
	burst, lastBurst int
	// unconfirmed is how many of the latest in recent Chrome has yet to announce.
	unconfirmed int
}

func (p *pacer) noteRequested() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.recent = append(p.recent[max(0, len(p.recent)+1-downloadsPerWindow):], time.Now())
	p.burst++
	p.unconfirmed = min(p.unconfirmed+1, len(p.recent))
}

// noteBegun moves a download's time up to now, when Chrome has surely counted it.
func (p *pacer) noteBegun() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.unconfirmed > 0 {
		p.recent[len(p.recent)-p.unconfirmed] = time.Now()
		p.unconfirmed--
	}
}

func (p *pacer) wait(ctx context.Context) error {
	p.mu.Lock()
	if p.burst > 0 {
		p.burst, p.lastBurst = 0, min(p.burst, downloadsPerWindow)
	}
	var delay time.Duration
	if excess := len(p.recent) + max(1, p.lastBurst) - downloadsPerWindow; excess > 0 {
		delay = time.Until(p.recent[excess-1].Add(downloadWindow))
	}
	p.mu.Unlock()
	return Sleep(ctx, delay)
}

// DownloadBudget is how many downloads the page may start right now. It is at least 1, since an
// action waits until that is true.
func (p *Page) DownloadBudget() int {
	p.pacer.mu.Lock()
	defer p.pacer.mu.Unlock()
	budget := downloadsPerWindow
	for _, at := range p.pacer.recent {
		if time.Since(at) < downloadWindow {
			budget--
		}
	}
	return max(1, budget)
}

// Sleep waits for d, or returns the cause for which ctx ended first.
func Sleep(ctx context.Context, d time.Duration) error {
	if d <= 0 {
		return nil
	}
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
