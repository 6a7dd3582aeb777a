package examples_test

import (
	"github.com/onsi/biloba"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("The list", func() {
	BeforeEach(func() {
		signIn(b, "alice", "apples")
	})

	It("adds an item from the form", func() {
		b.SetValue(itemField, "Goat's cheese")
		b.SetValue(b.ByLabel("Quantity"), 2)
		b.SetValue(b.ByLabel("Aisle"), "Dairy")
		b.SetValue(urgentBox, true)
		b.Click(button("Add"))

		Eventually("#items .name").Should(b.EachHaveInnerText("Goat's cheese"))
		Expect("#items .details").To(b.HaveInnerText("2 from Dairy, added by alice"))
		Expect(b.ByText("Urgent").Within(row("Goat's cheese"))).To(b.BeVisible())
		Eventually(urgentBox).ShouldNot(b.BeChecked())
	})

	DescribeTable("explains why it refuses an item",
		func(name, message string) {
			addItem(b, "Milk")
			b.SetValue(itemField, name)
			b.Click(button("Add"))
			Eventually(alert).Should(b.HaveText(message))
			Expect(b.ByRole("listitem")).To(b.HaveCount(1))
		},
		Entry("with no name", "  ", "Give the item a name."),
		Entry("that is already there", "milk", "milk is already on the list."),
	)

	It("removes an item only when the user confirms", func() {
		addItem(b, "Milk")
		addItem(b, "Eggs")

		By("cancelling, which is what Biloba does with a confirm that has no handler")
		b.Click(button("Remove Milk"))
		Expect(b.Dialogs().MostRecent().Message).To(Equal("Remove Milk from the list?"))

		By("accepting")
		b.HandleConfirmDialogs().MatchingMessage(ContainSubstring("Eggs")).WithResponse(true)
		b.Click(button("Remove Eggs"))
		Eventually("#items .name").Should(b.EachHaveInnerText("Milk"))
	})

	It("downloads as CSV", func() {
		addItem(b, "Plums")
		b.Click(b.ByRole("link").WithName("Download CSV"))

		csv := b.DownloadWithFilename("shopping-list.csv")
		Eventually(b).Should(b.HaveCompleteDownload(csv))
		Expect(string(b.AllCompleteDownloads().Find(csv).Content())).To(Equal(
			"item,quantity,aisle,added by\nPlums,1,Produce,alice\n"))
	})

	It("fits a phone", func() {
		addItem(b, "Plums")
		b.SetWindowSize(375, 667)
		Expect("document.documentElement.scrollWidth").To(b.EvaluateTo(BeNumerically("<=", 375)))

		By("tapping, which fails if anything covers the checkbox")
		b.Tap(b.ByLabel("Plums"))
		Eventually(status).Should(b.HaveText("Nothing to buy"))
	})

	Context("when a second user has it open", func() {
		var bob *biloba.Biloba

		BeforeEach(func() {
			bob = b.NewTab() // has its own cookies
			signIn(bob, "bob", "bagels")
		})

		It("shows each of them what the other adds", func() {
			addItem(b, "Milk")
			Eventually("#items .name").Should(bob.EachHaveInnerText("Milk"))

			addItem(bob, "Eggs")
			Eventually("#items .details").Should(b.EachHaveInnerText(
				"1 from Produce, added by alice",
				"1 from Produce, added by bob",
			))
		})

		It("shows one what the other has bought", func() {
			addItem(b, "Milk")
			Expect(status).To(b.HaveText("1 left to buy"))

			milk := row("Milk")
			checkbox := b.ByRole("checkbox").Within(milk)
			Eventually(checkbox).Should(bob.SetValue(true))
			Eventually(milk).Should(b.HaveClass("bought"))
			Expect(status).To(b.HaveText("Nothing to buy"))
		})
	})
})
