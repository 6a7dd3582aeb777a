package biloba_fixture_test

import (
	"os"
	"path/filepath"
	"runtime"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = It("Each holds every match against a baseline", func() {
	GinkgoT().Chdir(GinkgoT().TempDir())
	visit(`<style>i{display:block;width:20px;height:20px;background:red}</style><i></i><i id=odd style="background:blue"></i><i></i>`)
	folder := filepath.Join("biloba-baselines", runtime.GOOS)
	Expect(os.MkdirAll(folder, 0o755)).To(Succeed())
	Expect(os.WriteFile(filepath.Join(folder, "red.png"), b.CaptureScreenshotOf("i"), 0o600)).To(Succeed())
	Expect("i:not(#odd)").To(b.Each(b.HaveScreenshot("red")))
	Expect(failureOf(func() { Expect("i").To(b.Each(b.HaveScreenshot("red"))) })).To(mention("1 of 3 failed", `[1] <i id="odd">`, `screenshot "red"`, "About [1]", "-diff.png"))
})
