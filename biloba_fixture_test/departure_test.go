package biloba_fixture_test

import (
	"flag"
	"net/http"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var departureRounds = flag.Int("departure-rounds", 6, "how often each race between an action and a navigation is run")

var _ = Describe("An action that meets a navigation to another process", func() {
	const allow = `<button id="allow" onclick="document.title += '+'">Allow</button>`
	allowOnce := func(tab *biloba.Biloba) {
		GinkgoHelper()
		Eventually("#allow", waitTimeout).Should(tab.Click())
		Expect(tab.Title()).To(Equal("+"))
	}

	DescribeTable("is done once, on the new page", func(start func(next string) string) {
		for _, next := range []string{crossSite(servePage(allow)), servePage(allow, "Cross-Origin-Opener-Policy", "same-origin")} {
			first := servePage(start(next))
			for range *departureRounds {
				b.Navigate(first)
				b.Click("#go")
				allowOnce(b)
			}
		}
	},
		Entry("after a link", func(next string) string { return `<a id="go" href="` + next + `">Sign in</a>` }),
		Entry("after a form", func(next string) string {
			return `<form method="post" action="` + next + `"><button id="go">Sign in</button></form>`
		}),
		Entry("after a timer", func(next string) string {
			return `<button id="go" onclick="setTimeout(() => location = '` + next + `', Math.random() * 12)">Sign in</button>`
		}),
		Entry("after a redirect by script", func(next string) string {
			return `<a id="go" href="` + crossSite(servePage(`<script>location = "`+next+`"</script>`)) + `">Sign in</a>`
		}),
	)

	It("is done once after the page goes back", func() {
		earlier, later := crossSite(servePage(allow)), servePage(`<button id="go" onclick="history.back()">Cancel</button>`)
		for range *departureRounds {
			b.Navigate(earlier).Navigate(later).Click("#go")
			allowOnce(b)
		}
	})

	It("is done once in a frame that changes process", func() {
		next := servePage(allow)
		page := servePage(`<button id="out" onclick="frames[0].location = '` + next + `'">From outside</button>
			<iframe src="` + crossSite(servePage(`<a id="in" href="`+next+`">From inside</a>`)) + `"></iframe>`)
		frame := b.Frame("iframe")
		for range *departureRounds {
			b.Navigate(page)
			frame.Click("#in")
			allowOnce(frame)
			b.Navigate(page).Click("#out")
			allowOnce(frame)
		}
	})

	It("goes to the new page when the old one has a match too, and so does a script", func() {
		next := crossSite(servePage(allow))
		first := servePage(`<a id="allow" href="` + next + `">Sign in</a>`)
		for range *departureRounds {
			b.Navigate(first).Click("#allow")
			allowOnce(b)
			b.Navigate(first).Click("#allow")
			Expect(b.Run("location.href")).To(Equal(next))
		}
	})

	It("does not also run in an old page that was too busy to answer", func() {
		var clicks atomic.Int64
		counter := serve(func(http.ResponseWriter, *http.Request) { clicks.Add(1) })
		button := `<button id="allow" onclick="const r = new XMLHttpRequest(); r.open('GET', '` + counter + `', false); try { r.send() } catch {}">Allow</button>`
		next := crossSite(servePage(button))
		// The click is sent while the old page blocks, and that page goes on blocking after it has asked to leave.
		visit(button + `<script>
			function leave() {
				for (const end = performance.now() + 200; performance.now() < end; );
				location = "` + next + `"
				for (const end = performance.now() + 600; performance.now() < end; );
			}</script>`)
		b.Run("setTimeout(leave)")
		Eventually("#allow", waitTimeout).Should(b.Click())
		Eventually(b, waitTimeout).Should(b.HaveURL(next))
		Consistently(clicks.Load, "700ms").Should(BeEquivalentTo(1))
	})
})

var _ = DescribeTable("An action after a navigation that keeps the document is done there", func(link func() string) {
	visit(link() + `<button onclick="document.title += '+'">Count</button>`)
	b.HandleBeforeunloadDialogs().WithResponse(false)
	for range 2 {
		b.Click("a")
		b.Click("button")
	}
	Expect(b.Title()).To(Equal("++"))
},
	Entry("no content", func() string { return `<a href="` + crossSite(serve(respond(http.StatusNoContent, ""))) + `">Go</a>` }),
	Entry("a download", func() string {
		return `<a href="` + serve(respond(http.StatusOK, "x", "Content-Disposition", "attachment")) + `">Go</a>`
	}),
	Entry("a script's URL", func() string { return `<a href="javascript:void 0">Go</a>` }),
	Entry("a fragment", func() string { return `<a href="#part">Go</a>` }),
	Entry("cancelled", func() string {
		return `<a href="/next">Go</a><script>navigation.onnavigate = (e) => e.preventDefault()</script>`
	}),
	Entry("intercepted", func() string {
		return `<a href="/next">Go</a><script>navigation.onnavigate = (e) => e.intercept()</script>`
	}),
	Entry("a refused leave prompt", func() string {
		return `<a href="/next">Go</a><script>onbeforeunload = (e) => e.preventDefault()</script>`
	}),
	Entry("no entry to go to", func() string { return `<a onclick="history.forward()">Go</a>` }),
)

var _ = Describe("A refused leave prompt", func() {
	const draft = `<input><script>onbeforeunload = (e) => e.preventDefault(); var loaded = Math.random()</script>`

	It("ends each navigation that asks, and does not cancel the next", func() {
		visit("earlier")
		visit(draft)
		b.Type("input", "draft")
		elsewhere, loaded := servePage("elsewhere"), b.Run("loaded")
		refuse := b.HandleBeforeunloadDialogs().WithResponse(false)
		for range *departureRounds {
			Expect(failureOf(func() { b.Navigate(elsewhere) })).To(ContainSubstring("dismissed beforeunload dialog"))
			b.Reload()
			b.Reload()
			b.Back()
		}
		Expect(b.Dialogs()).To(HaveLen(4 * *departureRounds))
		Expect(b.Run("loaded")).To(Equal(loaded))

		failureOf(func() { b.Navigate(elsewhere) })
		b.RemoveDialogHandler(refuse)
		b.Reload()
		Expect(b.Run("loaded")).NotTo(Equal(loaded))
	})

	DescribeTable("ends the Reload of a frame", func(site func(string) string) {
		visit(`<iframe src="` + site(servePage(draft)) + `"></iframe>`)
		frame := b.Frame("iframe")
		frame.Type("input", "draft")
		b.HandleBeforeunloadDialogs().WithResponse(false)
		frame.Reload()
		frame.Reload()
		Expect(b.Dialogs()).To(HaveLen(2))
		Expect("input").To(frame.HaveValue("draft"))
	},
		Entry("on the same site", func(url string) string { return url }),
		Entry("on another site", crossSite),
	)
})
