package session

import (
	"sync"

	"github.com/onsi/biloba/internal/coverage"
	"github.com/onsi/biloba/internal/engine/cover"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/pagescript"
)

// coverageRuns has this process's share of the run, by folder.
var coverageRuns = struct {
	sync.Mutex
	in map[string]*coverage.Run
}{in: map[string]*coverage.Run{}}

// joinCoverage gives nil if coverage is off.
func (s *Session) joinCoverage() (*cover.Config, error) {
	dir, err := coverage.Dir()
	if dir == "" || err != nil {
		return nil, err
	}
	coverageRuns.Lock()
	defer coverageRuns.Unlock()
	if coverageRuns.in[dir] == nil {
		suiteKey := ""
		if s.t.ParallelTotal() > 1 {
			suiteKey = ginkgohook.RunKey()
		}
		run, err := coverage.Begin(dir, suiteKey)
		if err != nil {
			return nil, err
		}
		coverageRuns.in[dir] = run
	}
	return &cover.Config{Run: coverageRuns.in[dir], Script: pagescript.Coverage}, nil
}

// saveCoverage writes the run's file before the connection closes, and says what was left out.
func (c *connection) saveCoverage() {
	if c.coverage == nil {
		return
	}
	c.browser.CollectCoverage()
	for _, warning := range c.coverage.Run.NewWarnings() {
		ginkgohook.WarnOnce("Coverage: " + warning)
	}
	if err := c.coverage.Run.Save(); err != nil {
		ginkgohook.WarnOnce(err.Error())
	}
}
