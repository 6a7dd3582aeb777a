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
		b.SetValue("#name", "Goat's cheese")
		b.SetValue("#quantity", 2)
		b.SetValue("#aisle", "Dairy")
		b.SetValue("#urgent", true)
		b.Click("#add button")

		Eventually("#items .name").Should(b.EachHaveInnerText("Goat's cheese"))
		Expect("#items .details").To(b.HaveInnerText("2 from Dairy, added by alice"))
		Expect(row("Goat's cheese").Child().WithText("Urgent")).To(b.BeVisible())
		Eventually("#urgent").Should(b.HaveValue(false))
	})

	DescribeTable("explains why it refuses an item",
		func(name, message string) {
			addItem(b, "Milk")
			b.SetValue("#name", name)
			b.Click("#add button")
			Eventually("#problem").Should(b.HaveInnerText(message))
			Expect("#items li").To(b.HaveCount(1))
		},
		Entry("with no name", "  ", "Give the item a name."),
		Entry("that is already there", "milk", "milk is already on the list."),
	)

	It("removes an item only when the user confirms", func() {
		addItem(b, "Milk")
		addItem(b, "Eggs")

		By("cancelling, which is what Biloba does with a confirm that has no handler")
		b.Click(row("Milk").Child("button"))
		Expect(b.Dialogs().MostRecent().Message).To(Equal("Remove Milk from the list?"))

		By("accepting")
		b.HandleConfirmDialogs().MatchingMessage(ContainSubstring("Eggs")).WithResponse(true)
		b.Click(row("Eggs").Child("button"))
		Eventually("#items .name").Should(b.EachHaveInnerText("Milk"))
	})

	It("downloads as CSV", func() {
		addItem(b, "Plums")
		b.Click("#export")

		csv := b.DownloadWithFilename("shopping-list.csv")
		Eventually(b).Should(b.HaveCompleteDownload(csv))
		Expect(string(b.AllCompleteDownloads().Find(csv).Content())).To(Equal(
			"item,quantity,aisle,added by\nPlums,1,Produce,alice\n"))
	})

	It("fits a phone", func() {
		addItem(b, "Plums")
		b.SetWindowSize(375, 667)
		Expect("document.documentElement.scrollWidth").To(b.EvaluateTo(BeNumerically("<=", 375)))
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
			Expect("#status").To(b.HaveInnerText("1 left to buy"))

			milk := row("Milk")
			checkbox := milk.Descendant("input")
			Eventually(checkbox).Should(bob.SetValue(true))
			Eventually(milk).Should(b.HaveClass("bought"))
			Expect("#status").To(b.HaveInnerText("Nothing to buy"))
		})
	})
})
