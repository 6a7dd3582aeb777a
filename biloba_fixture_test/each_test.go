package biloba_fixture_test

import (
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// ownMatcher is a user's own matcher around one of Biloba's. It calls before, if set, ahead of each Match.
type ownMatcher struct {
	OmegaMatcher
	before func()
}

func (m ownMatcher) Match(actual any) (bool, error) {
	if m.before != nil {
		m.before()
	}
	return m.OmegaMatcher.Match(actual)
}

var _ = Describe("Each", func() {
	const list = `<h1>Fruit</h1><ul><li id="a" class="x">Apple</li><li id="b" class="x y">Banana</li><li id="c" class="x" hidden>Cherry</li></ul>`

	It("takes any element matcher, also in And, Or and Not", func() {
		visit(list + `<label>Size <input value="3" title="tip"></label><label>Size <input value="3" title="tip"></label>`)
		Expect("li").To(b.Each(And(b.Exist(), b.HaveClass("x"), Not(b.HaveText("Date")), Or(b.BeVisible(), b.HaveAttribute("hidden")))))
		Expect("#a, #b").To(b.Each(And(b.BeClickable(), b.BeInViewport(), b.BeBelow("h1"), b.HaveComputedStyle("display", "list-item"),
			b.HaveProperty("tagName", "LI"), b.HaveOutline("- listitem"), ownMatcher{OmegaMatcher: b.BeEnabled()})))
		Expect(b.ByLabel("Size")).To(b.Each(And(b.HaveValue(3), b.BeEditable(), b.HaveDescription("tip"))))
		Expect(b.XPath("li")).NotTo(b.Each(b.BeVisible()))
		Expect("li").NotTo(b.Each(b.BeHidden()))
	})

	It("names the elements that failed, and why", func() {
		visit(list)
		Expect(failureOf(func() { Expect("li").To(b.Each(b.BeVisible())) })).To(And(
			mention("`li`", "each satisfy BeVisible", "1 of 3 failed", `[2] <li id="c" class="x"> "Cherry"`, "to be visible", "About [2]"), Not(mention("Apple"))))
		Expect(failureOf(func() { Expect("li").To(b.Each(Or(b.HaveText("Apple"), b.HaveClass("z")))) })).To(
			mention("Or(HaveText, HaveClass)", "2 of 3 failed", `[1] <li id="b"`, `[2] <li id="c"`, "HaveText for it", "or: HaveClass for it"))
		Expect(failureOf(func() { Expect("li").To(b.Each(Not(b.HaveClass("y")))) })).To(mention("1 of 3", "Banana", "not to contain"))
		Expect(failureOf(func() { Expect("li").NotTo(b.Each(b.HaveClass("x"))) })).To(mention("not to match", "every match does (3 in all)"))
		Expect(failureOf(func() { Expect("li").NotTo(b.Each(b.BeBelow("h1"))) })).To(mention("1 of 3 matches cannot be checked", "Cherry", "not visible"))
		Expect(promptFailureOf(func() { Eventually("li", never).ShouldNot(b.Each(b.HaveComputedStyle("colour", ""))) })).To(mention(`[0] <li id="a"`, "no CSS property"))
	})

	It("fails without a match, and waits for one", func() {
		visit(list)
		Expect(failureOf(func() { Expect("dd").To(b.Each(b.BeHidden())) })).To(mention("`dd`", "no element matches"))
		Expect(failureOf(func() { Expect("li").To(b.Frame("#none").Each(b.BeVisible())) })).To(mention("no element matches", "frame is missing"))
		Expect(promptFailureOf(func() { Eventually("li[", never).ShouldNot(b.Each(b.BeVisible())) })).To(mentionCause(invalidSelector))
		b.Run(`setTimeout(() => document.body.innerHTML = "<dd>a</dd><dd>a</dd>", 30)`)
		Eventually("dd").Should(b.Each(b.HaveText("a")))
	})

	It("works in frames and shadow roots", func() {
		visit(`<iframe id="f" src="` + crossSite(servePage(list)) + `"></iframe><div id="host"><template shadowrootmode="open"><p>a</p><p hidden>b</p></template></div>`)
		frame := b.Frame("#f")
		Eventually("#a, #b").Should(frame.Each(And(frame.BeVisible(), b.HaveClass("x"), frame.BeBelow("h1"), frame.BeClickable())))
		Expect(failureOf(func() { Expect("li").To(frame.Each(frame.BeVisible())) })).To(mention("in the frame `#f`", "Cherry"))
		Expect(failureOf(func() { Expect("iframe").To(b.Each(frame.BeVisible())) })).To(mention("another tab or frame"))
		Expect(failureOf(func() { Expect("#host >>> p").To(b.Each(b.BeVisible())) })).To(mention("1 of 2", `[1] <p> "b"`))
		b.SetProperty("#f", "style.visibility", "hidden")
		Expect("li").To(frame.Each(frame.BeHidden()))
	})

	It("judges one state of a list that changes", func() {
		visit(`<p class="p">1</p><p class="p">2</p>`)
		// No state has both classes on an element, but each read finds the class that it asks for.
		become := func(class string) func() { return func() { b.SetPropertyForEach("p", "className", class) } }
		Expect("p").NotTo(b.Each(And(ownMatcher{b.HaveClass("p"), become("p")}, ownMatcher{b.HaveAttribute("class", "q"), become("q")})))

		calls := 0
		addHidden := func() {
			if calls++; calls == 2 {
				b.Run(`document.body.insertAdjacentHTML("afterbegin", "<p hidden>late</p>")`)
			}
		}
		Expect(failureOf(func() { Expect("p").To(b.Each(ownMatcher{b.BeClickable(), addHidden})) })).To(mention("1 of 3", "late"))

		redraw := func() { b.Run(`document.body.innerHTML = "<p>new</p>"`) }
		Expect("p").To(b.Each(ownMatcher{b.BeVisible(), redraw}))
		Expect(failureOf(func() { Expect("p").NotTo(b.Each(ownMatcher{b.BeClickable(), redraw})) })).To(mention("kept changing"))
	})

	It("checks a thousand matches, and names ten", func() {
		visit(`<h1>Rows</h1>` + strings.Repeat(`<p class="row">r</p>`, 1000))
		Expect("p").To(b.Each(And(b.BeVisible(), b.HaveText("r"), b.BeBelow(b.ByRole("heading")))))
		message := failureOf(func() { Expect("p").To(b.Each(b.BeInViewport())) })
		Expect(message).To(MatchRegexp(`9\d\d of 1000 failed(?s:.*)and 9\d\d more`))
		Expect(strings.Count(message, `<p class="row">`)).To(Equal(10))
	})

	It("refuses what is no element matcher, at once and whatever matches", func() {
		visit(`<button onclick="window.clicked = true">a</button>`)
		for _, wrong := range []struct {
			matcher OmegaMatcher
			words   string
		}{
			{Not(Equal("a")), `Equal("a") is not an element matcher`},
			{Or(b.Exist(), biloba.Resemble("a")), "is not an element matcher"},
			{b.HaveTitle("a"), "HaveTitle is not an element matcher"},
			{b.EvaluateTo(1), "EvaluateTo is not an element matcher"},
			{b.HaveCount(1), "all matches together"},
			{b.Each(b.Exist()), "all matches together"},
			{Or(b.Exist(), b.Click()), "Click is an action"},
			{b.BeAbove(3), "BeAbove: a selector is"},
			{nil, "the matcher is nil"},
		} {
			for _, selector := range []string{"button", "#none"} {
				Expect(promptFailureOf(func() { Eventually(selector, never).ShouldNot(b.Each(wrong.matcher)) })).To(mention("Each: ", wrong.words))
			}
		}
		Expect(failureOf(func() { Expect("button").To(b.Each(ownMatcher{OmegaMatcher: Not(BeNil())})) })).To(mention("is not an element matcher"))
		Expect(failureOf(func() { Expect("button").To(b.Each(ownMatcher{OmegaMatcher: b.Click()})) })).To(mention("Click is an action"))
		Expect(b.Run("window.clicked")).To(BeNil())
	})
})
