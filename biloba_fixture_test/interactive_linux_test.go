package biloba_fixture_test

import (
	"net/http"
	"os/exec"
	"strings"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"
	"github.com/onsi/gomega/gexec"
)

// startXvfb runs a virtual screen until the spec ends, and returns its DISPLAY.
func startXvfb() string {
	GinkgoHelper()
	if _, err := exec.LookPath("Xvfb"); err != nil {
		skipOutsideCI("Xvfb is not installed")
	}
	xvfb, err := gexec.Start(exec.Command("Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1400x1000x24"), nil, GinkgoWriter)
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(func() { xvfb.Terminate().Wait(waitTimeout) })
	Eventually(xvfb).Should(gbytes.Say(`\d+\n`))
	return ":" + strings.TrimSpace(string(xvfb.Out.Contents()))
}

var _ = Describe("A visible browser", Label("child"), func() {
	var display string
	var env []string
	BeforeEach(func() {
		display = startXvfb()
		env = []string{"DISPLAY=" + display, "WAYLAND_DISPLAY="}
	})

	It("pauses on a failure under BILOBA_INTERACTIVE, with the page alive, until ^C", func() {
		var beats atomic.Int64
		var agent atomic.Value
		heartbeat := serve(func(_ http.ResponseWriter, r *http.Request) {
			agent.Store(r.UserAgent())
			beats.Add(1)
		})
		page := servePage(`<title>Paused page</title><script>setInterval(() => fetch("` + heartbeat + `"), 50)</script>`)
		run := childSuite{Labels: "interactive", Env: append(env, "BILOBA_INTERACTIVE=Yes", "CHILD_PAGE="+page)}.start()

		Eventually(run.output, childTimeout).Should(mentionCause(notFound, "#missing", "^C"))
		Eventually(beats.Load).Should(BeNumerically(">", beats.Load()+10))
		Expect(run.Session).NotTo(gexec.Exit())
		Expect(agent.Load()).NotTo(ContainSubstring("Headless"))
		if xwininfo, err := exec.LookPath("xwininfo"); err == nil {
			Eventually(func() ([]byte, error) {
				return exec.Command(xwininfo, "-display", display, "-root", "-tree").Output()
			}).Should(ContainSubstring("Paused page"))
		}

		run.Interrupt()
		Expect(run.finish(1).spec("fails on a live page").Failed()).To(BeTrue())
	})

	It("opens for the headless=false flag, with the exact viewport", func() {
		run := childSuite{Labels: "passing", Env: append(env, "CHILD_OPTIONS=headful")}.run(0)
		Expect(run.entries("agent")).To(ConsistOf(Not(ContainSubstring("Headless"))))
		Expect(run.entries("size")).To(ConsistOf("1024x768"))
	})
})
