package biloba_fixture_test

import (
	"fmt"
	"net/http"
	"strconv"
	"sync/atomic"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = onBothTracks("Flows on pages that take time to get ready", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	var tab *biloba.Biloba
	BeforeEach(func() { tab = track(b).WithTimeout(waitTimeout) })
	script := func(path string) string { return `<script src="` + npmFile(path) + `"></script>` }

	It("clicks what htmx has swapped in, 20 times in a row", func() {
		var served atomic.Int64
		button := func(n int64) string {
			return fmt.Sprintf(`<button id=step%d hx-post=/htmx/next hx-swap=outerHTML>Next</button>`, n)
		}
		serveAt("/htmx/next", func(w http.ResponseWriter, r *http.Request) { respond(http.StatusOK, button(served.Add(1)))(w, r) })
		visit(script("htmx.org/dist/htmx.js") + button(0))
		for n := range 20 {
			Eventually("#step" + strconv.Itoa(n)).WithPolling(time.Millisecond).Should(track(b).Click())
		}
		Eventually("#step20").Should(b.Exist())
		Expect(served.Load()).To(BeEquivalentTo(20))
	})

	Describe("with Turbo", func() {
		var head string
		BeforeEach(func() {
			head = "<!doctype html><head>" + script("@hotwired/turbo/dist/turbo.es2017-umd.js") + `<meta name=turbo-prefetch content=false></head>`
		})

		It("types into the page itself, and not into its preview from the cache", func() {
			var visits atomic.Int64
			previewed := newGate()
			serveAt("/turbo/previewed", func(http.ResponseWriter, *http.Request) { previewed.open() })
			form := serveAt("/turbo/form", func(w http.ResponseWriter, r *http.Request) {
				n := visits.Add(1)
				if n > 1 {
					previewed.wait(r)
					time.Sleep(200 * time.Millisecond)
				}
				respond(http.StatusOK, fmt.Sprintf(`%s<h1>Visit %d</h1><input id=name><a id=away href=/turbo/list>List</a>`, head, n))(w, r)
			})
			serveAt("/turbo/list", respond(http.StatusOK, head+`<a id=back href=/turbo/form>Form</a>`))
			b.Navigate(form)
			b.Run(`addEventListener('turbo:render', () => document.documentElement.hasAttribute('data-turbo-preview') && fetch('/turbo/previewed'))`)
			tab.Click("#away")
			Eventually("#back").Should(b.Exist())
			Eventually(b).Should(b.BeSettled()) // Turbo fills its cache a moment after a visit.
			tab.Click("#back")
			tab.Type("#name", "Ada")
			Eventually("h1").Should(b.HaveText("Visit 2"))
			Expect("#name").To(b.HaveValue("Ada"))
		})

		It("steps through the forms of a frame", func() {
			b.Navigate(serveAt("/turbo/wizard", func(w http.ResponseWriter, r *http.Request) {
				step, _ := strconv.Atoi(r.FormValue("step"))
				respond(http.StatusOK, fmt.Sprintf(`%s<turbo-frame id=wizard><p>%s</p><form><input type=hidden name=step value=%d>
					<input id=answer%d name=answer><button>Next</button></form></turbo-frame>`, head, r.FormValue("answer"), step+1, step))(w, r)
			}))
			b.Run("window.sameDocument = true")
			for step := range 4 {
				tab.SetValue("#answer"+strconv.Itoa(step), fmt.Sprint("answer ", step))
				tab.Click("button")
			}
			Eventually("p").Should(b.HaveText("answer 3"))
			Expect("window.sameDocument").To(b.EvaluateTo(true))
		})
	})

	Describe("with Bootstrap", func() {
		BeforeEach(func() {
			visit(`<link rel=stylesheet href="` + npmFile("bootstrap/dist/css/bootstrap.min.css") + `">` + script("bootstrap/dist/js/bootstrap.bundle.min.js") + `
				<button id=edit data-bs-toggle=modal data-bs-target=#modal>Edit</button>
				<button id=more data-bs-toggle=collapse data-bs-target=#details>More</button>
				<button id=menu data-bs-toggle=offcanvas data-bs-target=#drawer>Menu</button>
				<div class=collapse id=details><p>Details</p></div>
				<div class="offcanvas offcanvas-end" id=drawer tabindex=-1><input id=search></div>
				<div class="modal fade" id=modal tabindex=-1><div class=modal-dialog><form class=modal-content onsubmit="return false">
					<input id=title class=form-control><button id=cancel type=button data-bs-dismiss=modal>Cancel</button></form></div></div>
				<script>var events = []
				for (const kind of ['modal', 'collapse', 'offcanvas']) for (const what of ['shown', 'hidden']) addEventListener(what + '.bs.' + kind, () => events.push(what))</script>`)
		})
		const sentence = "A title that takes a good many keys to type"

		It("types into a modal as soon as it shows", func() {
			tab.Click("#edit")
			tab.Type("#title", sentence)
			Expect("events").To(b.EvaluateTo([]string{"shown"}))
			Expect("#title").To(And(b.HaveValue(sentence), b.BeFocused()))
		})

		It("closes a modal during its fade, and opens it again during the next", func() {
			tab.Click("#edit")
			tab.Click("#cancel")
			tab.Click("#edit")
			tab.Press(biloba.Keys.Escape)
			Eventually("events").Should(b.EvaluateTo([]string{"shown", "hidden", "shown", "hidden"}))
		})

		It("toggles a collapse twice", func() {
			tab.Click("#more")
			tab.Click("#more")
			Eventually("events").Should(b.EvaluateTo([]string{"shown", "hidden"}))
		})

		It("types into an offcanvas panel", func() {
			tab.Click("#menu")
			tab.Type("#search", sentence)
			Expect("events").To(b.EvaluateTo([]string{"shown"}))
			Expect("#search").To(And(b.HaveValue(sentence), b.BeFocused()))
		})
	})
})
