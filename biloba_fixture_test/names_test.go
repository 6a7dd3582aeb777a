package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// expectChromesNames checks every element's role and name against Chrome's accessibility tree.
func expectChromesNames() {
	GinkgoHelper()
	var differences []string
	for _, e := range exposedElements() {
		if e.ours != e.chrome {
			differences = append(differences, e.HTML+" is "+e.ours.Role+" "+e.ours.Name+", and in Chrome "+e.chrome.Role+" "+e.chrome.Name)
		}
	}
	Expect(differences).To(BeEmpty())
}

var _ = Describe("Names", func() {
	It("come with roles and states from ElementInternals, unless an attribute overrides them", func() {
		needsFeature(`"ariaLabelledByElements" in ElementInternals.prototype`)
		visit(`<span id="caption">Volume</span>
			<x-part id="wifi" data-aria='{"role":"switch","ariaLabel":"Wi-Fi","ariaChecked":"true"}'></x-part>
			<x-part id="off" aria-checked="false" aria-label="Radio" data-aria='{"role":"switch","ariaLabel":"Wi-Fi","ariaChecked":"true"}'></x-part>
			<x-part id="send" data-aria='{"role":"button","ariaDisabled":"true"}'>Send</x-part>
			<x-part id="link" role="link" data-aria='{"role":"button"}'>Away</x-part>
			<x-part data-aria='{"role":"button","ariaHidden":"true"}'>Ghost</x-part>
			<x-part id="title" data-aria='{"role":"heading","ariaLevel":"4"}'>Sound</x-part>
			<x-part id="volume" data-aria='{"role":"slider","ariaValueNow":"7"}'></x-part>
			<script>
				customElements.define("x-part", class extends HTMLElement {
					constructor() { super(); this.inner = Object.assign(this.attachInternals(), JSON.parse(this.dataset.aria)) }
				})
				volume.inner.ariaLabelledByElements = [caption]
			</script>`)
		expectIDs(b.ByRole("switch").WithName("Wi-Fi").Checked(), "wifi")
		expectIDs(b.ByRole("button").Disabled(), "send")
		expectIDs(b.ByRole("heading").Level(4), "title")
		expectIDs(b.ByLabel("Volume"), "volume")
		Expect("#off").NotTo(b.BeChecked())
		Expect(b).To(b.HaveOutline(`slider "Volume": "7"`))
		expectChromesNames()
	})

	It("agree with Chrome where aria-labelledby includes the element", func() {
		visit(`<label id="a1" for="a2">Size</label><button id="a2" aria-labelledby="a1 a2">Large</button>
			<label id="b1" for="b2">Size</label><button id="b2" aria-labelledby="b2 b1">Large</button>
			<span id="c1">Size</span><button id="c2" aria-labelledby="c1 c2">Large</button>
			<span id="d1">Order</span><label for="d2">Size</label><button id="d2" aria-labelledby="d1 d2">Large</button>
			<label id="e1" for="e2">Size</label><input id="e2" aria-labelledby="e1 e2" value="Large">
			<span id="f1">Size</span><input id="f2" aria-labelledby="f1 f2" aria-label="in cm" value="12">
			<span id="g1">Size</span><div id="g2" role="combobox" tabindex="0" aria-labelledby="g1 g2">Large</div>
			<label id="h1" for="h2">Size</label><button id="h2" role="combobox" aria-labelledby="h1 h2">Large</button>
			<label id="i1" for="i2">Size</label><select id="i2" aria-labelledby="i1 i2"><option>Large</select>
			<label id="j1">Size <button id="j2" aria-labelledby="j1 j2">Large</button></label>
			<label for="k2"><span id="k1">Size</span></label><button id="k2" aria-labelledby="k1 k2">Large</button>
			<label id="l1" for="l2">Size</label><button id="l2" aria-labelledby="l1 l3"><span id="l3">Large</span></button>
			<label id="m1" for="m2">Gift</label><input type="checkbox" id="m2" aria-labelledby="m1 m2">
			<span id="n1">Very</span><button id="n2" aria-labelledby="n1 n1 n2">Large</button>
			<label id="o1" for="o2">Size</label><input type="button" id="o2" aria-labelledby="o1 o2" value="Large">
			<span id="p1">Size</span><input id="p2" aria-labelledby="p1 p2" value="Large" placeholder="Any">
			<span id="q1">Size</span><input id="q2" aria-labelledby="q1 q2" value="Large">`)
		expectIDs(b.ByLabel("Size").And("#c2, #g2"), "c2", "g2")
		expectChromesNames()
	})
})

