package biloba

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/text"
)

// evidenceDeadline bounds the screenshots of all tabs together, so that a stuck page delays no one.
const evidenceDeadline = 2 * time.Second

// onFailure gathers the evidence of a failed spec, once.
func (c *client) onFailure() {
	if !c.t.Failed() || !c.spec.claimReport() {
		return
	}
	if !c.config.onFailure.disabled {
		for _, shot := range c.screenshots(c.config.onFailure.size, "") {
			c.t.AddReportEntryVisibilityFailureOrVerbose(shot.title, shot.report)
		}
	}
	if c.config.interactive {
		c.pause()
	}
}

// pause keeps a failed spec's page on the screen until ^C.
func (c *client) pause() {
	fmt.Printf("\n%s\nThe spec failed. BILOBA_INTERACTIVE is set, so the suite is paused with the browser open. Press ^C to end it.\n", c.t.RenderTimeline())
	select {
	case <-nodeContext().Done():
	case <-c.browser().Lost():
	}
}

func (c *client) progressReport() string {
	var report strings.Builder
	for _, shot := range c.screenshots(c.config.onProgress.size, "progress-") {
		fmt.Fprintf(&report, "%s\n%s\n", shot.title, shot.report)
	}
	return report.String()
}

type screenshotReport struct{ title, report string }

// screenshots saves a picture of each tab, and says where it is or why there is none.
func (c *client) screenshots(at size, prefix string) []screenshotReport {
	ctx, cancel := context.WithTimeoutCause(context.Background(), evidenceDeadline, errors.New("the page did not answer in time"))
	defer cancel()
	folder := sync.OnceValues(func() (string, error) { return c.newArtifactsFolder(prefix) })
	pages := c.browser().Pages()
	shots := make([]screenshotReport, len(pages))
	var wg sync.WaitGroup
	for i, page := range pages {
		wg.Go(func() {
			shots[i] = screenshotReport{
				title:  fmt.Sprintf("Screenshot of tab %d at %s", i+1, text.Safe(text.Clip(page.URL(), 200))),
				report: c.saveScreenshot(ctx, page, at, folder, fmt.Sprintf("tab-%d.png", i+1)),
			}
		})
	}
	wg.Wait()
	return shots
}

func (c *client) saveScreenshot(ctx context.Context, page *engine.Page, at size, folder func() (string, error), name string) string {
	png, err := page.ScreenshotAt(ctx, at.width, at.height)
	var dir string
	if err == nil {
		dir, err = folder()
	}
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, name), png, 0o644)
	}
	if err != nil {
		reason, _, _ := strings.Cut(err.Error(), "\n")
		return "none: " + text.Safe(reason)
	}
	return strings.TrimSpace(filepath.Join(dir, name) + "\n" + c.config.inlineImages.draw(png))
}

// newArtifactsFolder makes a folder named after the spec that no other attempt or process has.
func (c *client) newArtifactsFolder(prefix string) (string, error) {
	if err := os.MkdirAll(c.config.artifactsDir, 0o755); err != nil {
		return "", err
	}
	base := filepath.Join(c.config.artifactsDir, prefix+text.FileName(c.t.Name()))
	for n, dir := 1, base; ; dir = fmt.Sprintf("%s-%d", base, n) {
		if err := os.Mkdir(dir, 0o755); !errors.Is(err, fs.ErrExist) {
			return dir, err
		}
		n++
	}
}
