//go:build childsuite

package covered_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var (
	b *biloba.Biloba
	// site and other serve the same files on two sites.
	site, other string
)

// app serves the folder that the parent has filled.
var app = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path == "/header.js" {
		w.Header().Set("SourceMap", "maps/header.map")
	}
	w.Header().Set("Cache-Control", "max-age=600")
	http.FileServer(http.Dir(os.Getenv("APP"))).ServeHTTP(w, r)
})

func TestMain(m *testing.M) {
	if err := os.Chdir(os.Getenv("APP")); err != nil {
		panic(err)
	}
	server := httptest.NewServer(app)
	site, other = server.URL, strings.Replace(server.URL, "127.0.0.1", "localhost", 1)
	os.Exit(biloba.Main(m))
}

func TestCovered(t *testing.T) {
	if os.Getenv("PLAIN") != "" {
		t.Skip()
	}
	RegisterFailHandler(Fail)
	RunSpecs(t, "Covered")
}

func TestOpen(t *testing.T) {
	if os.Getenv("PLAIN") == "" {
		t.Skip()
	}
	for _, name := range []string{"one", "two"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			tab := biloba.Open(t)
			tab.Navigate(site + "/load.html?cached")
			tab.Run("cached(true)")
		})
	}
}

var _ = SynchronizedBeforeSuite(func() { biloba.SpinUpChrome(GinkgoT()) }, func() {
	SetDefaultEventuallyTimeout(20 * time.Second)
	var options []biloba.BilobaConfigOption
	if os.Getenv("KEEP") != "" {
		options = append(options, biloba.BilobaConfigKeepCache())
	}
	b = biloba.ConnectToChrome(GinkgoT(), options...)
})

var _ = BeforeEach(func() { b.Prepare() })

func loaded(tab *biloba.Biloba, url string) {
	GinkgoHelper()
	Eventually("document.readyState == 'complete' && location.href").Should(tab.EvaluateTo(url))
}

func popup(url string) *biloba.Biloba {
	GinkgoHelper()
	b.Run("void open('" + url + "')")
	Eventually(b).Should(b.HaveSpawnedTab(b.TabWithURL(url)))
	tab := b.AllSpawnedTabs().Find(b.TabWithURL(url))
	loaded(tab, url)
	return tab
}

var _ = Describe("scripts", Label("scripts"), func() {
	It("plain", func() {
		b.Navigate(site + "/shop.html")
		b.Click("button")
		Eventually("done").Should(b.EvaluateTo(true))
	})
	It("bundled, behind a route", func() {
		route := b.Route(HavePrefix("https://shop.test/"), app)
		passing := b.Route(HaveSuffix(".map"), biloba.PassOn)
		b.Navigate("https://shop.test/load.html?dist/min")
		b.Navigate("https://shop.test/load.html?dist/full")
		Expect(b.AllRequests()).NotTo(ContainElement(HaveField("URL", HaveSuffix(".map"))))
		Expect(passing.Count()).To(BeZero())
		Expect(route.Count()).To(BeNumerically(">=", 4))
	})
	It("with other maps", func() { b.Navigate(site + "/load.html?header,index,broken,huge,missing,node_modules/lib/lib") })
})

var _ = Describe("the cache", Label("cache"), func() {
	for range 2 {
		It("loads a script again and again", func() {
			for range 4 {
				b.Navigate(site + "/load.html?cached")
				b.Run("cached(true)")
			}
		})
	}
})

var _ = Describe("targets", Label("targets"), func() {
	It("navigates", func() {
		b.Navigate(site + "/load.html?moves")
		for _, url := range []string{site + "/load.html?moves,", other + "/load.html?moves"} {
			b.Run("moves(true); location.href = '" + url + "'")
			loaded(b, url)
		}
		b.Run("moves(true)")
		b.Navigate(site + "/load.html?moves")
		b.Run("debugger; moves(true)")
		tab := b.NewTab()
		tab.Navigate(site + "/load.html?moves")
		tab.Run("moves(true)")
		Expect(tab.Close()).To(Succeed())
	})
	It("has frames, and removes them", func() {
		b.Navigate(site + "/load.html?")
		for _, host := range []string{site, other} {
			b.Run("document.body.innerHTML = '<iframe src=" + host + "/load.html?frames></iframe>'")
			frame := b.Frame("iframe")
			loaded(frame, host+"/load.html?frames")
			frame.Run("frames(true)")
		}
		b.Run("document.body.innerHTML = ''")
	})
	It("acts once in a frame that is navigated to another process", func() {
		for range 3 {
			b.Navigate(site + "/load.html?")
			b.Run("document.body.innerHTML = '<iframe src=" + other + "/load.html?></iframe>'")
			frame := b.Frame("iframe")
			loaded(frame, other+"/load.html?")
			b.Run("frames[0].location = 'button.html'")
			Eventually("button").WithPolling(time.Millisecond).Should(frame.Click())
			Expect("document.title").To(frame.EvaluateTo("+"))
		}
	})
	It("has a popup that goes to another site, comes back and closes", func() {
		b.Navigate(site + "/load.html?popups")
		b.Run("popups(true)")
		tab := popup(site + "/load.html?popups,")
		for _, url := range []string{other + "/load.html?popups", site + "/load.html?popups,,"} {
			tab.Run("popups(true); location.href = '" + url + "'")
			loaded(tab, url)
		}
		tab.Run("popups(true); setTimeout(() => close())")
		Eventually(b.AllSpawnedTabs).Should(BeEmpty())
		popup(other + "/load.html?popups").Run("popups(true); setTimeout(() => close())")
		Eventually(b.AllSpawnedTabs).Should(BeEmpty())
		b.Run("popups(true)")
	})
	It("has workers that stay, are terminated and close", func() {
		b.Navigate(site + "/load.html?")
		b.Run(`var answers = 0; for (const end of ["stay", "terminate", "close"]) {
			const w = new Worker("worker.js"); w.postMessage(end)
			w.onmessage = () => { if (end == "terminate") w.terminate(); answers++ }
		}`)
		Eventually("answers").Should(b.EvaluateTo(3))
	})
})
