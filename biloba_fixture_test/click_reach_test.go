package biloba_fixture_test

import (
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

const hitLog = `<script>hits = []; hit = name => { hits.push(name) }</script>`

var _ = Describe("A synthetic click", func() {
	settings := map[string]string{
		"in view":            ``,
		"covered":            `<div style="position:fixed;inset:0;z-index:9"></div>`,
		"scrolled from view": `<div style="height:3000px"></div>`,
	}
	expectHits := func(html string, hits ...string) {
		GinkgoHelper()
		for name, setting := range settings {
			visit(hitLog + setting + html)
			b.Click("#it")
			Expect("[hits, scrollY]").To(b.EvaluateTo([]any{hits, 0}), name)
		}
	}

	DescribeTable("reaches the control in", expectHits,
		Entry("a list item", `<li id=it style=padding:4px><a href=# style=display:block onclick="hit('link'); return false">Home</a></li>`, "link"),
		Entry("a wrapper that also listens", `<span id=it onclick="hit('wrapper')"><button onclick="hit('button')">Buy</button></span>`, "button", "wrapper"),
		Entry("a padded cell", `<div id=it style=padding:30px;text-align:center><input type=checkbox onclick="hit('box')"></div>`, "box"),
		Entry("a wrapper without a box", `<x-y id=it style=display:contents><button onclick="hit('button')">Buy</button></x-y>`, "button"),
		Entry("nested shadow roots", `<span id=it><template shadowrootmode=open><span><template shadowrootmode=open>
			<button onclick="hit('button')"><slot></slot></button></template><slot></slot></span></template>Save</span>`, "button"),
		Entry("a closed shadow root", `<span id=it>Save</span><script>const root = it.attachShadow({mode: "closed"})
			root.innerHTML = "<button><slot></slot></button>"; root.firstChild.onclick = () => hit("button")</script>`, "button"),
		Entry("a header cell", `<div id=it role=columnheader style=width:200px;padding:12px;position:relative onmousedown="hit('cell')">
			<i style=position:absolute;right:0;width:4px;height:20px></i><div onclick="hit('sort')"><span>Price</span></div></div>`, "cell", "sort"),
		Entry("an image map", `<img id=it usemap=#m width=90 height=90 src=`+pixel+`><map name=m><area shape=circle coords=9,9,9 onclick="hit('corner')">
			<area shape=poly coords=45,20,70,70,20,70 onclick="hit('middle')"></map>`, "middle"),
	)

	const centred = `display:grid;place-items:center;`
	DescribeTable("stays with", expectHits,
		Entry("a backdrop that checks the target", `<div id=it style="position:fixed;inset:0;`+centred+`" onclick="event.target === this && hit('backdrop')"><div>Sure?</div></div>`, "backdrop"),
		Entry("a backdrop whose handler is on the document", `<div id=it style="position:fixed;inset:0;`+centred+`"><div style=padding:20px><button onclick="hit('yes')">Yes</button></div></div>
			<script>document.addEventListener("click", event => hit(event.target.id))</script>`, "it"),
		Entry("a backdrop whose dialog stops clicks", `<div id=it style="height:300px;`+centred+`"><div onclick=event.stopPropagation()>Sure?</div></div>
			<script>it.addEventListener("click", () => hit("backdrop"))</script>`, "backdrop"),
		Entry("a card with only a button", `<div id=it style="width:200px;height:120px;`+centred+`" onclick="hit('card')"><button onclick="hit('delete')">Delete</button></div>`, "card"),
		Entry("a row whose handler is on its list", `<div onclick="hit(event.target.id)"><div id=it style=width:300px;text-align:center>Milk <button onclick="hit('delete')">Delete</button> 2.50</div></div>`, "it"),
		Entry("a backdrop over a part of the page", `<div style="position:relative;height:300px;width:500px"><div id=it style="position:absolute;inset:0;display:grid;place-items:center"><div style="padding:30px"><button onclick="hit('yes')">Yes</button></div></div></div>
			<script>document.addEventListener('click',e=>e.target.matches('#it')&&hit('backdrop'))</script>`, "backdrop"),
		Entry("a backdrop around a picture", `<div id=it style="position:fixed;inset:0;text-align:center;line-height:100vh" onclick="event.target===this&&hit('backdrop')"><canvas style=vertical-align:middle width=300 height=200></canvas></div>`, "backdrop"),
		Entry("the backdrop of a drawer", `<div id=it style="position:fixed;inset:0"><div style="width:70%;height:100%">Menu</div></div>
			<script>window.onclick=e=>e.target===it&&hit('backdrop')</script>`, "backdrop"),
		Entry("a backdrop below a header", `<div id=it style="position:fixed;inset:120px 0 0 0" onclick="event.target===this&&hit('backdrop')"><div style="width:70%;height:100%">Menu</div></div>`, "backdrop"),
		Entry("a dialog whose handler is on the document", `<dialog id=it><p>Sure?</p></dialog>
			<script>it.showModal();document.addEventListener('click',e=>e.target===it&&hit('backdrop'))</script>`, "backdrop"),
		Entry("a card whose content stops clicks", `<div id=it style="width:200px;padding:10px" onclick="hit('card')"><div style=height:200px onclick="event.stopPropagation()">Body text</div></div>`, "card"),
		Entry("a card that is mostly a link", `<div id=it style="width:200px" onclick="hit('card')"><a href=javascript:; style="display:block;height:200px" onclick="hit('link');event.stopPropagation()">img</a>Title</div>`, "card"),
		Entry("a card whose handler is on the document", `<div id=it style="width:200px;height:200px;display:grid;place-items:center"><button onclick="hit('del')">x</button></div>
			<script>document.addEventListener('click',e=>e.target===it&&hit('card'))</script>`, "card"),
		Entry("a row of fields", `<table><tr id=it><td><input value=a><td><button onclick="hit('del')">x</button><td><input value=b></table>
			<script>document.addEventListener('click',e=>e.target.closest('tr')&&hit('row'))</script>`, "row"),
		Entry("a row with a disabled field", `<table><tr id=it onclick="hit('row')"><td>Milk<td><input disabled value=3><td>2.50</table>`, "row"),
		Entry("a row with a control that only its cursor shows", `<table><tr id=it><td>Milk<td><span class=del style=cursor:pointer>del</span><td>2.50</table>
			<script>document.addEventListener('click',e=>e.target.matches('.del')?hit('del'):e.target.closest('tr')&&hit('row'))</script>`, "row"),
		Entry("a list item that the document listens for", `<ul><li id=it><a href=javascript:; onclick="hit('link')">Home</a></ul>
			<script>document.onclick=e=>e.target===it&&hit('li')</script>`, "li"),
		Entry("a backdrop around one paragraph", `<div id=it onclick="event.target===this&&hit('backdrop')" style="height:200px;width:300px;display:grid;place-items:center"><p>Hi there</p></div>`, "backdrop"),
		Entry("a card with a field", `<div id=it style="width:300px;text-align:center" onclick="event.target.matches('input') || hit('card')">Qty <input size=4> each</div>`, "card"),
		Entry("a card with a disabled field", `<div id=it style="width:300px;text-align:center" onclick="hit('card')">Qty <input disabled size=4> each</div>`, "card"),
		Entry("a card with an anchor that has no href", `<div id=it style=width:300px;text-align:center onclick="hit(event.target.localName)">Milk <a>x</a> 2.50</div>`, "div"),
		Entry("a dialog without padding", `<dialog id=it open style=padding:0 onclick="event.target === this && hit('outside')"><div>Sure?</div></dialog>`, "outside"),
		Entry("a link that moves when it gets the focus", `<a id=it href=# style=position:absolute;left:-999px onfocus="this.style.left = 0" onclick="hit('link'); return false">Skip</a>`, "link"),
		Entry("an element whose content is inert", `<span id=it onclick="hit('wrapper')"><button inert onclick="hit('button')">Buy</button></span>`, "wrapper"),
	)

	It("on the body is outside of whatever lies in its middle", func() {
		visit(hitLog + `<ul><li>One<li>Two<li>Three</ul><script>onclick = event => hit(event.target.localName)</script>`)
		b.Click("body")
		Expect("hits").To(b.EvaluateTo([]string{"body"}))
	})

	It("selects a word that is out of view, and places the caret in a field that is", func() {
		visit(`<div style="height:3000px"></div><p style="font:16px/20px monospace">first second third</p><input value=abc>`)
		b.DblClick("p", b.At(80, 10))
		Expect("String(getSelection())").To(b.EvaluateTo("second"))
		b.Click("input")
		b.Press("d")
		Expect("input").To(b.HaveValue("abcd"))
	})

	It("goes into a frame of the same origin", func() {
		visit(`<iframe srcdoc="<button style='position:fixed;inset:0' onclick='this.textContent += 1'>n</button>"></iframe>`)
		b.Click("iframe")
		b.Tap("iframe")
		Expect("button").To(b.Frame("iframe").HaveText("n11"))
	})

	It("ends when it removes the frame that it is in", func() {
		frame := `<iframe srcdoc="<button style='position:fixed;inset:0' onmousedown=frameElement.remove()>Close</button>"></iframe>`
		visit(frame + frame)
		b.Click("iframe")
		b.Frame("iframe").Click("button")
		Expect("iframe").NotTo(b.Exist())
	})

	It("waits for the control in a wrapper to be enabled", func() {
		visit(hitLog + `<span id=wrap><button id=pay disabled onclick="hit('pay')">Pay</button></span>`)
		Expect(failureOf(func() { b.Click("#wrap") })).To(mention("#wrap", `lands on <button id="pay">, which is disabled`))
		b.Run(`setTimeout(() => { pay.disabled = false }, 30)`)
		Eventually("#wrap").Should(b.Click())
		Expect("hits").To(b.EvaluateTo([]string{"pay"}))
	})

	It("refuses what only Chrome can work, before any event", func() {
		visit(`<select style=appearance:base-select><option>a</select><input type=number style="width:100px;padding:0;border:0">
			<iframe src="` + crossSite(servePage("other")) + `"></iframe>` + recorder)
		if hasFeature(`CSS.supports("appearance", "base-select")`) {
			Expect(failureOf(func() { b.Click("select") })).To(mention("select", "opens a picker", "Realistic()"))
		}
		Expect(failureOf(func() { b.Click("input", b.At(94, 3)) })).To(mention("spin buttons", "Realistic()"))
		Expect(promptFailureOf(func() { b.WithTimeout(waitTimeout).Tap("iframe") })).To(mention("another origin", "Realistic()"))
		Expect(takeEvents(b)).To(BeEmpty())
	})

	It("has a wheel that moves the scroller it names, not one in its middle", func() {
		visit(`<div id=outer style=height:100px;overflow:auto><div id=inner style=height:90px;overflow:auto><p style=height:300px></p></div><p style=height:300px></p></div>`)
		b.ScrollWheel("#outer", 0, 30)
		Expect("[outer.scrollTop, inner.scrollTop]").To(b.EvaluateTo([]int{30, 0}))
	})

	It("is one task, and leaves pointer capture as it found it", func() {
		visit(hitLog + `<button onpointerover="setTimeout(hit, 0, 'timer')" onmousedown="queueMicrotask(() => hit('microtask'))" ondblclick="hit('dblclick')">A</button>
			<script>const original = Element.prototype.setPointerCapture</script>`)
		b.DblClick("button")
		Eventually("hits").Should(b.EvaluateTo([]string{"microtask", "microtask", "dblclick", "timer"}))
		Expect("Element.prototype.setPointerCapture === original").To(b.EvaluateTo(true))
	})
})

var _ = onBothTracks("The browser's part in a click", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	It("opens a link in a new tab for the middle button or a modifier, unless the page objects", func() {
		next := servePage("next")
		here := visit(strings.ReplaceAll(`<a id=veto href=URL?veto onauxclick="return false">veto</a> <a id=middle href=URL?middle><b>middle</b></a> <a id=key href=URL?key>key</a>`, "URL", next))
		newTabKey := b.Ctrl()
		if b.Run(`/^Mac/.test(navigator.platform)`) == true {
			newTabKey = b.Meta()
		}
		track(b).MiddleClick("#veto")
		track(b).MiddleClick("#middle")
		spawned(b, next+"?middle")
		track(b).Click("#key", newTabKey)
		spawned(b, next+"?key")
		Expect(b.AllSpawnedTabs()).To(HaveLen(2))
		Expect(b).To(b.HaveURL(here))
	})

	It("closes a modal dialog from its backdrop only if closedby allows it", func() {
		needsFeature(`"closedBy" in HTMLDialogElement.prototype`)
		visit(`<dialog id=d closedby=closerequest><p>Sure?</p></dialog><script>d.showModal()</script>`)
		track(b).Click("#d", b.At(-20, -20))
		Expect("#d").To(b.HaveProperty("open", true))
		b.SetProperty("#d", "closedBy", "any")
		track(b).Click("#d", b.At(5, 5))
		Expect("#d").To(b.HaveProperty("open", true))
		track(b).Click("#d", b.At(-20, -20))
		Expect("#d").To(b.HaveProperty("open", false))
	})

	It("takes the focus to a frame of another site and back", func() {
		visit(`<input id=name><p>text</p><iframe src="` + crossSite(servePage(`<p>inside</p>`)) + `"></iframe>`)
		track(b).Click("#name")
		track(b).Frame("iframe").Click("p")
		Eventually("iframe").Should(b.BeFocused())
		track(b).Click("p")
		Eventually("document.hasFocus()").Should(b.Frame("iframe").EvaluateTo(false))
	})
})
