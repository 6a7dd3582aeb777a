package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Biloba's listeners", func() {
	// The page has no capturing listener of its own, and the event that is looked for does not bubble.
	const form = `<form><input id=email required></form>`
	const check = `<script>onload = () => document.forms[0].checkValidity()</script>`
	const reported = `<input id="email">: `

	It("hear a popup that has kept the window of its blank document, before any command", func() {
		visit("")
		url := servePage(form + check)
		b.Run(`open("` + url + `").kept = true`)
		popup := spawned(b, url)
		Expect("window.kept").To(popup.EvaluateTo(true))
		Expect(failureOf(func() { popup.Click("#missing") })).To(mention(reported))
	})

	It("hear a frame that has done so", func() {
		visit(`<iframe src="` + servePage(form+check) + `"></iframe><script>frames[0].kept = true</script>`)
		Expect(failureOf(func() { b.Click("#missing") })).To(mention(reported))
	})

	It("hear a document that a script has written anew", func() {
		visit("")
		b.Run(`document.write("` + form + `"); document.close()`)
		b.Run(`document.forms[0].checkValidity()`)
		Expect(failureOf(func() { b.Click("#missing") })).To(mention(reported))
	})
})
