package biloba_fixture_test

import (
	"os"
	"regexp"

	"github.com/chromedp/cdproto/heapprofiler"
	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("The notes for rebuilt snapshots", func() {
	const buttons = `<button id="first">1</button><button id="second">2</button><button id="third">3</button>`

	It("give away no secret that the page has since cleared or removed", func() {
		files := traceFiles(runTraced("past", "", 1, "PAGE="+servePage(buttons+`<meta id="m" name="x"><input id="h" type="hidden"><input id="p" type="password">
			<input id="k" name="api_key"><input id="o" autocomplete="one-time-code"><input id="plain"><p id="d"></p><x-y></x-y>
			<script>
			customElements.define("x-y", class extends HTMLElement { get value() { throw new Error("not ready") } })
			const made = n => "Zq7" + "xW9kLp" + n + "vB4"
			first.onclick = () => {
				[m.content, h.value, p.value, k.value, o.value, d.dataset.token, d.dataset.apiKey] = [1, 2, 3, 4, 5, 6, 7].map(made)
				plain.value = "ordinary" + "words"
			}
			second.onclick = () => {
				m.content = h.value = p.value = k.value = plain.value = d.dataset.token = d.dataset.apiKey = ""
				h.type = p.type = "text"
				o.remove()
			}
			</script>`)))
		openTrace(files...)
		Expect("#plain").To(snapshotAt("#second").HaveValue("ordinarywords"))
		file, err := os.ReadFile(files[0])
		Expect(err).NotTo(HaveOccurred())
		Expect(regexp.MustCompile(`Zq7xW9kLp\d`).FindAllString(string(file), -1)).To(BeEmpty())
	})

	It("are dropped when few changes remove a great deal, and begin again", func() {
		files := traceFiles(runTraced("past", "", 1, "PAGE="+servePage(buttons+`<div id="d" hidden></div>
			<script>first.onclick = () => { for (let i = 0; i < 7; i++) d.innerHTML = "<p>" + "<i></i>".repeat(10000); d.innerHTML = "" }</script>`)))
		Expect(files).To(HaveLen(1))
		steps := readTrace(files[0]).Steps
		Expect(steps[1].Snapshot).To(BeNil())
		Expect(steps[2].Snapshot).NotTo(BeNil())
	})

	DescribeTable("let a removed node be collected", func(watch, collected string) {
		b.Navigate(servePage(`<div><input><button onclick="this.parentNode.remove()">Close</button></div><p>Elsewhere</p>`))
		b.Click("p")
		b.Run(watch)
		b.Click("button")
		b.Click("p")
		Eventually(func() any {
			_, err := chromedp.Call(b.Context, heapprofiler.CollectGarbage, struct{}{})
			Expect(err).NotTo(HaveOccurred())
			return b.Run(collected)
		}).Should(BeTrue())
	},
		Entry("for a WeakRef", `void (window.ref = new WeakRef(document.querySelector("div")))`, `!ref.deref()`),
		Entry("for a FinalizationRegistry", `window.gone = false, window.registry = new FinalizationRegistry(() => gone = true), registry.register(document.querySelector("div"), 0)`, `gone`),
	)
})
