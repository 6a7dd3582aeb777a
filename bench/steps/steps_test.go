package steps

import (
	"bytes"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/onsi/biloba"
)

// BenchmarkStart is the time to the first spec: Chrome, the connection and a Prepare.
func BenchmarkStart(b *testing.B) {
	for b.Loop() {
		s := start(b)
		s.Prepare()
		want(b, s.Run("1"), any(1.0))
		b.StopTimer()
		s.scope.unwind(0)
		b.StartTimer()
	}
}

func BenchmarkBareStart(b *testing.B) {
	for b.Loop() {
		ctx, stop := plain(b)
		want(b, run(ctx, b, chromedp.Evaluate[int]("1")), 1)
		b.StopTimer()
		stop()
		b.StartTimer()
	}
}

// BenchmarkPrepare times the reset after a spec that loaded a page. What Prepare leaves running in
// the background shows in BenchmarkCycle.
func BenchmarkPrepare(b *testing.B) {
	url, s := serve(b), start(b)
	s.spec(func() { s.Navigate(url) })
	for b.Loop() {
		s.spec(func() {
			b.StopTimer()
			s.Navigate(url)
			b.StartTimer()
		})
	}
}

func BenchmarkNavigate(b *testing.B) {
	url, s := serve(b), start(b)
	s.spec(func() { warmLoop(b, func() { s.Navigate(url) }) })
}

func cycle(b *testing.B, s suite, url string) {
	s.spec(func() {
		s.Navigate(url + "/storing")
		want(b, s.InnerText("#heading"), "Steps")
		want(b, s.InnerText("#note"), "Ready")
	})
}

// BenchmarkCycle is Prepare, Navigate and two reads, on a page that sets a cookie and a stored item.
func BenchmarkCycle(b *testing.B) {
	url, s := serve(b), start(b)
	warmLoop(b, func() { cycle(b, s, url) })
}

// BenchmarkBareCycle is about:blank, the same page and two evaluations, with nothing cleared.
func BenchmarkBareCycle(b *testing.B) {
	url := serve(b)
	ctx, _ := plain(b)
	warmLoop(b, func() {
		run(ctx, b, chromedp.Navigate("about:blank"))
		run(ctx, b, chromedp.Navigate(url+"/storing"))
		want(b, run(ctx, b, chromedp.Evaluate[string](`document.querySelector("#heading").innerText`)), "Steps")
		want(b, run(ctx, b, chromedp.Evaluate[string](`document.querySelector("#note").innerText`)), "Ready")
	})
}

func BenchmarkRead(b *testing.B) {
	onPage(b, "/", func(tab *biloba.Biloba) { want(b, tab.InnerText("#heading"), "Steps") })
}

func BenchmarkLocator(b *testing.B) {
	onPage(b, "/", func(tab *biloba.Biloba) { want(b, tab.InnerText(tab.ByRole("button").WithName("Add")), "Add") })
}

// BenchmarkLargeLocator finds the last button among 10,000 elements.
func BenchmarkLargeLocator(b *testing.B) {
	onPage(b, "/elements/10000", func(tab *biloba.Biloba) {
		want(b, tab.InnerText(tab.ByRole("button").WithName("Edit 2499")), "Edit 2499")
	})
}

// BenchmarkStub adds a stub, fetches from it and removes it.
func BenchmarkStub(b *testing.B) {
	onPage(b, "/", func(tab *biloba.Biloba) {
		route := tab.StubRequest("/ping", biloba.StubResponse{Body: "stubbed"})
		want(b, tab.RunAsync(`(await fetch("/ping")).text()`), any("stubbed"))
		route.Remove()
	})
}

func BenchmarkScreenshot(b *testing.B) {
	onPage(b, "/", func(tab *biloba.Biloba) { want(b, bytes.HasPrefix(tab.CaptureScreenshot(), []byte("\x89PNG")), true) })
}
