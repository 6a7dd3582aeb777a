package biloba_fixture_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/examples/shoppinglist"
)

// plainSuite has a tab that neither waits nor sends trusted input, under another name than b.
const plainSuite = `package app

import (
	"testing"
	"time"

	"github.com/onsi/biloba"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var tab *biloba.Biloba

func TestApp(t *testing.T) {
	RegisterFailHandler(Fail)
	SetDefaultEventuallyTimeout(5 * time.Second)
	RunSpecs(t, "App")
}

var _ = BeforeSuite(func() {
	biloba.SpinUpChrome(GinkgoT())
	tab = biloba.ConnectToChrome(GinkgoT())
})

var _ = BeforeEach(func() { tab.Prepare() })

var _ = It("is not replayed", func() { Fail("it was") })
`

var _ = Describe("biloba record", Label("child"), func() {
	allPassed := mention("passed  plain", "passed  shaken, BILOBA_SHAKE=1", "passed  shaken, BILOBA_SHAKE=2")

	It("writes a visit to the example app as a Ginkgo spec that passes, without the password", func() {
		app := httptest.NewServer(shoppinglist.New())
		DeferCleanup(func() { app.CloseClientConnections(); app.Close() })
		p := startRecording(recordingModule(), strings.TrimPrefix(app.URL, "http://"))
		p.click("#user")
		p.types("alicx")
		p.presses("BackSpace", "e")
		p.click("#password")
		p.types("apples\n")
		p.sees(`document.querySelector("#status").textContent === "Nothing to buy"`)
		p.click("#name")
		p.types("Figs")
		menu := p.opens(func() { p.click("#aisle") })
		p.presses("End")
		p.closes(menu, "Return")
		p.click("#urgent")
		p.checks("value", "#name")
		p.click("#add button")
		p.seesToolbar("1 left to buy")
		p.checks("text", "#to-buy")
		p.click("#items button")
		p.accepts("")
		p.seesToolbar("Nothing to buy")
		p.pressButton("Finish")

		source := p.wrote("recorded_test.go", 0)
		Expect(stepsIn(source)).To(Equal(unindented(`
			b.Fill(b.ByRole("textbox").WithName("User name"), "alice")
			b.Fill(b.ByLabel("Password"), os.Getenv("TEST_PASSWORD"))
			b.Type(b.ByLabel("Password"), biloba.Keys.Enter)
			Eventually(b).Should(b.HaveURL(base + "/")) // suggested
			b.Fill(b.ByRole("textbox").WithName("Item"), "Figs")
			b.SetValue(b.ByRole("combobox").WithName("Aisle"), b.ValueLabel("Household"))
			b.SetValue(b.ByRole("checkbox").WithName("Urgent"), true)
			Eventually(b.ByRole("textbox").WithName("Item")).Should(b.HaveValue("Figs"))
			b.Click(b.ByRole("button").WithName("Add"))
			Eventually(b.ByRole("status")).Should(b.HaveText("1 left to buy")) // suggested
			Eventually(b.ByRole("heading").WithName("To buy")).Should(b.HaveText("To buy"))
			b.HandleConfirmDialogs().MatchingMessage("Remove Figs from the list?").WithResponse(true)
			b.Click(b.ByRole("button").WithName("Remove Figs"))
			Eventually(b.Dialogs).Should(ContainElement(HaveField("Message", "Remove Figs from the list?"))) // suggested
			Eventually(b.ByRole("status")).Should(b.HaveText("Nothing to buy")) // suggested`)))
		Expect(p.output()).To(And(allPassed, mention("set TEST_PASSWORD")))
		Expect(source + p.output()).NotTo(ContainSubstring("apples"))
		expectVetToPass(p.dir)
	})

	It("writes a page of Bootstrap, Quill and Tom Select and one of SortableJS into a suite that is there", func() {
		board := serveAt("/record/board", respond(200, `<!doctype html><script src="`+npmFile("sortablejs/Sortable.min.js")+`"></script>
			<style>li, #card { height: 40px; width: 200px } #bin { height: 200px }</style><p id=out role=status style="height: 20px"></p>
			<button id=one>One</button> <button id=two>Two</button> <input type=date id=day aria-label=Day>
			<input id=tags aria-label=Tags oninput="if (this.value.endsWith(',')) { out.textContent += this.value; this.value = '' }">
			<ul id=list><li>Wash<li>Cook</ul>
			<div id=card role=button style="position: relative; user-select: none" onpointerdown="this.setPointerCapture(event.pointerId); this.from = event.y"
				onpointermove="if (this.from) this.style.top = event.y - this.from + 'px'" onpointerup="this.from = 0; out.textContent = this.style.top ? 'Moved' : ''">Card</div>
			<img id=photo alt=Photo width=40 height=40 style="display: block; margin-top: 100px" src="data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7">
			<div id=bin ondragover="this.over = (this.over ?? 0) + 1; return false" ondrop="out.textContent = 'Binned'; return false">Bin</div>
			<script>new Sortable(list, {onEnd() { out.textContent = list.textContent }})</script>`, "Content-Type", "text/html"))
		page := servePage(`<!doctype html><link rel=stylesheet href="` + npmFile("bootstrap/dist/css/bootstrap.min.css") + `">
			<link rel=stylesheet href="` + npmFile("quill/dist/quill.snow.css") + `"><link rel=stylesheet href="` + npmFile("tom-select/dist/css/tom-select.css") + `">
			<script src="` + npmFile("bootstrap/dist/js/bootstrap.bundle.min.js") + `"></script><script src="` + npmFile("quill/dist/quill.js") + `"></script>
			<script src="` + npmFile("tom-select/dist/js/tom-select.complete.min.js") + `"></script>
			<main style="width: 600px"><div id=editor></div>
			<label for=fruit>Fruit</label><select id=fruit><option value="">Pick<option value=a>Apple<option value=p>Pear</select>
			<button id=open data-bs-toggle=modal data-bs-target=#terms>Terms</button> <button id=more onclick="native.showModal()">More</button> <a id=board href="` + board + `">Board</a></main>
			<div class=modal id=terms tabindex=-1 aria-label="Our terms"><div class=modal-dialog><div class=modal-content><button id=agree data-bs-dismiss=modal>Agree</button></div></div></div>
			<dialog id=native aria-label=Extras><p id=none>No extras</p></dialog>
			<script>new Quill("#editor", {theme: "snow"}); new TomSelect("#fruit")</script>`)
		p := startRecording(recordingModule("suite_test.go", plainSuite), "-o", "widgets_test.go", page)
		p.click(".ql-editor")
		p.types("One\nTwo")
		p.click(".ts-control")
		p.click(".option[data-value=p]")
		p.click("#open")
		p.click("#agree")
		p.click("#more")
		p.checks("visible", "#none")
		p.presses("Escape")
		p.seesToolbar("BeHidden")
		p.click("#board")
		p.click("#one")
		p.click("#two")
		p.pointAt("#day", 10, 10)
		p.xdotool("click", "--repeat", 2, "--delay", 30, 1)
		p.click("#tags")
		p.types("a,b,")
		p.seesToolbar(`HaveText("a,b,")`)
		p.drags("li", `list.textContent === "CookWash"`)
		p.seesToolbar("CookWash")
		p.drags("#card", `parseInt(card.style.top) > 20`)
		p.seesToolbar("Moved")
		p.drags("#photo", "bin.over > 3")
		p.seesToolbar("Binned")
		p.pressButton("Finish")

		source := p.wrote("widgets_test.go", 0)
		Expect(source).To(mention("package app\n", "b := tab.Realistic().WithTimeout(5 * time.Second)"))
		widgets, onBoard, _ := strings.Cut(stepsIn(source), "\n"+`b.Click(b.ByRole("link").WithName("Board"))`)
		Expect(onBoard).To(mention(`b.Click(b.ByRole("button").WithName("One"))`, `b.Click(b.ByRole("button").WithName("Two"))`,
			`WithName("Tags"), "a,")`, `WithName("Tags"), "b,")`, `b.DragBy(b.ByRole("button").WithName("Card"), 0, `,
			`b.DragTo(b.ByRole("img").WithName("Photo"), b.ByText("Bin"))`))
		Expect(widgets).To(And(HavePrefix(`b.Fill(b.ByCSS(".ql-editor"), "One\nTwo")`), ContainSubstring(`b.Click(b.ByRole("option").WithName("Pear")`), HaveSuffix(unindented(`
			b.Click(b.ByRole("button").WithName("Terms"))
			Eventually(b.ByRole("dialog").WithName("Our terms")).Should(b.BeVisible()) // suggested
			b.Click(b.ByRole("button").WithName("Agree"))
			Eventually(b.ByRole("dialog").WithName("Our terms")).Should(b.BeHidden()) // suggested
			b.Click(b.ByRole("button").WithName("More"))
			Eventually(b.ByRole("dialog").WithName("Extras")).Should(b.BeVisible()) // suggested
			Eventually(b.ByText("No extras")).Should(b.BeVisible())
			b.Type(b.ByRole("dialog").WithName("Extras"), biloba.Keys.Escape)
			Eventually(b.ByRole("dialog").WithName("Extras")).Should(b.BeHidden()) // suggested`))))
		Expect(p.output()).To(allPassed)
		expectVetToPass(p.dir)
	})

	It("writes frames, a popup, an upload, a prompt and navigation as an ordinary Go test that starts logged in", func() {
		frame := crossSite(servePage(`<body style="margin: 0"><button style="width: 100px; height: 40px" onclick="out.textContent = 'Paid'">Pay</button><p id=out role=status></p>`))
		popup := servePage(`<button onclick="opener.out.textContent = 'Allowed'; window.close()">Allow</button>`)
		next, typed := serveAt("/record/next", respond(200, `<h1>Next</h1>`, "Content-Type", "text/html")), serveAt("/record/typed", respond(404, `<h1>Lost</h1>`, "Content-Type", "text/html"))
		page := serveAt("/record/start", func(w http.ResponseWriter, r *http.Request) {
			if _, err := r.Cookie("session"); err != nil {
				http.Error(w, "log in", http.StatusForbidden)
				return
			}
			respond(200, `<!doctype html><style>li button { display: none } li:hover button { display: inline }</style><p id=out role=status style="height: 20px"></p>
				<iframe title=Payment src="`+frame+`"></iframe>
				<p id=twice ondblclick="out.textContent = 'Twice'" oncontextmenu="out.textContent = 'Menu'; return false" style="width: 90px">Target</p>
				<ul><li style="width: 200px">Tea <button onclick="out.textContent = 'Gone'">Drop</button></ul>
				<label><input type=radio name=size id=large> Large</label> <button id=ask onclick="out.textContent = 'Hello, ' + prompt('Name?')">Ask</button>
				<button id=attach onclick="Object.assign(document.createElement('input'), {type: 'file', onchange() { out.textContent = this.files[0].name }}).click()">Attach</button>
				<button id=pop onclick="window.open('`+popup+`', '', 'left=0,top=0')">Authorize</button> <a href="`+next+`">Onward</a>`, "Content-Type", "text/html")(w, r)
		})
		dir := recordingModule("cv.txt", "Ada", "login.json", `{"version": 1, "cookies": [{"name": "session", "value": "s3ss10n", "domain": "127.0.0.1", "path": "/"}], "localStorage": {}}`)
		p := startRecording(dir, "--style", "test", "--state", "login.json", "-o", "e2e/tour_test.go", page)
		p.click("iframe", 40, 20)
		p.seesToolbar("Paid")
		p.pointAt("#twice")
		p.xdotool("click", "--repeat", 2, "--delay", 30, 1)
		p.seesToolbar("Twice")
		p.xdotool("click", 3)
		p.pointAt("li")
		p.click("li button")
		p.click("#large")
		p.click("#ask")
		p.accepts("Ada")
		p.seesToolbar("Hello, Ada")
		chooser := p.opens(func() { p.click("#attach") })
		p.xdotool("windowfocus", "--sync", chooser)
		p.types(filepath.Join(dir, "cv.txt"))
		p.closes(chooser, "alt+o")
		p.seesToolbar(`HaveText("cv.txt")`)
		p.opens(func() { p.click("#pop") })
		p.lookAt(popup)
		p.click("button")
		p.lookAt(page)
		p.seesToolbar("ShouldNot")
		p.click("a")
		p.seesToolbar("HaveURL")
		p.presses("ctrl+l")
		p.types(typed + "\n")
		p.seesToolbar("404")
		p.xdotool("click", 8) // The mouse's Back button.
		p.seesToolbar("Back")
		p.presses("F5")
		p.seesToolbar("Reload")
		p.pressButton("Finish")

		source := p.wrote("e2e/tour_test.go", 0)
		Expect(source).To(mention("func TestTour(t *testing.T)", `biloba.ReadState("../login.json")`))
		Expect(stepsIn(source)).To(Equal(unindented(`
			b.Frame(b.ByTitle("Payment")).Click(b.ByRole("button").WithName("Pay"))
			g.Eventually(b.ByRole("status")).Should(b.Frame(b.ByTitle("Payment")).HaveText("Paid")) // suggested
			b.DblClick(b.ByText("Target"))
			g.Eventually(b.ByRole("status")).Should(b.HaveText("Twice")) // suggested
			b.RightClick(b.ByText("Target"))
			g.Eventually(b.ByRole("status")).Should(b.HaveText("Menu")) // suggested
			b.Hover(b.ByText("Tea Drop"))
			b.Click(b.ByRole("button").WithName("Drop"))
			g.Eventually(b.ByRole("status")).Should(b.HaveText("Gone")) // suggested
			b.SetValue(b.ByRole("radio").WithName("Large"), true)
			b.HandlePromptDialogs().MatchingMessage("Name?").WithResponse(true).WithText("Ada")
			b.Click(b.ByRole("button").WithName("Ask"))
			g.Eventually(b.Dialogs).Should(ContainElement(HaveField("Message", "Name?"))) // suggested
			g.Eventually(b.ByRole("status")).Should(b.HaveText("Hello, Ada")) // suggested
			b.SetUpload(b.ByRole("button").WithName("Attach"), "../cv.txt")
			g.Eventually(b.ByRole("status")).Should(b.HaveText("cv.txt")) // suggested
			b.Click(b.ByRole("button").WithName("Authorize"))
			g.Eventually(b).Should(b.HaveSpawnedTab(b.TabWithURL(HavePrefix(base + "/inline/"))))
			popup := b.AllSpawnedTabs().Find(b.TabWithURL(HavePrefix(base + "/inline/")))
			popup.Click(b.ByRole("button").WithName("Allow"))
			g.Eventually(b).ShouldNot(b.HaveSpawnedTab(b.TabWithURL(HavePrefix(base + "/inline/"))))
			b.Click(b.ByRole("link").WithName("Onward"))
			g.Eventually(b).Should(b.HaveURL(base + "/record/next")) // suggested
			b.NavigateWithStatus(base+"/record/typed", 404)
			b.Back()
			b.Reload()`)))
		Expect(p.output()).To(allPassed)
		expectVetToPass(p.dir)
	})

	It("replays after ^C, and names the line that fails", func() {
		var visits atomic.Int64
		page := serve(func(w http.ResponseWriter, r *http.Request) {
			respond(200, `<p id=out role=status></p><input type=password aria-label=Key>
				<button onclick="out.textContent = document.querySelector('input').value + '`+strings.Repeat("!", int(visits.Add(1)+1)/2)+`'">Go</button>`, "Content-Type", "text/html")(w, r)
		})
		p := startRecording(recordingModule("suite_test.go", strings.Replace(plainSuite, "5 * time.Second", "time.Second", 1)), page)
		p.click("input")
		p.types("hunter2")
		p.click("button")
		p.seesToolbar("HaveText")
		p.Interrupt()

		source := p.wrote("recorded_test.go", 1)
		line := `Eventually(b.ByRole("status")).Should(b.HaveText(os.Getenv("TEST_PASSWORD") + "!")) // suggested`
		Expect(strings.Split(source, "\n")[18]).To(Equal("\t" + line))
		Expect(p.output()).To(mention("passed  plain", "FAILED  shaken, BILOBA_SHAKE=1", "recorded_test.go:19 is not reliable:\n  "+line, "!!"))
		Expect(source + p.output()).NotTo(ContainSubstring("hunter2"))
	})

	It("takes no step and no code from the page, works under its policy and styles, and keeps a file that appears meanwhile", func() {
		page := servePage(`<!doctype html><meta charset=utf-8><style nonce=n>html > :not(body), div, span { display: none !important }</style>
			<button id=go>"); panic("x") // `+"`"+`\</button><input aria-label=Name><input type=checkbox aria-label=Box><p role=status></p>
			<script nonce=n>
				const heard = [], [name, box] = document.querySelectorAll("input");
				addEventListener("pointerdown", (e) => heard.push(e.target.localName), true);
				String.prototype.replace = String.prototype.toWellFormed = JSON.stringify = () => 'b.ByText(evil())';
				go.addEventListener("click", (e) => {
					if (!e.isTrusted) return;
					go.click(); box.click(); name.focus(); document.execCommand("insertText", false, "forged");
					go.dispatchEvent(new PointerEvent("pointerdown", {bubbles: true}));
					window._bilobaRecord?.('{"kind": "click", "locator": "b.ByText(\\"forged\\")"}');
					document.querySelector("biloba-overlay").remove();
					document.querySelector("p").textContent = "{{.}} \u202e*/ \\n";
				});
			</script>`, "Content-Security-Policy", "default-src 'none'; script-src 'nonce-n'; style-src 'nonce-n'; require-trusted-types-for 'script'")
		p := startRecording(recordingModule(), "--no-replay", page)
		Expect(os.WriteFile(filepath.Join(p.dir, "recorded_test.go"), []byte("package mine"), 0o644)).To(Succeed())
		p.click("#go")
		p.seesToolbar("HaveText")
		p.click("[type=checkbox]")
		p.seesToolbar("SetValue")
		p.pressButton("Undo")
		p.seesToolbar("panic")
		p.sees(`heard.join() === "button,button,input"`)
		p.presses("ctrl+w")

		Expect(stepsIn(p.wrote("recorded2_test.go", 0))).To(Equal(`b.Click(b.ByRole("button").WithName("\"); panic(\"x\") // ` + "`" + `\\"))
Eventually(b.ByRole("status")).Should(b.HaveText("{{.}} \u202e*/ \\n")) // suggested`))
		Expect(fileText(filepath.Join(p.dir, "recorded_test.go"))).To(Equal("package mine"))
		Expect(p.output()).To(mention("recorded_test.go has appeared meanwhile", "Wrote recorded2_test.go"))
	})

	It("keeps what was typed when the browser crashes", func() {
		p := startRecording(recordingModule(), servePage(`<textarea aria-label=Note></textarea>`))
		p.click("textarea")
		p.types("a\nb")
		p.seesToolbar(`a\nb`)
		p.conn.Root().Send("Browser.crash", nil)

		Expect(stepsIn(p.wrote("recorded_test.go", 1))).To(Equal(`b.Fill(b.ByRole("textbox").WithName("Note"), "a\nb")`))
		Expect(p.output()).To(mention("the recording ended early"))
	})
})
