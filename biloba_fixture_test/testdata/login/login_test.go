//go:build childsuite

package login_test

import (
	"encoding/json"
	"fmt"
	"os"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

func TestLogin(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Login Suite")
}

var (
	b        *biloba.Biloba
	loggedIn biloba.State
)

var _ = SynchronizedBeforeSuite(func() []byte {
	biloba.SpinUpChrome(GinkgoT())
	tab := biloba.ConnectToChrome(GinkgoT())
	tab.Navigate(os.Getenv("LOGIN_URL"))
	data, err := json.Marshal(tab.SaveState())
	Expect(err).NotTo(HaveOccurred())
	return data
}, func(data []byte) {
	Expect(json.Unmarshal(data, &loggedIn)).To(Succeed())
	b = biloba.ConnectToChrome(GinkgoT())
	b.RestoreState(loggedIn)
	Expect(b).To(b.HaveCookie("session"))
})

var _ = Describe("a restored login", func() {
	for i := range 4 {
		It(fmt.Sprint("is whole in spec ", i), func() {
			b.Prepare()
			Expect(b.GetCookies()).To(BeEmpty())
			b.RestoreState(loggedIn)
			b.Navigate(os.Getenv("ACCOUNT_URL"))
			Expect("body").To(b.HaveInnerText("session=s3cret"))
			Expect(b.LocalStorage().Get("token")).To(Equal("t0ken"))
			b.LocalStorage().Set("token", "spoiled")
		})
	}
})