var _ = Describe("Decoration in a name", func() {
	BeforeEach(func() {
		visit(`<style>.plus::before{content:"\f067"} .far::before{content:"\f0415"} .must::after{content:" *"} .draft::after{content:" draft"}
				.both::before{content:"*"} .both::after{content:":"} .note::after{content:" (required)"}</style>
			<button id="new"><i class="plus"></i> New record</button><button id="far" class="far">Far</button><button id="inline">Print &#xe8ad;</button>
			<button id="word"><i style="font-family:'Material Icons'">add_circle</i> Invite</button><button id="icon" class="plus"></button>
			<button id="draft" class="draft">Save</button><button id="loud" class="plus" style="text-transform:uppercase">Shout</button>
			<label class="must" for="mail">Email</label><input id="mail"><label><span class="both">Town</span><input id="town"></label>
			<label class="note" for="zip">Postcode</label><input id="zip">
			<label class="must" for="first">Phone</label><input id="first"><label for="second">Phone</label><input id="second">`)
	})

	It("may be left out or included", func() {
		for name, id := range map[string]string{
			"New record": "new", "\uf067 New record": "new", "Far": "far", "Print": "inline", "Invite": "word", "add_circle Invite": "word",
			"\uf067": "icon", "Save draft": "draft", "SHOUT": "loud", "Email": "mail", "Email *": "mail", "Town": "town",
		} {
			expectIDs(b.ByCSS("button, input").WithName(name), id)
		}
		for label, id := range map[string]string{"Email": "mail", "Email *": "mail", "Town": "town", "*Town:": "town", "Postcode": "zip"} {
			expectIDs(b.ByLabel(label), id)
		}
		for _, name := range []string{"", "Save", "New", "new record"} {
			expectIDs(b.ByRole("button").WithName(name))
		}
	})

	It("loses to a name that matches as it is written", func() {
		expectIDs(b.ByLabel("Phone"), "first", "second")
		Expect(b.ByLabel("Phone")).To(b.HaveProperty("id", "second"))
	})

	It("is escaped in an outline, which may be expected in any spelling", func() {
		Expect(b.A11yOutline()).To(mention(`button "\uf067 New record"`, `button "\udb81\udc15Far"`))
		for _, expected := range []string{b.A11yOutline(), "button \"\uf067 New record\"", `button "New record"`} {
			Expect(b).To(b.HaveOutline(expected))
		}
		Expect(b).NotTo(b.HaveOutline(`button "\uf068 New record"`))
	})
})

var _ = Describe("Text under text-transform", func() {
	DescribeTable("matches as it is written and as it is shown", func(attributes, content, written, shown, neither string) {
		visit(`<button id="it" ` + attributes + `>` + content + `</button><label for="field" ` + attributes + `>` + content + `</label><input id="field">`)
		for _, text := range []string{written, shown} {
			Expect("#it").To(b.HaveText(text))
			Expect(failureOf(func() { Expect("#it").NotTo(b.HaveText(text)) })).To(mention("not to equal"))
			Expect(b.ByText(text)).To(b.HaveCount(2))
			Expect(b.ByTextContains(text)).To(b.HaveCount(2))
			expectIDs(b.ByRole("button").WithName(text).WithNameContains(text).ContainingText(text), "it")
			expectIDs(b.ByRole("button").NotContainingText(text))
			expectIDs(b.ByLabel(text), "field")
		}
		Expect("#it").NotTo(b.HaveText(neither))
		expectIDs(b.ByText(neither).Or(b.ByLabel(neither)).Or(b.ByRole("button").WithName(neither)).Or(b.ByCSS("button").ContainingText(neither)))
	},
		Entry("in upper case", `style="text-transform:uppercase"`, "Große Tüte", "Große Tüte", "GROSSE TÜTE", "große tüte"),
		Entry("in lower case", `style="text-transform:lowercase"`, "Sign In", "Sign In", "sign in", "SIGN IN"),
		Entry("capitalised", `style="text-transform:capitalize"`, "don't re-<b>se</b>nd it<!---->ems", "don't re-send items", "Don't Re-Send Items", "Don't re-send items"),
		Entry("in part", ``, `Go <b style="text-transform:uppercase">pro</b>`, "Go pro", "Go PRO", "GO PRO"),
		Entry("in Turkish", `lang="tr" style="text-transform:uppercase"`, "Giriş", "Giriş", "GİRİŞ", "GIRIŞ"),
		Entry("through a slot", ``, `<span><template shadowrootmode="open"><b style="text-transform:uppercase"><slot></slot></b></template>Next</span>`, "Next", "NEXT", "next"),
	)

	It("leaves hidden text out of either spelling, and gives a matcher what is shown", func() {
		visit(`<p style="text-transform:uppercase">Paid<span hidden> late</span><br>today</p>`)
		Expect("p").To(And(b.HaveText("Paid today"), b.HaveText(HavePrefix("PAID")), Not(b.HaveText("Paid late today"))))
	})
})
