package biloba_fixture_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"html"
	"image"
	"image/png"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
	"github.com/onsi/biloba/internal/trace"
)

const selectedRow = "[role=option][aria-selected=true]"

func runTraced(label, mode string, exitCode int, env ...string) *childRun {
	GinkgoHelper()
	return childSuite{Package: "traces", Labels: label, Env: append(env, "BILOBA_TRACE="+mode)}.run(exitCode)
}

func traceFiles(run *childRun) []string {
	GinkgoHelper()
	paths, err := filepath.Glob(filepath.Join(run.Dir, "biloba-artifacts", "*", "trace.html"))
	Expect(err).NotTo(HaveOccurred())
	return paths
}

// readTrace gives a file's data, with snapshots that have no HTML.
func readTrace(path string) (t trace.Trace) {
	GinkgoHelper()
	file, err := os.ReadFile(path)
	Expect(err).NotTo(HaveOccurred())
	Expect(json.Unmarshal(regexp.MustCompile(`id="data">([^<]*)`).FindSubmatch(file)[1], &t)).To(Succeed())
	return t
}

func openTrace(paths ...string) {
	GinkgoHelper()
	Expect(paths).To(HaveLen(1))
	b.Navigate((&url.URL{Scheme: "file", Path: filepath.ToSlash(paths[0])}).String())
}

func writeTrace(t *trace.Trace) string {
	GinkgoHelper()
	var file strings.Builder
	Expect(trace.Write(&file, t)).To(Succeed())
	return tempFile("trace.html", file.String())
}

// snapshotAt selects the first step with this text, and gives a view of its snapshot.
func snapshotAt(text string) *biloba.Biloba {
	GinkgoHelper()
	b.Click(b.ByCSS(".row.step").ContainingText(text))
	Eventually("#stage iframe.loading").ShouldNot(b.Exist())
	return b.Frame("#stage iframe")
}

