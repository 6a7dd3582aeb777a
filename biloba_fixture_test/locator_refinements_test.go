package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Locator refinements", func() {
	missing := func(l biloba.Locator) string { return failureOf(func() { b.Click(l) }) }

	It("match patterns against the innermost text and the name, in every spelling", func() {
		visit(`<div id=outer>Total <p id=a>Order&nbsp;#12</p><p id=b>Order <b>#345</b> sent</p><br></div>
			<p id=loud style="text-transform:uppercase">quiet</p><p id=greek>Ωμέγα</p><p id=dash>a-b</p><script>"Order #9"</script>
			<div><template shadowrootmode=open><i id=deep>Order #7</i></template></div>
			<button id=inbox aria-label="Inbox (3)">x</button><button id=add>&#xe001; Add</button><input id=send type=submit value="Send 2">`)
		expectIDs(b.ByTextMatching(`^Order #\d+$`), "a", "deep")
		expectIDs(b.ByTextMatching(`Order #\d+`), "a", "b", "deep")
		expectIDs(b.ByTextMatching(`^Total.*sent$`), "outer")
		expectIDs(b.ByTextMatching(`^QUIET$`), "loud")
		expectIDs(b.ByTextMatching(`^\p{Script=Greek}+$`), "greek")
		expectIDs(b.ByTextMatching(`^a\-b$`), "dash")
		expectIDs(b.ByTextMatching(`(?<=Send )\d`), "send")
		expectIDs(b.ByTextMatching(`.*`).Within("#outer").Not("b"), "a")
		expectIDs(b.ByRole("button").WithNameMatching(`^Inbox \(\d+\)$`), "inbox")
		expectIDs(b.ByRole("button").WithNameMatching(`^(Add|Send \d)$`), "add", "send")

		Expect(missing(b.ByTextMatching(`^order #12`))).To(mention("`ByTextMatching(\"^order #12\")`", `With IgnoringCase(), the pattern matches <p id="a">`))
		Expect(missing(b.ByTextMatching(`^Ordre #\d\d$`))).To(mention(`The nearest texts are: `, `"Order #12"`))
		Expect(missing(b.ByTextMatching(`/order/i`))).To(mention("The slashes count as part of the pattern"))
		Expect(missing(b.ByRole("button").WithNameMatching(`^inbox`))).To(mention(`With IgnoringCase(), the pattern matches <button id="inbox"`))
		Expect(missing(b.ByRole("button").WithNameMatching(`^Inbox \d$`))).To(mention(`The nearest button names are: "Inbox (3)"`))
	})

	It("refuse an invalid pattern at once, even with nothing to match", func() {
		visit(`<p>text</p>`)
		for _, c := range []struct {
			locator biloba.Locator
			cause   string
		}{
			{b.ByTextMatching(`(a`), "Unterminated group"},
			{b.ByTextMatching(`\p{Nope}`), "Invalid property name"},
			{b.ByTextMatching(``), "the pattern is empty"},
			{b.ByTextMatching(`(?i)text`), "use IgnoringCase()"},
			{b.ByTextMatching(`\\A\Atext`), `lacks Go's \A`},
			{b.ByTextMatching(`\\Atext\z`), `lacks Go's \z`},
			{b.ByTextMatching(`\pL+`), `lacks Go's \pL`},
			{b.ByRole("button").WithNameMatching(`[[:digit:]]`), "lacks Go's [:digit:]"},
			{b.ByRole("button").WithNameMatching(`[a`), "Unterminated character class"},
			{b.ByRole("button").WithNameMatching(``), "the pattern is empty"},
			{b.ByRole("button").NotContaining(b.ByTextMatching(`*`)), "Nothing to repeat"},
			{b.ByRole("button").NotWithin("p["), "not a valid selector"},
			{b.ByRole("button").Not(3), "a selector is a CSS string"},
			{b.ByTestID("x").IgnoringCase().Within("p"), "IgnoringCase has no text, name, label or pattern to apply to"},
			{b.ByText("x").Within(b.ByCSS("p").IgnoringCase()), "IgnoringCase has no text"},
		} {
			Expect(promptFailureOf(func() { Eventually(c.locator, never).ShouldNot(b.Exist()) })).To(mentionCause(invalidSelector, c.cause))
		}
	})

	It("ignore the case of all words, wherever IgnoringCase stands", func() {
		visit(`<section id=s><h2 id=h>Große Straße</h2><button id=save>Save Draft</button></section><button id=quit data-testid=Quit>Quit</button>
			<label>E-Mail <input id=mail placeholder="You@Example" title="Your Address"></label><img id=logo alt="Our Logo"><p id=city>İzmir</p>`)
		button := b.ByRole("button")
		for id, locators := range map[string][]biloba.Locator{
			"h":    {b.ByText("GROSSE strasse"), b.ByTextContains("große"), b.ByTextMatching("^GROßE")},
			"save": {button.WithName("save draft"), button.WithNameContains("DRAFT"), button.WithNameMatching("^save"), button.ContainingText("sAVE")},
			"s":    {b.ByCSS("section").Containing(b.ByText("save draft"))},
			"mail": {b.ByLabel("e-mail"), b.ByLabelContains("MAIL"), b.ByPlaceholder("you@example"), b.ByTitle("your address")},
			"logo": {b.ByAltText("our logo")},
			"city": {b.ByText("izmir")},
		} {
			for _, l := range locators {
				expectIDs(l.IgnoringCase(), id)
				expectIDs(l)
			}
		}
		expectIDs(button.IgnoringCase().WithName("QUIT"), "quit")
		expectIDs(button.WithName("save").IgnoringCase())
		expectIDs(button.NotContainingText("save").IgnoringCase(), "quit")
		expectIDs(b.ByText("quit").IgnoringCase().Or(b.ByText("save draft")), "save", "quit")
		expectIDs(b.ByText("quit").Or(b.ByText("save draft").IgnoringCase()), "save")
		expectIDs(b.ByTestID("quit").WithName("quit").IgnoringCase())
		Expect(missing(button.IgnoringCase().WithName("quit").Within("section"))).
			To(mention("`ByRole(\"button\").IgnoringCase().WithName(\"quit\").Within(\"section\")`", `Before Within("section"), it matches 1 element`))
	})

	It("exclude by visibility and by other selectors, in order and through shadow roots", func() {
		visit(`<ul id=list><li id=a hidden>Tea</li><li id=b class=sold>Tea <button>Buy</button></li><li id=c>Tea</li>
			<li id=d><span><template shadowrootmode=open><button id=inner>Buy</button></template></span></li></ul>
			<div id=host><template shadowrootmode=open><nav><slot></slot></nav></template><button id=slotted>Go</button></div>
			<div style="height:0;overflow:hidden"><button id=clipped>Fold</button></div><a href=#>Go</a><button hidden role=tab>Later</button>`)
		items, buttons := b.ByCSS("li"), b.ByRole("button")
		expectIDs(items.Visible(), "b", "c", "d")
		expectIDs(items.Visible().First(), "b")
		expectIDs(items.First().Visible())
		expectIDs(buttons.Visible().Last(), "slotted")
		expectIDs(items.Not(".sold").Nth(1), "c")
		expectIDs(items.Not(items.Last()).Not(b.XPath("//li[@hidden]")), "b", "c")
		expectIDs(items.Not("#none"), "a", "b", "c", "d")
		expectIDs(items.NotContaining(buttons), "a", "c")
		expectIDs(items.NotContaining(b.XPath("./button")).NotContaining("li").NotWithin("li"), "a", "c", "d")
		expectIDs(buttons.NotWithin("#list"), "slotted", "clipped")
		expectIDs(buttons.NotWithin(b.ByRole("navigation")).NotWithin(".sold").Within("ul"), "inner")

		Expect(missing(items.First().Visible())).To(mention(`Before Visible(), it matches 1 element: <li id="a"`, "hidden"))
		Expect(missing(b.ByRole("tab").Visible())).To(mention("ByRole passes over <button"))
		Expect(missing(items.Visible().Nth(3))).To(mention("Before Nth(3), it matches 3 elements"))
		Expect(missing(items.Not("li"))).To(mention(`Before Not("li"), it matches 4 elements`))
		Expect(missing(buttons.WithName("Go").NotWithin("#host"))).To(mention(`Before NotWithin("#host"), it matches 1 element`))
		Expect(missing(items.Last().NotContaining(buttons))).To(mention(`Before NotContaining(ByRole("button")), it matches 1 element`))
	})
})
