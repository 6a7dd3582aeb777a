package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Layout matchers", func() {
	const boxes = `<style>div { position: absolute; width: 100px; height: 50px }</style>
		<div id="a" style="left:10px;top:10px"></div><div id="right" style="left:130px;top:10px"></div><div id="under" style="left:10px;top:60px"></div>
		<div id="across" style="left:80px;top:40px"></div><div id="inner" style="left:20.1px;top:20px;width:30px;height:10px"></div>
		<div id="nearly" style="left:10px;top:59.7px"></div><div id="pixel" style="left:10px;top:59px"></div><div id="line" style="left:20px;top:30px;height:0"></div>
		<div id="gone" hidden></div><div id="unseen" style="left:0;top:0;visibility:hidden"></div>`
	relations := func() map[string]func(any) OmegaMatcher {
		return map[string]func(any) OmegaMatcher{"above": b.BeAbove, "below": b.BeBelow, "left": b.BeLeftOf, "right": b.BeRightOf, "encloses": b.Encloses, "overlaps": b.Overlaps}
	}
	BeforeEach(func() { visit(boxes) })

	It("tells how two boxes lie, allowing for less than half a pixel", func() {
		for pair, want := range map[[2]string][]string{
			{"#a", "#right"}: {"left"}, {"#right", "#a"}: {"right"}, {"#a", "#under"}: {"above"}, {"#under", "#right"}: {"below", "left"},
			{"#a", "#across"}: {"overlaps"}, {"#a", "#inner"}: {"encloses", "overlaps"}, {"#inner", "#a"}: {"overlaps"},
			{"#a", "#nearly"}: {"above"}, {"#a", "#pixel"}: {"overlaps"}, {"#under", "#nearly"}: {"encloses", "overlaps"}, {"#a", "#line"}: {"overlaps"},
		} {
			var hold []string
			for name, relation := range relations() {
				ok, err := relation(pair[1]).Match(pair[0])
				Expect(err).NotTo(HaveOccurred())
				if ok {
					hold = append(hold, name)
				}
			}
			Expect(hold).To(ConsistOf(want), "%v", pair)
		}
	})

	It("fails with both boxes and the distance", func() {
		const a = `<div id="a"> at x 10, y 10, width 100, height 50`
		Expect(failureOf(func() { Expect("#a").To(b.BeAbove("#across")) })).To(
			mention("Expected `#a` to be above `#across`, but its bottom edge is 20px below the other's top edge", a, `<div id="across"> at x 80, y 40, width 100, height 50`))
		Expect(failureOf(func() { Expect("#a").NotTo(b.BeLeftOf("#right")) })).To(mention("not to be left of", "its right edge is 20px left of the other's left edge", a, "x 130"))
		Expect(failureOf(func() { Expect("#a").To(b.BeRightOf("#right")) })).To(mention("its left edge is 220px left of the other's right edge", a))
		Expect(failureOf(func() { Expect("#under").NotTo(b.BeBelow("#a")) })).To(mention("its top edge touches the other's bottom edge", a))
		Expect(failureOf(func() { Expect("#a").To(b.Encloses("#across")) })).To(mention("sticks out by 70px at the right and 30px at the bottom", a))
		Expect(failureOf(func() { Expect("#a").NotTo(b.Encloses("#inner")) })).To(mention("inside it, with 10px at the top", a))
		Expect(failureOf(func() { Expect("#a").To(b.Overlaps("#right")) })).To(mention("to overlap", "20px left of", a))
		Expect(failureOf(func() { Expect("#a").NotTo(b.Overlaps("#across")) })).To(mention("30px wide and 20px high", a))
	})

	It("needs both elements, even under NotTo", func() {
		for _, relation := range relations() {
			for selector, cause := range map[string]string{"#none": notFound, "#gone": notVisible, "#unseen": notVisible, "#bad[": invalidSelector} {
				Expect(failureOf(func() { Expect(selector).NotTo(relation("#a")) })).To(mentionCause(cause, selector))
				Expect(failureOf(func() { Expect("#a").NotTo(relation(selector)) })).To(mentionCause(cause, selector))
			}
		}
		Expect(failureOf(func() { Expect("#a").NotTo(b.BeAbove(nil)) })).To(mention("BeAbove", "a selector is"))
		b.Run(`setTimeout(() => gone.outerHTML = '<div id="late" style="top:200px">late</div>', 30)`)
		Eventually("#a").Should(b.BeAbove(b.ByText("late")))
	})

	It("matches a bounding box", func() {
		Expect("#inner").To(And(b.HaveBoundingBox(biloba.Box{X: 20.1, Y: 20, Width: 30, Height: 10}), b.HaveBoundingBox(HaveField("Width", BeNumerically("<", 31))),
			b.HaveBoundingBox(biloba.Resemble(biloba.Box{Height: 10})), Not(b.HaveBoundingBox(biloba.Box{X: 20, Y: 20, Width: 30, Height: 10}))))
		Expect(failureOf(func() { Expect("#a").To(b.HaveBoundingBox(biloba.Box{Width: 77})) })).To(mention("HaveBoundingBox for `#a`", "Width: 100", "Width: 77"))
		Expect(failureOf(func() { Expect("#gone").NotTo(b.HaveBoundingBox(biloba.Box{Width: 1})) })).To(mentionCause(notVisible, "#gone"))
		Expect(failureOf(func() { Expect("#a").NotTo(b.HaveBoundingBox(100)) })).To(mention("must be a biloba.Box or a matcher", "int 100"))
	})

	It("reads computed styles, and refuses a misspelt name", func() {
		visit(`<body style="--gap: 4px; --empty: ;"><p style="color:red;border-top:1px solid">a</p>`)
		for name, value := range map[string]string{"color": "rgb(255, 0, 0)", "--gap": "4px", "--empty": "", "--unset": "", "borderTopWidth": "1px", "border": "", "-webkit-line-clamp": "none"} {
			Expect(b.GetComputedStyle("p", name)).To(Equal(value), name)
		}
		Expect(promptFailureOf(func() { b.WithTimeout(never).GetComputedStyle("p", "colour") })).To(mention("GetComputedStyle", `no CSS property "colour"`))
		Expect(failureOf(func() { Expect("p").NotTo(b.HaveComputedStyle("dispaly", "none")) })).To(mention(`no CSS property "dispaly"`))
		Expect("p").To(b.HaveComputedStyle("--gpa", ""))
		Expect(failureOf(func() { b.GetComputedStyle("#none", "color") })).To(mentionCause(notFound, "#none"))
	})
})
