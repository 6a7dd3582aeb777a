package biloba_fixture_test

import (
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Waiting", func() {
	// soon adds a field and a button to tab's page, later than the first attempt of the next call.
	soon := func(tab *biloba.Biloba) {
		tab.Run(`window.clicks = 0; setTimeout(() => {
			document.body.innerHTML = '<input value="v"><button onclick="clicks++">late</button>'
		}, 60)`)
	}

	It("is off by default", func() {
		Expect(promptFailureOf(func() { b.Click("button") })).To(mentionCause(notFound, "button"))
	})

	DescribeTable("through WithTimeout", func(call func(*biloba.Biloba) any, result any) {
		soon(b)
		Expect(call(b.WithTimeout(waitTimeout))).To(Equal(result))
	},
		Entry("Click", func(v *biloba.Biloba) any { v.Click("button"); return v.Run("clicks") }, 1.0),
		Entry("SetValue", func(v *biloba.Biloba) any { v.SetValue("input", "w"); return b.GetValue("input") }, "w"),
		Entry("SetProperty", func(v *biloba.Biloba) any { v.SetProperty("input", "id", "i"); return b.Count("#i") }, 1),
		Entry("InnerText", func(v *biloba.Biloba) any { return v.InnerText("button") }, "late"),
		Entry("GetValue", func(v *biloba.Biloba) any { return v.GetValue("input") }, "v"),
		Entry("GetProperty", func(v *biloba.Biloba) any { return v.GetProperty("input", "type") }, "text"),
		Entry("GetProperties", func(v *biloba.Biloba) any { return v.GetProperties("input", "type").Get("type") }, "text"),
		Entry("InvokeOn", func(v *biloba.Biloba) any { return v.InvokeOn("input", "getAttribute", "value") }, "v"),
		Entry("InvokeWith", func(v *biloba.Biloba) any { return v.InvokeWith("input", "el => el.value") }, "v"),
	)

	It("waits for an element to be shown and enabled, and for an option to arrive", func() {
		visit(`<select hidden disabled><option>a</option></select><script>
			const s = document.querySelector("select")
			setTimeout(() => s.hidden = false, 40); setTimeout(() => s.disabled = false, 80); setTimeout(() => s.add(new Option("b")), 120)
		</script>`)
		b.WithTimeout(waitTimeout).SetValue("select", "b")
		Expect("select").To(b.HaveValue("b"))
	})

	It("waits across a navigation", func() {
		visit(`<script>setTimeout(() => location.href = "/dom.html", 40)</script>`)
		Expect(b.WithTimeout(waitTimeout).InnerText("#heading")).To(Equal("Library"))
	})

	It("gives the last cause and the time when it runs out", func() {
		visit(`<button disabled>never</button>`)
		Expect(failureOf(func() { b.WithTimeout(80 * time.Millisecond).Click("button") })).To(mentionCause(notEnabled, "button", "80ms"))
	})

	It("does not wait for what has an answer now, or cannot get better", func() {
		patient := b.WithTimeout(never)
		Expect(patient.HasElement("button")).To(BeFalse())
		Expect(patient.Count("button")).To(BeZero())
		Expect(patient.InnerTextForEach("button")).To(BeEmpty())
		Expect("button").NotTo(patient.Exist())
		Expect(promptFailureOf(func() { patient.Click("#1st") })).To(mentionCause(invalidSelector, "#1st"))
		Expect(promptFailureOf(func() { patient.InvokeWith("body", `() => { throw new Error("once") }`) })).To(mention("once"))
	})

	It("gives views of the same tab, and leaves the original alone", func() {
		view := b.WithTimeout(never)
		view.Navigate(fixture("dom.html")).HandleConfirmDialogs().WithResponse(true)
		Expect(b.Title()).To(Equal("DOM"))
		Expect(`confirm("shared")`).To(b.EvaluateTo(true))
		Expect(view.Dialogs()).To(HaveLen(1))
		Expect(view.BrowserContextID()).To(Equal(b.BrowserContextID()))
		Expect(b.AllTabs()).To(HaveLen(1))
		Expect(promptFailureOf(func() { b.Click("#absent") })).To(MatchRegexp(notFound))
		Expect(promptFailureOf(func() { view.Immediate().Click("#absent") })).To(MatchRegexp(notFound))

		b.Prepare()
		Expect(view.Location()).To(Equal("about:blank"))
	})

	It("is on in every tab with BilobaConfigAutoWait, except through Immediate", func() {
		root := connect(biloba.BilobaConfigAutoWait(never))
		for _, tab := range []*biloba.Biloba{root, root.NewTab(), spawn(root, fixture("xpath.html"))} {
			soon(tab)
			Expect(tab.GetValue("input")).To(Equal("v"))
			Expect(promptFailureOf(func() { tab.Immediate().Click("#absent") })).To(MatchRegexp(notFound))
		}
	})
})
