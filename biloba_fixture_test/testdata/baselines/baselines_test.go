//go:build childsuite

package baselines_test

import (
	"fmt"
	"os"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var b *biloba.Biloba

// withOpen makes this a package with both a Ginkgo suite and ordinary tests.
var withOpen = os.Getenv("WITH_OPEN") != ""

func TestMain(m *testing.M) {
	if withOpen {
		os.Exit(biloba.Main(m))
	}
	os.Exit(m.Run())
}

func TestSuite(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Baselines")
}

func TestOpen(t *testing.T) {
	if withOpen {
		tab := biloba.Open(t)
		NewWithT(t).Expect(tab).To(tab.HaveScreenshot("open"))
		t.Skip("half done")
	}
}

var _ = SynchronizedBeforeSuite(func() { biloba.SpinUpChrome(GinkgoT(), biloba.StartingWindowSize(200, 100)) }, func() {
	b = biloba.ConnectToChrome(GinkgoT())
	Expect(b).To(b.HaveScreenshot(fmt.Sprint("process/", GinkgoParallelProcess())))
})

var _ = It("checks", func() {
	Expect(os.Getenv("FAIL")).To(BeEmpty())
	Expect(b).To(b.HaveScreenshot("spec"))
})

var _ = It("is put off", func() { Skip("not today") })
