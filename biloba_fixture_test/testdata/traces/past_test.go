//go:build childsuite

package traces_test

import (
	. "github.com/onsi/ginkgo/v2"
)

var _ = It("clicks three buttons and fails", Label("past"), func() {
	b.Navigate(page)
	b.Click("#first")
	b.Click("#second")
	b.Click("#third")
	Fail("on purpose")
})
