package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Element matchers", func() {
	BeforeEach(func() {
		visit(`<p id="text" lang="en" data-empty style="color:red;--gap:4px;font-size:20px">  Two&nbsp;
			<b>caf&#xe9;s</b><br>here<span hidden>secret</span></p>
			<input id="on" type="checkbox" checked><input id="off" type="radio"><div id="switch" role="switch" aria-checked="true">s</div>
			<button id="free">a</button><button id="dead" disabled>b</button><button id="gone" hidden>c</button>
			<button id="numb" style="pointer-events:none">d</button>
			<div style="position:relative"><button id="under">e</button><div id="lid" style="position:absolute;inset:0"></div></div>
			<div style="height:20px;overflow:hidden"><p id="clipped" style="margin-top:40px">f</p></div>
			<div id="box" style="position:absolute;left:10.5px;top:2000px;width:30px;height:40px"></div><div style="height:4000px"></div>`)
	})

	It("reads text, attributes, styles and boxes", func() {
		Expect("#text").To(And(b.HaveText("Two cafés here"), b.HaveText(" Two\n cafe\u0301s here"), b.HaveText(HavePrefix("Two c")), Not(b.HaveText("Two"))))
		Expect(failureOf(func() { Expect("#text").To(b.HaveText("Three")) })).To(mention("#text", "Three", "Two cafés here"))

		Expect("#text").To(And(b.HaveAttribute("data-empty"), b.HaveAttribute("data-empty", ""), b.HaveAttribute("lang", HavePrefix("e"))))
		Expect("#text").NotTo(Or(b.HaveAttribute("title"), b.HaveAttribute("title", ""), b.HaveAttribute("title", HavePrefix("x")), b.HaveAttribute("lang", "de")))
		Expect(b.GetAttribute("#text", "lang")).To(Equal("en"))
		Expect(b.GetAttribute("#text", "title")).To(BeNil())
		Expect(failureOf(func() { Expect("#text").To(b.HaveAttribute("lang", "fr-CA")) })).To(mention("#text", "lang", "fr-CA", "en"))

		Expect("#text").To(And(b.HaveComputedStyle("color", "rgb(255, 0, 0)"), b.HaveComputedStyle("--gap", "4px"),
			b.HaveComputedStyle("font-size", HaveSuffix("px")), b.HaveComputedStyle("fontSize", "20px")))
		Expect(failureOf(func() { Expect("#text").To(b.HaveComputedStyle("color", "blue")) })).To(mention("color", "blue", "rgb(255, 0, 0)"))

		b.Run("scrollTo(0, 1900)")
		Expect(b.GetBoundingBox("#box")).To(Equal(biloba.Box{X: 10.5, Y: 100, Width: 30, Height: 40}))
	})

	It("checks states", func() {
		b.Focus("#free")
		for _, state := range []struct {
			matcher OmegaMatcher
			word    string
			yes, no []string
		}{
			{b.BeChecked(), "checked", []string{"#on", "#switch"}, []string{"#off"}},
			{b.BeFocused(), "focus", []string{"#free"}, []string{"#on"}},
			{b.BeInViewport(), "viewport", []string{"#free", "#under"}, []string{"#box", "#gone", "#clipped"}},
			{b.BeClickable(), "clickable", []string{"#free", "#box"}, []string{"#dead", "#gone", "#numb", "#under"}},
		} {
			for _, selector := range state.yes {
				Expect(selector).To(state.matcher)
				Expect(failureOf(func() { Expect(selector).NotTo(state.matcher) })).To(mention(selector, state.word))
			}
			for _, selector := range state.no {
				Expect(selector).NotTo(state.matcher)
				Expect(failureOf(func() { Expect(selector).To(state.matcher) })).To(mention(selector, state.word))
			}
		}
		Expect(failureOf(func() { Expect("#under").To(b.BeClickable()) })).To(mentionCause(covered, "lid"))
		Expect("scrollY").To(b.EvaluateTo(0))
	})

	It("needs the element, even under NotTo", func() {
		for _, matcher := range []OmegaMatcher{b.HaveText("x"), b.HaveAttribute("x"), b.BeChecked(), b.BeFocused(), b.BeClickable(), b.BeInViewport(), b.HaveComputedStyle("color", "x")} {
			Expect(failureOf(func() { Expect("#absent").NotTo(matcher) })).To(mentionCause(notFound, "#absent"))
		}
		Expect(failureOf(func() { b.GetAttribute("#absent", "id") })).To(mentionCause(notFound, "#absent"))
		Expect(failureOf(func() { b.GetBoundingBox("#absent") })).To(mentionCause(notFound, "#absent"))
	})
})
