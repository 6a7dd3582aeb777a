package biloba

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/text"
)

// evidenceDeadline bounds the evidence of all tabs together, so that a stuck page delays no one.
const evidenceDeadline = 3 * time.Second

// The names of the report entries. The value of each but the last is a path, or begins with "none: ".
const (
	entryScreenshot = "Biloba screenshot"
	entryOutline    = "Biloba outline"
	entryTrace      = "Biloba trace"
	entryNote       = "Biloba note"
)

func evidenceContext() (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(context.Background(), evidenceDeadline, errors.New("the page did not answer in time"))
}

// lastAlarms takes in what the pages have yet to report.
func (c *client) lastAlarms() {
	if c.config.failOnPageErrors {
		ctx, cancel := evidenceContext()
		defer cancel()
		for _, p := range c.browser().Pages() {
			_ = p.CatchUp(ctx)
		}
	}
	c.alarms.sound()
}

// leaveEvidence ends the record of a spec, failed or not.
func (c *client) leaveEvidence() {
	c.countUnprinted()
	if c.onFailure(); c.config.trace == traceAll && c.spec.claimReport() {
		ctx, cancel := evidenceContext()
		defer cancel()
		pages := c.browser().Pages()
		c.report(entryTrace)(c.saveTrace(false, pages, c.redactor(ctx, pages)))
	}
}

// onFailure gathers the evidence of a failed spec, once.
func (c *client) onFailure() {
	if !c.t.Failed() || !c.spec.claimReport() {
		return
	}
	ctx, cancel := evidenceContext()
	defer cancel()
	pages := c.browser().Pages()
	var redact func(string) string
	var wg sync.WaitGroup
	wg.Go(func() { redact = c.redactor(ctx, pages) })
	var views []pageView
	if !c.config.onFailure.disabled {
		views = viewPages(ctx, pages, c.config.onFailure.size, true)
	}
	wg.Wait()

	if c.spec.lastMessage() == "" { // The failure was not Biloba's, so nothing has described the page.
		for _, p := range pages {
			c.t.AddReportEntryVisibilityFailureOrVerbose(entryNote, text.Safe(redact(situation(p, "")+c.tabOf(p).clockNote())))
		}
	}
	for i, view := range views {
		c.saveView(i+1, view, redact)
	}
	if record := c.shakeRecord(); record != "" {
		c.t.AddReportEntryVisibilityFailureOrVerbose(shake.EntryName, text.Safe(redact(record)))
	}
	if c.config.trace != traceOff {
		c.report(entryTrace)(c.saveTrace(true, pages, redact))
		if !c.tracer.copy().snapshots {
			c.t.AddReportEntryVisibilityFailureOrVerbose(entryNote, c.snapshotAdvice())
		}
	}
	if c.config.interactive {
		c.pause()
	}
}

// report gives the function that adds a report entry for a file.
func (c *client) report(name string) func(path string, err error) {
	return func(path string, err error) {
		c.t.AddReportEntryVisibilityFailureOrVerbose(name, pathOrReason(path, err))
	}
}

func pathOrReason(path string, err error) string {
	if err != nil {
		reason, _, _ := strings.Cut(err.Error(), "\n")
		return "none: " + text.Safe(reason)
	}
	return path
}

func (c *client) saveView(tab int, view pageView, redact func(string) string) {
	title := fmt.Sprintf("of tab %d at %s", tab, text.Safe(text.Clip(redact(view.url), 200)))
	if view.err != nil {
		c.report(entryScreenshot+" "+title)("", view.err)
		return
	}
	c.report(entryScreenshot + " " + title)(c.saveImage(fmt.Sprintf("tab-%d.png", tab), "Screenshot "+title, view.png))
	if picture := c.config.inlineImages.draw(view.png); picture != "" {
		c.t.Printf("%s\n", picture)
	}
	c.report(entryOutline + " " + title)(c.saveArtifact(fmt.Sprintf("tab-%d.outline.txt", tab), []byte(text.Safe(redact(view.outline)))))
}

// pageView is how a page looks, to the eye and to assistive technology.
type pageView struct {
	url, outline string
	png          []byte
	err          error
}

func viewPages(ctx context.Context, pages []*engine.Page, at size, withOutline bool) []pageView {
	views := make([]pageView, len(pages))
	var wg sync.WaitGroup
	for i, page := range pages {
		wg.Go(func() {
			view := &views[i]
			view.url = page.URL()
			if view.png, view.err = page.ScreenshotAt(ctx, at.width, at.height); view.err != nil || !withOutline {
				return
			}
			if d, err := page.Document(ctx); err == nil {
				outcome, err := d.Do(ctx, engine.Command{Op: "outline", Module: outlineModule()})
				outline, _ := valueOf(outcome, err, nil)
				view.outline = as[string](outline) + "\n"
			}
		})
	}
	wg.Wait()
	return views
}

// pause keeps a failed spec's page on the screen until ^C.
func (c *client) pause() {
	fmt.Printf("\n%s\nThe spec failed. BILOBA_INTERACTIVE is set, so the suite is paused with the browser open. Press ^C to end it.\n", cmp.Or(c.t.RenderTimeline(), c.spec.lastMessage()))
	select { // Without Ginkgo, ^C ends the process.
	case <-nodeContext().Done():
	case <-c.browser().Lost():
	}
}

// progressReport keeps its pictures apart from the spec's evidence, as there may be many reports.
func (c *client) progressReport() string {
	ctx, cancel := evidenceContext()
	defer cancel()
	folder := sync.OnceValues(func() (string, error) { return newFolder(c.config.artifactsDir, "progress-"+text.FileName(c.t.Name())) })
	var report strings.Builder
	for i, view := range viewPages(ctx, c.browser().Pages(), c.config.onProgress.size, false) {
		var path string
		if view.err == nil {
			path, view.err = folder()
		}
		if path = filepath.Join(path, fmt.Sprintf("tab-%d.png", i+1)); view.err == nil {
			view.err = os.WriteFile(path, view.png, 0o644)
		}
		fmt.Fprintf(&report, "Screenshot of tab %d at %s\n%s\n%s", i+1, text.Safe(text.Clip(view.url, 200)), pathOrReason(path, view.err), c.config.inlineImages.draw(view.png))
	}
	return report.String()
}
