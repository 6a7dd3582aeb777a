package biloba_fixture_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
	"github.com/onsi/biloba/internal/trace"
)

// doomedT is a spec that counts as failed once its steps are done.
type doomedT struct {
	*recordingT
	done     bool
	cleanUps []func()
	entries  []string
}

func (t *doomedT) Failed() bool             { return t.done }
func (t *doomedT) DeferCleanup(args ...any) { t.cleanUps = append(t.cleanUps, args[0].(func())) }
func (t *doomedT) AddReportEntryVisibilityFailureOrVerbose(name string, args ...any) {
	t.entries = append(t.entries, name+": "+fmt.Sprint(args...))
}

var _ = Describe("Evidence at size", func() {
	var entries []string
	var folder string
	failAfter := func(steps func(tab *biloba.Biloba)) {
		GinkgoHelper()
		GinkgoT().Setenv("BILOBA_TRACE", "all")
		dir, t := GinkgoT().TempDir(), &doomedT{recordingT: gt}
		func() {
			defer func() {
				t.done = true
				for _, cleanUp := range slices.Backward(t.cleanUps) {
					cleanUp()
				}
			}()
			tab := biloba.ConnectToChrome(t, biloba.BilobaConfigArtifactsDir(dir))
			tab.Prepare()
			steps(tab)
		}()
		folders, _ := filepath.Glob(filepath.Join(dir, "*"))
		Expect(folders).To(HaveLen(1))
		entries, folder = t.entries, folders[0]
	}
	saved := func(name string) string {
		GinkgoHelper()
		content, err := os.ReadFile(filepath.Join(folder, name))
		Expect(err).NotTo(HaveOccurred())
		return string(content)
	}
	traced := func() trace.Trace { return readTrace(filepath.Join(folder, "trace.html")) }
	const nest = `{
		let e = document.body
		for (let i = 0; i < 1500; i++) (e = e.appendChild(document.createElement("div"))).role = "group"
		e.innerHTML = "<button>Deep</button>"
	}`
	// slowElements each take 20 ms to look at, so that a small page stands in for a huge one.
	const slowElements = `<h1>Top</h1><script>
		for (let i = 0; i < 5000; i++) document.body.append(document.createElement("p"))
		for (const name of ["checkVisibility", "getAttribute"]) HTMLParagraphElement.prototype[name] = function (...args) {
			for (const end = Date.now() + 20; Date.now() < end; );
			return Element.prototype[name].apply(this, args)
		}</script>`

	It("outlines and snapshots 1,500 levels", func() {
		failAfter(func(tab *biloba.Biloba) {
			tab.Navigate(servePage("<body>"))
			tab.Run(nest)
			Expect(tab.A11yOutline()).To(HaveSuffix("\n" + strings.Repeat("  ", 1500) + `button "Deep"`))
			Expect(tab).To(tab.HaveOutline("group\n  group\n    button \"Deep\""))
			Expect(tab).NotTo(tab.HaveOutline(`button "Shallow"`))
			tab.Click("button")
		})
		Expect(saved("tab-1.outline.txt")).To(ContainSubstring("button \"Deep\"\n\nLocators"))
		Expect(strings.Contains(saved("trace.html"), `data-biloba-target=\"\"\u003eDeep`)).To(BeTrue())
		Expect(traced().Notes).To(BeEmpty())
	})

	It("outlines a name that is 1,500 levels deep", func() {
		visit(`<button></button><script>
			let e = document.querySelector("button")
			for (let i = 0; i < 1500; i++) e = e.appendChild(document.createElement(i % 2 ? "span" : "em"))
			e.append("Deep")</script>`)
		Expect(b.A11yOutline()).To(Equal(`button "Deep"`))
	})

	It("says why there is no outline, in its file and in the report", func() {
		failAfter(func(tab *biloba.Biloba) {
			tab.Navigate(servePage(`<p>Text</p><script>HTMLParagraphElement.prototype.checkVisibility = () => { throw new Error("no looking") }</script>`))
		})
		Expect(saved("tab-1.outline.txt")).To(And(HavePrefix("The outline could not be taken: "), ContainSubstring("no looking")))
		Expect(entries).To(ContainElement(MatchRegexp(`^Biloba outline of tab 1 .*: none: .*no looking`)))
	})

	It("saves the start of an outline that takes too long", func() {
		failAfter(func(tab *biloba.Biloba) { tab.Navigate(servePage(slowElements)) })
		Expect(saved("tab-1.outline.txt")).To(And(HavePrefix(`heading "Top"`), ContainSubstring("\n… The rest is left out")))
	})

	It("keeps the start of a snapshot that takes too long", func() {
		failAfter(func(tab *biloba.Biloba) {
			tab.Navigate(servePage(`<h1>Top</h1><input><p>Bottom</p><script>
				Object.defineProperty(document.querySelector("input"), "indeterminate", { get() { for (const end = Date.now() + 1550; Date.now() < end; ); } })</script>`))
		})
		Expect(traced().Notes).To(ConsistOf("The snapshot of step 1 was cut short, since copying the page took over 1.5s."))
		Expect(strings.Contains(saved("trace.html"), `Top\u003c/h1\u003e\u003cinput\u003e\u003c/body`)).To(BeTrue())
	})

	It("stops a diagnosis that it has given up", func() {
		visit(slowElements) // The diagnosis would take minutes, and the next command would time out.
		Expect(failureOf(func() { b.Click("#missing") })).To(mentionCause(notFound, "#missing"))
		Expect("h1").To(b.HaveText("Top"))
	})
})
