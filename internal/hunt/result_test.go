package hunt_test

import (
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/hunt"
)

var _ = DescribeTable("Result shows the substance of a Gomega failure, and not only its opening line", func(assert func(Gomega)) {
	var message string
	assert(NewGomega(func(failure string, _ ...int) { message = failure }))
	Expect(hunt.Result{Findings: []hunt.Finding{{Failure: message}}}.String()).To(MatchRegexp(`Failure: .*apples.*pears`),
		"Gomega has changed the opening of its message, which headline in result.go must recognise:\n%s", message)
},
	Entry("Expect", func(g Gomega) { g.Expect("apples").To(Equal("pears")) }),
	Entry("Eventually", func(g Gomega) {
		g.Eventually(func() string { return "apples" }, time.Millisecond).Should(Equal("pears"))
	}),
	Entry("Consistently", func(g Gomega) { g.Consistently(func() string { return "apples" }).Should(Equal("pears")) }),
)
