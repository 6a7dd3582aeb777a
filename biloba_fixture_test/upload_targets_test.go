package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = onBothTracks("SetUpload", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	It("drops on a text field, which need not cancel dragover", onOtherBrowsers, func() {
		visit(uploadLog + `<textarea ondrop="event.preventDefault(); note(event.dataTransfer.files)"></textarea><input>`)
		track(b).SetUpload("textarea", tempFile("a.txt", "A"))
		expectUploaded(b, "a.txt:A")
		Expect(failureOf(func() { track(b).SetUpload("input", tempFile("a.txt", "A")) })).To(mention("did not take a drop"))
	})

	It("does not pick one of several inputs by where it lies", func() {
		visit(`<div id=inputs style="width:min-content"><input type=file><input type=file><input type=file></div>
			<div id=labels><label style=display:block>a<input type=file hidden></label><label style=display:block>b<input type=file hidden></label></div>`)
		for _, selector := range []string{"#inputs", "#labels"} {
			Expect(failureOf(func() { track(b).SetUpload(selector, memo) })).To(mention("is not a file input"))
		}
		Expect(`[...document.querySelectorAll("input")].some(input => input.files.length)`).To(b.EvaluateTo(false))
	})

	It("leaves nothing of a failed upload to the next call or spec", func() {
		url := visit(uploadLog + uploadZone + `<button onclick="input().click()">Import</button>
			<p id=refusing ondragover="event.preventDefault(); event.dataTransfer.dropEffect = 'none'" ondrop="note(event.dataTransfer.files)">No</p>
			<script>picker = showOpenFilePicker</script>`)
		stale := tempFile("stale.txt", "S")
		fail := func() {
			Expect(failureOf(func() { track(b).SetUpload("#refusing", stale) })).To(mention("refused the files"))
			Expect(failureOf(func() { track(b).SetUpload("button", stale, stale) })).To(mention("takes one file"))
		}
		succeed := func() {
			Expect("picker === showOpenFilePicker").To(b.EvaluateTo(true))
			track(b).SetUpload("button", tempFile("a.txt", "A"))
			track(b).SetUpload("#zone", tempFile("b.txt", "B"))
			expectUploaded(b, "a.txt:A", "b.txt:B")
		}
		fail()
		succeed()
		fail()
		Expect(whyReplaced(b)).To(BeEmpty())
		b.Navigate(url)
		succeed()
	})
})
