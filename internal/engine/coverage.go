package engine

import (
	"net/http"
	"time"

	"github.com/onsi/biloba/internal/engine/cover"
)

// mapDeadline is how long a source map may take to arrive.
const mapDeadline = 10 * time.Second

// startCoverage has a paused target count what runs in it, if coverage is on.
func (t *attachment) startCoverage() {
	p := t.page
	if p.context.coverage == nil {
		return
	}
	client := &http.Client{Transport: p.Routes().Aside(), Timeout: mapDeadline}
	p.context.coverage.OnStart(cover.Target{
		Target: t.Target, First: t == p.main && p.opener == nil, Fetch: client.Get,
		OnLeaving: func() {
			if root := t.rootDocument(); root != nil {
				root.departure.onPausedToLeave()
			}
		},
		Answers: func() bool {
			return !t.stopped.Load() && (t != p.main || p.Usable() == nil && p.loading.snapshot().pendingLoader == "")
		},
	})
}

// CollectCoverage adds what has run in the pages to the run's counts. It does nothing if coverage is off.
func (b *Browser) CollectCoverage() {
	if b.config.Coverage == nil {
		return
	}
	for _, c := range b.allContexts() {
		if c.inUse.Load() {
			c.coverage.Collect()
		}
	}
}
