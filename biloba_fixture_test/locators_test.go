package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Locators", func() {
	It("finds by role and accessible name", func() {
		visit(`<style>#next::before { content: "Go " }</style>
			<header id="top"></header><article><header id="byline">x</header></article>
			<nav style="display:none"><button id="twin">Menu</button></nav>
			<div aria-hidden="true"><button id="muted">Menu</button></div>
			<button id="ghost" style="visibility:hidden">Menu</button><div inert><button id="frozen">Menu</button></div>
			<button id="menu">Menu</button>
			<button id="remove"><i aria-hidden="true">delete_icon</i> Remove</button>
			<button id="next">on</button><button id="print"><img alt="Print"> all</button>
			<div id="fake" role="button" aria-label="Close menu">x</div>
			<span id="w1">Send</span><span id="w2" hidden>now</span><input id="send" type="submit" aria-labelledby="w1 w2">
			<a id="link" href="#">Menu</a><a id="anchor">Menu</a>
			<label>E-mail <input id="email" type="email"></label>`)
		button := b.ByRole("button")
		expectIDs(button, "menu", "remove", "next", "print", "fake", "send")
		expectIDs(button.WithName("Menu"), "menu")
		expectIDs(button.WithName("menu"))
		expectIDs(button.WithName("Remove"), "remove")
		expectIDs(button.WithName("Go on"), "next")
		expectIDs(button.WithName("Print all"), "print")
		expectIDs(button.WithName(" Send\u00a0 now"), "send")
		expectIDs(button.WithNameContains("enu"), "menu", "fake")
		expectIDs(b.ByRole("link"), "link")
		expectIDs(b.ByRole("banner"), "top")
		expectIDs(b.ByRole("textbox").WithName("E-mail"), "email")
		expectIDs(b.ByCSS("input").WithName("E-mail"), "email")
	})

	It("narrows by level and state, native or ARIA", func() {
		visit(`<h1 id="h1">a</h1><h2 id="h2">b</h2><div id="aria2" role="heading" aria-level="2">c</div><h2 id="h4" aria-level="4">d</h2>
			<input id="on" type="checkbox" checked><input id="off" type="checkbox">
			<div id="ariaOn" role="checkbox" aria-checked="true">e</div><div id="mixed" role="checkbox" aria-checked="mixed">f</div>
			<button id="dead" disabled>g</button><button id="ariaDead" aria-disabled="true">h</button>
			<fieldset disabled><button id="fenced">i</button></fieldset>
			<button id="open" aria-expanded="true">j</button><button aria-expanded="false">k</button>
			<button id="down" aria-pressed="true">l</button><button aria-pressed="false">m</button>
			<select size="2"><option id="o1">n<option id="o2" selected>o</select>
			<div role="tablist"><b role="tab" aria-selected="false">p</b><b id="tab" role="tab" aria-selected="true">q</b></div>`)
		expectIDs(b.ByRole("heading").Level(2), "h2", "aria2")
		expectIDs(b.ByRole("heading").Level(4), "h4")
		expectIDs(b.ByRole("checkbox").Checked(), "on", "ariaOn")
		expectIDs(b.ByRole("button").Disabled(), "dead", "ariaDead", "fenced")
		expectIDs(b.ByRole("button").Expanded(), "open")
		expectIDs(b.ByRole("button").Pressed(), "down")
		expectIDs(b.ByRole("option").Selected(), "o2")
		expectIDs(b.ByRole("tab").Selected(), "tab")
		b.Click("#off")
		expectIDs(b.ByRole("checkbox").Checked(), "on", "off", "ariaOn")
	})

	It("finds the innermost element by text, as a person would type it", func() {
		visit(`<title>Total due</title><div><p id="total">  Total&nbsp;
			due </p></div><p id="split">Pay <b id="now">now</b></p><p id="lines">one<br>two</p>
			<p id="composed">caf&#xe9;</p><p id="decomposed">cafe&#x301;</p><p id="odd">say "it's" \ ${x} >>> &lt;b></p>
			<p id="styled">Plain<style>.x {}</style></p><script>"Total due"</script>
			<input id="go" type="submit" value="Go"><p id="hidden" hidden>Later</p>`)
		expectIDs(b.ByText("Total due"), "total")
		expectIDs(b.ByText("\tTotal\u00a0\u202fdue\n"), "total")
		expectIDs(b.ByText("Total"))
		expectIDs(b.ByText("total due"))
		expectIDs(b.ByTextContains("tal d"), "total")
		expectIDs(b.ByText("Pay now"), "split")
		expectIDs(b.ByTextContains("now"), "now")
		expectIDs(b.ByText("one two"), "lines")
		expectIDs(b.ByText("caf\u00e9"), "composed", "decomposed")
		expectIDs(b.ByText("cafe\u0301"), "composed", "decomposed")
		expectIDs(b.ByText(`say "it's" \ ${x} >>> <b>`), "odd")
		expectIDs(b.ByText("Plain"), "styled")
		expectIDs(b.ByText("Go"), "go")
		Expect(b.ByText("Later")).NotTo(b.BeVisible())
	})

	It("finds by label, placeholder, alt text, title, test id and CSS", func() {
		visit(`<label for="first">First&nbsp;name</label><input id="first"><label>Last name <input id="last" value="x"></label>
			<label>Size <select id="size"><option>S<option>M</select></label><label>Note <textarea id="note">draft</textarea></label>
			<input id="search" aria-label="Search" placeholder=" Type  here"><b id="caption">Age</b><input id="age" aria-labelledby="caption">
			<label for="two">One</label><label for="two">Other</label><input id="two">
			<img id="logo" alt="Our logo"><abbr id="abbr" title="As soon as">ASAP</abbr>
			<i id="tagged" data-testid='a"b]'></i><i id="qa" data-qa="cart"></i><i id="plain" data-testid="cart"></i>`)
		for label, id := range map[string]string{"First name": "first", "Last name": "last", "Size": "size", "Note": "note", "Search": "search", "Age": "age", "Other": "two"} {
			expectIDs(b.ByLabel(label), id)
		}
		expectIDs(b.ByLabel("name"))
		expectIDs(b.ByLabelContains("name"), "first", "last")
		expectIDs(b.ByPlaceholder("Type here"), "search")
		expectIDs(b.ByAltText("Our logo"), "logo")
		expectIDs(b.ByTitle("As soon as"), "abbr")
		expectIDs(b.ByTestID(`a"b]`), "tagged")
		expectIDs(b.ByTestID("cart"), "plain")
		expectIDs(b.ByCSS("img, abbr"), "logo", "abbr")

		qa := connect(biloba.BilobaConfigTestIDAttribute("data-qa")).Navigate(b.Location())
		Expect(b.ByTestID("cart")).To(qa.EachHaveProperty("id", "qa"))
	})

	Context("on a list", func() {
		var item, button biloba.Locator

		BeforeEach(func() {
			visit(`<ul id="fruit"><li id="a" class="ripe">Apple <button id="ba">Buy</button><li id="p">Pear&nbsp;tart <button id="bp" disabled>Buy</button></ul>
				<ul id="veg"><li id="k" class="ripe">Kale <a id="more" href="#">More</a></ul><label>Qty <input id="qty"></label>` + recorder)
			item, button = b.ByRole("listitem"), b.ByRole("button")
		})

		It("combines, with any kind of selector", func() {
			expectIDs(item.Within("#fruit"), "a", "p")
			expectIDs(item.Within("ul"), "a", "p", "k")
			expectIDs(item.Within("li"))
			expectIDs(item.Within("#absent"))
			expectIDs(item.Within(b.XPath("ul").WithID("veg")), "k")
			expectIDs(button.Within(item.ContainingText("Pear tart")), "bp")
			expectIDs(item.Containing("a"), "k")
			expectIDs(item.Containing("li"))
			expectIDs(item.Containing(button.Disabled()), "p")
			expectIDs(item.Containing(b.XPath("button")), "a", "p")
			expectIDs(item.NotContainingText("Buy"), "k")
			expectIDs(item.And(".ripe"), "a", "k")
			expectIDs(b.ByRole("link").Or(button).Or("#ba"), "ba", "bp", "more")
			expectIDs(item.First(), "a")
			expectIDs(item.Last(), "k")
			expectIDs(item.Nth(1), "p")
			expectIDs(item.Nth(3))
			expectIDs(item.And(".ripe").Nth(1), "k")
			expectIDs(item.Nth(1).And(".ripe"))
			expectIDs(item.Within("#fruit").Last(), "p")

			By("leaving the locator that it started from as it was")
			base := item.Within("ul").ContainingText("e").NotContainingText("z")
			first, last := base.First(), base.Last()
			expectIDs(first, "a")
			expectIDs(last, "k")
			expectIDs(base, "a", "p", "k")
		})

		It("works with every method that takes a selector", func() {
			qty := b.ByLabel("Qty")
			b.SetValue(qty, 3)
			Expect(b.GetValue(qty)).To(Equal("3"))
			Expect(qty).To(And(b.Exist(), b.BeVisible(), b.BeEnabled(), b.HaveValue("3"), b.SetProperty("name", "n")))
			Expect(b.GetProperties(qty, "id", "name").GetString("name")).To(Equal("n"))
			Expect(b.HasElement(b.ByRole("table"))).To(BeFalse())
			Expect(b.Count(item)).To(Equal(3))
			Expect(item).To(And(b.HaveCount(3), b.HaveClass("ripe"), b.HaveInnerText("Apple Buy")))
			Expect(button).To(b.EachHaveInnerText("Buy", "Buy"))
			b.SetPropertyForEach(button, "title", "t")
			Expect(b.InvokeOn(button, "getAttribute", "title")).To(Equal("t"))
			Expect(b.InvokeWithEach(item, "el => el.id")).To(HaveExactElements("a", "p", "k"))
			Expect(b).To(b.HaveTab(b.TabWithDOMElement(qty)))
			b.ClickEach(button)
			b.Run(`setTimeout(() => { bp.disabled = false }, 30)`)
			b.WithTimeout(waitTimeout).Click(button.Last())
			Expect(takeEventNames(b, "click")).To(Equal([]string{"click ba", "click bp"}))
		})

		It("names the locator in failures, and refuses a wrong one at once", func() {
			missing := button.WithName("Sell").Within("#fruit")
			Expect(failureOf(func() { b.Click(missing) })).To(mentionCause(notFound, missing.String()))
			Expect(failureOf(func() { Expect(missing).To(b.Exist()) })).To(mention(missing.String()))
			Expect(failureOf(func() { b.Click(button.Last()) })).To(mentionCause(notEnabled, button.Last().String()))

			patient := b.WithTimeout(never)
			Expect(promptFailureOf(func() { patient.Click(b.ByCSS("li[")) })).To(mentionCause(invalidSelector, "li["))
			Expect(promptFailureOf(func() { patient.Click(b.ByCSS("#absent").Within("ul[")) })).To(mentionCause(invalidSelector, "ul["))
			Expect(promptFailureOf(func() { patient.Click(item.Within(42)) })).To(mention("Within"))
			Expect(promptFailureOf(func() { patient.Click(b.ByRole("buton")) })).To(mention("buton", "role"))
			Expect(promptFailureOf(func() { patient.Click(item.Nth(-1)) })).To(mention("Nth"))
			Expect(promptFailureOf(func() { patient.Click(biloba.Locator{}) })).To(MatchRegexp("(?i)locator"))
			Expect(promptFailureOf(func() { Eventually(item.And("[")).WithTimeout(never).ShouldNot(b.Exist()) })).To(MatchRegexp(invalidSelector))
		})

		It("fails on several matches when selectors are strict", func() {
			strict := connect(biloba.BilobaConfigStrictSelectors()).Navigate(b.Location())
			for _, several := range []any{item, "li", b.XPath("li")} {
				listed := mentionCause(ambiguous, "Apple", "Pear", "Kale")
				Expect(failureOf(func() { strict.Click(several) })).To(listed)
				Expect(failureOf(func() { strict.Realistic().Click(several) })).To(listed)
				Expect(failureOf(func() { strict.InnerText(several) })).To(listed)
				Expect(failureOf(func() { Expect(several).NotTo(strict.HaveClass("none")) })).To(listed)
				Expect(several).To(And(strict.Exist(), strict.HaveCount(3), strict.EachHaveProperty("id", "a", "p", "k")))
				Expect(strict.HasElement(several)).To(BeTrue())
			}
			Expect(failureOf(func() { strict.DragTo("#ba", "li") })).To(MatchRegexp(ambiguous))
			Expect(takeEvents(strict, "click", "pointerdown")).To(BeEmpty())
			strict.Click(item.Last())
			strict.Click(b.ByRole("link").Within("ul"))
			Expect(takeEventNames(strict, "click")).To(Equal([]string{"click k", "click more"}))

			By("ending a poll at once")
			Expect(promptFailureOf(func() { Eventually(button).WithTimeout(never).Should(strict.Click()) })).To(MatchRegexp(ambiguous))
		})
	})

	It("builds without a tab, and prints as it was written", func() {
		var none *biloba.Biloba
		row := none.ByRole("row").WithName(`a "b"`).Within(none.ByTestID("cart")).Or("#total").Nth(2)
		Expect(row.String()).To(mention(`ByRole("row")`, `WithName("a \"b\"")`, `ByTestID("cart")`, "#total", "Nth(2)"))
	})
})

