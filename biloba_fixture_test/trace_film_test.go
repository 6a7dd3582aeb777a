package biloba_fixture_test

import (
	"bytes"
	"fmt"
	"image/jpeg"
	"net/http"
	"os"
	"slices"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
	"github.com/onsi/biloba/internal/trace"
)

var _ = Describe("A trace's video", func() {
	// colourOf names the colour at a frame's centre, such as "f00".
	colourOf := func(frame trace.Frame) string {
		picture, err := jpeg.Decode(bytes.NewReader(frame.JPEG))
		Expect(err).NotTo(HaveOccurred())
		red, green, blue, _ := picture.At(picture.Bounds().Dx()/2, picture.Bounds().Dy()/2).RGBA()
		return fmt.Sprintf("%x%x%x", red>>15*15, green>>15*15, blue>>15*15)
	}

	It("follows navigations, popups and tabs, and plays in step with the timeline", func() {
		page := servePage("<p>Page")
		files := traceFiles(runTraced("video", "", 1, "BILOBA_VIDEO=true", "PAGE="+page, "OTHER="+crossSite(page)))
		openTrace(files...)
		var seen []string
		times := map[string]float64{}
		for _, frame := range readTrace(files[0]).Video {
			if name := fmt.Sprint(frame.Tab, " ", colourOf(frame)); colourOf(frame) != "fff" && !slices.Contains(seen, name) {
				seen, times[name] = append(seen, name), frame.Time
			}
		}
		Expect(seen).To(Equal([]string{"1 f00", "1 0f0", "2 00f", "3 ff0"}))

		const shown = `(() => {
			const c = new OffscreenCanvas(1, 1).getContext("2d")
			c.drawImage(picture, 0, 0, 1, 1)
			return [...c.getImageData(0, 0, 1, 1).data].slice(0, 3).map(v => v > 127 ? "f" : "0").join("")
		})()`
		By("seeking to the selected step")
		b.Click(b.ByRole("button").WithName("Video"))
		b.Click(b.ByCSS(".row.step").ContainingText("CaptureScreenshot").Nth(1))
		Eventually(shown).Should(b.EvaluateTo("0f0"))
		By("selecting the step of a moment")
		b.Run(fmt.Sprintf(`seek.value = %f, seek.dispatchEvent(new Event("input"))`, times["2 00f"]+0.01))
		Eventually(shown).Should(b.EvaluateTo("00f"))
		Expect(selectedRow).To(b.HaveText(mention("tab 2")))
		By("playing to the end")
		b.Click(b.ByRole("button").WithName("Play"))
		Eventually(selectedRow).Should(b.HaveText(mention("on purpose")))
		Eventually(shown).Should(b.EvaluateTo("ff0"))
		Expect("#play").To(b.HaveText("Play"))
	})

	It("is not recorded unless asked for", func() {
		files := traceFiles(runTraced("fails", "", 1, "PAGE="+servePage("<button>Go</button>")))
		openTrace(files...)
		Expect(readTrace(files[0]).Video).To(BeEmpty())
		Expect("#player").NotTo(b.BeVisible())
	})
})

