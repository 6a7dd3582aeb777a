package evidence

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/text"
)

// pageCapture is a page's screenshot and accessibility outline, or why either is missing.
type pageCapture struct {
	url, outline    string
	png             []byte
	err, outlineErr error
}

// capturePages captures all the pages at once.
func capturePages(ctx context.Context, pages []*engine.Page, size Screenshots, withOutline bool) []pageCapture {
	captures := make([]pageCapture, len(pages))
	var wg sync.WaitGroup
	for i, page := range pages {
		wg.Go(func() {
			c := &captures[i]
			c.url = page.URL()
			c.png, c.err = page.Screenshots().ViewportAt(ctx, size.Width, size.Height)
			if withOutline {
				c.outline, c.outlineErr = outlineOf(ctx, page)
			}
		})
	}
	wg.Wait()
	return captures
}

// ProgressReport saves a screenshot of each page, and gives the text for Ginkgo's progress report.
// Each report gets a folder of its own, since one spec may have many.
func (r *Recorder) ProgressReport(pages []*engine.Page) string {
	ctx, cancel := Context()
	defer cancel()
	folder := sync.OnceValues(func() (string, error) { return newFolder(r.options.Dir, "progress-"+r.folderName()) })
	var report strings.Builder
	for i, c := range capturePages(ctx, pages, r.options.OnProgress, false) {
		var path string
		if c.err == nil {
			path, c.err = folder()
		}
		if path = filepath.Join(path, fmt.Sprintf("tab-%d.png", i+1)); c.err == nil {
			c.err = os.WriteFile(path, c.png, 0o644)
		}
		fmt.Fprintf(&report, "Screenshot of tab %d at %s\n%s\n%s", i+1, text.Safe(text.Clip(r.Secrets.Text(c.url), 200)), pathOrReason(path, c.err), r.options.InlineImages.Draw(c.png))
	}
	return report.String()
}
