package biloba_fixture_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
	"github.com/onsi/biloba/internal/pagescript"
)

// generatedFor gives the generator's Go for each match of some CSS, whether or not Explore would list it.
func generatedFor(css string, count int) (locators []string) {
	GinkgoHelper()
	quoted, _ := json.Marshal(css)
	b.Run(fmt.Sprintf(`_biloba.load(%s); Array.from({length: %d}, (_, number) => _biloba.run(JSON.stringify(
		{op: "locate", args: ["data-testid"], selector: {kind: "css", value: %s, refine: [{kind: "nth", number}]}})))`, pagescript.Locate(), count, quoted), &locators)
	for i, outcome := range locators {
		var reply struct{ Value struct{ Locator string } }
		Expect(json.Unmarshal([]byte(outcome), &reply)).To(Succeed())
		Expect(reply.Value.Locator).NotTo(BeEmpty(), outcome)
		locators[i] = reply.Value.Locator
	}
	return locators
}

var _ = Describe("The generator of locators", func() {
	// The compiler has checked each expected locator, and String gives its source without the receivers.
	DescribeTable("writes", func(html string, expected biloba.Locator) {
		visit(html)
		const it = "[it], x-host >>> [it]"
		Expect(strings.ReplaceAll(generatedFor(it, 1)[0], "b.By", "By")).To(Equal(expected.String()))
		Expect(b.InvokeWithEach(expected, `e => e.hasAttribute("it")`)).To(Equal([]any{true}))
	},
		Entry("a name without its icon", `<button it>&#xf067; Add</button>`, b.ByRole("button").WithName("Add")),
		Entry("a label for a field with no role", `<label>Tint <input it type=color></label>`, b.ByLabel("Tint")),
		Entry("a placeholder where labels are alike", `<input aria-label=Time placeholder=From it><input aria-label=Time placeholder=To>`, b.ByPlaceholder("From")),
		Entry("a test id rather than a figure", `<b it data-testid=total>$12.50</b>`, b.ByTestID("total")),
		Entry("a name without its count", `<a it href=/>Cart (3)</a><a href=/>Home</a>`, b.ByRole("link").WithNameContains("Cart")),
		Entry("a text without its time", `<div it>Updated 5 minutes ago</div>`, b.ByTextContains("Updated")),
		Entry("the start of a long text", `<p it>Your order has been placed, and we will write to you as soon as it ships.</p>`, b.ByTextContains("Your order has been placed, and")),
		Entry("the visible one of two", `<div hidden>Done</div><div it>Done</div>`, b.ByText("Done").Visible()),
		Entry("a dialog", `<button>Save</button><div role=dialog aria-label=Edit><button it>Save</button></div>`,
			b.ByRole("button").WithName("Save").Within(b.ByRole("dialog").WithName("Edit"))),
		Entry("a form", `<form aria-label=Billing><input aria-label=City></form><form aria-label=Shipping><input it aria-label=City></form>`,
			b.ByRole("textbox").WithName("City").Within(b.ByRole("form").WithName("Shipping"))),
		Entry("outside a landmark", `<nav><a href=/>Home</a></nav><a it href=/>Home</a>`, b.ByRole("link").WithName("Home").NotWithin(b.ByRole("navigation"))),
		Entry("a row by its name and not its number", `<table><tr><td>1041<td>Ann<td><input it type=checkbox><tr><td>1042<td>Bob<td><input type=checkbox></table>`,
			b.ByRole("checkbox").Within(b.ByRole("row").ContainingText("Ann"))),
		Entry("an item whose text is part of another's", `<ul><li><b>Milk</b><button it></button><li><b>Milk powder</b><button></button></ul>`,
			b.ByRole("button").Within(b.ByRole("listitem").Containing(b.ByText("Milk")))),
		Entry("a row in one of two tables", strings.Replace(strings.Repeat(`<table aria-label=Old><tr><td>Ann<td><input><tr><td>Bob<td><input></table>`, 2),
			`Old><tr><td>Ann<td><input`, `New><tr><td>Ann<td><input it`, 1),
			b.ByRole("textbox").Within(b.ByRole("row").ContainingText("Ann")).Within(b.ByRole("table").WithName("New"))),
		Entry("a card", `<div class="css-1x9k2 card"><h3>Tea</h3><button it>Add</button></div><div class="css-1x9k2 card"><h3>Jam</h3><button>Add</button></div>`,
			b.ByRole("button").WithName("Add").Within(b.ByCSS(".card").ContainingText("Tea"))),
		Entry("a host in CSS", `<x-host><template shadowrootmode=open><i it class=knob></i><i></i></template></x-host>`, b.ByCSS("x-host >>> .knob")),
		Entry("a position as the last resort", `<button>Go</button><button it>Go</button>`, b.ByRole("button").WithName("Go").Nth(1)),
	)

	It("uses no generated id, class or test id", func() {
		names := strings.Fields(`:r1: «r2» _r_3_ radix-abc ember123 mui-7 item-12 css-qwerty sc-bdVaJa kXhYzq Button_root__aBcDe a3f9c2e1 jss4 svelte-xyzabc headlessui-menu`)
		var html strings.Builder
		for _, name := range names {
			fmt.Fprintf(&html, `<div id=%q><i class=%[1]q></i></div>`, name)
		}
		visit(html.String() + `<i data-testid=row-9f8e7d6c-1a2b></i>`)
		Expect(generatedFor("div, i", 2*len(names)+1)).To(HaveEach(MatchRegexp(`^b\.ByCSS\("(div|i)"\)\.(First\(\)|Nth\(\d+\))$`)))
	})

	It("keeps any text a Go string on one line", func() {
		visit(`<script>for (const text of ['a"b', "c\\d", "e` + "`" + `f", "g\0h", "i\u202ej", "k\ud800l", "m\u2028n", "\u{1F468}\u200d\u{1F467}", "%s {{red}}",
			"o\x1b[31m", "p\ufeffq", "\u{10FFFF}r", '"); os.Exit(1); ("', "e\u0301s", "長".repeat(90)]) {
			document.write("<button></button><i></i>")
			document.querySelector("button:last-of-type").textContent = text
			document.querySelector("i:last-of-type").dataset.testid = text + "  \n"
		}</script><style>i { display: block; height: 2px }</style>`)
		output := b.Explore()
		Expect(output).NotTo(MatchRegexp(`[^\n\PC]`))
		Expect(output).To(mention(`WithName("a\"b")`, `WithName("g\u0000h")`))
		Expect(exploredLines(output)).To(HaveLen(30))
		expectEachUnique(b, exploredLines(output))
	})

	It("finds exactly each element of a random page", func() {
		random := rand.New(rand.NewPCG(uint64(GinkgoRandomSeed()), 0))
		pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
		var tree func(depth int) string
		tree = func(depth int) (html string) {
			for range 2 + random.IntN(2) {
				words := pick("Save", "save", "Save all", "Item 1", "Item 10", "Cart (3)", "")
				tag := pick("div", "li", "button", "label", "form", "nav", "span", "x-host", "h2", "section")
				if depth > 0 && random.IntN(4) > 0 {
					words += tree(depth - 1)
				}
				if tag == "x-host" {
					words = `<template shadowrootmode=open><button>Save</button><slot></slot></template>` + words
				}
				html += fmt.Sprintf("<%s %s>%s%s</%[1]s>", tag, pick("", "", "hidden", "aria-hidden=true", "class=card", "id=one", "aria-label=Save", "role=row",
					"data-testid=box", `style="text-transform:uppercase"`), words, pick("", "", "<input name=children>"))
			}
			return html
		}
		visit(tree(3))
		const all = "*, x-host >>> *"
		for i, source := range generatedFor(all, b.Count(all)) {
			locator := interpret(b, source).(biloba.Locator)
			Expect([]int{b.Count(locator), b.Count(locator.And(b.ByCSS(all).Nth(i)))}).To(Equal([]int{1, 1}), source)
		}
	})
})
