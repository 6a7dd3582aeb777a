package biloba_fixture_test

import (
	"net/http"

	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("A full browser, like the headless shell,", Label("browsers"), func() {
	embed := func(frame string) {
		visit(`<script>onmessage = e => window.report = e.data</script><iframe src="` + frame + `"></iframe>`)
	}

	It("keeps the SameSite=None cookie of a cross-site frame, and no other", func() {
		frame := serve(func(w http.ResponseWriter, r *http.Request) {
			w.Header()["Set-Cookie"] = []string{"open=1; SameSite=None; Secure", "lax=1; SameSite=Lax"}
			respond(200, `<script>parent.postMessage(document.cookie, "*")</script>`)(w, r)
		})
		embed(crossSite(frame))
		Eventually("window.report").Should(b.EvaluateTo("open=1"))
	})

	It("gives a cross-site frame storage of its own", func() {
		page := crossSite(servePage(`<script>top === self ? localStorage.top = 1 : parent.postMessage(localStorage.length, "*")</script>`))
		b.Navigate(page)
		embed(page)
		Eventually("window.report").Should(b.EvaluateTo(0.0))
	})

	It("downloads a PDF, and several files without a gesture", func() {
		visit(`<a href="` + serve(respond(200, "%PDF-1.4", "Content-Type", "application/pdf")) + `">PDF</a>`)
		b.Run(`for (const download of ["a.txt", "b.exe", "c.sh"]) Object.assign(document.createElement("a"), {href: URL.createObjectURL(new Blob(["x"])), download}).click()`)
		Eventually(b.AllCompleteDownloads).Should(HaveLen(3))
		b.Click("a")
		Eventually(b.AllCompleteDownloads).Should(HaveLen(4))
	})

	It("keeps the keyboard in the page after a login", func() {
		next := servePage(`<input id="next" autofocus>`)
		visit(`<form method="post" action="` + next + `"><input name="user" value="ada"><input type="password" name="password"><button>Go</button></form>`)
		b.Realistic().Type("[type=password]", "correct horse")
		b.Realistic().Click("button")
		Eventually("#next").Should(b.Exist())
		b.Realistic().Type("#next", "typed")
		Expect(b.Run(`[document.hasFocus(), next.value]`)).To(Equal([]any{true, "typed"}))
	})

	// Chrome leaves names such as app.test alone, so these specs need a public one, which never resolves.
	Describe("on a public host", Ordered, ContinueOnFailure, func() {
		const host = "shop.example.com"
		var tab *biloba.Biloba
		BeforeAll(func() {
			tab = ownChrome(chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP *.example.com ~NOTFOUND"))
		})
		BeforeEach(func() {
			tab.Prepare()
			for _, scheme := range []string{"http", "https"} {
				tab.Route(HavePrefix(scheme+"://"+host+"/"), respond(200, `<title>`+scheme+`</title>
					<form method="post" action="http://`+host+`/order"><input name="item"><button>Order</button></form>
					<a id="page" href="http://`+host+`/page">Page</a>`))
			}
		})

		It("does not upgrade http to https", func() {
			tab.Navigate("http://" + host + "/")
			Expect(tab.Title()).To(Equal("http"))
			tab.Navigate("https://" + host + "/")
			tab.Click("#page")
			Eventually(tab.Title).Should(Equal("http"))
		})

		It("posts a secure page's form to http without a warning", func() {
			tab.Navigate("https://" + host + "/")
			tab.Click("button")
			Eventually(tab.Title).Should(Equal("http"))
		})

		It("downloads over http", func() {
			tab.Route("http://"+host+"/page", respond(200, "zipped", "Content-Type", "application/zip", "Content-Disposition", "attachment; filename=a.zip"))
			for n, scheme := range []string{"http", "https"} {
				tab.Navigate(scheme + "://" + host + "/")
				tab.Click("#page")
				Eventually(tab.AllCompleteDownloads).Should(HaveLen(n+1), "from "+scheme)
			}
		})
	})
})
