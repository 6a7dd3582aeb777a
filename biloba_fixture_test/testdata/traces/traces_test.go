//go:build childsuite

// Package traces_test has the specs whose traces trace_test.go opens. PAGE is the parent's page.
package traces_test

import (
	"log/slog"
	"net/http/httptest"
	"os"
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
	"github.com/onsi/biloba/examples/shoppinglist"
)

func TestTraces(t *testing.T) {
	RegisterFailHandler(Fail)
	SetDefaultEventuallyTimeout(15 * time.Second)
	RunSpecs(t, "Traces")
}

var (
	b    *biloba.Biloba
	page = os.Getenv("PAGE")
)

var _ = BeforeSuite(func() {
	biloba.SpinUpChrome(GinkgoT())
	b = biloba.ConnectToChrome(GinkgoT())
})

var _ = BeforeEach(func() { b.Prepare() })

// This one is in the README's picture.
var _ = It("The shopping list counts what is left to buy", Label("shopping"), func() {
	slog.SetDefault(slog.New(b.LogHandler()))
	server := httptest.NewServer(shoppinglist.New())
	b.SetWindowSize(860, 470)
	DeferCleanup(server.Config.Close)
	b.Navigate(server.URL + "/login")
	b.SetValue(b.ByLabel("User name"), "alice")
	b.SetValue(b.ByLabel("Password"), "apples")
	b.Click(b.ByRole("button").WithName("Sign in"))
	Eventually("#status").Should(b.HaveText("Nothing to buy"))
	for i, item := range []string{"Rye bread", "Plums"} {
		b.SetValue("#name", item)
		b.Click(b.ByRole("button").WithName("Add"))
		Eventually("#items li").Should(b.HaveCount(i + 1))
		Eventually("#name").Should(b.HaveValue(""))
	}
	b.Click(b.ByRole("button").WithName("Remove Plums"))
	Eventually("#status", "400ms").Should(b.HaveText("1 left to buy"))
})

var _ = It("passes", Label("modes"), func() {
	b.Navigate(page)
	b.Click("button")
})

var _ = It("fails", Label("modes", "fails"), func() {
	b.Navigate(page)
	b.Click("button")
	Expect(b).To(b.HaveTitle("another"))
})

var _ = It("meets </script><img src=x onerror=alert(1)> {{hash}} <!-- script -->", Label("hostile"), func() {
	b.Navigate(page)
	Eventually("window.ready").Should(b.EvaluateTo(true))
	b.Fill("#password", os.Getenv("MISTYPED")) // It is gone from the field when the trace is saved.
	b.SetValue("#password", os.Getenv("PASSWORD"))
	b.Click("#send")
	Eventually("#echo").Should(b.HaveText(HavePrefix("sent")))
	b.Click("#echo")
	b.SetHTTPCredentials("ada", "basic"+"4417")
	b.Run(`console.log("basic" + 4417, btoa("ada:basic" + 4417))`)
	Expect(b).To(b.HaveTitle("harmless"))
})

var _ = It("is frozen", Label("snapshot"), func() {
	b.Navigate(page)
	Eventually("logo.naturalWidth").Should(b.EvaluateTo(BeNumerically("==", 20)))
	b.SetValue("#name", `new "name"`)
	b.SetValue("#agree", true)
	b.SetValue("#spam", false)
	b.SetValue("#size", "L")
	b.SetValue("#story", "\n</textarea>")
	b.SetValue("#password", "correct-horse")
	b.Run("watch()")
	b.Click("#distant")
	Expect(b.Run("seen")).To(BeEmpty(), "the page noticed a snapshot")
	b.Run("modal.showModal()")
	b.Click("#close")
})