var _ = Describe("A trace's snapshot", func() {
	It("has the fonts that were used, shows a frame in its page, and gives locators", func() {
		font, err := os.ReadFile("../node_modules/monaco-editor/esm/vs/base/browser/ui/codicons/codicon/codicon.ttf")
		Expect(err).NotTo(HaveOccurred())
		var requests atomic.Int64
		counted := func(kind, body string) string {
			return serve(func(w http.ResponseWriter, r *http.Request) {
				requests.Add(1)
				respond(http.StatusOK, body, "Content-Type", kind, "Access-Control-Allow-Origin", "*", "Cache-Control", "no-store")(w, r)
			})
		}
		face := func(name, url string) string {
			return "@font-face { font-family: " + name + "; src: url(" + url + "?v=1#x) }"
		}
		moved := serve(respond(http.StatusFound, "", "Location", counted("font/ttf", string(font))))
		foreign := crossSite(counted("text/css", face("far", counted("font/ttf", string(font))[len(server.URL):])+"u { font-family: far }"))
		inner := servePage(`<button id="pay"><b>Pay "now" &amp; go</b></button>`)
		files := traceFiles(runTraced("framed", "all", 0, "PAGE="+servePage(`<link rel="stylesheet" href="`+foreign+`">
			<style>`+face("near", moved)+face("unused", counted("font/ttf", "unused"))+`i { font-family: near }</style>
			<h1 id="outside">Shop <i>&#xea60;</i><u>&#xea6d;</u></h1><canvas width="20" height="20"></canvas>
			<table><tr><td>Plums<td><button disabled>Remove</button><tr><td>Pears<td><button>Remove</button></table>
			<iframe id="far" title="Checkout" src="`+crossSite(servePage(`<iframe id="near" title="Card" src="`+inner+`"></iframe>`))+`"></iframe>`)))
		openTrace(files...)
		Expect(readTrace(files[0]).Fonts).To(ConsistOf(font, font))

		page := snapshotAt("#pay")
		Eventually(`[...document.fonts].filter(f => f.status == "loaded").map(f => f.family).sort()`).Should(page.EvaluateTo([]string{"far", "near"}))
		Expect(requests.Load()).To(BeEquivalentTo(3), "each was requested once, by the page")
		Expect("h1").To(page.BeVisible())
		card := page.Frame("#far").Frame("#near")
		Expect("[data-biloba-target]").To(And(card.HaveText(`Pay "now" & go`), card.HaveComputedStyle("outline-style", "solid")))

		for view, selector := range map[*biloba.Biloba]string{card: "b", page: "img"} {
			view.Realistic().Click(selector)
			Expect("#picked p").To(b.HaveText(map[string]string{
				"b":   `b.ByRole("button").WithName("Pay \"now\" & go") in b.Frame(b.ByTitle("Checkout")).Frame(b.ByTitle("Card"))`,
				"img": `b.ByCSS("canvas")`,
			}[selector]))
		}
		page.Realistic().Click("button:enabled")
		Expect("#locator").To(b.HaveText(mention(`b.ByRole("button").WithName("Remove").Within(`, "Pears")))
		b.Realistic().Click("#copy")
		Expect("#copy").To(b.HaveText("Copied"))
	})
})

var _ = Describe("The default trace", func() {
	It("rebuilds the page at the last five actions of a failure", func() {
		files := traceFiles(runTraced("rewound", "", 1, "PAGE="+servePage(`<main><ul id="list"><li>first</li></ul><input id="name"><p id="host"></p>
			<button id="add" onclick="list.append(Object.assign(document.createElement('li'), {textContent: list.children.length}))">Add</button>
			<button id="shuffle" onclick="list.prepend(list.lastChild), list.lastChild.firstChild.data = 'one', list.className = 'mixed', root.innerHTML = '<b>new</b>'">Shuffle</button>
			<button id="wipe" onclick="document.querySelector('input').value = '', list.innerHTML = '', document.querySelector('main').remove()">Wipe</button></main>
			<iframe src="`+crossSite(servePage(`<button onclick="this.textContent = 'Paid'">Pay</button>`))+`"></iframe>
			<script>root = host.attachShadow({mode: "open"}), root.innerHTML = "<b>old</b>"</script>`)))
		openTrace(files...)
		Expect(readTrace(files[0]).Steps[1].Snapshot).To(BeNil())

		page := snapshotAt("#name")
		Expect("#caption").To(b.HaveText(mention("Before step 4", "rebuilt")))
		Expect("#name[data-biloba-target]").To(page.HaveValue(""))
		page = snapshotAt("#shuffle")
		Expect("#list:not([class]) li").To(page.EachHaveInnerText("first", "1", "2"))
		Expect("#name").To(page.HaveValue("Ada"))
		Expect("#host >>> b").To(page.HaveText("old"))
		Expect("[data-biloba-target]").To(page.HaveText("Shuffle"))
		Expect("[data-biloba-target]").To(snapshotAt("button").Frame("iframe").HaveText("Pay"))
		page = snapshotAt("#wipe")
		Expect(".mixed li").To(page.EachHaveInnerText("2", "first", "one"))
		Expect("#host >>> b").To(page.HaveText("new"))
	})
})
