package steps

import (
	"testing"

	"github.com/onsi/biloba"
)

// input times an action on a still page, and checks that each call added so much to the page's counter.
func input(b *testing.B, counter string, each float64, act func(tab *biloba.Biloba)) {
	url, s, count := serve(b), start(b), 0.0
	s.spec(func() {
		s.Navigate(url + "/input")
		warmLoop(b, func() { act(s.Biloba); count += each })
		want(b, s.Run(counter), any(count))
	})
}

func BenchmarkClick(b *testing.B) {
	input(b, "clicks", 1, func(tab *biloba.Biloba) { tab.Click("#add") })
}

func BenchmarkRealisticClick(b *testing.B) {
	input(b, "clicks", 1, func(tab *biloba.Biloba) { tab.Realistic().Click("#add") })
}

func BenchmarkRealisticType(b *testing.B) {
	input(b, "keys", 5, func(tab *biloba.Biloba) { tab.Realistic().Type("#field", "ferns") })
}

func BenchmarkRealisticWheel(b *testing.B) {
	input(b, "turns", 1, func(tab *biloba.Biloba) { tab.Realistic().ScrollWheel("#list", 0, 50) })
}

func BenchmarkRealisticDrag(b *testing.B) {
	input(b, "drops", 1, func(tab *biloba.Biloba) { tab.Realistic().DragTo("#card", "#bin") })
}
