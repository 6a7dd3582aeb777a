// Package steps holds Go benchmarks of single steps, their baselines, and the scaling pairs:
//
//	go test ./steps -bench 'Read|Evaluate'
package steps