var _ = Describe("A trace", func() {
	It("tells the story of a failed spec", func() {
		run := runTraced("shopping", "all", 1)
		openTrace(traceFiles(run)...)
		Expect(run.entries("Biloba trace")).To(ConsistOf(ContainSubstring("trace.html")))
		Expect("h1").To(b.HaveText("The shopping list counts what is left to buy"))
		Expect("#verdict").To(b.HaveText("Failed"))

		By("opening on the failed poll, which is one step")
		Expect(b.ByCSS(".row.step").ContainingText("1 left to buy")).To(b.HaveCount(1))
		Expect(selectedRow).To(b.HaveText(mention("HaveText", "#status", "1 left to buy")))
		Expect("#detail").To(b.HaveText(mention("traces_test.go:", `Eventually("#status", "400ms")`, "2 left to buy")))
		Expect("#stage img").To(b.HaveProperty("naturalWidth", BeNumerically(">", 0)))

		By("marking the target of an action")
		page := snapshotAt("Remove Plums")
		Expect("[data-biloba-target]").To(And(page.HaveText("Remove"), page.HaveComputedStyle("outline-style", "solid")))
		Expect("#items .name").To(page.EachHaveInnerText("Rye bread", "Plums"))

		By("scaling the page to the room that it has")
		const width = `document.querySelector("iframe").getBoundingClientRect().width`
		b.SetWindowSize(1360, 600)
		Eventually(width).Should(b.EvaluateTo(BeNumerically("<", 450)))
		b.Click(b.ByRole("button").WithName("Enlarge"))
		Eventually(width).Should(b.EvaluateTo(BeNumerically(">", 600)))
		b.Click(b.ByRole("button").WithName("Enlarge"))

		By("listing dialogs and requests among the steps")
		Expect(b.ByCSS(".row.console").ContainingText("Remove Plums from the list?")).To(b.Exist())
		b.Click(b.ByCSS(".row.network").ContainingText("style.css"))
		Expect("#detail").To(b.HaveText(mention("GET", "200", "text/css")))
	})

	It("freezes a page as it was, unnoticed", func() {
		files := traceFiles(runTraced("snapshot", "all", 0, "PAGE="+fixture("snapshot.html")))
		openTrace(files...)
		page := snapshotAt("#distant")
		for i, selector := range []string{"#imported", "#linked", "#inserted", "#adopted", "x-card >>> b"} {
			Expect(selector).To(And(page.BeVisible(), page.HaveComputedStyle("color", fmt.Sprintf("rgb(0, 0, %d)", i+1))))
		}
		for selector, value := range map[string]any{"#name": `new "name"`, "#agree": true, "#spam": false, "#size": "L", "#story": "\n</textarea>", "#password": "••••••••"} {
			Expect(selector).To(page.HaveValue(value))
		}
		for _, picture := range []string{"img#chart", "img#logo"} {
			Expect(picture).To(page.HaveProperty("naturalWidth", BeNumerically("==", 20)))
		}
		Expect("#inner").To(page.Frame("#near").HaveText("nested & quoted"))
		Expect("body").To(page.Frame("#far").HaveText(ContainSubstring("cannot be read")))
		Expect("#scroller").To(page.HaveProperty("scrollTop", BeNumerically("==", 120)))
		Expect("#distant[data-biloba-target]").To(page.BeInViewport())
		Expect("script, [onclick], link, meta").NotTo(page.Exist())
		Expect(os.ReadFile(files[0])).NotTo(Or(mention("meta-csrf"), mention("hidden-csrf"), mention("correct-horse")))

		Expect("dialog:modal #close").To(snapshotAt("#close").BeVisible())
		Expect("#entries").To(b.BeFocused())
	})

	It("keeps a page's text as text, and its secrets out of every file", func() {
		var requests atomic.Int64
		trap := serve(func(http.ResponseWriter, *http.Request) { requests.Add(1) })
		markup := `</script></style></title><!--<script>top.ran=1</script><img src="` + trap + `" onerror="top.ran=1">` + strings.Repeat("wide", 300)
		quoted, err := json.Marshal(markup)
		Expect(err).NotTo(HaveOccurred())
		const password = `pw7731<&"> é!('*~-tail5509`
		page := servePage(strings.NewReplacer("TRAP", trap, "MARKUP", string(quoted)).Replace(`
			<meta http-equiv="refresh" content="3600; TRAP"><link rel="prefetch" href="TRAP">
			<style>@import "TRAP"; body { background: url(TRAP) } @font-face { font-family: f; src: url(TRAP) }</style>
			<body onload="top.ran = 1"><img src="TRAP" onerror="top.ran = 1"><iframe src="TRAP"></iframe><object data="TRAP"></object>
			<svg><image href="TRAP"/><script>top.ran = 1</script></svg><a id="link" href="javascript:top.ran = 1">link</a>
			<input id="password" type="password"><button id="send">Send</button><p id="text"></p><p id="echo"></p><iframe id="inner"></iframe>
			<script>
				document.title = text.textContent = text.title = location.hash = MARKUP
				document.styleSheets[0].insertRule("p::after { content: " + JSON.stringify(MARKUP) + " }", 1)
				console.error(MARKUP)
				send.onclick = async () => {
					console.log("typed", password.value, {value: password.value})
					await fetch("TRAP?p=" + encodeURIComponent(password.value), {headers: {Authorization: "Bearer " + "bearer" + 8842}})
					await fetch("TRAP?" + new URLSearchParams({p: password.value}))
					inner.contentDocument.body.textContent = echo.textContent = echo.title = "sent " + password.value
				}
				ready = true
			</script>`), "Set-Cookie", "session=cookie6620")
		run := runTraced("hostile", "all", 1, "PAGE="+page, "PASSWORD="+password, "MISTYPED=mistyped-pw7731")
		artifacts := os.DirFS(filepath.Join(run.Dir, "biloba-artifacts"))
		names, err := fs.Glob(artifacts, "*/*")
		Expect(names, err).NotTo(BeEmpty())
		for _, name := range names {
			file, err := fs.ReadFile(artifacts, name)
			Expect(err).NotTo(HaveOccurred())
			Expect(regexp.MustCompile(`.{0,60}(pw7731|tail5509|bearer8842|cookie6620|basic4417|YWRhOmJhc2ljNDQx).{0,40}`).FindAllString(string(file), -1)).To(BeEmpty(), name)
		}

		requests.Store(0)
		openTrace(traceFiles(run)...)
		Expect("h1").To(b.HaveText("meets </script><img src=x onerror=alert(1)> {{hash}} <!-- script -->"))
		Expect(b.ByCSS(".row.console").ContainingText("</script></style></title>")).To(b.Exist())
		frozen := snapshotAt("#send")
		Expect("#text").To(frozen.HaveText(markup))
		Expect("script, [onload], [onerror], [href^=javascript], [src^=http], [href^=http]").NotTo(frozen.Exist())
		b.Press(biloba.Keys.Home)
		for range b.GetPropertyForEach(".row", "id") {
			Eventually("#stage iframe.loading").ShouldNot(b.Exist())
			Expect("document.documentElement.scrollWidth <= innerWidth && document.documentElement.scrollHeight <= innerHeight").To(b.EvaluateTo(true))
			b.Press("j")
		}
		Expect(b.Run("window.ran")).To(BeNil())
		Expect(b.Dialogs()).To(BeEmpty())
		Expect(requests.Load()).To(BeZero())
	})

	Describe("is written", func() {
		var page string
		BeforeEach(func() { page = "PAGE=" + servePage("<button>Go</button>") })
		withSnapshots := HaveField("Steps", ContainElement(And(HaveField("Name", "Navigate"), HaveField("Snapshot", Not(BeNil())))))

		It("by default for a failed spec, with the final screenshot where there is no snapshot", func() {
			run := runTraced("modes", "", 1, page)
			openTrace(traceFiles(run)...)
			Expect(readTrace(traceFiles(run)[0])).NotTo(withSnapshots)
			Expect(run.output()).To(ContainSubstring("BILOBA_TRACE=all"))
			Expect("#notes").To(b.HaveText(ContainSubstring("BILOBA_TRACE=all")))
			b.Press(biloba.Keys.Home)
			Expect("#stage img").To(b.BeVisible())
		})

		It("for every spec with all", func() {
			Expect(traceFiles(runTraced("modes", "all", 1, page))).To(ConsistOf(
				WithTransform(readTrace, And(HaveField("Failed", true), withSnapshots)),
				WithTransform(readTrace, And(HaveField("Failed", false), withSnapshots))))
		})

		It("for no spec with off", func() {
			run := runTraced("modes", "off", 1, page)
			Expect(traceFiles(run)).To(BeEmpty())
			Expect(run.entries("Biloba trace")).To(BeEmpty())
		})

		It("for each attempt, with snapshots on a retry", func() {
			run := childSuite{Package: "traces", Labels: "fails", Env: []string{page}, Flags: []string{"flake-attempts=2"}}.run(1)
			Expect(traceFiles(run)).To(ConsistOf(WithTransform(readTrace, withSnapshots), WithTransform(readTrace, Not(withSnapshots))))
		})
	})
})

