package biloba_fixture_test

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// uploadLog has the page's helpers. Each file that reaches the page adds "path:content" to got.
const uploadLog = `<script>
	got = [], clicks = 0
	note = async files => got.push(...await Promise.all([...files].map(async f => (f.webkitRelativePath || f.name) + ":" + (await f.text()).slice(0, 9))))
	input = props => (clicks++, Object.assign(document.createElement("input"), {type: "file", onchange: e => note(e.target.files)}, props))
	walkEntry = e => e.isFile ? e.file(async f => got.push(e.fullPath + ":" + await f.text())) : e.createReader().readEntries(all => all.forEach(walkEntry))
	walkHandle = async (h, path = "") => { if (h.kind == "file") return got.push(path + h.name + ":" + await (await h.getFile()).text())
		for await (const child of h.values()) walkHandle(child, path + h.name + "/") }
</script>`

const uploadZone = `<p id=zone ondragover="event.preventDefault()" ondrop="event.preventDefault(); trusted = event.isTrusted; note(event.dataTransfer.files)">Drop here</p>`

// tempFolder makes the folder docs, with a.txt and sub/b.txt.
func tempFolder() string {
	GinkgoHelper()
	folder := filepath.Join(GinkgoT().TempDir(), "docs")
	Expect(os.MkdirAll(filepath.Join(folder, "sub"), 0o700)).To(Succeed())
	Expect(os.WriteFile(filepath.Join(folder, "a.txt"), []byte("A"), 0o600)).To(Succeed())
	Expect(os.WriteFile(filepath.Join(folder, "sub", "b.txt"), []byte("B"), 0o600)).To(Succeed())
	return folder
}

// expectUploaded waits for what uploadLog has noted, and empties it.
func expectUploaded(view *biloba.Biloba, files ...string) {
	GinkgoHelper()
	Eventually("got").Should(view.EvaluateTo(ConsistOf(files)))
	view.Run("got = []")
}

var memo = biloba.File{Name: "m.txt", Content: []byte("M")}

