package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Permissions", func() {
	states := func(tab *biloba.Biloba, names ...string) any {
		GinkgoHelper()
		return tab.RunAsync(tab.JSFunc(`names => Promise.all(names.map(async name =>
			name + " " + (await navigator.permissions.query({name, userVisibleOnly: true})).state))`).Invoke(names))
	}
	const notifications = `[Notification.permission, await Notification.requestPermission(), await new Promise(done => Notification.requestPermission(done))]`

	It("read as granted in the tab, its frames and its popups, until Prepare", onOtherBrowsers, func() {
		names := []string{"notifications", "geolocation", "camera", "microphone", "clipboard-read", "clipboard-write", "midi", "push", "persistent-storage"}
		url := servePage("<p>inner</p>")
		page := visit(`<iframe allow="geolocation; camera; microphone; clipboard-read; clipboard-write; midi" src="` + crossSite(url) + `"></iframe>`)
		b.GrantPermissions(names...)
		popup := spawn(b, url)
		Eventually("p").Should(popup.Exist())
		for _, tab := range []*biloba.Biloba{b, b.Frame("iframe"), popup} {
			Expect(states(tab, names...)).To(HaveEach(HaveSuffix(" granted")))
			Expect(tab.RunAsync(notifications)).To(HaveEach("granted"))
		}
		b.Prepare()
		b.Navigate(page)
		Expect(states(b, "notifications", "camera")).NotTo(ContainElement(HaveSuffix(" granted")))
		Expect(b.Run("Notification.permission")).NotTo(Equal("granted"))
	})

	It("are not granted by a refused call, which keeps the earlier ones", func() {
		visit("")
		b.GrantPermissions("microphone")
		Expect(failureOf(func() { b.GrantPermissions("camera", "notifications", "flight") })).To(mention(`"flight" is not a permission`))
		Expect(states(b, "camera", "notifications", "microphone")).To(HaveExactElements(Not(HaveSuffix(" granted")), Not(HaveSuffix(" granted")), "microphone granted"))
		Expect(b.Run("Notification.permission")).NotTo(Equal("granted"))
	})

	It("let every page write to the clipboard, also after a reset", func() {
		url := visit("")
		Expect(states(b, "clipboard-write")).To(ConsistOf("clipboard-write granted"))
		b.GrantPermissions("notifications")
		Expect(whyReplaced(b)).To(BeEmpty())
		b.Navigate(url)
		Expect(states(b, "clipboard-write")).To(ConsistOf("clipboard-write granted"))
		Expect(b.Run("Notification.permission")).NotTo(Equal("granted"))
	})
})
