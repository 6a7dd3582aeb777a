//go:build childsuite

// Package endings_test is a suite that ends badly, in the way that its label names.
package endings_test

import (
	"fmt"
	"net/http"
	"os"
	"testing"
	"time"

	"github.com/chromedp/cdproto/systeminfo"
	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var b *biloba.Biloba

func TestEndings(t *testing.T) {
	RegisterFailHandler(Fail)
	SetDefaultEventuallyTimeout(time.Minute)
	RunSpecs(t, "Endings")
}

var _ = SynchronizedBeforeSuite(func() { biloba.SpinUpChrome(GinkgoT()) }, func() {
	b = biloba.ConnectToChrome(GinkgoT(), biloba.BilobaConfigCommandTimeout(time.Hour))
})

var _ = BeforeEach(func() {
	b.Prepare()
	b.Navigate(`data:text/html,<button onclick="for(;;);">hang</button><a href="data:,x" download>save</a>`)
})

// chromePIDs gives the browser's process first.
func chromePIDs() (pids []int) {
	info, err := chromedp.CallBrowser(b.Context, systeminfo.GetProcessInfo, struct{}{})
	Expect(err).NotTo(HaveOccurred())
	for _, process := range info.ProcessInfo {
		if pids = append(pids, int(process.ID)); process.Type == "browser" {
			pids[0], pids[len(pids)-1] = pids[len(pids)-1], pids[0]
		}
	}
	return pids
}

func kill(pid int) {
	process, err := os.FindProcess(pid)
	Expect(err).NotTo(HaveOccurred())
	Expect(process.Kill()).To(Succeed())
}

// meet returns when every process has called it with this stage.
func meet(stage string) {
	response, err := http.Get(os.Getenv("CHILD_MEET") + "?" + stage)
	Expect(err).NotTo(HaveOccurred())
	Expect(response.Body.Close()).To(Succeed())
}

var _ = Describe("a suite", func() {
	BeforeEach(func() {
		b.Click("a")
		Eventually(b.AllCompleteDownloads).Should(HaveLen(1))
		fmt.Println("chrome is", chromePIDs())
	})
	It("passes", Label("passes"), func() { b.Run("setTimeout(() => { for (;;); })") })
	It("panics", Label("panics"), func() {
		go panic("nobody recovers this")
		select {}
	})
	It("hangs", Label("hangs"), func(SpecContext) { b.Click("button") }, GracePeriod(time.Hour))
})

var _ = Describe("a timeout", Label("timeout"), func() {
	It("stops a click", func(SpecContext) { b.Click("button") }, NodeTimeout(time.Second), GracePeriod(time.Hour))
	It("stops a poll", func(SpecContext) { Eventually("#never", time.Hour).Should(b.Exist()) }, NodeTimeout(time.Second), GracePeriod(time.Hour))
	It("stops a wait", func(SpecContext) { b.WithTimeout(time.Hour).Click("#never") }, NodeTimeout(time.Second), GracePeriod(time.Hour))
	It("leaves a working tab", func() { Expect("button").To(b.Exist()) })
})

var _ = Describe("Chrome's death", Label("chrome-dies"), func() {
	for i := range 2 {
		It(fmt.Sprint("fails spec ", i), func() {
			pid := chromePIDs()[0]
			meet("before")
			if i == 0 {
				kill(pid)
			}
			Eventually("#never", time.Hour).Should(b.Exist())
		})
	}
	for i := range 2 {
		It(fmt.Sprint("is followed by spec ", i), func() {
			meet("after")
			Expect(chromedp.Run(b.Context, chromedp.Text(chromedp.CSS("button")))).To(Equal("hang"))
			AddReportEntry("chrome", b.ChromeConnection.WebSocketURL)
		})
	}
})

var _ = Describe("a killed process", Label("process-dies"), func() {
	for i := range 2 {
		It(fmt.Sprint("is one of two ", i), func() {
			meet("before")
			if fmt.Sprint(GinkgoParallelProcess()) == os.Getenv("CHILD_VICTIM") {
				kill(os.Getpid())
			}
			if os.Getenv("CHILD_VICTIM") == "1" { // Its Chrome goes with it.
				Eventually(func() error { _, err := b.RunErr("0"); return err }, time.Minute).Should(HaveOccurred())
			}
			meet("survivor")
		})
	}
	It("does not stall the other", func() {
		b.Run(`void open("about:blank")`)
		b.NewTab()
		Expect(b.AllTabs()).To(HaveLen(3))
		meet("done")
	})
})