var _ = onBothTracks("SetUpload", func(track func(*biloba.Biloba) *biloba.Biloba, trusted bool) {
	It("answers the chooser that a click opens, with one click", func() {
		visit(uploadLog + `<button id=detached onclick="input().click()">a</button><a id=picker href=# onclick="input().showPicker()">b</a>
			<div role=menuitem id=later onclick="setTimeout(() => input().click(), 60)">c</div>
			<span id=dispatched onclick="input().dispatchEvent(new MouseEvent('click'))">d</span>
			<button id=handle onclick="clicks++; showOpenFilePicker().then(all => walkHandle(all[0]))">e</button>
			<i id=delegated>f</i><script>addEventListener("click", e => e.target.id == "delegated" && input().click()); picker = showOpenFilePicker</script>`)
		file := tempFile("a.txt", "A")
		for _, id := range []string{"#detached", "#picker", "#later", "#dispatched", "#handle", "#delegated"} {
			Eventually(id).Should(track(b).SetUpload(file))
			expectUploaded(b, "a.txt:A")
		}
		track(b).SetUpload("#detached", memo)
		expectUploaded(b, "m.txt:M")
		Expect(b.Run("[clicks, picker === showOpenFilePicker]")).To(HaveExactElements(7.0, true))
	})

	It("drops paths and Files on a zone, and on an overlay that the drag brings up", func() {
		visit(uploadLog + `<h1 ondragenter="cover.hidden = false">Inbox</h1><div style="height: 2000px"></div>` + uploadZone + `
			<div id=cover hidden style="position: fixed; inset: 0" ondragover="event.preventDefault()" ondrop="event.preventDefault(); hidden = true; note(event.dataTransfer.files)"></div>`)
		file := tempFile("a.txt", "A")
		track(b).SetUpload("#zone", file)
		expectUploaded(b, "a.txt:A")
		Expect(b.Run("trusted")).To(Equal(trusted))
		Eventually("#zone").Should(track(b).SetUpload([]any{tempFile("big.txt", strings.Repeat("x", 5<<20)), memo}))
		expectUploaded(b, "big.txt:xxxxxxxxx", "m.txt:M")
		track(b).SetUpload("h1", file)
		expectUploaded(b, "a.txt:A")
	})

	It("shows the files' types during the drag, and the files only at the drop", func() {
		visit(`<p>Drop</p><script>seen = {}
			for (const type of ["dragenter", "dragover", "drop"]) document.querySelector("p").addEventListener(type, e => { e.preventDefault()
				const d = e.dataTransfer; seen[type] = [d.types, d.files.length, d.items[0].kind, d.items[0].type, d.items[0].getAsFile()?.name].join() })</script>`)
		track(b).SetUpload("p", tempFile("a.png", ""))
		Expect(b.Run("[seen.dragenter, seen.dragover, seen.drop]")).To(HaveExactElements("Files,0,file,image/png,", "Files,0,file,image/png,", "Files,1,file,image/png,a.png"))
	})

	It("gives a folder, from disk or from memory", func() {
		visit(uploadLog + `<input type=file webkitdirectory onchange="note(files)"><button id=chooser onclick="input({webkitdirectory: true}).click()">a</button>
			<button id=picker onclick="showDirectoryPicker().then(walkHandle)">b</button><div ondragover="event.preventDefault()">
			<p id=entries ondrop="event.preventDefault(); walkEntry(event.dataTransfer.items[0].webkitGetAsEntry())">c</p>
			<p id=handles ondrop="event.preventDefault(); event.dataTransfer.items[0].getAsFileSystemHandle().then(walkHandle)">d</p></div>`)
		for _, folder := range []any{tempFolder(), []biloba.File{{Name: "docs/a.txt", Content: []byte("A")}, {Name: "docs/sub/b.txt", Content: []byte("B")}}} {
			for _, selector := range []string{"input", "#chooser", "#picker", "#handles"} {
				By(selector)
				track(b).SetUpload(selector, folder)
				expectUploaded(b, "docs/a.txt:A", "docs/sub/b.txt:B")
			}
			Expect(b.Run("document.querySelector('input').files.length")).To(Equal(2.0))
			track(b).SetUpload("#entries", folder)
			expectUploaded(b, "/docs/a.txt:A", "/docs/sub/b.txt:B")
		}
	})

	It("works in a frame of another site", func() {
		visit(fmt.Sprintf(`<iframe src=%q></iframe>`, crossSite(servePage(uploadLog+uploadZone+`<button onclick="input().click()">a</button>`))))
		frame := track(b).Frame("iframe")
		for _, selector := range []string{"button", "#zone"} {
			Eventually(selector).Should(frame.SetUpload(tempFile("a.txt", "A")))
			expectUploaded(frame, "a.txt:A")
		}
	})

	It("is not fooled by a page that cancels every drop, nor by one that takes them all", func() {
		visit(uploadLog + `<p>Text</p><div id=wrapper>Pick <input type=file hidden onchange="note(files)"></div><button onclick="input().click()">a</button>
			<h2 ondragover="event.preventDefault(); event.dataTransfer.dropEffect = 'none'" ondrop="note(event.dataTransfer.files)">Full</h2>
			<script>ondragover = ondrop = e => e.preventDefault()</script>`)
		file := tempFile("a.txt", "A")
		Expect(failureOf(func() { track(b).SetUpload("p", file) })).To(mention("not a file input", "did not take a drop"))
		Expect(failureOf(func() { track(b).SetUpload("h2", file) })).To(mention("refused the files"))
		track(b).SetUpload("#wrapper", file)
		expectUploaded(b, "a.txt:A")
		b.Run("ondrop = e => { e.preventDefault(); note(e.dataTransfer.files) }")
		track(b).SetUpload("button", file)
		expectUploaded(b, "a.txt:A")
		Expect(b.Run("clicks")).To(Equal(1.0))
		track(b).SetUpload("p", file)
		expectUploaded(b, "a.txt:A")
	})

	It("passes when the page answers by leaving, and submits a folder's files under their paths", func() {
		names := serve(func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			_, _ = fmt.Fprintf(w, "<title>%t</title>", strings.Contains(string(body), `filename="docs/sub/b.txt"`))
		})
		form := fmt.Sprintf(`<form method=post enctype=multipart/form-data action=%q><input id=f name=f type=file webkitdirectory hidden onchange="form.submit()"></form>
			<button onclick="f.click()">a</button><p ondragover="event.preventDefault()" ondrop="event.preventDefault(); location = forms[0].action">b</p>`, names)
		for _, folder := range []any{tempFolder(), biloba.File{Name: "docs/sub/b.txt"}} {
			visit(form)
			track(b).SetUpload("button", folder)
			Eventually(b).Should(b.HaveTitle("true"))
			visit(form)
			track(b).SetUpload("p", folder)
			Eventually(b).Should(b.HaveTitle("false"))
		}
	})

	It("answers the chooser of a closed shadow root, and one that a frame opens for its parent", func() {
		visit(uploadLog + `<span id=host></span><button onclick="frames[0].pick()">a</button><iframe srcdoc="<input type=file hidden id=i onchange=parent.note(files)><script>pick = () => i.click()</script>"></iframe>
			<script>host.attachShadow({mode: "closed"}).innerHTML = '<label>Pick<input type=file hidden onchange="note(files)"></label>'</script>`)
		for _, selector := range []string{"#host", "button"} {
			track(b).SetUpload(selector, tempFile("a.txt", "A"))
			expectUploaded(b, "a.txt:A")
		}
	})

	It("drives react-dropzone", func() {
		visit(`<div id=root></div>` + bundle("react_dropzone.jsx"))
		Eventually("#any .zone").Should(track(b).SetUpload(tempFolder()))
		Eventually("#any output").Should(b.HaveText("/docs/a.txt /docs/sub/b.txt"))
		track(b).SetUpload("#any button", memo)
		Eventually("#any output").Should(b.HaveText(ContainSubstring("m.txt")))
		track(b).SetUpload("#images p", tempFile("a.txt", "A"))
		Eventually("#images output").Should(b.HaveText("rejected a.txt"))
		track(b).SetUpload("#images button", tempFile("a.png", "A"))
		Eventually("#images output").Should(b.HaveText("./a.png rejected a.txt"))
	})

	It("drives Dropzone and FilePond", func() {
		visit(fmt.Sprintf(`<link rel=stylesheet href=%q><div id=dz>Drop</div><div style="height: 2000px"></div><input type=file id=fp><script src=%q></script><script src=%q></script>
			<script>zone = new Dropzone("#dz", {url: "/", autoProcessQueue: false}); pond = FilePond.create(fp, {allowMultiple: true, credits: false})</script>`,
			npmFile("filepond/dist/filepond.css"), npmFile("dropzone/dist/dropzone-min.js"), npmFile("filepond/dist/filepond.js")))
		track(b).SetUpload("#dz", tempFolder())
		Eventually("zone.files.map(f => f.fullPath)").Should(b.EvaluateTo(ConsistOf("docs/a.txt", "docs/sub/b.txt")))
		Eventually(".filepond--drop-label").Should(b.BeVisible())
		Eventually("#fp").Should(track(b).SetUpload(tempFolder()))
		Eventually("pond.getFiles().map(f => f.filename)").Should(b.EvaluateTo(ConsistOf("a.txt", "b.txt")))
	})
})

