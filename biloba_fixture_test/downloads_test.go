package biloba_fixture_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// serveAttachment serves a file to download.
func serveAttachment(name, content string) string {
	return serve(respond(200, content, "Content-Type", "application/octet-stream", "Content-Disposition", `attachment; filename="`+name+`"`))
}

func linkTo(url string) string { return `<a href="` + url + `">get</a>` }

var _ = Describe("Downloads", func() {
	It("gives the name, the URL and the content", func() {
		url := serveAttachment("report.bin", "\x00\xffbytes")
		visit(linkTo(url))
		b.Click("a")
		Eventually(b).Should(b.HaveCompleteDownload(b.DownloadWithFilename("report.bin")))

		download := b.AllCompleteDownloads()[0]
		Expect(download.GUID).NotTo(BeEmpty())
		Expect(download.URL).To(Equal(url))
		Expect(download.Content()).To(Equal([]byte("\x00\xffbytes")))
		Expect([]bool{download.IsComplete(), download.IsActive(), download.IsCancelled()}).To(Equal([]bool{true, false, false}))
	})

	It("finds and filters, keeping files of one name apart", func() {
		visit(`<a href="data:text/plain,first" download="same.txt">1</a><a download="same.txt">2</a>
			<script>document.querySelector("a + a").href = URL.createObjectURL(new Blob(["second"]))</script>`)
		b.ClickEach("a")
		Eventually(b.AllCompleteDownloads).Should(HaveLen(2))

		all := b.AllDownloads()
		Expect(all.Filter(b.DownloadWithFilename(HaveSuffix(".txt")))).To(HaveLen(2))
		Expect(all.Find(b.DownloadWithURL(HavePrefix("blob:"))).Content()).To(BeEquivalentTo("second"))
		Expect(all.Find(b.DownloadWithFilename("other.txt"))).To(BeNil())
		for _, content := range []any{"first", []byte("first"), ContainSubstring("irs")} {
			Expect(all.Filter(b.DownloadWithContent(content))).To(ConsistOf(HaveField("URL", "data:text/plain,first")))
		}
		Expect(failureOf(func() { Expect(b).To(b.HaveCompleteDownload(b.DownloadWithFilename("other.txt"))) })).To(mention("same.txt"))
	})

	It("charges each download to its own tab", func() {
		page := func(name string) string { return servePage(linkTo(serveAttachment(name, name))) }
		tabs := map[string]*biloba.Biloba{"root": b.Navigate(page("root")), "new": b.NewTab().Navigate(page("new")), "popup": spawn(b, page("popup"))}
		for name, tab := range tabs {
			tab.Click("a")
			Eventually(tab).Should(tab.HaveCompleteDownload(tab.DownloadWithContent(name)))
		}
		for _, tab := range tabs {
			Expect(tab.AllDownloads()).To(HaveLen(1))
		}
	})

	DescribeTable("charges the tab for a download that starts in", func(html func(url string) string) {
		visit(html(serveAttachment("indirect.txt", "x")))
		b.Click("a")
		Eventually(b).Should(b.HaveCompleteDownload(b.DownloadWithFilename("indirect.txt")))
	},
		Entry("a frame", func(url string) string { return `<iframe name="f"></iframe><a target="f" href="` + url + `">get</a>` }),
		Entry("a window that never shows a page", func(url string) string { return `<a target="_blank" href="` + url + `">get</a>` }),
	)

	DescribeTable("paces itself under Chrome's limit of ten a second", func(script string) {
		visit(`<a href="data:text/plain,x" download>get</a><script>` + script + `</script>`)
		for i := range 14 {
			b.SetProperty("a", "download", fmt.Sprint(i, ".txt"))
			b.Click("a")
		}
		Eventually(b.AllCompleteDownloads).Should(HaveLen(14))
	},
		Entry("on a quick page", ""),
		Entry("when Chrome counts the first one late", `navigation.addEventListener("navigate", () => { for (const t = Date.now(); Date.now() - t < 400;); }, {once: true})`),
	)

	It("keeps its pace from one spec to the next", func() {
		for range 3 {
			b.Prepare()
			visit(`<a href="data:text/plain,x" download="x.txt">get</a>`)
			for i := range 4 {
				b.Run(`document.querySelector("a").click()`)
				Eventually(b.AllCompleteDownloads).Should(HaveLen(i + 1))
			}
		}
	})

	Describe("under way", func() {
		const start = "a start long enough that Chrome stops sniffing for the type "
		var rest *gate
		var slow string

		// halting sends half a file, and then the rest or nothing more.
		halting := func(finish bool) string {
			rest, half := rest, strings.Repeat(start, 100)
			return serve(func(w http.ResponseWriter, r *http.Request) {
				respond(200, half, "Content-Type", "application/zip", "Content-Disposition", "attachment; filename=slow.zip",
					"Content-Length", fmt.Sprint(len(half)+len("end")))(w, r)
				w.(http.Flusher).Flush()
				rest.wait(r)
				if finish {
					_, _ = io.WriteString(w, "end")
				}
			})
		}
		begin := func(tab *biloba.Biloba) *biloba.Download {
			GinkgoHelper()
			tab.Click("a")
			Eventually(tab.AllDownloads).Should(HaveLen(1))
			return tab.AllDownloads()[0]
		}
		BeforeEach(func() {
			rest = newGate()
			slow = servePage(linkTo(halting(true)))
		})

		It("is active, then complete", func() {
			download := begin(b.Navigate(slow))
			Expect(download.IsActive()).To(BeTrue())
			Expect(b.AllCompleteDownloads()).To(BeEmpty())
			Expect(b).NotTo(b.HaveCompleteDownload(b.DownloadWithFilename("slow.zip")))
			rest.open()
			Eventually(download.IsComplete).Should(BeTrue())
			Expect(download.Content()).To(HaveSuffix("end"))
		})

		It("is cancelled when the server gives up", func() {
			visit(linkTo(halting(false)))
			download := begin(b)
			rest.open()
			Eventually(download.IsCancelled).Should(BeTrue())
			Expect(b.AllCompleteDownloads()).To(BeEmpty())
		})

		It("keeps a popup of the same context from closing, and downloads still work afterwards", func() {
			download := begin(b.Navigate(slow))
			popup := spawn(b, fixture("dom.html"))
			Expect(popup.Close()).To(MatchError(ContainSubstring("download")))
			Expect(b.NewTab().Close()).To(Succeed())

			rest.open()
			Eventually(popup.Close).Should(Succeed())
			Expect(download.Content()).To(HaveSuffix("end"))
			b.Click("a")
			Eventually(b.AllCompleteDownloads).Should(HaveLen(2))
		})

		It("keeps its own tab from closing", func() {
			tab := b.NewTab().Navigate(slow)
			begin(tab)
			Expect(tab.Close()).To(MatchError(ContainSubstring("download")))
			rest.open()
			Eventually(tab.Close).Should(Succeed())
		})

		It("does not hold Prepare up or reach the next spec", func() {
			begin(b.Navigate(slow))
			begin(spawn(b, slow))
			b.Prepare()
			Expect(b.AllTabs()).To(HaveLen(1))
			rest.open()

			visit(linkTo(serveAttachment("next.txt", "x")))
			b.Click("a")
			Eventually(b).Should(b.HaveCompleteDownload(b.DownloadWithFilename("next.txt")))
			Expect(b.AllDownloads()).To(HaveLen(1))
		})
	})
})
