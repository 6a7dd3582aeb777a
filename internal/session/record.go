package session

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/evidence"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/explore"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/testrunner"
)

// BeforeNode saves the evidence of a failure before a later node can change the page. It also gives
// each spec of an Ordered container a record of its own, since Prepare runs only before the first
// and its clean-ups only after the last.
func (s *Session) BeforeNode(node ginkgohook.Node) {
	if node.SpecFailed {
		s.reportFailure()
	} else if node.FirstOfOrderedSpec && s.spec.running() {
		s.startRecord()
	}
	if node.OrderedIt {
		ginkgohook.AfterSpec(s.endRecord)
		ginkgohook.AfterSpec(s.flushPageErrors)
	}
}

// AfterNode fails the node with the alarms that no call in it has taken.
func (s *Session) AfterNode() { s.alarms.flush() }

// startRecord begins the record of a spec.
func (s *Session) startRecord() {
	s.spec.allowReport()
	s.Evidence.Reset(ginkgohook.IsRetry())
	s.allowedErrors.Clear()
	s.input.reset()
	s.startShaking()
}

// flushPageErrors waits for the errors that the pages have yet to report, and fails the spec with
// any alarm that is pending.
func (s *Session) flushPageErrors() {
	if s.Config.FailOnPageErrors {
		ctx, cancel := evidence.Context()
		defer cancel()
		for _, p := range s.Pages() {
			_ = p.CatchUp(ctx)
		}
	}
	s.SettleAudits()
	s.alarms.flush()
}

// endRecord ends the record of a spec, failed or not.
func (s *Session) endRecord() {
	s.countUnprinted()
	s.reportFailure()
	if s.Config.Evidence.Trace == evidence.TraceAll && s.spec.claimReport() {
		s.Evidence.SavePassed(recordedSpec{s})
	}
	if err := s.shaker.Load().SaveTimeline(s.Evidence.Secrets.Name); err != nil {
		s.printf("Biloba could not leave this spec's timeline for the hunt: %v", err)
	}
	s.Evidence.EndLog(s.Pages)
}

// reportFailure saves the evidence of a failed spec, once.
func (s *Session) reportFailure() {
	if !s.t.Failed() || !s.spec.claimReport() {
		return
	}
	s.shaker.Load().NoteFailure()
	s.Evidence.SaveFailed(recordedSpec{s})
	if s.Config.Interactive {
		s.pause()
	}
}

// pause keeps a failed spec's page on the screen until ^C.
func (s *Session) pause() {
	fmt.Printf("\n%s\nThe spec failed. BILOBA_INTERACTIVE is set, so the suite is paused with the browser open. Press ^C to end it.\n"+
		"To print an element's locator, press \"Pick a locator\" in the window, or F2, and click the element. Esc gives you the page back.\n",
		cmp.Or(s.t.RenderTimeline(), s.Evidence.LastMessage()))
	ctx, cancel := context.WithCancel(ginkgohook.NodeContext()) // Without Ginkgo, ^C ends the process.
	defer cancel()
	go func() {
		select {
		case <-ctx.Done():
		case <-s.conn.Load().browser.Lost():
			cancel()
		}
	}()
	explore.Pick(ctx, s.Pages, explore.Options{TestID: s.Config.TestIDAttribute, Redact: s.Redact}, os.Stdout)
}

// recordedSpec is the running spec as an evidence.Spec.
type recordedSpec struct{ *Session }

func (s recordedSpec) Describe(p *engine.Page) string {
	description := explain.Page(p, "") + s.strayInput(p) + s.Clocks.Note(p)
	if pages := s.Pages(); len(pages) > 0 && p == pages[0] { // The log is the whole spec's, and is quoted once.
		description += s.Evidence.LoggedErrors(pages)
	}
	return description
}

func (s recordedSpec) MarkDisturbances(mark func(time.Time, string)) { s.shaker.Load().Mark(mark) }

func (s recordedSpec) ShakeRecord() string {
	return s.shaker.Load().Record(func(environment []string) string { return testrunner.RerunCommand(s.t, environment) })
}

func (s recordedSpec) RerunCommand(environment ...string) string {
	if s.Config.Shake != nil {
		environment = append(environment, s.Config.Shake.Environment()...)
	}
	return testrunner.RerunCommand(s.t, environment)
}
