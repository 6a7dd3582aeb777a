package examples_test

import (
	"log/slog"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/onsi/biloba"
	"github.com/onsi/biloba/examples/shoppinglist"
	"github.com/onsi/biloba/openapi"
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
	api    *openapi.API
)

var _ = SynchronizedBeforeSuite(func() {
	biloba.SpinUpChrome(GinkgoT())
}, func() {
	b = biloba.ConnectToChrome(GinkgoT(),
		biloba.BilobaConfigAutoWait(10*time.Second), // actions wait for their element
		biloba.BilobaConfigRealistic(),              // trusted input: what a person cannot click fails
		biloba.BilobaConfigStrictSelectors(),        // a selector with several matches fails
		biloba.BilobaConfigKeepCache(),              // scripts stay compiled between specs, never stale
	)
	slog.SetDefault(slog.New(b.LogHandler())) // the app's log is in a failure's message and trace
	var err error
	api, err = openapi.Load("shoppinglist/openapi.yaml")
	Expect(err).NotTo(HaveOccurred())
})

// Each spec gets an app of its own, so specs can run in any order and in parallel.
var _ = BeforeEach(func() {
	server = httptest.NewServer(shoppinglist.New())
	// server.Close would wait for the event streams of the open pages. This server closes them instead.
	DeferCleanup(server.Config.Close)

	// Clean-ups run last to first, so a failure's screenshots are taken while the app is still up.
	b.Prepare()
	api.Check(b) // a call, an answer or a stub that breaks the description fails the spec
}, OncePerOrdered)

func submitLogin(tab *biloba.Biloba, user, password string) {
	GinkgoHelper()
	tab.Navigate(server.URL + "/login")
	tab.SetValue(tab.ByLabel("User name"), user)
	tab.SetValue(tab.ByLabel("Password"), password)
	tab.Click(button("Sign in"))
}

func signIn(tab *biloba.Biloba, user, password string) {
	GinkgoHelper()
	submitLogin(tab, user, password)
	Eventually(status).Should(tab.HaveText(HaveSuffix("to buy")))
}

func addItem(tab *biloba.Biloba, name string) {
	GinkgoHelper()
	tab.Type(itemField, name, biloba.Keys.Enter)
	added := row(name)
	Eventually(added).Should(tab.BeVisible())
	Eventually(itemField).Should(tab.HaveValue(""))
}

// row selects the list entry of an item. A selector belongs to no tab.
func row(name string) biloba.Locator {
	return b.ByRole("listitem").Containing(b.ByText(name))
}

func button(name string) biloba.Locator {
	return b.ByRole("button").WithName(name)
}

// A locator belongs to no tab, and can be built before there is one.
var (
	alert     = b.ByRole("alert")
	status    = b.ByRole("status")
	itemField = b.ByLabel("Item")
	urgentBox = b.ByLabel("Urgent")
)
