package biloba

import (
	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/match"
)

// Capture stands for an expected value, in Biloba's matchers or Gomega's, and stores the value that
// matched where ptr points, converted as Run does. Without expected it matches anything but nil.
//
//	Eventually(".order").Should(b.HaveAttribute("data-id", biloba.Capture(&id, HavePrefix("A-"))))
func Capture(ptr any, expected ...any) types.GomegaMatcher { return match.Capture(ptr, expected) }

// refuseMisuse fails on a Capture with wrong arguments. It is for a filter, which would take that for a mismatch.
func (b *Biloba) refuseMisuse(name string, expected any) {
	b.t().Helper()
	if err := match.Misuse(expected); err != nil {
		b.refuse(name, err)
	}
}
