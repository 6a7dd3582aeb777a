package biloba_fixture_test

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/chromedp/cdproto/accessibility"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("BeHidden", func() {
	It("matches what is missing or not visible", func() {
		visit(`<p id="shown">a</p><p id="gone" hidden>b</p><div style="height:0;overflow:hidden"><p id="clipped">c</p></div>`)
		for _, selector := range []string{"#gone", "#clipped", "#none"} {
			Expect(selector).To(b.BeHidden())
		}
		Expect("p").To(b.Frame("#none").BeHidden())
		Expect(failureOf(func() { Expect("#shown").To(b.BeHidden()) })).To(mention("Expected `#shown` to be hidden, but it is visible", `<p id="shown">`))
		Expect(failureOf(func() { Expect("#gone").NotTo(b.BeHidden()) })).To(mention("not to be hidden, but it is not visible"))
		Expect(failureOf(func() { Expect("#none").NotTo(b.BeHidden()) })).To(mentionCause(notFound, "it is missing"))
		b.Run(`setTimeout(() => shown.remove(), 30)`)
		Eventually("#shown").Should(b.BeHidden())
	})

	It("is not satisfied by an invalid selector or a closed tab", func() {
		Expect(promptFailureOf(func() { Eventually("p[", never).Should(b.BeHidden()) })).To(mentionCause(invalidSelector))
		tab := b.NewTab()
		Expect(tab.Close()).To(Succeed())
		Expect(promptFailureOf(func() { Eventually("p", never).Should(tab.BeHidden()) })).To(mention("BeHidden", "closed"))
	})
})

var _ = Describe("BeEditable", func() {
	It("matches a field that a person could change", func() {
		visit(`<input class="yes"><textarea class="yes"></textarea><select class="yes"></select><input class="yes" type="checkbox" readonly>
			<div class="yes" contenteditable><p class="yes">a</p><b id="island" contenteditable="false">b</b></div><label class="yes">Name <input></label>
			<input id="ro" readonly><label id="label" for="ro">Code</label><fieldset disabled><input id="off"></fieldset><input id="aria-off" aria-disabled="true">
			<div contenteditable role="textbox" aria-readonly="true"><p id="aria-ro">c</p></div><input id="inert" inert><button id="button">d</button><p id="text">e</p>
			<my-input id="host"><template shadowrootmode="open"><input readonly></template></my-input>`)
		Expect(".yes").To(b.Each(b.BeEditable()))
		for selector, why := range map[string]string{
			"#ro": "read-only", "#label": `<input id="ro"> is read-only`, "#island": "read-only", "#aria-ro": "read-only", "#host": "read-only",
			"#off": "disabled", "#aria-off": "is disabled", "#inert": "is inert", "#button": "neither a field", "#text": "neither a field",
		} {
			Expect(selector).NotTo(b.BeEditable())
			Expect(failureOf(func() { Expect(selector).To(b.BeEditable()) })).To(mention(selector, "to be editable, but", why))
		}
		Expect(failureOf(func() { Expect("#none").NotTo(b.BeEditable()) })).To(mentionCause(notFound))
	})
})

