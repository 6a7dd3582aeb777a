package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Clicking", func() {
	BeforeEach(func() {
		visit(`
			<button id="one">1</button><button id="off" disabled>2</button><button id="gone" hidden>3</button><button id="two">4</button>
			<fieldset disabled><button id="fenced">5</button></fieldset>
			<svg><rect id="shape" width="9" height="9"/><a href="#followed"><text id="label" y="40">link</text></a></svg>
			<label for="box">box</label><input id="box" type="checkbox">
			<form action="/dom.html"><input name="q" value="7"><input type="submit"></form>
			<script>window.clicks = []; document.addEventListener("click", e => clicks.push(e.target.id))</script>`)
	})

	It("clicks the first match", func() {
		b.Click("button")
		b.Click(b.XPath("button").WithText("4"))
		Expect("clicks").To(b.EvaluateTo([]string{"one", "two"}))
	})

	It("clicks SVG shapes and links", func() {
		b.Click("#shape")
		b.Click("#label")
		Expect("clicks").To(b.EvaluateTo([]string{"shape", "label"}))
		Eventually(b).Should(b.HaveURL(HaveSuffix("#followed")))
	})

	It("has the browser's default effects", func() {
		b.Click("label")
		Expect("#box").To(b.HaveValue(true))
		b.Click("[type=submit]")
		Eventually(b).Should(b.HaveURL(fixture("dom.html?q=7")))
	})

	DescribeTable("does not click", func(selector, cause string) {
		Expect(failureOf(func() { b.Click(selector) })).To(mentionCause(cause, selector))
		Expect(failureOf(func() { Expect(selector).To(b.Click()) })).To(mentionCause(cause, selector))
		Expect("clicks").To(b.EvaluateTo(BeEmpty()))
	},
		Entry("what is missing", "#absent", notFound),
		Entry("what is hidden", "#gone", notVisible),
		Entry("what is disabled", "#off", notEnabled),
		Entry("inside a disabled fieldset", "#fenced", notEnabled),
	)

	It("clicks exactly once as a matcher, when it can", func() {
		b.Run(`setTimeout(() => { off.disabled = false }, 50)`)
		Eventually("#off").Should(b.Click())
		Expect("clicks").To(b.EvaluateTo([]string{"off"}))
	})

	It("clicks each match that is visible and enabled", func() {
		b.ClickEach("button")
		b.ClickEach("table")
		Expect("clicks").To(b.EvaluateTo([]string{"one", "two"}))
	})

	It("succeeds when the page's handler throws", func() {
		b.Run(`one.onclick = () => { throw new Error("the page's own bug") }`)
		b.Click("#one")
		Expect("clicks").To(b.EvaluateTo([]string{"one"}))
	})
})
