package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("A click on a wrapper", func() {
	DescribeTable("reaches, on both tracks,", func(html string, hits ...string) {
		for _, view := range []*biloba.Biloba{b, b.Realistic()} {
			visit(hitLog + html)
			view.Click("#it")
			Eventually("hits").Should(b.EvaluateTo(HaveExactElements(hits)))
		}
	},
		Entry("a short link in a wide item", `<ul><li id=it><a href=javascript:; onclick="hit('link')">Home</a></ul>`, "link"),
		Entry("a button at the start of a line", `<div id=it><button onclick="hit('b')">Buy</button></div>`, "b"),
		Entry("a box at the edge of a cell", `<table><tr><td id=it width=200><input type=checkbox onclick="hit('box')"></table>`, "box"),
		Entry("the button of a wide host", `<div id=it><template shadowrootmode=open><button onclick="hit('b')"><slot></slot></button></template>Buy</div>`, "b"),
		Entry("a link beside a badge", `<ul style=width:120px><li id=it style=display:flex><a style=flex:1 href=javascript:; onclick="hit('link')">Messages</a><span>1234</span></ul>`, "link"),
		Entry("a button beside a sort mark", `<table><tr><th id=it width=100><button onclick="hit('sort')">Name</button> ▲</table>`, "sort"),
		Entry("the page in a frame, once", `<iframe id=it srcdoc="<body style=height:100vh onclick=parent.hit('in')>"></iframe>`, "in"),
		Entry("no control of two", `<li id=it><button onclick="hit('a')">A</button><button onclick="hit('b')">B</button></li>`),
		Entry("no control in a larger area", `<div id=it style=height:200px><button onclick="hit('a')">A</button></div>`),
	)

	It("fails on both tracks if it lands on a disabled control", func() {
		visit(`<span id=it><button disabled>Save</button></span>`)
		for _, view := range []*biloba.Biloba{b, b.Realistic()} {
			Expect(failureOf(func() { view.Click("#it") })).To(ContainSubstring("lands on <button>, which is disabled"))
		}
	})
})

var _ = DescribeTable("ClickEach follows a list", func(script string, hits ...string) {
	visit(hitLog + `<ul></ul><script>let items = ["a", "b", "c"]; const list = document.querySelector("ul")
		const draw = () => list.innerHTML = items.map(item => "<li><b>" + item + "</b><button>x</button>").join("")
		const patch = () => { list.lastChild.remove(); items.forEach((item, i) => list.children[i].firstChild.textContent = item) }
		list.onclick = ({target}) => { hit(target.previousSibling.textContent); queueMicrotask(() => { ` + script + ` }) }
		draw()</script>`)
	b.ClickEach("button")
	Expect("hits").To(b.EvaluateTo(hits))
},
	Entry("that is drawn anew", `draw()`, "a", "b", "c"),
	Entry("that is drawn anew without the row", `items.shift(); draw()`, "a", "b", "c"),
	Entry("whose rows take over the content of the next", `items.shift(); patch()`, "a", "b", "c"),
	Entry("whose last row goes", `list.children[2]?.remove()`, "a", "b"),
	Entry("but not to other buttons", `list.innerHTML = "<li><b>d</b><button>Yes</button><button>No</button>"`, "a"),
)
