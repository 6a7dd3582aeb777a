//go:build races

package races_test

import (
	"net/http/httptest"
	"os"
	"strconv"
	"testing"
	"time"

	"github.com/onsi/biloba"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestRaces(t *testing.T) {
	RegisterFailHandler(Fail)
	SetDefaultEventuallyTimeout(10 * time.Second)
	RunSpecs(t, "Races")
}

var b *biloba.Biloba

var _ = SynchronizedBeforeSuite(func() {
	biloba.SpinUpChrome(GinkgoT())
}, func() {
	b = biloba.ConnectToChrome(GinkgoT())
})

// race declares a racy spec and its corrected twin. The correction is in the page, which is opened
// with ?fixed, or in the steps.
//
// RACES_REPEAT declares each spec that many times. Copies have one name, so a seed shakes them alike.
func race(name, app string, steps func(fixed bool)) bool {
	return Describe(name, func() { twins(app, steps) })
}

func twins(app string, steps func(fixed bool)) {
	copies, _ := strconv.Atoi(os.Getenv("RACES_REPEAT"))
	for _, variant := range []string{"racy", "fixed"} {
		for range max(copies, 1) {
			It(variant, Label(variant), func() {
				open(app + ".html?" + variant)
				steps(variant == "fixed")
			})
		}
	}
}

// open starts a server for the spec, and goes to one of its pages.
func open(page string) {
	GinkgoHelper()
	server := httptest.NewServer(newBackend())
	DeferCleanup(server.Config.Close)
	b.Prepare()
	b.Navigate(server.URL + "/" + page)
}

// shown waits until an element has any text, and gives it.
func shown(selector string) string {
	GinkgoHelper()
	Eventually(selector).Should(b.HaveText(Not(BeEmpty())))
	return b.InnerText(selector)
}
