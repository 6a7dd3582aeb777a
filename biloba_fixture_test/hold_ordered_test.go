package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("HoldResponse in an Ordered container", Ordered, func() {
	var shared, forgotten *biloba.ResponseHold

	BeforeAll(func() {
		visit(`<p>Cart</p>`)
		shared = b.HoldResponse(HaveSuffix("?shared"))
	})

	It("is not released by one spec", func() {
		forgotten = b.HoldResponse(HaveSuffix("?own"))
		b.Run(`window.got = []; for (const q of ["own", "shared"]) fetch("/recorder.js?" + q).then(() => got.push(q))`)
		forgotten.Await()
		shared.Await()
		Expect("got").To(b.EvaluateTo(BeEmpty()))
	})

	It("does not block the next, unless it is the container's", func() {
		Expect(fetched(b, "/recorder.js?own")).To(HavePrefix("200"))
		Eventually("got").Should(b.EvaluateTo([]string{"own"}))
		Expect(failureOf(forgotten.Await)).To(mention("released when the spec that made it ended", "BeforeAll"))
		shared.Release()
		Eventually("got").Should(b.EvaluateTo([]string{"own", "shared"}))
	})
})
