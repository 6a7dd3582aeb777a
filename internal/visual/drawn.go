package visual

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/engine/wait"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/view"
)

// maxDrawWait is how long one attempt waits for Chrome to begin drawing a page.
const maxDrawWait = 3 * time.Second

// awaitDrawing waits for Chrome to draw a page that StartNavigation has left loading. Until then it does not
// answer a request for a screenshot, and the spec itself is likely to be holding back what the page needs.
func awaitDrawing(ctx context.Context, v view.View) error {
	page, limit := v.Page(), min(maxDrawWait, v.CommandTimeout/4)
	for start := time.Now(); page.LoadingUnawaited(); {
		d, err := page.Document(ctx)
		if err != nil {
			return err
		}
		drawn, err := ask[bool](ctx, d, nil, "drawn")
		if drawn || err != nil && !view.DocumentGone(err) {
			return err
		}
		if time.Since(start) > limit {
			var urls []string
			for _, r := range page.Network().InFlight() {
				urls = append(urls, r.URL)
			}
			return explain.NotYet(fmt.Errorf("the page is not drawn after %s: Chrome waits for its body to begin, and for the scripts and style sheets in its <head>. Still loading: %s",
				limit, strings.Join(explain.Few(urls), ", ")))
		}
		if err := wait.Sleep(ctx, pollPause); err != nil {
			return err
		}
	}
	return nil
}