var _ = Describe("Shadow DOM", func() {
	BeforeEach(func() {
		visit(`<button id="before">Before</button>
			<div id="card" class="card"><template shadowrootmode="open">
				<h2 id="title"><slot name="title">Untitled</slot></h2><p id="foot"><slot name="foot">No footer</slot></p>
				<button id="save">Save <slot name="what"></slot></button>
				<label for="field">Nickname</label><input id="field" data-testid="nick" placeholder="Nick" title="a >>> b">
				<section id="body" aria-label="Body"><slot></slot></section>
				<div id="inner"><template shadowrootmode="open"><button id="deep">Deep</button></template></div>
			</template><span id="given" slot="title">Profile</span><span slot="what">draft</span><button id="light">Light</button>
			<button id="unslotted" slot="nowhere">Lost</button></div>
			<div class="card"><template shadowrootmode="open"><button id="second">Second</button></template></div>
			<div hidden><template shadowrootmode="open"><button id="veiled">Veiled</button></template></div>
			<div><template shadowrootmode="closed"><button>Closed</button></template></div>
			<button id="after">After</button>` + recorder)
	})

	It("is open to locators, slots included", func() {
		expectIDs(b.ByRole("button"), "before", "save", "light", "deep", "second", "after")
		expectIDs(b.ByRole("heading").WithName("Profile"), "title")
		expectIDs(b.ByRole("button").WithName("Save draft"), "save")
		expectIDs(b.ByText("Save draft"), "save")
		expectIDs(b.ByText("Profile"), "given")
		expectIDs(b.ByText("Closed"))
		Expect(b.ByText("No footer")).To(b.BeVisible())
		for _, field := range []biloba.Locator{b.ByLabel("Nickname"), b.ByTestID("nick"), b.ByPlaceholder("Nick"), b.ByTitle("a >>> b")} {
			expectIDs(field.Within("#card"), "field")
		}
		expectIDs(b.ByRole("button").Within(b.ByRole("region")), "light")
		expectIDs(b.ByCSS(".card").Containing(b.ByText("Deep")), "card")
		expectIDs(b.ByCSS(".card").ContainingText("Deep"), "card")
		Expect("#card >>> #save").To(b.HaveText("Save draft"))
	})

	It("is crossed by CSS with >>>", func() {
		expectIDs("#save")
		expectIDs(".card >>> button", "save", "second")
		expectIDs("#card>>>#inner >>> button", "deep")
		expectIDs(`#card >>> [title="a >>> b"]`, "field")
		expectIDs(b.ByCSS(".card >>> button").Last(), "second")
		expectIDs("#before >>> button")
		Expect(failureOf(func() { b.Click("#card >>>") })).To(mentionCause(invalidSelector, "#card >>>"))
		Expect(failureOf(func() { b.Click("#absent >>> [") })).To(MatchRegexp(invalidSelector))
	})

	It("takes input on both tracks", func() {
		for _, view := range []*biloba.Biloba{b, b.Realistic()} {
			view.Click(b.ByText("Deep"))
			view.Click(b.ByText("Light"))
			Expect(takeEventNames(b, "click")).To(Equal([]string{"click deep", "click light"}))
			view.Click(b.ByRole("heading"), b.At(5, 10))
			view.Click("#card >>> #save", b.At(50, 10))
			Expect("#card >>> #save").To(And(b.BeFocused(), b.BeClickable()))
			view.SetValue(b.ByLabel("Nickname"), "a")
			view.Type(b.ByLabel("Nickname"), "b")
			view.Press("c")
			Expect("#card >>> input").To(And(b.HaveValue("abc"), b.BeFocused()))
			takeEvents(b)
		}
	})
})
