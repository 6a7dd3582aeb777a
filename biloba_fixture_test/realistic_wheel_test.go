package biloba_fixture_test

import (
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/device"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("The realistic wheel", func() {
	const feed = `<main style="width:5000px;height:6000px"></main>`
	// expectSteps turns the wheel three times, and checks the position that a script gives after each.
	expectSteps := func(view *biloba.Biloba, selector string, dx, dy int, watched *biloba.Biloba, position string) {
		GinkgoHelper()
		for turn := 1; turn <= 3; turn++ {
			view.Realistic().ScrollWheel(selector, dx, dy)
			Expect(position).To(watched.EvaluateTo([]int{turn * dx, turn * dy}))
		}
	}

	It("moves a long page by its delta, along both axes and back", func() {
		visit(feed)
		expectSteps(b, "main", 70, 250, b, "[scrollX, scrollY]")
		b.Realistic().ScrollWheel("body", -10, -50)
		Expect("[scrollX, scrollY]").To(b.EvaluateTo([]int{200, 700}))
	})

	It("goes on when the element's box has left the view, but its content has not", func() {
		visit(`<style>html, body { height: 100% }</style>` + feed)
		expectSteps(b, "body", 0, 1000, b, "[scrollX, scrollY]")
	})

	It("moves by CSS pixels at any device scale factor", func() {
		b.SetWindowSize(800, 600, chromedp.EmulateScale(2))
		visit(feed)
		expectSteps(b, "main", 0, 200, b, "[scrollX, scrollY]")
	})

	It("moves by CSS pixels on a phone that has zoomed out to fit the page", func() {
		b.EmulateDevice(device.IPhone12)
		visit(`<main style="height:9000px"></main>`)
		b.Realistic().ScrollWheel("main", 0, 200)
		Expect("scrollY").To(b.EvaluateTo(BeNumerically("~", 200, 3)))
	})

	It("moves a scroller that is partly in view, and nothing else", func() {
		visit(`<div style="height:calc(100vh - 60px)"></div><div id="pane" style="height:400px;overflow:auto">` + feed + `</div>`)
		expectSteps(b, "main", 40, 100, b, "[pane.scrollLeft, pane.scrollTop]")
		Expect("scrollY").To(b.EvaluateTo(0))
	})

	It("keeps off a scroller inside the one that it is aimed at", func() {
		visit(`<div id="outer" style="height:300px;overflow:auto"><div id="inner" style="margin:100px 0 2000px;height:120px;overflow:auto">` + feed + `</div></div>`)
		expectSteps(b, "#outer", 0, 20, b, "[outer.scrollLeft, outer.scrollTop]")
		expectSteps(b, "#inner", 0, 50, b, "[inner.scrollLeft, inner.scrollTop]")
		Expect("#outer").To(b.HaveProperty("scrollTop", 60))
	})

	It("moves the scroller inside a wrapper that has nothing to scroll", func() {
		visit(`<section style="padding:40px"><div id="pane" style="height:200px;overflow:auto">` + feed + `</div></section>`)
		expectSteps(b, "section", 0, 90, b, "[pane.scrollLeft, pane.scrollTop]")
	})

	for site, at := range map[string]func(string) string{"the same site": func(url string) string { return url }, "another site": crossSite} {
		It("moves a frame of "+site+" that is partly in view", func() {
			visit(`<div style="height:calc(100vh - 100px)"></div><iframe style="height:500px" src="` + at(servePage(feed)) + `"></iframe>`)
			expectSteps(b.Frame("iframe"), "main", 0, 200, b.Frame("iframe"), "[scrollX, scrollY]")
			Expect("scrollY").To(b.EvaluateTo(0))
		})

		It("moves the page around a frame of "+site+" that is as long as its content", func() {
			visit(`<iframe style="height:6100px" src="` + at(servePage(`<main style="height:6000px"></main>`)) + `"></iframe>`)
			expectSteps(b.Frame("iframe"), "main", 0, 300, b, "[scrollX, scrollY]")
		})

		It("scrolls to a frame of "+site+" that is out of view", func() {
			visit(`<div style="height:3000px"></div><iframe src="` + at(servePage(feed)) + `"></iframe>`)
			expectSteps(b.Frame("iframe"), "main", 0, 200, b.Frame("iframe"), "[scrollX, scrollY]")
		})
	}
})
