package biloba_fixture_test

import (
	"io"
	"net/http"
	"os/exec"
	"strings"
	"sync"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("The picker in a paused window", Label("child"), func() {
	It("prints locators, keeps its clicks from the page, and gives the page back", func() {
		if _, err := exec.LookPath("xdotool"); err != nil {
			skipOutsideCI("xdotool is not installed")
		}
		var clicks sync.Map
		log := serve(func(_ http.ResponseWriter, r *http.Request) {
			name, _ := io.ReadAll(r.Body)
			clicks.Store(string(name), true)
		})
		const fill = `position:fixed;left:0;width:100%;height:100%;top:0;`
		frame := crossSite(servePage(`<button disabled style="` + fill + `width:300px">Pay</button>`))
		next := servePage(`<dialog closedby="none" style="max-width:none;max-height:none;` + fill + `"><div></div></dialog><script>
			document.querySelector("div").attachShadow({mode: "open"}).innerHTML = '<button style="` + fill + `">Inner</button>';
			document.querySelector("dialog").showModal()</script>`)
		page := servePage(`<meta name="color-scheme" content="light dark">
			<button style="` + fill + `width:300px" onclick="fetch('` + log + `', {method: 'POST', body: 'Save'}).then(() => location = '` + next + `')">Save</button>
			<iframe title="Card" style="` + fill + `left:300px;width:300px" src="` + frame + `"></iframe>
			<h1 style="` + fill + `left:600px">Basket</h1>`)
		p := &person{display: startXvfb()}
		run := childSuite{Labels: "interactive", Env: []string{"DISPLAY=" + p.display, "WAYLAND_DISPLAY=", "BILOBA_INTERACTIVE=true", "CHILD_PAGE=" + page}}.start()
		Eventually(run.output, childTimeout).Should(ContainSubstring("Pick a locator"))

		p.xdotool("search", "--sync", "--onlyvisible", "--name", "127.0.0.1", "windowfocus", "--sync") // There is no window manager to do it.

		// Nothing outside the window tells when a document has its picker, so the person tries until it answers.
		picks := func(x int, line string, keys ...any) {
			GinkgoHelper()
			Eventually(func() string {
				p.xdotool(append([]any{"mousemove", x, 400}, keys...)...)
				return run.output()
			}).WithPolling(300 * time.Millisecond).Should(ContainSubstring("Picked " + line + "\n"))
		}
		switchOn := []any{"click", 1, "key", "Escape", "F2", "click", 1}
		picks(700, `b.ByRole("heading").WithName("Basket")`, switchOn...)
		picks(150, `b.ByRole("button").WithName("Save")`, "click", 1)
		picks(450, `b.ByRole("button").WithName("Pay") in b.Frame(b.ByTitle("Card"))`, "click", 1)
		_, reached := clicks.Load("Save")
		Expect(reached).To(BeFalse())

		Eventually(func() bool {
			p.xdotool("key", "Escape", "mousemove", 150, 400, "click", 1)
			_, reached := clicks.Load("Save")
			return reached
		}).WithPolling(300 * time.Millisecond).Should(BeTrue())
		picks(150, `b.ByRole("button").WithName("Inner")`, switchOn...)
		Expect(strings.Count(run.output(), "No locator")).To(BeZero())

		run.Interrupt()
		run.finish(1)
	})
})
