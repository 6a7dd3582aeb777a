package examples_test

import (
	"net/http"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Signing in", func() {
	It("sends a visitor to the login page", func() {
		b.Navigate(server.URL)
		Expect(b).To(b.HaveURL(server.URL + "/login"))
		Expect(b).To(b.HaveTitle("Sign in"))
	})

	It("refuses a wrong password", func() {
		submitLogin(b, "alice", "pears")
		Eventually(alert).Should(b.HaveText("Wrong user name or password."))
	})

	It("keeps the user signed in until they sign out", func() {
		signIn(b, "alice", "apples")
		b.Reload()
		Expect("#me").To(b.HaveInnerText("alice"))

		b.Click(button("Sign out"))
		Eventually(b).Should(b.HaveTitle("Sign in"))
		b.Navigate(server.URL)
		Expect(b).To(b.HaveTitle("Sign in"))
	})

	It("answers 404 for a page that does not exist", func() {
		b.NavigateWithStatus(server.URL+"/recipes", http.StatusNotFound)
		Expect("body").To(b.HaveInnerText(ContainSubstring("not found")))
	})
})
