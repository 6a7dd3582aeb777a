package biloba_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("XPath", func() {
	var b *biloba.Biloba // builders work on a nil tab
	p := b.XPredicate()

	DescribeTable("builds",
		func(x biloba.XPath, query string) { Expect(x.String()).To(Equal(query)) },
		EntryDescription("%[2]s"),
		Entry(nil, b.XPath(), `//*`),
		Entry(nil, b.XPath("div"), `//div`),
		Entry(nil, b.XPath("ul", "li"), `//ul/li`),
		Entry(nil, b.XPath("#main"), `//*[@id='main']`),
		Entry(nil, b.XPath("circle"), `//*[local-name()='circle']`),
		Entry(nil, b.XPath("a[@href]"), `//a[@href]`),
		Entry(nil, b.XPath("/html/body"), `/html/body`),
		Entry(nil, b.XPath("./a"), `./a`),
		Entry(nil, b.XPath(".//a"), `.//a`),
		Entry(nil, b.XPath("(//a)[1]"), `(//a)[1]`),
		Entry(nil, b.XPath("id('x')/a"), `id('x')/a`),
		Entry(nil, b.RelativeXPath(), `./*`),
		Entry(nil, b.RelativeXPath("li"), `./li`),

		Entry(nil, b.XPath("a").HasAttr("href"), `//a[@href]`),
		Entry(nil, b.XPath("a").HasAttr("x-on:click"), `//a[@*[name()='x-on:click']]`),
		Entry(nil, b.XPath("a").WithAttrStartsWith("rel", "no"), `//a[starts-with(@rel,'no')]`),
		Entry(nil, b.XPath("a").WithAttrContains("rel", "no"), `//a[contains(@rel,'no')]`),
		Entry(nil, b.XPath("a").WithClass("on"), `//a[contains(concat(' ',normalize-space(@class),' '),' on ')]`),
		Entry(nil, b.XPath("a").WithTextStartsWith("Go"), `//a[starts-with(text(),'Go')]`),
		Entry(nil, b.XPath("a").WithTextContains("Go"), `//a[text()[contains(.,'Go')]]`),

		Entry(nil, b.XPath("a").WithText(`Don't`), `//a[text()="Don't"]`),
		Entry(nil, b.XPath("a").WithText(`"hi"`), `//a[text()='"hi"']`),
		Entry(nil, b.XPath("a").WithText(`C:\new`), `//a[text()='C:\new']`),
		Entry(nil, b.XPath("a").WithText(`5'10"`), `//a[text()=concat('5',"'",'10"')]`),

		Entry(nil, b.XPath("a").Not(p.HasAttr("x")), `//a[not(@x)]`),
		Entry(nil, b.XPath("a").Not(p.HasAttr("x").WithText("][")), `//a[not((@x) and (text()=']['))]`),
		Entry(nil, b.XPath("a").Not(p.First()), `//a[not(position()=1)]`),
		Entry(nil, b.XPath("a").Not(p.Child("img")), `//a[not(self::*/img)]`),
		Entry(nil, b.XPath("a").Or(p.And(p.HasAttr("x"), p.HasAttr("y")), p.Last()), `//a[((@x) and (@y)) or (position()=last())]`),
		Entry(nil, b.XPath("a").And(), `//a[true()]`),
		Entry(nil, b.XPath("a").Or(), `//a[false()]`),
		Entry(nil, b.XPath("ul").WithChildMatching(b.RelativeXPath("li").WithID("x")), `//ul[./li[@id='x']]`),

		Entry(nil, b.XPath("a").Child().Parent().First(), `//a/*/parent::*[1]`),
		Entry(nil, b.XPath("a").Descendant("b").Nth(2), `//a//b[2]`),
		Entry(nil, b.XPath("a").DescendantNotSelf().Last(), `//a/descendant::*[last()]`),
		Entry(nil, b.XPath("a").Ancestor("p").AncestorNotSelf(), `//a/ancestor-or-self::p/ancestor::*`),
		Entry(nil, b.XPath("a").FollowingSibling().PrecedingSibling("b"), `//a/following-sibling::*/preceding-sibling::b`),
	)
})
