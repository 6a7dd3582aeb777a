package examples_test

import (
	"net/http/httptest"
	"testing"
	"time"

	"github.com/onsi/biloba"
	"github.com/onsi/biloba/examples/shoppinglist"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestExamples(t *testing.T) {
	RegisterFailHandler(Fail)
	SetDefaultEventuallyTimeout(10 * time.Second)
	RunSpecs(t, "Shopping list")
}

var (
	b      *biloba.Biloba
	server *httptest.Server
)

var _ = SynchronizedBeforeSuite(func() {
	biloba.SpinUpChrome(GinkgoT())
}, func() {
	b = biloba.ConnectToChrome(GinkgoT())
})

// Each spec gets an app of its own, so specs can run in any order and in parallel.
var _ = BeforeEach(func() {
	server = httptest.NewServer(shoppinglist.New())
	// server.Close would wait for the event streams of the open pages. This one hangs up on them.
	DeferCleanup(server.Config.Close)

	// Clean-ups run last to first, so a failure's screenshots are taken while the app is still up.
	b.Prepare()
}, OncePerOrdered)

func submitLogin(tab *biloba.Biloba, user, password string) {
	GinkgoHelper()
	tab.Navigate(server.URL + "/login")
	tab.SetValue("#user", user)
	tab.SetValue("#password", password)
	tab.Click(tab.XPath("button").WithText("Sign in"))
}

func signIn(tab *biloba.Biloba, user, password string) {
	GinkgoHelper()
	submitLogin(tab, user, password)
	Eventually("#status").Should(tab.HaveInnerText(HaveSuffix("to buy")))
}

func addItem(tab *biloba.Biloba, name string) {
	GinkgoHelper()
	tab.SetValue("#name", name)
	tab.Click("#add button")
	added := row(name)
	Eventually(added).Should(tab.BeVisible())
	Eventually("#name").Should(tab.HaveValue(""))
}

// row selects the list entry of an item. A selector belongs to no tab.
func row(name string) biloba.XPath {
	return b.XPath("span").WithClass("name").WithText(name).Ancestor("li")
}
