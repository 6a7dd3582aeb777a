package biloba

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/evidence"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
	"github.com/onsi/biloba/internal/visual"
)

// CaptureScreenshot gives a PNG of the tab's viewport, or in a Frame view of the frame's.
func (b *Biloba) CaptureScreenshot() []byte {
	b.t().Helper()
	return jsvalue.As[[]byte](b.do(step.OnView("CaptureScreenshot", visual.ViewportPNG)))
}

// CaptureScreenshotOf gives a PNG of the first match, which must be visible but need not be in view.
// With FullPage() in place of the selector, it gives a PNG of the tab's whole page.
func (b *Biloba) CaptureScreenshotOf(selector any) []byte {
	b.t().Helper()
	if option, isOption := selector.(ScreenshotOption); isOption {
		if !optionsOf(option).FullPage {
			b.refuse("CaptureScreenshotOf", errors.New("it takes a selector or FullPage(). Mask and Tolerance are options of HaveScreenshot"))
			return nil
		}
		return jsvalue.As[[]byte](b.do(step.OnView("CaptureScreenshotOf", visual.FullPagePNG, "FullPage()")))
	}
	return jsvalue.As[[]byte](b.doOn(selector, step.Step{Name: "CaptureScreenshotOf", Run: visual.PNG}))
}

// CaptureImgcatScreenshot gives the screenshot as an iTerm2 inline image.
func (b *Biloba) CaptureImgcatScreenshot() string {
	b.t().Helper()
	return evidence.ImagesITerm.Draw(b.CaptureScreenshot())
}

// ScreenshotOption is an option of HaveScreenshot.
type ScreenshotOption func(*visualCheck)

// visualCheck holds the options of one HaveScreenshot.
type visualCheck struct{ options visual.Options }

func optionsOf(opts ...ScreenshotOption) visual.Options {
	var check visualCheck
	for _, option := range opts {
		if option != nil {
			option(&check)
		}
	}
	return check.options
}

// Mask makes HaveScreenshot paint over and ignore every element that the selectors match.
func Mask(selectors ...any) ScreenshotOption {
	selectors = slices.Clone(selectors)
	return func(v *visualCheck) { v.options.Masks = append(v.options.Masks, selectors...) }
}

// Tolerance makes HaveScreenshot allow that share of the pixels, from 0 to 1, to differ.
func Tolerance(fraction float64) ScreenshotOption {
	return func(v *visualCheck) { v.options.Tolerance = fraction }
}

// FullPage makes HaveScreenshot capture a tab's whole page, and not only its viewport. It is an error
// with an element or a frame. CaptureScreenshotOf takes it in place of a selector.
func FullPage() ScreenshotOption {
	return func(v *visualCheck) { v.options.FullPage = true }
}

// FullPage is the function FullPage.
func (*Biloba) FullPage() ScreenshotOption { return FullPage() }

// Mask is the function Mask.
func (*Biloba) Mask(selectors ...any) ScreenshotOption { return Mask(selectors...) }

// Tolerance is the function Tolerance.
func (*Biloba) Tolerance(fraction float64) ScreenshotOption { return Tolerance(fraction) }

// HaveScreenshot matches a tab or a selector that looks like biloba-baselines/<GOOS>/<name>.png,
// apart from anti-aliasing. It waits for fonts, and freezes animations and the caret meanwhile.
// With BILOBA_UPDATE_SCREENSHOTS=true it writes that file instead of failing.
func (b *Biloba) HaveScreenshot(name string, opts ...ScreenshotOption) types.GomegaMatcher {
	check, err := visual.NewCheck(name, optionsOf(opts...))
	if err != nil {
		return step.Invalid("HaveScreenshot", err)
	}
	s := step.Step{Name: "HaveScreenshot", Args: []any{name}, Run: func(ctx context.Context, v view.View, q *query.Query) (any, error) {
		return check.Run(ctx, bilobaOf(v).visualSuite(), v, q)
	}}
	return step.Is(b.aTabOrSelector, s, fmt.Sprintf("match the screenshot %q", name)).WithDetail(func(v view.View) string {
		return check.Evidence(bilobaOf(v).visualSuite())
	})
}

func (b *Biloba) visualSuite() visual.Suite {
	return visual.Suite{
		Query:           b.newQuery,
		MatchesNothing:  func(q *query.Query) bool { return b.passes(readCount("Mask"), q, 0) },
		SaveImage:       b.session().Evidence.SaveImage,
		Printf:          b.t().Printf,
		UpdateBaselines: b.session().Config.UpdateBaselines,
	}
}
