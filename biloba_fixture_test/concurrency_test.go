package biloba_fixture_test

import (
	"fmt"
	"sync"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// concurrently runs n calls of f at once and waits for them all.
func concurrently(n int, f func(i int)) {
	var group sync.WaitGroup
	for i := range n {
		group.Go(func() {
			defer GinkgoRecover()
			f(i)
		})
	}
	group.Wait()
}

var _ = Describe("Several goroutines", func() {
	It("can share one tab, and one matcher", func() {
		visit(`<button onclick="this.textContent++">0</button><script>for (let i = 0; i < 8; i++) document.write("<input id=f" + i + ">")</script>`)
		visible := b.BeVisible()
		concurrently(8, func(i int) {
			field := fmt.Sprint("#f", i)
			handler := b.HandlePromptDialogs().MatchingMessage(field).WithResponse(true).WithText(field)
			for round := range 5 {
				b.Click("button")
				b.SetValue(field, round)
				Expect(field).To(b.HaveValue(fmt.Sprint(round)))
				Expect(field).To(visible)
			}
			Expect(b.JSFunc("prompt").Invoke(field)).To(b.EvaluateTo(field))
			b.RemoveDialogHandler(handler)
			Expect(b.Dialogs().MatchingMessage(field)).To(HaveLen(1))
		})
		Expect("button").To(b.HaveInnerText("40"))
	})

	It("can open, list and close tabs", func() {
		concurrently(3, func(i int) {
			url := fixture(fmt.Sprint("dom.html?", i))
			tab := b.NewTab().Navigate(url)
			Expect(b).To(b.HaveTab(b.TabWithURL(url)))
			Expect(tab.Close()).To(Succeed())
		})
		Expect(b.AllTabs()).To(HaveLen(1))
	})

	It("can read a tab while it navigates", func() {
		b.Navigate(fixture("dom.html"))
		concurrently(2, func(i int) {
			for range 5 {
				if i == 0 {
					b.Navigate(fixture("dom.html"))
					continue
				}
				for range 10 {
					Expect(b.Count("h1")).To(BeNumerically("<=", 1))
					Expect(b.Location()).To(Equal(fixture("dom.html")))
				}
			}
		})
	})

	It("are not held up by one that awaits a promise", func() {
		concurrently(2, func(i int) {
			if i == 0 {
				Expect(b.RunAsync(`new Promise(done => { window.done = done })`)).To(Equal("released"))
				return
			}
			Eventually("typeof done").Should(b.EvaluateTo("function"))
			b.Run(`done("released")`)
		})
	})
})
