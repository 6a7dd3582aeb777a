package biloba_fixture_test

import (
	"net/http"
	"os"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// rendezvous is a URL that answers nobody until n requests have come.
func rendezvous(n int64) string {
	var arrived atomic.Int64
	everyone := newGate()
	return serve(func(_ http.ResponseWriter, r *http.Request) {
		if arrived.Add(1) >= n {
			everyone.open()
		}
		everyone.wait(r)
	})
}

var _ = Describe("Bootstrapping", Label("child"), func() {
	inParallel := func(bootstrap string) *childRun {
		GinkgoHelper()
		return childSuite{Labels: "passing", Procs: 2, Env: []string{"CHILD_BOOTSTRAP=" + bootstrap, "CHILD_IN_SPEC=" + rendezvous(2)}}.run(0)
	}

	It("shares one Chrome between processes, each with a root tab of its own", func() {
		run := inParallel("shared")
		Expect(run.entries("chrome")).To(HaveLen(1))
		Expect(run.entries("context")).To(HaveLen(2))
		Expect(run.entries("tabs")).To(ConsistOf("1"))
		Expect(run.entries("size")).To(ConsistOf("1024x768"))
	})

	It("can start a Chrome for each process", func() {
		run := inParallel("chrome-per-process")
		Expect(run.entries("chrome")).To(HaveLen(2))
		Expect(run.entries("chrome")).To(Equal(run.entries("started")))
	})

	It("can use a new tab for each spec, and passes options to Chrome", func() {
		run := childSuite{Labels: "passing", Env: []string{"CHILD_BOOTSTRAP=tab-per-spec", "CHILD_OPTIONS=small-window user-agent"}}.run(0)
		Expect(run.entries("context")).To(HaveLen(2))
		Expect(run.entries("tabs")).To(ConsistOf("2"))
		Expect(run.entries("size")).To(ConsistOf("640x480"))
		Expect(run.entries("agent")).To(ConsistOf("child-agent"))
	})

	It("keeps two runs of the same suite apart, and writes nothing into its directory", func() {
		suite := childSuite{Labels: "passing", Dir: GinkgoT().TempDir(), Env: []string{"CHILD_AFTER_SPIN_UP=" + rendezvous(2)}}
		one, other := suite.start(), suite.start()
		Expect(one.finish(0).entries("chrome")).To(Equal(one.entries("started")))
		Expect(other.finish(0).entries("chrome")).To(Equal(other.entries("started")))
		Expect(one.entries("chrome")).NotTo(Equal(other.entries("chrome")))
		Expect(os.ReadDir(suite.Dir)).To(BeEmpty())
	})

	DescribeTable("explains a set-up that cannot work",
		func(env string, parts ...string) {
			Expect(childSuite{Labels: "passing", Env: []string{env}}.run(1).output()).To(mention(parts...))
		},
		Entry("no SpinUpChrome", "CHILD_BOOTSTRAP=connect-only", "SpinUpChrome"),
		Entry("a wrong ExecPath", "CHILD_OPTIONS=no-such-exec", "/no/such/chrome"),
		Entry("a wrong BILOBA_CHROME", "BILOBA_CHROME=/no/such/browser", "BILOBA_CHROME", "/no/such/browser"),
		Entry("a switch that is not a boolean", "BILOBA_INTERACTIVE=maybe", "BILOBA_INTERACTIVE", "maybe"),
	)
})

var _ = Describe("BilobaConfigWithChromeConnection", func() {
	It("connects to the given Chrome, apart from other connections", func() {
		other := connect(biloba.BilobaConfigWithChromeConnection(biloba.ChromeConnection{WebSocketURL: b.ChromeConnection.WebSocketURL}))
		Expect(other.Navigate(fixture("dom.html")).Title()).To(Equal("DOM"))
		Expect(other.BrowserContextID()).NotTo(Equal(b.BrowserContextID()))
		Expect(other.AllTabs()).To(HaveLen(1))
		Expect(b.AllTabs()).To(HaveLen(1))
	})

	It("names an address where there is no Chrome", func() {
		address := "ws" + fixture("not-chrome")[len("http"):]
		Expect(failureOf(func() {
			biloba.ConnectToChrome(gt, biloba.BilobaConfigWithChromeConnection(biloba.ChromeConnection{WebSocketURL: address}))
		})).To(mention("ws"+server.URL[len("http"):], "404"))
	})
})
