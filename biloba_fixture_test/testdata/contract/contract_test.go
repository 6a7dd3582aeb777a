//go:build childsuite

package contract_test

import (
	"os"
	"testing"

	. "github.com/onsi/ginkgo/v2"

	"github.com/onsi/biloba"
	"github.com/onsi/biloba/openapi"
)

var (
	api *openapi.API
	b   *biloba.Biloba
)

func TestMain(m *testing.M) {
	var err error
	if api, err = openapi.Load(os.Getenv("PETS")); err != nil {
		panic(err)
	}
	os.Exit(biloba.Main(m))
}

// endWithCall starts a call, and does not wait for it.
func endWithCall(b *biloba.Biloba, answer string) {
	b.StubRequest("https://app.test/", biloba.StubResponse{Body: "<p>Pets"})
	b.StubRequest("/api/pets/1", biloba.StubResponse{Body: answer})
	b.Navigate("https://app.test/")
	b.Run(`void fetch("/api/pets/1")`)
}

const right, drifted = `{"name": "Tom"}`, `{"name": 7}`

func TestPlain(t *testing.T) {
	for _, test := range [][2]string{{"drifted", drifted}, {"unchecked", drifted}, {"right", right}} {
		t.Run(test[0], func(t *testing.T) {
			b := biloba.Open(t)
			if test[0] != "unchecked" {
				api.Check(b)
			}
			endWithCall(b, test[1])
		})
	}
}

func TestSpecs(t *testing.T) { RunSpecs(t, "Contract") }

var _ = BeforeSuite(func() {
	biloba.SpinUpChrome(GinkgoT())
	b = biloba.ConnectToChrome(GinkgoT())
})

var _ = It("comes before Prepare", func() { api.Check(b) })

var _ = Describe("", func() {
	BeforeEach(func() {
		b.Prepare()
		api.Check(b)
	}, OncePerOrdered)

	It("drifted", func() { endWithCall(b, drifted) })
	It("right", func() { endWithCall(b, right) })

	Describe("in order", Ordered, func() {
		It("is right", func() { endWithCall(b, right) })
		It("is excused", func() {
			api.Excuse(b, "getPet")
			endWithCall(b, drifted)
		})
		It("is not excused", func() { endWithCall(b, drifted) })
	})
})
