//go:build childsuite

package traces_test

import (
	"os"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// paint gives a tab a colour, and keeps it busy until the video is sure to have that.
func paint(tab *biloba.Biloba, colour string) {
	tab.RunAsync(`document.documentElement.style.background = "` + colour + `"
		for (let i = 0; i < 12; i++) await new Promise(requestAnimationFrame)`)
	tab.CaptureScreenshot()
}

var _ = Describe("A video", Label("video"), func() {
	It("of an earlier spec", func() {
		b.Navigate(page)
		paint(b, "#000")
	})

	It("goes everywhere", func() {
		b.Navigate(page)
		paint(b, "#f00")
		b.Navigate(os.Getenv("OTHER"))
		paint(b, "#0f0")
		b.Run(`void open(location.href + "#popup")`)
		Eventually(b.AllSpawnedTabs).Should(HaveLen(1))
		popup := b.AllSpawnedTabs()[0]
		Eventually("p").Should(popup.Exist())
		paint(popup, "#00f")
		tab := b.NewTab()
		tab.Navigate(page)
		paint(tab, "#ff0")
		Fail("on purpose")
	})
})

var _ = It("acts in frames", Label("framed"), func() {
	b.Navigate(page)
	b.RunAsync("await document.fonts.ready")
	b.Click("#outside")
	b.Frame("#far").Frame("#near").Click("#pay")
})

var _ = It("changes its page and fails", Label("rewound"), func() {
	b.Navigate(page)
	b.Click("#add")
	b.Click("#add")
	b.SetValue("#name", "Ada")
	b.Realistic().Click("#shuffle")
	b.Frame("iframe").Click("button")
	b.Click("#wipe")
	Fail("on purpose")
})
