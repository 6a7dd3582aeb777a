package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Choosing the track", func() {
	const button = `<button id="go" onclick="this.title = event.isTrusted">Go</button>`

	clickIsTrusted := func(view *biloba.Biloba) any {
		GinkgoHelper()
		Eventually("#go").Should(view.Click())
		return view.GetProperty("#go", "title")
	}

	It("gives every tab and frame trusted input with BilobaConfigRealistic, until a view opts out", func() {
		inner := servePage(button)
		url := servePage(button + `<iframe src="` + inner + `"></iframe><a href="` + inner + `" target="_blank">More</a>`)
		root := connect(biloba.BilobaConfigRealistic())
		root.Navigate(url)
		second := root.NewTab()
		second.Navigate(url)
		root.Click("a")
		Eventually(root.AllSpawnedTabs).Should(HaveLen(1))

		for name, view := range map[string]*biloba.Biloba{
			"the root tab": root, "a frame": root.Frame("iframe"), "a new tab": second, "a popup": root.AllSpawnedTabs()[0],
		} {
			Expect(clickIsTrusted(view)).To(Equal("true"), name)
			Expect(clickIsTrusted(view.Synthetic())).To(Equal("false"), name)
			Expect(clickIsTrusted(view.Synthetic().Realistic())).To(Equal("true"), name)
		}

		root.Prepare()
		root.Navigate(inner)
		Expect(clickIsTrusted(root)).To(Equal("true"))
	})

	It("lets a Synthetic view reach a covered element, and keeps the view's other options", func() {
		visit(`<iframe src="` + servePage(button+`<div id="veil" style="position: fixed; inset: 0"></div>`) + `"></iframe>`)
		frame := b.Realistic().Frame("iframe")
		Expect(failureOf(func() { frame.Click("#go") })).To(mentionCause(covered, "veil"))
		Expect(clickIsTrusted(frame.Synthetic())).To(Equal("false"))
	})
})
