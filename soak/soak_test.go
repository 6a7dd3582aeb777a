//go:build soak && linux

// Package soak_test runs thousands of varied specs, and fails if one flakes or a resource keeps growing.
package soak_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strconv"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var (
	b      *biloba.Biloba
	server *httptest.Server
)

const page = `<!doctype html><title>Soak</title>
<p id="found"></p><p id="out"></p><input id="name">
<button id="save" onclick="fetch('/api').then(r => r.text()).then(t => out.textContent = t)">Save</button>
<button id="ask" onclick="out.textContent = confirm('Sure?')">Ask</button>
<a id="next" href="/?next">Next</a> <a id="file" href="/api" download="file.txt">File</a> <a id="popup" href="/?popup" target="_blank">Popup</a>
<script>
  found.textContent = document.cookie + localStorage.length + sessionStorage.length
  document.cookie = "seen=1"; localStorage.seen = sessionStorage.seen = 1; console.log("loaded")
  addEventListener("pagehide", () => localStorage.late = 1)
</script>`

func TestSoak(t *testing.T) {
	RegisterFailHandler(Fail)
	SetDefaultEventuallyTimeout(30 * time.Second)
	RunSpecs(t, "Soak")
}

var _ = SynchronizedBeforeSuite(func() { biloba.SpinUpChrome(GinkgoT()) }, func() {
	server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/api" {
			_, _ = io.WriteString(w, "saved")
		} else {
			_, _ = io.WriteString(w, page)
		}
	}))
	DeferCleanup(server.Close)
	b = biloba.ConnectToChrome(GinkgoT(), biloba.BilobaConfigBaseURL(server.URL))
	findChrome()
})

var _ = BeforeEach(func() {
	b.Prepare()
	sampleIfDue()
	b.Navigate("/")
	Expect("#found").To(b.HaveInnerText("00"), "state leaked from an earlier spec")
})

// Each kind of spec has its share of every hundred.
var kinds = []struct {
	name  string
	share int
	body  func()
}{
	{"fills a field", 30, func() {
		b.SetValue("#name", "Ada")
		Expect("#name").To(b.HaveValue("Ada"))
	}},
	{"calls the server", 25, func() {
		b.Click("#save")
		Eventually("#out").Should(b.HaveInnerText("saved"))
	}},
	{"follows a link", 15, func() {
		b.Click("#next")
		Eventually(b).Should(b.HaveURL(HaveSuffix("?next")))
		b.Back()
		Expect(b).To(b.HaveURL(server.URL + "/"))
	}},
	{"answers a dialog", 15, func() {
		b.HandleConfirmDialogs().WithResponse(true)
		b.Click("#ask")
		Expect("#out").To(b.HaveInnerText("true"))
	}},
	{"ends in mid-navigation", 4, func() { b.Click("#next") }},
	{"downloads", 4, func() {
		b.Click("#file")
		Eventually(b).Should(b.HaveCompleteDownload(b.DownloadWithContent("saved")))
	}},
	{"takes a screenshot", 3, func() { Expect(b.CaptureScreenshot()).NotTo(BeEmpty()) }},
	{"opens a popup", 2, func() {
		b.Click("#popup")
		Eventually(b).Should(b.HaveSpawnedTab(b.TabWithDOMElement("#save")))
	}},
	{"opens a tab", 1, func() { Expect("#found").To(b.NewTab().Navigate("/").HaveInnerText("00")) }},
	{"uses chromedp", 1, func() { Expect(chromedp.Run(b.Context, chromedp.Text(chromedp.CSS("#save")))).To(Equal("Save")) }},
}

var _ = Describe("A spec", func() {
	total, err := strconv.Atoi(os.Getenv("SOAK_SPECS"))
	if err != nil {
		total = 5000
	}
	for _, kind := range kinds {
		for i := range total * kind.share / 100 {
			It(fmt.Sprint(kind.name, " ", i), kind.body)
		}
	}
})
