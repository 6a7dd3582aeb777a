package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = onBothTracks("SelectText", func(track func(*biloba.Biloba) *biloba.Biloba, trusted bool) {
	const selection = `getSelection().toString().replace(/\s+/g, " ")`

	It("selects in content of every kind, one text after another", onOtherBrowsers, func() {
		visit(`<p id="plain">The quick
			   <b>brown</b> <span hidden>red</span>fox <a href="/away">jumps over</a> it</p>
			<div id="blocks"><p>one two</p><p>three<br>four</p></div><p id="loud" style="text-transform: uppercase">big news</p>
			<p id="accents">cafe&#x301; cafe 😀&nbsp;ok</p><p id="rtl" dir="rtl">שלום עולם יפה</p><div id="host">light text</div>
			<div id="long" style="height: 40px; overflow: auto; margin-top: 2000px">top<div style="height: 500px"></div>bottom line</div>
			<script>host.attachShadow({ mode: "open" }).innerHTML = "<p>in the <i>shadow</i> and <slot></slot></p>"</script>`)
		for _, c := range [][3]string{
			{"#plain", "quick brown fox"}, {"#plain", "ick bro"}, {"#plain", "i"}, {"#plain", "fox jumps"}, {"#plain", "over"},
			{"#blocks", "two three\nfo", "two three fo"}, {"#loud", "NEWS"}, {"#loud", "big", "BIG"},
			{"#accents", "café", "cafe\u0301"}, {"#accents", "cafe 😀 ok"}, {"#rtl", "עולם"},
			{"#host", "the shadow"}, {"#host", "light te"}, {"#long", "bottom"}, {"#long", "top bottom"},
		} {
			track(b).SelectText(c[0], c[1])
			if c[2] == "" {
				c[2] = c[1]
			}
			Expect(b.Run(selection)).To(BeElementOf(c[2], c[1]), "in %s", c[0])
		}
	})

	It("selects across the edge of a shadow root", func() {
		needsFeature("Selection.prototype.getComposedRanges")
		visit(`<p>before <span id="host"></span> after</p><script>host.attachShadow({ mode: "open" }).innerHTML = "own words"</script>`)
		const ends = `(r => [r.startContainer.data.slice(r.startOffset), r.endContainer.data.slice(0, r.endOffset)])(getSelection().getComposedRanges({ shadowRoots: [host.shadowRoot] })[0])`
		track(b).SelectText("p", "fore own")
		Expect(b.Run(ends)).To(HaveExactElements("fore ", "own"))
		track(b).SelectText("p", "own words aft")
		Expect(b.Run(ends)).To(HaveExactElements("own words", " aft"))
	})

	It("selects in fields and editors, so that typing replaces the text", func() {
		visit(`<input id="line" value="one two three"><input id="mail" type="email" value="one.two@x.test"><div id="host"></div>
			<textarea id="area" rows="2">a` + "\n\n\n\n" + `one two</textarea><div id="rich" contenteditable>one t<b>w</b>o three</div>
			<script>host.attachShadow({ mode: "open" }).innerHTML = "<input value='one two'>"</script>`)
		for _, field := range []string{"#line", "#mail", "#area", "#rich", "#host"} {
			track(b).SelectText(field, "one")
			Eventually(field).Should(track(b).SelectText("two"))
			b.Press("2")
		}
		Expect(b.Run(`[line.value, mail.value, area.value, rich.textContent.replace("\u00a0", " "), host.shadowRoot.firstChild.value]`)).To(
			HaveExactElements("one 2 three", "one.2@x.test", "a\n\n\n\none 2", "one 2 three", "one 2"))
	})

	It("gives a selection toolbar its events, in a frame of another site", func() {
		visit(frameOf("f", crossSite(servePage(`<p>Select some words here</p><script>
			seen = {}
			for (const type of ["mousedown", "selectstart", "selectionchange", "pointerup", "mouseup"]) {
				document.addEventListener(type, e => { seen[type] = getSelection().toString(); if (type === "mouseup") real = e.isTrusted })
			}</script>`)), ""))
		frame := track(b).Frame("#f")
		frame.SelectText("p", "some words")
		Eventually("seen").Should(frame.EvaluateTo(map[string]any{
			"mousedown": "", "selectstart": "", "selectionchange": "some words", "pointerup": "some words", "mouseup": "some words",
		}))
		Expect(frame.Run("real")).To(Equal(trusted))
	})

	It("tells Quill of the selection", func() {
		visit(`<script src="` + npmFile("quill/dist/quill.js") + `"></script><div id="editor"><p>Make <b>this</b> part bold</p></div>
			<script>new Quill("#editor").on("selection-change", range => window.picked = range && [range.index, range.length])</script>`)
		track(b).SelectText("#editor", "this part")
		Eventually("window.picked").Should(b.EvaluateTo([]any{5, 9}))
	})

	It("says why it cannot select", func() {
		visit(`<p id="p">Hello   <b>world</b></p><input value="typed"><input id="pw" type="password" value="hunter2">
			<p id="locked" style="user-select: none">fixed</p><p id="guarded" onselectstart="return false">guarded</p>
			<div id="edge"><span contenteditable>in</span> out</div>`)
		view := track(b)
		Expect(failureOf(func() { view.SelectText("#p", "moon") })).To(mention(`does not contain the text "moon"`, `Its text is "Hello world"`))
		Expect(failureOf(func() { view.SelectText("input", "moon") })).To(mention(`Its text is "typed"`))
		Expect(failureOf(func() { view.SelectText("#pw", "moon") })).To(And(mention("password field"), Not(mention("hunter2"))))
		Expect(failureOf(func() { view.SelectText("#locked", "fixed") })).To(mention("user-select: none"))
		Expect(failureOf(func() { view.SelectText("#guarded", "guard") })).To(mention("cancelled the press or selectstart"))
		Expect(failureOf(func() { view.SelectText("#edge", "in out") })).To(mention(`Chrome selects only "in"`))
		Expect(failureOf(func() { view.SelectText("#p", "") })).To(mention("not blank"))
		view.SelectText("#p", "world")
		Expect(b.Run(selection)).To(Equal("world"))
	})
})
