package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/explore"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/session"
)

var _ = It("A listing has boxes in the tab's coordinates, and each document has its frames", func(ctx SpecContext) {
	const style = `<style>body > * { position: absolute; left: 20px; top: 10px; margin: 0 } iframe { border: 4px solid } button { width: 60px; height: 30px }</style>`
	inner := servePage(style + `<button>Pay</button>`)
	middle := crossSite(servePage(style + `<iframe title=Bank src="` + inner + `"></iframe>`))
	visit(style + `<iframe title=Other style="top:300px"></iframe><iframe title=Shop style="scale:0.5;transform-origin:0 0" src="` + middle + `"></iframe>`)
	_, page := session.Behind(b)
	listing, err := explore.Tab(ctx, page, explore.Options{})
	Expect(err).NotTo(HaveOccurred())
	Expect(listing.Items).To(HaveLen(4))
	Expect(listing.Items[3]).To(HaveField("Box", explore.Box{X: 20 + (4+20+4+20)/2, Y: 10 + (4+10+4+10)/2, Width: 30, Height: 15}))

	var views []string
	for _, d := range page.FrameDocuments() {
		frames, err := explore.FramesTo(ctx, page, d, explore.Options{})
		Expect(err).NotTo(HaveOccurred())
		if views = append(views, frames.View()); len(frames) == 2 {
			Expect(explore.Element(ctx, d, query.CSS("button"), explore.Options{})).To(HaveField("Locator", `b.ByRole("button").WithName("Pay")`))
		}
	}
	Expect(views).To(ContainElements(`b`, `b.Frame(b.ByTitle("Shop"))`, `b.Frame(b.ByTitle("Shop")).Frame(b.ByTitle("Bank"))`))

	Expect(explore.Tab(ctx, page, explore.Options{Limit: 3})).To(And(HaveField("Items", HaveLen(3)), HaveField("Omitted", 1)))
})
