package evidence

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/explore"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/view"
)

// outlineOf gives the page's accessibility outline, or as much of it as the context has time for.
func outlineOf(ctx context.Context, page *engine.Page) (string, error) {
	d, err := page.Document(ctx)
	if err != nil {
		return "", err
	}
	deadline, _ := ctx.Deadline()
	walk := time.Until(deadline) / 2 // The rest is for writing and sending it.
	outline, err := view.Ask[struct {
		Text string
		Cut  bool
	}](ctx, d, nil, engine.Command{Op: "outlineWithin", Args: []any{walk.Milliseconds()}, Module: pagescript.Outline(), Stoppable: true})
	if outline.Cut {
		outline.Text += fmt.Sprintf("\n… The rest is left out: a failed spec's evidence has %s in all. A11yOutline() gives the whole.", timeout)
	}
	return outline.Text + "\n", err
}

// mostLocators is lower than Explore's limit, since a failed spec's evidence has little time.
const mostLocators = 200

// addLocators puts Explore's lines under each page's outline. The spec's secrets must be known by then.
func (r *Recorder) addLocators(ctx context.Context, pages []*engine.Page, captures []pageCapture) {
	var wg sync.WaitGroup
	for i := range captures {
		c := &captures[i]
		if c.outlineErr != nil {
			continue
		}
		wg.Go(func() {
			listing, err := explore.Tab(ctx, pages[i], explore.Options{TestID: r.options.TestID, Limit: mostLocators, Redact: r.Secrets.Text, RedactAll: true})
			if err != nil {
				c.outline += "\nLocators are left out: " + err.Error() + "\n"
			} else if len(listing.Items) > 0 {
				c.outline += "\nLocators:\n" + listing.String() + "\n"
			}
		})
	}
	wg.Wait()
}

// saveOutline writes a tab's outline, and gives the value of its report entry. If there is no
// outline, both the file and the value have the reason.
func (r *Recorder) saveOutline(tab int, c pageCapture) string {
	name := fmt.Sprintf("tab-%d.outline.txt", tab)
	if c.outlineErr == nil {
		return pathOrReason(r.saveFile(name, []byte(text.Safe(r.Secrets.Text(c.outline)))))
	}
	reason := text.Safe(r.Secrets.Text(c.outlineErr.Error()))
	_, _ = r.saveFile(name, []byte("The outline could not be taken: "+reason+"\n")) // The entry has the reason even if this fails.
	return "none: " + text.Clip(strings.Join(strings.Fields(reason), " "), 300)
}
