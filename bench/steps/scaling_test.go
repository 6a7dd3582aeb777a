package steps

import (
	"fmt"
	"strings"
	"testing"

	"github.com/onsi/biloba"
)

// pair runs a benchmark at a size, and at ten times that size.
func pair(b *testing.B, size int, benchmark func(b *testing.B, n int)) {
	b.Run("x1", func(b *testing.B) { benchmark(b, size) })
	b.Run("x10", func(b *testing.B) { benchmark(b, 10*size) })
}

// BenchmarkScaleSpecs gives each batch a new Chrome, so that it shows any cost that grows with the
// number of specs already run.
func BenchmarkScaleSpecs(b *testing.B) {
	pair(b, 10, func(b *testing.B, n int) {
		url := serve(b)
		for b.Loop() {
			b.StopTimer()
			s := start(b)
			cycle(b, s, url)
			b.StartTimer()
			for range n {
				cycle(b, s, url)
			}
			b.StopTimer()
			s.scope.unwind(0)
			b.StartTimer()
		}
	})
}

func BenchmarkScaleElements(b *testing.B) {
	pair(b, 1000, func(b *testing.B, n int) {
		onPage(b, fmt.Sprintf("/elements/%d", n), func(tab *biloba.Biloba) {
			want(b, tab.Count(tab.ByRole("button").WithName("Edit 7")), 1)
			want(b, len(tab.InnerTextForEach("span")), n/4)
		})
	})
}

// BenchmarkScaleOutline reads the outline of up to 200,000 elements, and finds its last line.
func BenchmarkScaleOutline(b *testing.B) {
	pair(b, 20_000, func(b *testing.B, n int) {
		onPage(b, fmt.Sprintf("/elements/%d", n), func(tab *biloba.Biloba) {
			matched, err := tab.HaveOutline(fmt.Sprintf(`button "Edit %d"`, n/4-1)).Match(tab)
			want(b, err, nil)
			want(b, matched, true)
		})
	})
}

// BenchmarkScaleOutlineDepth reads the outline of up to 1,500 nested groups.
func BenchmarkScaleOutlineDepth(b *testing.B) {
	pair(b, 150, func(b *testing.B, n int) {
		url, s := serve(b), start(b)
		s.spec(func() {
			s.Navigate(url)
			s.Run(fmt.Sprintf(`for (let i = 0, e = document.body; i < %d; i++) (e = e.appendChild(document.createElement("div"))).role = "group"`, n))
			warmLoop(b, func() { want(b, strings.Count(s.A11yOutline(), "group"), n) })
		})
	})
}

// BenchmarkScaleSnapshot clicks while the trace takes snapshots, each of which stops at its time limit.
func BenchmarkScaleSnapshot(b *testing.B) {
	b.Setenv("BILOBA_TRACE", "all")
	b.Setenv("BILOBA_ARTIFACTS_DIR", b.TempDir())
	pair(b, 20_000, func(b *testing.B, n int) {
		onPage(b, fmt.Sprintf("/elements/%d", n), func(tab *biloba.Biloba) { tab.Click("span") })
	})
}

// BenchmarkScaleTabs includes closing the tabs, which the next Prepare does.
func BenchmarkScaleTabs(b *testing.B) {
	pair(b, 2, func(b *testing.B, n int) {
		url, s := serve(b), start(b)
		cycle(b, s, url)
		for b.Loop() {
			s.spec(func() {
				for range n {
					want(b, s.NewTab().Navigate(url).InnerText("#heading"), "Steps")
				}
				want(b, len(s.AllTabs()), n+1)
			})
			s.spec(func() {})
		}
	})
}

// BenchmarkScaleRequests has the page fetch in turn from the server and from a stub.
func BenchmarkScaleRequests(b *testing.B) {
	pair(b, 30, func(b *testing.B, n int) {
		url, s := serve(b), start(b)
		cycle(b, s, url)
		script := fmt.Sprintf(`for (let i = 0; i < %d; i++) await (await fetch(i %% 2 ? "/ping" : "/stub")).text(); return null`, n)
		for b.Loop() {
			s.spec(func() {
				stub := s.StubRequest("/stub", biloba.StubResponse{Body: "stubbed"})
				s.Navigate(url)
				s.RunAsync(script)
				want(b, stub.Count(), n/2)
			})
		}
	})
}
