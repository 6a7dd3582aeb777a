package steps

import (
	"slices"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// defineBareClick fires a click's events and nothing else. Unlike Biloba, it does not check the
// element, move the focus, count as a user gesture, or tell Go that it is about to act.
const defineBareClick = `window.bareClick = (selector) => {
	const element = document.querySelector(selector), box = element.getBoundingClientRect();
	const init = {bubbles: true, cancelable: true, composed: true, clientX: box.left + box.width / 2, clientY: box.top + box.height / 2};
	for (const type of ["pointermove", "mousemove", "pointerdown", "mousedown", "pointerup", "mouseup", "click"]) {
		element.dispatchEvent(new (type.startsWith("mouse") ? MouseEvent : PointerEvent)(type, init));
	}
	return 1;
}, 1`

// BenchmarkRoundTrips times the steps that take one round trip. They differ by less than the
// machine's speed varies from one benchmark to the next, so they take turns in short batches, and
// each reports its median batch.
func BenchmarkRoundTrips(b *testing.B) {
	const batch, turns = 50, 30
	url, s, clicks := serve(b), start(b), 0.0
	ctx, _ := plain(b)
	run(ctx, b, chromedp.Navigate(url))
	run(ctx, b, chromedp.Evaluate[int](defineBareClick))
	steps := []struct {
		name  string
		do    func()
		times []time.Duration
	}{
		{name: "BareEvaluate", do: func() { want(b, run(ctx, b, chromedp.Evaluate[int]("1")), 1) }},
		{name: "Read", do: func() { want(b, s.InnerText("#heading"), "Steps") }},
		{name: "BareClick", do: func() { want(b, run(ctx, b, chromedp.Evaluate[int](`bareClick("#add")`)), 1) }},
		{name: "Click", do: func() { s.Click("#add"); clicks++ }},
	}
	s.spec(func() {
		s.Navigate(url)
		for b.Loop() {
			for turn := range turns * len(steps) {
				step, began := &steps[turn%len(steps)], time.Now()
				for range batch {
					step.do()
				}
				step.times = append(step.times, time.Since(began)/batch)
			}
		}
		want(b, s.Run("clicks"), any(clicks))
		want(b, run(ctx, b, chromedp.Evaluate[float64]("clicks")), clicks)
	})
	b.ReportMetric(0, "ns/op") // Zero removes the default metric from the output.
	for _, step := range steps {
		slices.Sort(step.times)
		b.ReportMetric(float64(step.times[len(step.times)/2]), "ns/"+step.name)
	}
}
