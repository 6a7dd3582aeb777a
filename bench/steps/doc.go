// Package steps holds Go benchmarks of single steps, of the same steps in plain chromedp, and of
// the same work at two sizes:
//
//	go test ./steps -bench 'Click|Cycle'
package steps
