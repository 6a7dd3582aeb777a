package biloba_fixture_test

import (
	"net/http"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = onBothTracks("The next failure after input", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	const heading = "Input that may have gone astray"
	var tab *biloba.Biloba
	BeforeEach(func() { tab = track(b) })
	nextFailure := func() string {
		GinkgoHelper()
		return failureOf(func() { Expect("#absent").To(b.Exist()) })
	}

	It("names a click that came before its listener, with its line", func() {
		visit(`<button id=k>Buy</button>`)
		tab.Click("#k")
		b.Run(`k.addEventListener('click', () => {})`)
		Expect(nextFailure()).To(MatchRegexp(heading + `:\n  Click at astray_test.go:\d+: the click changed nothing: <button id="k"> had no listener then, and got one \d+ ms later.*BeSettled`))
	})

	It("names a click that nothing heard, even after other input and in a frame", func() {
		visit(`<iframe srcdoc="<button>Buy</button><input>"></iframe>`)
		tab.Frame("iframe").Click("button")
		tab.Frame("iframe").SetValue("input", "x")
		Expect(nextFailure()).To(mention("the click changed nothing: <button> had no listener"))
	})

	It("names a click that the page ignored, until one works", func() {
		visit(`<button onclick="if (window.armed) this.textContent = 'Done'">Buy</button>`)
		tab.Click("button")
		Expect(nextFailure()).To(mention("the click on <button> changed nothing"))
		b.Run("armed = true")
		tab.Click("button")
		Expect(nextFailure()).NotTo(mention(heading))
	})

	It("says that a button is aria-disabled", func() {
		visit(`<button aria-disabled=true onclick=""><b>Pay</b></button>`)
		tab.Click("b")
		Expect(nextFailure()).To(mention("<button> is aria-disabled"))
	})

	It("says that Enter went to the body after SetValue, and not after Fill", func() {
		visit(`<form onsubmit="return false"><input></form>`)
		tab.SetValue("input", "lamp")
		tab.Press(biloba.Keys.Enter)
		Expect(nextFailure()).To(mention("Press at astray_test.go:", "Enter went to <body>, since SetValue leaves the field: use Fill"))
		b.Reload()
		tab.Fill("input", "lamp")
		tab.Press(biloba.Keys.Enter)
		Expect(nextFailure()).NotTo(mention(heading))
	})

	It("says where the focus moved, without what was typed", func() {
		visit(`<div id=d tabindex=-1><input type=password oninput="if (this.value.length == 3) d.focus()"></div>`)
		tab.Type("input", "§§§§§§")
		Expect(nextFailure()).To(And(mention("Type at", `the focus moved to <div id="d"> after 3 keys`), Not(mention("§"))))
	})

	DescribeTable("says after which request a value was replaced", func(replace string) {
		answer := newGate()
		serveAt("/api/record", func(w http.ResponseWriter, r *http.Request) {
			answer.wait(r)
			respond(http.StatusOK, "stored")(w, r)
		})
		visit(`<p id=p><input id=i></p><input id=j><button onclick="this.remove()">Save</button>
			<script>fetch('/api/record?id=1').then(r => r.text()).then(text => { ` + replace + ` })</script>`)
		tab.SetValue("#i", "mine")
		tab.SetValue("#j", "also mine")
		answer.open()
		Eventually("#i").Should(b.HaveValue("stored"))
		tab.Click("button")
		Expect(nextFailure()).To(mention("SetValue at", `the value of <input id="i"> was replaced after GET /api/record.`))
	},
		Entry("in the field", `i.value = text`),
		Entry("along with the field", `p.innerHTML = '<input id=i value=' + text + '>'`),
	)

	DescribeTable("has no note on a click that worked", func(html string) {
		visit(html)
		tab.Click("#k")
		Eventually(b).Should(b.BeSettled())
		Expect(nextFailure()).NotTo(mention(heading))
	},
		Entry("by changing the DOM later", `<button id=k onclick="setTimeout(() => this.remove(), 20)">Go</button>`),
		Entry("by changing another shadow root", `<p id=p></p><button id=k onclick="root.append('x')">Go</button><script>const root = p.attachShadow({mode: 'closed'})</script>`),
		Entry("by making a request", `<button id=k onclick="fetch('/favicon.ico?x')">Go</button>`),
		Entry("by opening a dialog", `<button id=k onclick="alert(1)">Go</button>`),
		Entry("by going to a fragment", `<a id=k href=#next>Go</a>`),
		Entry("by setting a field", `<input id=i><button id=k onclick="i.value = 1">Go</button>`),
		Entry("by writing to storage", `<button id=k onclick="localStorage.setItem('seen', 1)">Go</button>`),
		Entry("by checking a box", `<input id=k type=checkbox>`),
		Entry("by focusing a field", `<input id=k>`),
		Entry("by leaving a field", `<input id=i><h1 id=k>Title</h1><script>i.focus()</script>`),
		Entry("by opening a popover", `<button id=k popovertarget=m>Go</button><p id=m popover>Menu</p>`),
	)

	It("has no note on a click that opened a tab", func() {
		popup := servePage("popup")
		visit(`<button onclick="window.open('` + popup + `')">Go</button>`)
		tab.Click("button")
		spawned(b, popup)
		Expect(nextFailure()).NotTo(mention(heading))
	})

	DescribeTable("has no note on keys that worked", func(html string, keys ...any) {
		visit(html)
		tab.Type(append([]any{"#i"}, keys...)...)
		Eventually(b).Should(b.BeSettled())
		Expect(nextFailure()).NotTo(mention(heading))
	},
		Entry("with Tab between fields", `<input id=i><input>`, "ab", biloba.Keys.Tab, "cd"),
		Entry("in the boxes of a code", `<input id=i maxlength=2 oninput="if (value.length == 2) j.focus()"><input id=j>`, "1234"),
		Entry("in a field that formats later", `<input id=i oninput="setTimeout(() => value = '$' + value.replace('$', '').toUpperCase())">`, "ab"),
		Entry("in a field that Enter clears", `<form onsubmit="setTimeout(() => this.reset(), 10); return false"><input id=i></form>`, "hi", biloba.Keys.Enter),
	)

	It("has no note on a shortcut that the page handled, or on a field that a button cleared", func() {
		visit(`<input id=i><button onclick="i.value = ''">Clear</button><script>onkeydown = e => e.key != 'Enter'</script>`)
		tab.SetValue("#i", "x")
		tab.Press(biloba.Keys.Enter)
		tab.SetValue("#i", "y")
		tab.Click("button")
		Expect(nextFailure()).NotTo(mention(heading))
	})

	It("has no note from before Prepare", func() {
		visit(`<button>Buy</button>`)
		tab.Click("button")
		b.Prepare()
		Expect(nextFailure()).NotTo(mention(heading))
	})
})
