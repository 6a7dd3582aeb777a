package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Failures", func() {
	BeforeEach(func() { b.Navigate(fixture("dom.html")) })

	DescribeTable("name the selector, point at the caller's line and return a zero value", func(call func() any) {
		var result any
		failures := failuresOf(func() { result = call() })
		Expect(failures).To(HaveLen(1))
		Expect(failures[0].Message).To(mentionCause(notFound, "#absent"))
		Expect(failures[0].Location.String()).To(Equal(CurrentSpecReport().LeafNodeLocation.String()))
		Expect(result).To(BeZero())
	},
		Entry("Click", func() any { return b.Click("#absent") }),
		Entry("Click with a timeout", func() any { return b.WithTimeout(1).Click("#absent") }),
		Entry("SetValue", func() any { return b.SetValue("#absent", 1) }),
		Entry("SetProperty", func() any { return b.SetProperty("#absent", "id", 1) }),
		Entry("InnerText", func() any { return b.InnerText("#absent") }),
		Entry("GetValue", func() any { return b.GetValue("#absent") }),
		Entry("GetProperty", func() any { return b.GetProperty("#absent", "id") }),
		Entry("GetProperties", func() any { return b.GetProperties("#absent", "id") }),
		Entry("InvokeOn", func() any { return b.InvokeOn("#absent", "focus") }),
		Entry("InvokeWith", func() any { return b.InvokeWith("#absent", "el => 1") }),
	)

	DescribeTable("point at the caller's line", func(call func(), parts ...string) {
		failures := failuresOf(call)
		Expect(failures).To(HaveLen(1))
		Expect(failures[0].Message).To(mention(parts...))
		Expect(failures[0].Location.String()).To(Equal(CurrentSpecReport().LeafNodeLocation.String()))
	},
		Entry("Navigate", func() { b.Navigate("/missing") }, "404"),
		Entry("NavigateWithStatus", func() { b.NavigateWithStatus("/dom.html", 418) }, "418"),
		Entry("Forward", func() { b.Forward() }, "Forward"),
		Entry("Run", func() { b.Run("nope()") }, "nope"),
		Entry("RunAsync", func() { b.RunAsync("nope()") }, "nope"),
		Entry("HasElement", func() { b.HasElement("a[") }, "a["),
		Entry("Count", func() { b.Count("a[") }, "a["),
		Entry("ClickEach", func() { b.ClickEach("a[") }, "a["),
		Entry("InnerTextForEach", func() { b.InnerTextForEach("a[") }, "a["),
		Entry("GetPropertyForEach", func() { b.GetPropertyForEach("a[", "id") }, "a["),
		Entry("GetPropertiesForEach", func() { b.GetPropertiesForEach("a[", "id") }, "a["),
		Entry("SetPropertyForEach", func() { b.SetPropertyForEach("a[", "id", 1) }, "a["),
		Entry("InvokeOnEach", func() { b.InvokeOnEach("a[", "focus") }, "a["),
		Entry("InvokeWithEach", func() { b.InvokeWithEach("a[", "el => 1") }, "a["),
		Entry("a percent sign in a selector", func() { b.Click("[width='100%s']") }, "100%s"),
		Entry("too many arguments to Click", func() { b.Click("a", "b") }, "Click(selector", "Click()"),
		Entry("no argument to SetValue", func() { b.SetValue() }, "SetValue(selector, value)", "SetValue(value)"),
		Entry("too many arguments to SetValue", func() { b.SetValue("a", 1, 2) }, "SetValue(selector, value)"),
		Entry("one argument to SetProperty", func() { b.SetProperty("id") }, "SetProperty(selector, "),
		Entry("a number for a property name", func() { b.SetProperty("a", 1, 2) }, "SetProperty("),
		Entry("a number for a selector", func() { b.InnerText(7) }, "selector", "int"),
		Entry("nil for a selector", func() { b.Click(nil) }, "selector", "nil"),
	)

	DescribeTable("stop a poll at once for a selector that cannot match", func(selector any, shown string) {
		for _, matcher := range []OmegaMatcher{b.Exist(), b.BeVisible(), b.HaveCount(1), b.Click(), b.EachHaveInnerText("x")} {
			Expect(promptFailureOf(func() { Eventually(selector, never).ShouldNot(matcher) })).To(mentionCause(invalidSelector+"|a selector is", shown))
			Expect(promptFailureOf(func() { Eventually(selector, never).Should(matcher) })).To(mention(shown))
		}
	},
		Entry("an id that starts with a digit", "#1st", "#1st"),
		Entry("an unknown pseudo-class", "a:contains(x)", "a:contains(x)"),
		Entry("XPath given as a string", "//a", "//a"),
		Entry("an empty string", "", ""),
		Entry("malformed XPath", b.XPath("//a["), "//a["),
		Entry("XPath that yields a number", biloba.XPath("count(//a)"), "count(//a)"),
		Entry("a value that is no selector", 7, "int"),
	)

	It("keeps the message of a matcher from acting again", func() {
		b.Run(`window.clicks = 0; heading.onclick = () => clicks++; 0`)
		Expect(failureOf(func() { Expect("h1").NotTo(b.Click()) })).To(mention("h1"))
		Expect("clicks").To(b.EvaluateTo(1))
	})
})
