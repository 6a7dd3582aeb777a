package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = onBothTracks("Real widgets", func(track func(*biloba.Biloba) *biloba.Biloba, trusted bool) {
	var user *biloba.Biloba
	BeforeEach(func() { user = track(b).WithTimeout(waitTimeout) })
	named := func(role, name string) biloba.Locator { return b.ByRole(role).WithName(name) }

	It("drives Radix UI's menu, dialog and select", func() {
		visit(`<div id="app"></div>` + bundle("radix_widgets.jsx"))
		actions, rename, fruit := named("button", "Actions"), named("button", "Rename"), named("combobox", "Fruit")

		By("the menu, which opens on pointerdown")
		user.Click(actions)
		user.Click(named("menuitem", "Archive"))
		Eventually("#last").Should(b.HaveText("Archive"))
		user.Click(actions)
		user.Hover(named("menuitem", "Share"))
		user.Click(named("menuitem", "By mail"))
		Eventually("#last").Should(b.HaveText("By mail"))
		Eventually(actions).Should(b.BeFocused())
		user.Press(biloba.Keys.ArrowDown)
		Eventually(b.ByRole("menuitem").First()).Should(b.BeFocused())
		user.Press(biloba.Keys.Enter)
		Eventually("#last").Should(b.HaveText("Copy"))
		Eventually(actions).Should(b.BeFocused())

		By("the dialog, which hides the rest of the page")
		dialog := named("dialog", "Rename file")
		user.Click(rename)
		Eventually(b.ByLabel("Name").Within(dialog)).Should(b.BeFocused())
		Expect(b.ByRole("button")).To(b.EachHaveInnerText("Done"))
		Expect(b.ByText("Actions")).NotTo(b.BeClickable())
		user.Type(b.ByLabel("Name"), "notes", biloba.Keys.Escape)
		Eventually(dialog).ShouldNot(b.Exist())
		Expect("#last").To(b.HaveText("notes"))
		Eventually(rename).Should(b.BeFocused())

		By("the select")
		user.Click(fruit)
		user.Click(named("option", "Plum"))
		Eventually(fruit).Should(b.HaveText("Plum"))
		Expect("#last").To(b.HaveText("Plum"))
	})

	It("drives a Lit component", func() {
		visit(`<tag-list><span slot="title">Topics</span></tag-list>` + bundle("lit_tags.js"))
		Eventually(b.ByRole("heading").WithName("Topics")).Should(b.BeVisible())
		user.Type(b.ByLabel("New tag"), "go", biloba.Keys.Enter)
		user.SetValue(b.ByLabel("New tag"), "web")
		user.Click(named("button", "Add"))
		Eventually("tag-list >>> li span").Should(b.EachHaveInnerText("go", "web"))
		user.Click(named("button", "Remove").Within(b.ByRole("listitem").ContainingText("go")))
		Eventually("tag-list >>> li span").Should(b.EachHaveInnerText("web"))
	})

	DescribeTable("drives SortableJS", func(mode string) {
		visit(`<style>li { height: 40px } ul { width: 200px; min-height: 100px; float: left }</style><body ` + mode + `>
			<ul id="todo"><li>Wash<li>Cook<li>Shop</ul><ul id="done"></ul>` + bundle("sortable_lists.js"))
		user.DragTo(b.ByText("Wash"), b.ByText("Shop"))
		Eventually("#todo li").Should(b.EachHaveInnerText("Cook", "Shop", "Wash"))
		user.DragTo(b.ByText("Shop"), "#done")
		Eventually("#done li").Should(b.EachHaveInnerText("Shop"))
		Expect(".sortable-chosen, .sortable-ghost").NotTo(b.Exist())
	},
		Entry("with HTML5 drag and drop", ""),
		Entry("with pointer events", "data-pointer"),
	)

	It("drives the Quill editor", func() {
		visit(`<style>.ql-editor { white-space: pre-wrap } button { width: 30px; height: 30px }</style><div id="editor"></div>` + bundle("quill_editor.js") + recorder)
		user.Click(".ql-editor")
		Expect(takeEvents(b, "click")).To(ConsistOf(HaveField("Trusted", trusted)))
		user.Type(".ql-editor", "zażółć 😀", biloba.Keys.Enter, "twoo", biloba.Keys.Backspace)
		Eventually("quill.getText()").Should(b.EvaluateTo("zażółć 😀\ntwo\n"))
		user.Press(b.Ctrl(), "a")
		Eventually("quill.getSelection().length").Should(b.EvaluateTo(13))
		user.Click(named("button", "bold"))
		Eventually(".ql-editor strong").Should(b.EachHaveInnerText("zażółć 😀", "two"))
		Expect(named("button", "bold").Pressed()).To(b.Exist())
		user.SetValue(".ql-editor", "afresh")
		Eventually("quill.getText()").Should(b.EvaluateTo("afresh\n"))
	})
})
