package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("XPath in the browser", func() {
	p := b.XPredicate()
	li := b.XPath("li")

	DescribeTable("selects", func(x biloba.XPath, ids ...string) {
		b.Navigate(fixture("xpath.html"))
		Expect(x).To(b.EachHaveProperty("id", HaveExactElements(ids)))
	},
		func(x biloba.XPath, _ ...string) string { return x.String() },
		Entry(nil, b.XPath("section"), "north", "south"),
		Entry(nil, b.XPath("(//li)[4]"), "cod"),
		Entry(nil, b.XPath("//main | //button"), "main", "toggle"),
		Entry(nil, b.XPath("#fish").Child(), "cod", "eel"),
		Entry(nil, b.XPath("svg").Child("circle"), "pole"),
		Entry(nil, b.XPath().WithClass("sea"), "tern", "cod"),
		Entry(nil, li.WithClass("sea").WithClass("bird"), "tern"),
		Entry(nil, li.HasAttr("hidden"), "auk"),
		Entry(nil, b.XPath().HasAttr("x-on:click"), "toggle"),
		Entry(nil, li.WithAttr("data-code", "st-01"), "tern"),
		Entry(nil, li.WithAttrStartsWith("data-code", "ak"), "auk"),
		Entry(nil, li.WithAttrContains("data-code", "-0"), "tern", "auk"),
		Entry(nil, b.XPath().WithText("Cod"), "cod"),
		Entry(nil, b.XPath().WithTextStartsWith("Snowy"), "owl"),
		Entry(nil, b.XPath().WithTextContains("ic "), "tern", "eel"),
		Entry(nil, li.Not(p.HasAttr("class")), "eel"),
		Entry(nil, li.Not(p.WithClass("sea").WithClass("bird")), "owl", "auk", "cod", "eel"),
		Entry(nil, li.Not(p.First()), "owl", "auk", "eel"),
		Entry(nil, li.And(p.HasAttr("data-code"), p.WithClass("bird")), "tern"),
		Entry(nil, li.Or(p.And(p.WithClass("sea"), p.WithText("Cod")), p.HasAttr("data-code")).Not(p.HasAttr("hidden")), "tern", "cod"),
		Entry(nil, b.XPath("ul").WithChildMatching(b.RelativeXPath("li").WithText("Cod")), "fish"),
		Entry(nil, li.Parent().WithID("fish"), "fish"),
		Entry(nil, b.XPath().WithID("fish").Descendant(), "cod", "eel", "icon"),
		Entry(nil, b.XPath("main").Descendant("li").First(), "tern", "cod"),
		Entry(nil, b.XPath("main").DescendantNotSelf("li").First(), "tern"),
		Entry(nil, li.WithID("cod").Ancestor().HasAttr("id"), "main", "south", "fish", "cod"),
		Entry(nil, li.WithID("cod").AncestorNotSelf().First(), "fish"),
		Entry(nil, li.Ancestor("section").WithClass("cold"), "north"),
		Entry(nil, li.WithID("tern").FollowingSibling(), "owl", "auk"),
		Entry(nil, li.WithID("auk").PrecedingSibling("li").First(), "owl"),
		Entry(nil, li.Nth(2), "owl", "eel"),
		Entry(nil, li.Last(), "auk", "eel"),
	)

	DescribeTable("takes any value, wherever it is used", func(value string) {
		visit(`<p>decoy</p><p id="it"></p>`)
		b.InvokeWith("#it", `(el, v) => { el.textContent = el.title = el.className = el.id = v }`, value)
		para := b.XPath("p")
		for _, x := range []biloba.XPath{
			para.WithText(value), para.WithTextStartsWith(value), para.WithTextContains(value),
			para.WithAttr("title", value), para.WithAttrStartsWith("title", value), para.WithAttrContains("title", value),
			para.WithID(value), para.WithClass(value),
			para.Not(p.Not(p.WithText(value).WithID(value))),
			b.XPath("body").WithChildMatching(b.RelativeXPath().WithText(value)).Child().Last(),
		} {
			Expect(x).To(b.EachHaveProperty("title", value))
		}
	},
		EntryDescription("%q"),
		Entry(nil, `Don't`),
		Entry(nil, `say "hi"`),
		Entry(nil, `'"'`),
		Entry(nil, `C:\new\"it's"\`),
		Entry(nil, `'] | //p['`),
		Entry(nil, "`${x}` %s 日本 😀"),
	)
})