var _ = Describe("The trace viewer", func() {
	snapshotOf := func(html string) *trace.Snapshot {
		return &trace.Snapshot{Pieces: trace.Split(html), Width: 800, Height: 600}
	}

	It("counts the attempts of a poll", func() {
		openTrace(writeTrace(&trace.Trace{Failed: true, Steps: []trace.Step{{Name: "Exist", Attempts: 7, Outcome: "did not match"}}}))
		b.Click(".row.step")
		Expect("#detail").To(b.HaveText(mention("7 attempts")))
	})

	It("follows the system's light or dark setting", func() {
		openTrace(writeTrace(&trace.Trace{}))
		b.SetColorScheme("light")
		Expect("h1").To(b.HaveComputedStyle("color", "rgb(27, 35, 32)"))
		b.SetColorScheme("dark")
		Expect("h1").To(b.HaveComputedStyle("color", "rgb(230, 235, 232)"))
	})

	It("steps with the keyboard through what the filters leave", func() {
		openTrace(writeTrace(&trace.Trace{
			Failed: true, Error: "not a step's fault", Duration: 50,
			Steps:    []trace.Step{{Name: "First", Start: 1, Outcome: "ok"}, {Name: "Second", Start: 30, Outcome: "did not match"}},
			Requests: []trace.Request{{Method: "POST", Start: 10}},
			Console:  []trace.Message{{Type: "uncaught", Time: 20}},
		}))
		Expect("#detail").To(b.HaveText(mention("Failed", "not a step's fault")))
		Expect("#stage").To(b.HaveText(mention("no picture")))
		press := func(key any, name string) {
			GinkgoHelper()
			b.Press(key)
			Expect(selectedRow + " .name").To(b.HaveText(name))
			Expect("#entries").To(b.HaveAttribute("aria-activedescendant", b.GetProperty(selectedRow, "id")))
		}
		press(biloba.Keys.Home, "First")
		press("k", "First")
		press("j", "POST")
		Expect("#detail .pill").To(b.HaveText("pending"))
		press(biloba.Keys.ArrowDown, "uncaught")
		press(biloba.Keys.ArrowLeft, "First")
		press(biloba.Keys.ArrowRight, "Second")
		b.Click(b.ByRole("button").WithName("Console 1"))
		press(biloba.Keys.ArrowUp, "POST")
		press(biloba.Keys.End, "Failed")
	})

	It("opens a failed visual check on its diff, and shows the other images on request", func() {
		t := &trace.Trace{Failed: true, Steps: []trace.Step{{Name: "HaveScreenshot", Outcome: "failed"}}}
		for i, title := range []string{"expected", "actual", "diff"} {
			var file bytes.Buffer
			Expect(png.Encode(&file, image.NewGray(image.Rect(0, 0, 10+i, 10)))).To(Succeed())
			t.Images = append(t.Images, trace.Image{Title: "card: " + title, PNG: file.Bytes()})
		}
		openTrace(writeTrace(t))
		Eventually("#stage img").Should(b.HaveProperty("naturalWidth", BeNumerically("==", 12)))
		b.Click(b.ByRole("button").WithName("card: actual"))
		Eventually("#stage img").Should(b.HaveProperty("naturalWidth", BeNumerically("==", 11)))
	})

	It("runs and loads nothing, even if a snapshot asks for it", func() {
		var requests atomic.Int64
		trap := serve(func(http.ResponseWriter, *http.Request) { requests.Add(1) })
		live := strings.ReplaceAll(`<meta http-equiv="refresh" content="0; TRAP"><script>top.ran = 1</script><link rel="stylesheet" href="TRAP">
			<img src="TRAP" onerror="top.ran = 1"><iframe src="TRAP"></iframe><a href="TRAP">link</a>`, "TRAP", trap)
		openTrace(writeTrace(&trace.Trace{Steps: []trace.Step{{Name: "Click", Snapshot: snapshotOf(live + `<iframe srcdoc="` + html.EscapeString(live) + `"></iframe>`)}}}))
		page := snapshotAt("Click")
		page.Click("a")
		Expect("a").To(page.BeVisible())
		Expect(b.Run("window.ran")).To(BeNil())
		Expect(requests.Load()).To(BeZero())
	})

	It("stores what 1,000 snapshots share only once", func() {
		style := "<style>" + strings.Repeat("p { color: red }\n", 3000) + "</style>"
		t := &trace.Trace{Duration: 1000}
		for i := range 1000 {
			t.Steps = append(t.Steps, trace.Step{Name: "Click", Start: float64(i), Snapshot: snapshotOf(fmt.Sprint(style, "<p>page ", i))})
		}
		path := writeTrace(t)
		Expect(os.Stat(path)).To(WithTransform(fs.FileInfo.Size, BeNumerically("<", 500_000)))
		Expect(strings.Join(t.Steps[0].Snapshot.Pieces, "")).To(HavePrefix(style))
		openTrace(path)
		b.Press(biloba.Keys.End, biloba.Keys.ArrowLeft)
		Expect(selectedRow).To(b.BeInViewport())
		Eventually("#stage iframe.loading").ShouldNot(b.Exist())
		page := b.Frame("#stage iframe")
		Expect("p").To(And(page.HaveText("page 999"), page.HaveComputedStyle("color", "rgb(255, 0, 0)")))
	})
})
