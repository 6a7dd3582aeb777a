//go:build childsuite

package sharded_test

import (
	"fmt"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var b *biloba.Biloba

func TestSharded(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Sharded")
}

var _ = SynchronizedBeforeSuite(func() { biloba.SpinUpChrome(GinkgoT()) }, func() { b = biloba.ConnectToChrome(GinkgoT()) })

var _ = Describe("a suite", func() {
	var setUp bool
	BeforeEach(func() {
		b.Prepare()
		setUp = true
	}, OncePerOrdered)
	AfterEach(func() {
		Expect(setUp).To(BeTrue(), "an AfterEach ran without its BeforeEach")
		setUp = false
	}, OncePerOrdered)

	for i := range 12 {
		It(fmt.Sprint("alone ", i), func() { Expect(b.AllTabs()).To(HaveLen(1)) })
	}
	for group := range 4 {
		Describe(fmt.Sprint("group ", group), Ordered, func() {
			BeforeAll(func() { b.Run("var count = 0") })
			AfterAll(func() { Expect("count").To(b.EvaluateTo(3)) })
			for i := range 3 {
				It(fmt.Sprint("step ", group, " ", i), func() { Expect("count++").To(b.EvaluateTo(i)) })
			}
		})
	}
})
