package biloba_fixture_test

import (
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"sync/atomic"

	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

const paymentForm = `<title>Pay</title><body style="margin:0"><h1 style="margin:0;height:40px">Card</h1>
	<label>Number <input id="number"></label><button id="pay" onclick="this.textContent = 'Paid ' + number.value">Pay</button>
	<input id="file" type="file" hidden><div style="height:900px"></div><button id="far">Far</button>`

// iframe is a frame that is off screen and has a border and padding, so that coordinates need care.
func iframe(id, attributes string) string {
	return `<div style="height:900px"></div><iframe id="` + id + `" style="margin-left:70px;border:9px solid;padding:21px;width:70%;height:200px" ` + attributes + `></iframe>`
}

func frameAt(url string) string { return iframe("f", `src="`+url+`"`) }

// onOtherPort serves the fixture server's paths from a second origin of the same site.
func onOtherPort(url string) string {
	other := httptest.NewServer(server.Config.Handler)
	DeferCleanup(other.Config.Close)
	return other.URL + url[len(server.URL):]
}

var _ = Describe("Frames", func() {
	DescribeTable("work alike when", func(embed func(content string) string, path ...string) {
		visit(`<h1>Shop</h1><input id="number">` + embed(paymentForm+recorder+linkTo(serveAttachment("receipt.txt", "paid"))+`<script>console.log("frame is up")</script>`))
		frame := b.Frame("#f")
		for _, selector := range path {
			frame = frame.Frame(selector)
		}

		By("finding, reading and running scripts")
		Eventually(b.ByRole("heading")).Should(frame.HaveText("Card"))
		Expect(b.XPath("h1")).To(And(frame.HaveCount(1), b.HaveText("Shop")))
		Expect("#pay").NotTo(b.Exist())
		Expect(frame.Title()).To(Equal("Pay"))
		Expect(frame.RunAsync("return window === top")).To(BeFalse())
		Expect(frame.GetBoundingBox("h1")).To(And(HaveField("X", 0.0), HaveField("Y", 0.0), HaveField("Height", 40.0)))
		Expect("h1").NotTo(frame.BeInViewport())
		Expect(failureOf(func() { frame.Click("#absent") })).To(mentionCause(notFound, "#absent", "#f"))

		By("acting on both tracks")
		frame.SetValue(b.ByLabel("Number"), "4")
		frame.Type("#number", "2")
		frame.Click("#pay")
		Expect("#pay").To(frame.HaveText("Paid 42"))
		takeEvents(frame)
		person := frame.Realistic()
		person.Click("#far", b.At(6, 7))
		Expect(takeEvents(frame, "click")).To(ConsistOf(And(HaveField("Target", "far"), HaveField("Trusted", true),
			HaveField("X", BeNumerically("~", 6, 1)), HaveField("Y", BeNumerically("~", 7, 1)))))
		person.Type("#number", "ż😀")
		person.Press("7")
		Expect("#number").To(And(frame.BeFocused(), b.HaveValue("")))
		person.Click("#pay")
		Expect("#pay").To(And(frame.HaveText("Paid 42ż😀7"), frame.BeInViewport()))
		frame.SetUpload("#file", tempFile("card.txt", "scan"))
		Expect(frame.RunAsync("file.files[0].text()")).To(Equal("scan"))

		By("reporting to the tab")
		Eventually(gt.output).Should(mention("frame is up"))
		b.HandleConfirmDialogs().MatchingMessage("Sure?").WithResponse(true)
		Expect(frame.Run(`confirm("Sure?")`)).To(BeTrue())
		Expect(b.Dialogs()).To(HaveLen(1))
		frame.Click("a")
		Eventually(b).Should(b.HaveCompleteDownload(b.DownloadWithContent("paid")))
	},
		Entry("same-origin", func(content string) string { return frameAt(servePage(content)) }),
		Entry("on another port", func(content string) string { return frameAt(onOtherPort(servePage(content))) }),
		Entry("cross-site", func(content string) string { return frameAt(crossSite(servePage(content))) }),
		Entry("srcdoc", func(content string) string { return iframe("f", `srcdoc="`+html.EscapeString(content)+`"`) }),
		Entry("sandboxed", func(content string) string {
			return iframe("f", `sandbox="allow-scripts allow-modals allow-downloads" src="`+servePage(content)+`"`)
		}),
		Entry("nested, across sites and back", func(content string) string {
			return frameAt(crossSite(servePage(iframe("g", `src="`+servePage(content)+`"`))))
		}, "#g"),
		Entry("nested within a cross-site frame's process", func(content string) string {
			return frameAt(crossSite(servePage(iframe("g", `srcdoc="`+html.EscapeString(content)+`"`))))
		}, "#g"),
	)

	It("keeps a cross-site frame in a process of its own", func() {
		url := crossSite(servePage("<p>apart</p>"))
		visit(frameAt(url))
		Expect("p").To(b.Frame("#f").HaveText("apart"))
		// Only a frame in another process is a target.
		Expect(chromedp.Targets(b.Context)).To(ContainElement(And(HaveField("Type", "iframe"), HaveField("URL", url))))
	})

	It("works in a sandbox that forbids scripts", func() {
		visit(iframe("f", `sandbox src="`+servePage(`<label>Name <input id="name"></label><input id="ok" type="checkbox"><script>document.body.remove()</script>`)+`"`))
		frame := b.Frame("#f")
		Eventually(b.ByLabel("Name")).Should(frame.SetValue("a"))
		frame.Type("#name", "b")
		frame.Click("#ok")
		Expect("#ok").To(frame.BeChecked())
		frame.Realistic().Click("#ok")
		Expect("#ok").NotTo(frame.BeChecked())
		frame.Realistic().Type("#name", "c")
		Expect("#name").To(frame.HaveValue("abc"))
	})

	It("finds a frame that loads in another process while its parent is busy", func() {
		inner := crossSite(servePage("<p>inside</p>"))
		visit("<body>")
		// The parent speaks of the frame's first, blank document only when it is done, after the frame has of its second.
		b.Run(b.JSFunc(`src => {
			const frame = document.body.appendChild(Object.assign(document.createElement("iframe"), {src}))
			for (const start = Date.now(); Date.now() - start < 1500;);
			frame.contentWindow.length
		}`).Invoke(inner))
		Eventually("p").Should(b.Frame("iframe").HaveText("inside"))
	})

	It("follows a frame that arrives, reloads, changes process and is replaced", func() {
		var loads atomic.Int64
		counter := serve(func(w http.ResponseWriter, r *http.Request) {
			respond(http.StatusOK, fmt.Sprintf("<p>load %d</p>", loads.Add(1)), "Cache-Control", "no-store")(w, r)
		})
		frame := b.Frame(b.ByTitle("Counter"))
		top := visit(`<script>function mount(src) {
			document.querySelector("iframe")?.remove()
			document.body.append(Object.assign(document.createElement("iframe"), {src, title: "Counter"}))
		}</script><body>`)
		b.Run(b.JSFunc("src => { setTimeout(mount, 30, src) }").Invoke(counter))
		Expect(frame.WithTimeout(waitTimeout).InnerText("p")).To(Equal("load 1"))
		frame.Run("location.reload()")
		Eventually("p").Should(frame.HaveText("load 2"))
		b.SetProperty("iframe", "src", crossSite(counter))
		Eventually("p").Should(frame.HaveText("load 3"))
		frame.Reload()
		Expect("p").To(frame.HaveText("load 4"))
		b.Run(b.JSFunc("mount").Invoke(crossSite(counter)))
		Eventually("p").Should(frame.HaveText("load 5"))
		frame.Navigate(counter + "?home")
		Expect("p").To(frame.HaveText("load 6"))
		Expect(frame).To(frame.HaveURL(counter + "?home"))
		frame.Navigate(crossSite(counter))
		Expect("p").To(frame.HaveText("load 7"))
		Expect(b.Location()).To(Equal(top))

		By("outliving the page and the spec")
		b.Prepare()
		visit(`<p>first</p>`)
		second := visit(`<div><template shadowrootmode="open"><iframe title="Counter" srcdoc="<p>in a shadow root</p>"></iframe></template></div>`)
		Expect("p").To(frame.HaveText("in a shadow root"))
		frame.Back()
		Expect("p").To(b.HaveText("first"))
		frame.Forward()
		Expect(b.Location()).To(Equal(second))
	})

	It("explains a frame that is missing, hidden, covered or no frame", func() {
		content := crossSite(servePage(`<button>Pay</button>` + recorder))
		visit(`<p id="text">x</p><iframe id="f" src="` + content + `"></iframe><iframe id="hidden" hidden srcdoc="<button>Pay</button>"></iframe>
			<div id="veil" style="position:fixed;inset:0"></div>`)
		Expect(failureOf(func() { b.Frame("#absent").Click("button") })).To(mentionCause(notFound, "#absent"))
		Expect(failureOf(func() { Expect("button").NotTo(b.Frame("#absent").BeVisible()) })).To(mention("#absent"))
		Expect(failureOf(func() { b.Frame("#text").Click("button") })).To(mentionCause(`(?i)not an? .{0,3}frame`, "#text"))
		Expect(promptFailureOf(func() { b.WithTimeout(never).Frame("[").Click("button") })).To(MatchRegexp(invalidSelector))
		Expect(failureOf(func() { b.Frame("#hidden").Click("button") })).To(MatchRegexp(notVisible))
		Expect(failureOf(func() { b.Realistic().Frame("#f").Click("button") })).To(mentionCause(covered, "veil"))
		Expect("button").NotTo(b.Frame("#f").BeClickable())
		Expect(takeEvents(b.Frame("#f"), "pointerdown")).To(BeEmpty())
	})

	It("leaves dialogs, downloads and the window size to the tab", func() {
		visit(frameAt(crossSite(servePage(linkTo(serveAttachment("a.txt", "a"))))))
		frame := b.Frame("#f")
		frame.HandlePromptDialogs().WithText("yes")
		Expect(b.Run(`prompt()`)).To(Equal("yes"))
		Expect(frame.Dialogs()).To(HaveLen(1))
		frame.Realistic().Click("a")
		Eventually(frame).Should(frame.HaveCompleteDownload(b.DownloadWithFilename("a.txt")))
		frame.SetWindowSize(640, 480)
		Expect("innerWidth").To(b.EvaluateTo(640))
		width, height := frame.WindowSize()
		Expect([]int{width, height}).To(Equal([]int{640, 480}))
	})

	It("takes every gesture in a cross-site frame, on both tracks", func() {
		visit(frameAt(crossSite(servePage(`<p id="card" draggable="true">card</p><p id="pile" ondragover="event.preventDefault()">pile</p>
			<form onsubmit="return false"><input id="field" value="old"></form><div id="pane" style="height:40px;overflow:auto"><p style="height:400px"></div>` + recorder))))
		for _, frame := range []*biloba.Biloba{b.Frame("#f"), b.Frame("#f").Realistic()} {
			frame.DblClick("#pile")
			frame.RightClick("#pile")
			frame.Tap("#field")
			frame.SetValue("#field", "old")
			frame.Type("#field", "a", b.Ctrl())
			frame.Press("new", biloba.Keys.Enter)
			Expect("#field").To(frame.HaveValue("new"))
			frame.DragTo("#card", "#pile")
			Eventually(`peekEvents("dragend")`).Should(frame.EvaluateTo(HaveLen(1)))
			Expect(takeEventNames(frame, "dblclick", "contextmenu", "touchend", "drop")).To(Equal([]string{
				"dblclick pile", "contextmenu pile", "touchend field", "drop pile"}))
			frame.SetProperty("#pane", "scrollTop", 0)
			frame.ScrollWheel("#pane", 0, 50)
			Eventually("#pane").Should(frame.HaveProperty("scrollTop", 50))
		}
	})

	It("survives a click that removes the frame or replaces it", func() {
		for _, frame := range []*biloba.Biloba{b.Frame("#f"), b.Frame("#f").Realistic()} {
			visit(frameAt(crossSite(servePage(`<button onclick="parent.postMessage('done', '*')">Done</button>`))) + `<script>onmessage = () => f.remove()</script>`)
			frame.Click("button")
			Eventually("#f").ShouldNot(b.Exist())
			visit(iframe("f", `srcdoc="<button onclick='frameElement.remove()'>Done</button>"`))
			frame.Click("button")
			Expect("#f").NotTo(b.Exist())
			visit(iframe("f", `srcdoc="<button onclick='parent.clicks++; frameElement.replaceWith(frameElement.cloneNode())'>Again</button>"`) + `<script>var clicks = 0</script>`)
			frame.WithTimeout(waitTimeout).Click("button")
			Expect("clicks").To(b.EvaluateTo(1))
		}
	})

	It("aims through a scaled frame", func() {
		visit(`<iframe id="f" style="transform:scale(.5);width:600px;height:400px" src="` +
			crossSite(servePage(`<button id="small" style="margin:300px 0 0 500px">x</button>`+recorder)) + `"></iframe>`)
		b.Frame("#f").Realistic().Click("#small")
		Expect(takeEventNames(b.Frame("#f"), "click")).To(Equal([]string{"click small"}))
	})
})
