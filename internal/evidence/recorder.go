// Package evidence records what a spec does, and saves what explains its failure: screenshots,
// outlines and the trace, with the spec's secrets removed.
package evidence

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/onsi/biloba/internal/applog"
	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/secret"
	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/testrunner"
	"github.com/onsi/biloba/internal/text"
)

// Options say which evidence is saved, and where.
type Options struct {
	// Dir holds a folder for each spec that has evidence.
	Dir   string
	Trace TraceMode
	// Video adds a recording to each trace.
	Video        bool
	InlineImages ImageProtocol
	// TestID is the attribute that ByTestID reads, for the locators in an outline file.
	TestID string
	// OnFailure is for a failed spec's screenshots, and OnProgress for those of Ginkgo's progress reports.
	OnFailure, OnProgress Screenshots
}

// Screenshots governs the screenshots of one occasion. A zero size is the tab's own.
type Screenshots struct {
	Disabled      bool
	Width, Height int
}

// Spec is what a Recorder needs to know about the spec whose evidence it saves.
type Spec interface {
	// Pages lists the spec's open pages.
	Pages() []*engine.Page
	// Describe says where a page is and what has gone wrong in it.
	Describe(*engine.Page) string
	// ShakeRecord says how the spec's timing was disturbed. It is empty if it was not.
	ShakeRecord() string
	// MarkDisturbances tells mark what shaking did, and when.
	MarkDisturbances(mark func(at time.Time, words string))
	// RerunCommand runs the spec alone, as it ran now and with these further NAME=value settings.
	RerunCommand(environment ...string) string
}

// Recorder holds the record of the running spec.
type Recorder struct {
	// Secrets outlast a spec: a password that a BeforeSuite entered is still one.
	Secrets secret.Vault
	// Log has what the app has logged in the spec.
	Log applog.Log

	t       testrunner.T
	options Options
	asking  asking
	tracer  tracer
	video   video
	folder  folder
	message atomic.Value // A string.
}

// NewRecorder starts a record.
func NewRecorder(t testrunner.T, options Options) *Recorder {
	r := &Recorder{t: t, options: options}
	r.Log.OnAttr = r.learnFromLog
	r.Reset(false)
	return r
}

// Reset starts the record of the next spec. isRetry says that the spec has just failed and is run
// again, in which case its trace gets snapshots.
func (r *Recorder) Reset(isRetry bool) {
	r.NoteMessage("")
	r.tracer.reset(r.options.Trace == TraceAll || r.options.Trace == TraceFailures && isRetry)
	r.video.reset()
	r.folder.reset()
	r.asking.reset()
	r.Log.Begin()
}

// NoteMessage keeps the latest of Biloba's own failure messages in the spec.
func (r *Recorder) NoteMessage(message string) { r.message.Store(message) }

// LastMessage is what NoteMessage was last given.
func (r *Recorder) LastMessage() string { return r.message.Load().(string) }

// timeout bounds the evidence of all tabs together, so that a stuck page delays no one.
const timeout = 3 * time.Second

// Context bounds what is asked of the pages at a spec's end. It does not end with the spec's node,
// which may be the very one that timed out.
func Context() (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(context.Background(), timeout, errors.New("the page did not answer in time"))
}

// The names of the report entries. The value of each but the last is a path, or begins with "none: ".
const (
	entryScreenshot = "Biloba screenshot"
	entryOutline    = "Biloba outline"
	entryTrace      = "Biloba trace"
	entryNote       = "Biloba note"
)

// SavePassed saves the trace of a spec that passed.
func (r *Recorder) SavePassed(spec Spec) {
	ctx, cancel := Context()
	defer cancel()
	pages := spec.Pages()
	r.learnFrom(ctx, r.tracer.copy().withClosedPages(pages))
	r.addEntry(entryTrace, pathOrReason(r.saveTrace(spec, false, pages)))
}

// SaveFailed saves all the evidence of a failed spec, and adds a report entry for each piece.
func (r *Recorder) SaveFailed(spec Spec) {
	ctx, cancel := Context()
	defer cancel()
	pages := spec.Pages()
	redact := r.Secrets.Text
	r.Secrets.Scan(ginkgohook.Failure().Message)
	var wg sync.WaitGroup
	wg.Go(func() { r.learnFrom(ctx, r.tracer.copy().withClosedPages(pages)) })
	var captures []pageCapture
	if !r.options.OnFailure.Disabled {
		captures = capturePages(ctx, pages, r.options.OnFailure, true)
	}
	r.tracer.rewind(ctx)
	wg.Wait()
	r.addLocators(ctx, pages, captures)

	if r.LastMessage() == "" { // The failure was not Biloba's, so nothing has described the page.
		for _, p := range pages {
			r.addEntry(entryNote, text.Safe(redact(spec.Describe(p))))
		}
	}
	for i, c := range captures {
		r.saveCapture(i+1, c)
	}
	if record := spec.ShakeRecord(); record != "" {
		r.addEntry(shake.EntryName, text.Safe(r.Secrets.Name(record)))
	}
	if r.options.Trace != TraceOff {
		r.addEntry(entryTrace, pathOrReason(r.saveTrace(spec, true, pages)))
		if !r.tracer.copy().snapshots {
			r.addEntry(entryNote, r.Secrets.Name(snapshotAdvice(spec)))
		}
	}
}

func (r *Recorder) saveCapture(tab int, c pageCapture) {
	redact := r.Secrets.Text
	title := fmt.Sprintf("of tab %d at %s", tab, text.Safe(text.Clip(redact(c.url), 200)))
	if c.err != nil {
		r.addEntry(entryScreenshot+" "+title, redact(pathOrReason("", c.err)))
	} else {
		r.addEntry(entryScreenshot+" "+title, pathOrReason(r.SaveImage(fmt.Sprintf("tab-%d.png", tab), "Screenshot "+title, c.png)))
		if picture := r.options.InlineImages.Draw(c.png); picture != "" {
			r.t.Printf("%s\n", picture)
		}
	}
	r.addEntry(entryOutline+" "+title, r.saveOutline(tab, c))
}

func (r *Recorder) addEntry(name, value string) {
	r.t.AddReportEntryVisibilityFailureOrVerbose(name, value)
}

// pathOrReason is the value of a file's report entry.
func pathOrReason(path string, err error) string {
	if err != nil {
		reason, _, _ := strings.Cut(err.Error(), "\n")
		return "none: " + text.Safe(reason)
	}
	return path
}

func snapshotAdvice(spec Spec) string {
	return "For the page at each action, run: " + spec.RerunCommand("BILOBA_TRACE=all")
}
