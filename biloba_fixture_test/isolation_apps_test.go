package biloba_fixture_test

import (
	"net/http"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Prepare cleans in place", func() {
	const startWorker = `source => new Promise(started => new Worker(URL.createObjectURL(new Blob([source]))).onmessage = e => started(e.data))`
	inWorker := func(source string) any {
		GinkgoHelper()
		return b.RunAsync(b.JSFunc(startWorker).Invoke(source))
	}

	It("after a page whose earlier document had a worker", func() {
		page := visit("")
		inWorker(`navigator.locks.request("held", () => new Promise(() => postMessage(1)))`)
		b.Navigate(page)
		Expect(whyReplaced(b)).To(BeEmpty())
		Expect(b.Navigate(page).RunAsync(`(await navigator.locks.query()).held`)).To(BeEmpty())
	})

	It("unless such a worker is still busy", func() {
		page := visit("")
		inWorker(`postMessage(1); for (;;);`)
		b.Navigate(page)
		if why := whyReplaced(b); why != "" { // On a slow machine, Chrome may have ended it by now.
			Expect(why).To(mention("a worker may still be running, although its document has gone: blob:http"))
		}
	})

	It("after a page that starts a new worker whenever one ends", func() {
		page := visit(`<script>setInterval(() => new Worker(URL.createObjectURL(new Blob(["navigator.locks.request('held', () => new Promise(() => {}))"]))), 200)</script>`)
		Eventually(func() any { return b.RunAsync(`(await navigator.locks.query()).held`) }).ShouldNot(BeEmpty())
		b.Prepare()
		Expect(b.Navigate(page + "?").RunAsync(`(await navigator.locks.query()).pending`)).To(BeEmpty())
	})

	It("after a worker that has not noticed Biloba", func() {
		visit("")
		Expect(inWorker(`debugger; postMessage(Object.getOwnPropertyNames(self).filter(name => /biloba/i.test(name)))`)).To(BeEmpty())
		Expect(whyReplaced(b)).To(BeEmpty())
	})

	It("after a worklet", func() {
		visit("")
		b.RunAsync(`new OfflineAudioContext(1, 1, 8000).audioWorklet.addModule(URL.createObjectURL(new Blob([""], {type: "text/javascript"})))`)
		Expect(whyReplaced(b)).To(BeEmpty())
	})

	DescribeTable("after a routed stream, and ends its handler", func(open string, reconnects bool) {
		var serving atomic.Int64
		visitRoutedApp("").HandleFunc("/stream", func(w http.ResponseWriter, r *http.Request) {
			serving.Add(1)
			defer serving.Add(-1)
			w.Header().Set("Content-Type", "text/event-stream")
			w.Header().Set("Set-Cookie", "stream=1; Path=/")
			flushText(w, "retry: 1\ndata: 1\n\n")
			if !reconnects {
				<-r.Context().Done()
			}
		})
		b.RunAsync(open)
		Expect(whyReplaced(b)).To(BeEmpty())
		Expect(serving.Load()).To(BeZero())
		visitRoutedApp("")
		Expect("document.cookie").To(b.EvaluateTo(""))
	},
		Entry("of an EventSource", `new Promise(got => new EventSource("/stream").onmessage = () => got())`, false),
		Entry("that reconnects", `new Promise(got => { let n = 0; new EventSource("/stream").onmessage = () => ++n > 2 && got() })`, true),
		Entry("of a fetch", `void await (await fetch("/stream")).body.getReader().read()`, false),
	)

	It("after Monaco and its worker", func() {
		visit(`<div id="editor" style="height: 200px"></div><script src="` + npmFile("monaco-editor/min/vs/loader.js") + `"></script>`)
		Expect(b.RunAsync(`
			require.config({paths: {vs: origin + "/npm/monaco-editor/min/vs"}})
			await new Promise(loaded => require(["vs/editor/editor.main"], loaded))
			monaco.editor.create(document.getElementById("editor"), {value: "{", language: "json"})
			await new Promise(checked => monaco.editor.onDidChangeMarkers(checked))
			return monaco.editor.getModelMarkers({}).length`)).To(BeNumerically(">", 0))
		Expect(whyReplaced(b)).To(BeEmpty())
	})
})

var _ = It("A failed fetch's page error has the page's own line", func() {
	b.AllowPageError(ContainSubstring("Failed to fetch"))
	url := servePage(`<script>function load() { fetch("` + serve(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }) + `") }</script>`)
	b.Navigate(url).Run("load()")
	Eventually(b.AllPageErrors).Should(ConsistOf(HaveField("Stack", HavePrefix("at load ("+url))))
})