var _ = Describe("SetUpload", func() {
	It("gives a file the type that Chrome does, unless a File has its own", func() {
		visit(`<input type=file multiple>`)
		var paths []string
		var files []biloba.File
		for name := range strings.FieldsSeq("a.webm a.WEBM a.js a.ts a.csv a.md a.wav a.ogg a.xml a.ico a.zip a.tar.gz a.docx a.heic a.yaml a.unknown .png none a.") {
			paths, files = append(paths, tempFile(name, "x")), append(files, biloba.File{Name: name})
		}
		typesOf := func(view *biloba.Biloba, what any) any {
			view.SetUpload("input", what)
			return b.InvokeWith("input", "el => [...el.files].map(f => f.name + ' ' + f.type)")
		}
		chromes := typesOf(b.Realistic(), paths)
		Expect(chromes).To(ContainElement("a.webm video/webm"))
		Expect(typesOf(b, paths)).To(Equal(chromes))
		Expect(typesOf(b, files)).To(Equal(chromes))
		Expect(typesOf(b, biloba.File{Name: "a.txt", Type: "image/png"})).To(ConsistOf("a.txt image/png"))
	})

	It("explains what a chooser or an input cannot take, and does not click again in a poll", func() {
		visit(uploadLog + `<button id=one onclick="input().click()">a</button><button id=folder onclick="clicks++; showDirectoryPicker()">b</button>
			<button id=dead onclick="clicks++">c</button><input id=plain type=file multiple><input id=dir type=file webkitdirectory>`)
		polled := func(selector string, what any) string {
			return failureOf(func() { Eventually(selector).WithTimeout(never).Should(b.SetUpload(what)) })
		}
		Expect(polled("#one", []biloba.File{memo, memo})).To(mention("file chooser", "#one", "one file, not 2"))
		Expect(polled("#one", tempFolder())).To(mention("file chooser", `"docs" is a directory`))
		Expect(polled("#folder", memo)).To(mention("showDirectoryPicker", "takes one directory"))
		Expect(polled("#dead", memo)).To(mention("#dead", "opened no file chooser"))
		Expect(polled("#one", []string{})).To(mention("nothing to clear"))
		Expect(polled("#plain", tempFolder())).To(mention("#plain", "is a directory"))
		Expect(polled("#dir", []any{tempFolder(), memo})).To(mention("takes one directory"))
		Expect(polled("#dir", GinkgoT().TempDir())).To(mention("holds no file"))
		Expect(polled("#plain", biloba.File{})).To(mention(`Name ""`))
		Expect(polled("#plain", "")).To(mention("path is empty"))
		Expect(b.Run("[clicks, got.length]")).To(HaveExactElements(4.0, 0.0))
	})
})
