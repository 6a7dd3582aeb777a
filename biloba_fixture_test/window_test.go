package biloba_fixture_test

import (
	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("The window size", func() {
	expectSize := func(tab *biloba.Biloba, width, height int) {
		GinkgoHelper()
		w, h := tab.WindowSize()
		Expect([]int{w, h}).To(Equal([]int{width, height}))
		Expect("[innerWidth, innerHeight]").To(tab.EvaluateTo([]int{width, height}))
	}

	It("starts at 1024x768 in every kind of tab", func() {
		expectSize(b, 1024, 768)
		expectSize(b.NewTab(), 1024, 768)
		expectSize(spawn(b.Navigate(fixture("dom.html")), fixture("forms.html")), 1024, 768)
	})

	It("changes for one tab, and survives navigation", func() {
		tab := b.NewTab()
		tab.SetWindowSize(400, 300)
		expectSize(tab, 400, 300)
		expectSize(tab.Navigate(fixture("dom.html")), 400, 300)
		Expect(`matchMedia("(max-width: 500px)").matches`).To(tab.EvaluateTo(true))
		expectSize(b, 1024, 768)
		Expect(tab.Close()).To(Succeed(), "resetting the size of a closed tab must not fail the spec")
	})

	It("refuses a size that is not positive", func() {
		Expect(failureOf(func() { b.SetWindowSize(-5, 300) })).To(mention("-5"))
	})

	Context("without a Prepare in between", Ordered, func() {
		const emulated = "[devicePixelRatio, navigator.maxTouchPoints > 0]"

		It("takes chromedp's options", func() {
			b.SetWindowSize(800, 600)
			b.SetWindowSize(500, 400, chromedp.EmulateScale(2), chromedp.EmulateTouch)
			expectSize(b, 500, 400)
			Expect(emulated).To(b.EvaluateTo([]any{2, true}))
		})

		It("is reset when the spec ends", func() {
			expectSize(b, 1024, 768)
			Expect(emulated).To(b.EvaluateTo([]any{1, false}))
		})
	})
})

var _ = It("SetWindowSize and Prepare may be called in a DeferCleanup", func() {
	DeferCleanup(func() {
		b.SetWindowSize(300, 200)
		Expect("innerWidth").To(b.EvaluateTo(300))
		b.Prepare()
		Expect("innerWidth").To(b.EvaluateTo(1024))
	})
})
