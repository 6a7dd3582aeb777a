package biloba_fixture_test

import (
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = onBothTracks("Inert content", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	const controls = `<button id="go" onclick="window.clicks = (window.clicks ?? 0) + 1">Go</button><input id="field">`

	DescribeTable("takes no input", func(page, cause string) {
		if strings.Contains(page, "interactivity") {
			needsFeature(`CSS.supports("interactivity", "inert")`)
		}
		visit(page)
		Expect(failureOf(func() { track(b).Click("#go") })).To(mention("is inert", cause))
		Expect(failureOf(func() { track(b).SetValue("#field", "x") })).To(mention("is inert", cause))
		Expect(failureOf(func() { track(b).Type("#field", "x") })).To(mention("is inert", cause))
		Expect("#go").To(And(b.BeVisible(), b.BeEnabled()))
		Expect(`[window.clicks ?? 0, field.value]`).To(b.EvaluateTo([]any{0.0, ""}))
	},
		Entry("by the attribute", `<main inert><p>`+controls+`</main>`, "Its ancestor <main> has the attribute inert"),
		Entry("by CSS", `<main style="interactivity:inert"><p>`+controls+`</main>`, "Its ancestor <main> has interactivity: inert"),
		Entry("around a slot", `<div><template shadowrootmode="open"><nav inert><slot></slot></nav></template>`+controls+`</div>`, "<nav> has the attribute"),
		Entry("behind a modal dialog", controls+`<dialog id="d">Sure?</dialog><script>d.showModal()</script>`, `behind the modal dialog <dialog id="d">`),
		Entry("in a dialog under another", `<dialog id="top">Sure?</dialog><dialog id="under">`+controls+`</dialog>
			<script>under.showModal(); document.getElementById("top").showModal(); document.activeElement.blur()</script>`, `<dialog id="top">`),
		Entry("behind a dialog in a shadow root", controls+`<div id="host"><template shadowrootmode="open"><dialog>Sure?</dialog></template></div>
			<script>host.shadowRoot.firstChild.showModal(); document.activeElement.blur()</script>`, "behind the modal dialog"),
	)

	DescribeTable("does not include", func(page string) {
		visit(page)
		track(b).Click("#go")
		Expect("clicks").To(b.EvaluateTo(1.0))
	},
		Entry("a modal dialog inside inert content", `<main inert><dialog id="d">`+controls+`</dialog></main><script>d.showModal()</script>`),
		Entry("a modal dialog inside content that CSS makes inert", `<main style="interactivity:inert"><dialog id="d">`+controls+`</dialog></main><script>d.showModal()</script>`),
		Entry("what is slotted into a modal dialog", `<div id="host"><template shadowrootmode="open"><dialog><slot></slot></dialog></template>`+controls+`</div>
			<script>host.shadowRoot.firstChild.showModal()</script>`),
		Entry("the page beside a dialog that is not modal", controls+`<dialog open style="top:200px">Note</dialog>`),
	)

	It("is waited for", func() {
		visit(controls + `<dialog id="d">Sure?</dialog><script>d.showModal(); setTimeout(() => d.close(), 50)</script>`)
		Eventually("#go").Should(track(b).Click())
		Expect("clicks").To(b.EvaluateTo(1.0))
	})
})
