package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Explore, where classes are generated and fields have no label", func() {
	It("uses a caption before a position, and leaves out the text of closed details", func() {
		b.Navigate(servePage(`<div>
			<div class="css-1x2y3z"><span>City</span><input id=":r1:"></div><div class="css-1x2y3z"><span>Zip</span><input id=":r2:"></div>
			<div class="jss12"><h3>Basic</h3><p><a href="#">Buy</a></div><div class="jss12"><h3>Pro</h3><p><a href="#">Buy</a></div>
			<div contenteditable>Notes</div><details><summary>More</summary>folded away</details></div>`))
		output := b.Explore()
		expectEachUnique(b, exploredLines(output))
		Expect(output).To(mention(
			`b.ByRole("textbox").Within(b.ByCSS("div:has(> span)").ContainingText("Zip"))`,
			`b.ByRole("link").WithName("Buy").Within(b.ByCSS("div:has(> h3)").ContainingText("Pro"))`,
			`b.ByCSS("[contenteditable]")`))
		Expect(output).NotTo(MatchRegexp(`Nth|First|folded`))
	})
})
