//go:build childsuite

package traces_test

import . "github.com/onsi/ginkgo/v2"

var _ = It("draws", Label("pointer"), func() {
	b.Navigate(page)
	p := b.Pointer()
	p.MoveToElement("canvas")
	b.KeyDown(b.Shift())
	p.Down()
	p.MoveTo(30, 40)
	p.Up()
	b.KeyUp(b.Shift())
})