var _ = Describe("HaveDescription", func() {
	It("agrees with Chrome's accessibility tree", func() {
		visit(`<p id="one">One <b>bold</b><span hidden>secret</span></p><p id="two" hidden>Two <span hidden>deep</span></p><p id="blank"> </p>
			<p id="labelled" aria-label="Label">text</p><p id="chain" aria-labelledby="one" aria-describedby="two">Chain</p><p id="rich">Pay <input value="5"> <img alt="euros"></p>
			<div id="tip" popover="hint">Hint</div><div id="shut" popover="hint">Shut</div><div id="menu" popover>Menu</div><section>
			<button aria-describedby="one">a</button><button aria-describedby="two  none one">a</button><button aria-describedby="labelled">a</button>
			<button aria-describedby="chain">a</button><button aria-describedby="rich">a</button><button aria-describedby="one one">a</button>
			<button aria-describedby="none" title="Title">a</button><button aria-describedby="blank" title="Title">a</button>
			<button id="self" aria-describedby="self one">Self</button><button aria-describedby="one" aria-description="Given" title="Title">a</button>
			<button aria-description=" Given  so " title="Title">a</button><button aria-description="" title="Title">a</button><button aria-description="a">a</button>
			<button title="Title">a</button><button title="Title"></button><button title="Same">Same</button><button>a</button>
			<input title="Title"><input title="Title" placeholder="Place"><input aria-label="Name" title="Title" placeholder="Place"><input aria-label="Name" placeholder="Place">
			<input type="submit" value="Go" aria-label="Name" title="Title"><input type="button" value="Go" title="Title"><input type="submit" value="Go" aria-label="Go">
			<img alt="Alt" title="Title"><img title="Title"><a href="#" title="Title">a</a><div title="Title">a</div><abbr title="Title">a</abbr>
			<table aria-label="Name"><caption>Caption</caption><tr><th>a</table><table title="Title"><caption>Caption</caption><tr><th>a</table>
			<fieldset aria-label="Name"><legend>Legend</legend></fieldset><details><summary class="also" aria-label="Name">Summary</summary></details>
			<svg role="img"><title>Title</title><desc>Desc</desc></svg><svg role="img" aria-label="Name"><title>Title</title></svg><svg role="img"><title>Title</title></svg>
			<button popovertarget="tip">a</button><button popovertarget="tip" title="Title">a</button><button popovertarget="menu">a</button><button id="scripted">a</button>
			<button popovertarget="shut">a</button><table aria-label="Same"><caption>Same</caption><tr><th>a</table><svg role="img" aria-label="Same"><title>Same</title></svg>
			<svg role="img"><desc>Desc</desc></svg><button aria-label="Same" title="Same">a</button><details><summary class="also" title="Title">Summary</summary></details>
			<img alt="Same" title="Same"><button aria-label="Name" title="Same">Same</button><input id="named" title="Same"><div title="Same">Same</div>
			</section><label for="named">Same</label><script>tip.showPopover(); scripted.ariaDescribedByElements = [one]; window.all = document.querySelectorAll("section > :not(details), .also")</script>`)
		var differences []string
		described := 0
		for i, html := range b.GetPropertyForEach("section > :not(details), .also", "outerHTML") {
			object, err := chromedp.Call(b.Context, runtime.Evaluate, runtime.EvaluateParams{Expression: fmt.Sprintf("all[%d]", i)})
			Expect(err).NotTo(HaveOccurred())
			tree, err := chromedp.Call(b.Context, accessibility.GetPartialAXTree, accessibility.GetPartialAXTreeParams{ObjectID: object.Result.ObjectID})
			Expect(err).NotTo(HaveOccurred())
			var chromes string
			if description := tree.Nodes[0].Description; description != nil {
				Expect(json.Unmarshal(description.Value, &chromes)).To(Succeed())
				described++
			}
			selector, matcher := b.ByCSS("section > :not(details), .also").Nth(i), b.HaveDescription(chromes)
			if ok, err := matcher.Match(selector); !ok {
				differences = append(differences, fmt.Sprint(html, err, strings.Fields(matcher.FailureMessage(selector))))
			}
		}
		Expect(strings.Join(differences, "\n")).To(BeEmpty())
		Expect(described).To(BeNumerically(">", 20))
	})

	It("says what the description is, and needs the element", func() {
		visit(`<input aria-describedby="e"><p id="e">Too&nbsp;short</p>`)
		Expect("input").To(And(b.HaveDescription("Too short"), b.HaveDescription(HavePrefix("Too s"))))
		Expect(failureOf(func() { Expect("input").To(b.HaveDescription("Fine")) })).To(mention("HaveDescription for `input`", "Too short", "Fine"))
		Expect(failureOf(func() { Expect("#none").NotTo(b.HaveDescription("x")) })).To(mentionCause(notFound))
	})
})
