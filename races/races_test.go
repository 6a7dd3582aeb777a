//go:build races

package races_test

import (
	"time"

	. "github.com/onsi/gomega"
)

var _ = race("Responses out of order", "search", func(bool) {
	b.SetValue("#query", "a")
	b.SetValue("#query", "ab")
	Eventually(`#results[aria-busy=false]`).Should(b.Exist())
	Expect("#results").To(b.HaveText("abbey"))
})

var _ = race("A click before hydration", "hydration", func(bool) {
	Eventually("#add").Should(b.Click())
	Expect("#cart").To(b.HaveText("1"))
})

var _ = race("An assertion that does not wait", "settings", func(fixed bool) {
	b.Click("#save")
	if fixed {
		Eventually("#status").Should(b.HaveText("Saved"))
		return
	}
	time.Sleep(60 * time.Millisecond)
	Expect("#status").To(b.HaveText("Saved"))
})

var _ = race("A debounce that fires between two edits", "editor", func(fixed bool) {
	b.SetValue("#draft", "Dear")
	b.SetValue("#draft", "Dear all")
	Eventually("#revisions li:last-child").Should(b.HaveText("Dear all"))
	if !fixed {
		Expect("#revisions li").To(b.HaveCount(1))
	}
})

var _ = race("A toast that is missed", "toast", func(fixed bool) {
	if fixed {
		toast := b.Watch("#toast")
		b.Click("#copy")
		Eventually(toast.Texts).Should(ContainElement("Copied"))
		return
	}
	b.Click("#copy")
	Eventually("#toast").WithTimeout(200 * time.Millisecond).Should(b.BeVisible())
})

var _ = race("A re-render that drops input", "comments", func(bool) {
	b.SetValue("#comment", "Well put")
	b.Click("#post")
	Expect("#posted").To(b.HaveText("Well put"))
})

var _ = race("A read that overtakes a write", "todos", func(bool) {
	b.Click("#add")
	Expect(shown("#list")).To(Equal("milk"))
})

var _ = race("A script that runs before its library", "chart", func(bool) {
	Expect(shown("#chart")).To(Equal("Pie chart"))
})

var _ = race("A request timeout that is too tight", "quote", func(bool) {
	b.Click("#ask")
	Expect(shown("#price")).To(Equal("4.90"))
})

var _ = race("Data that arrives before deferred set-up", "inbox", func(bool) {
	b.Click("#open")
	Expect(shown("#greeting")).To(Equal("Hello, reader"))
})

var _ = race("A click while a dialog is closing", "consent", func(fixed bool) {
	b.Click("#accept")
	if fixed {
		Eventually("#cookies").ShouldNot(b.BeVisible())
	} else {
		time.Sleep(55 * time.Millisecond)
	}
	b.Click("#subscribe")
	Expect("#status").To(b.HaveText("Subscribed"))
})

var _ = race("Widgets placed in order of arrival", "dashboard", func(bool) {
	Eventually("#widgets .loaded").Should(b.HaveCount(2))
	Expect("#widgets li").To(b.EachHaveInnerText("news", "weather"))
})
