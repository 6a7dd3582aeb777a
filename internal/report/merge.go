package report

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
)

// merger gathers what each report says of each spec.
type merger struct{ groups map[string]*group }

// group holds what the reports say of the specs that have the same name and location. That is one spec,
// unless a loop declares several.
type group struct {
	size    int // how many such specs there are: the most that one suite's report has
	records []*Spec
}

func (m *merger) add(source string, suites []ginkgoSuite) {
	if m.groups == nil {
		m.groups = map[string]*group{}
	}
	for _, suite := range suites {
		name := suiteName(suite, suites)
		sameNamed := map[string][]*Spec{}
		for _, s := range specsOf(source, name, suite) {
			key := fmt.Sprintf("%q %q %q", name, s.Containers, s.Text)
			sameNamed[key] = append(sameNamed[key], s)
		}
		for key, specs := range sameNamed {
			m.addSameNamed(key, specs)
		}
	}
}

// addSameNamed tells specs of one name apart by their order in the source,
// which neither the seed nor added lines change.
func (m *merger) addSameNamed(key string, specs []*Spec) {
	byLocation := map[string][]*Spec{}
	for _, s := range specs {
		byLocation[s.Location] = append(byLocation[s.Location], s)
	}
	for i, at := range slices.SortedFunc(maps.Keys(byLocation), compareLocations) {
		key := fmt.Sprintf("%s %d", key, i)
		if m.groups[key] == nil {
			m.groups[key] = &group{}
		}
		g := m.groups[key]
		g.size = max(g.size, len(byLocation[at]))
		g.records = append(g.records, byLocation[at]...)
	}
}

// compareLocations orders by file, then by the number of the line.
func compareLocations(a, b string) int {
	file := func(at string) string { return strings.TrimRight(at, "0123456789") }
	return cmp.Or(cmp.Compare(file(a), file(b)), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

func (m *merger) specs() []*Spec {
	var all []*Spec
	for _, key := range slices.Sorted(maps.Keys(m.groups)) {
		g := m.groups[key]
		for i, s := range g.resolve() {
			s.ID = digest(fmt.Appendf(nil, "%s %d", key, i%g.size))
			all = append(all, s)
		}
	}
	slices.SortStableFunc(all, func(a, b *Spec) int {
		return cmp.Or(cmp.Compare(a.Suite, b.Suite), compareLocations(a.Location, b.Location))
	})
	return all
}

// resolve returns the records to show: every distinct run, and a skip only for a spec that ran in no report.
func (g *group) resolve() []*Spec {
	var kept, skips []*Spec
	seen := map[string]string{}
	for _, s := range g.records {
		run := fmt.Sprint(s.Start.UnixNano(), s.Duration, s.Process, s.State, s.Failures)
		if source, again := seen[run]; !s.ran() {
			skips = append(skips, s)
		} else if !again || source == s.source && len(kept) < g.size { // Otherwise the same report was given twice.
			kept, seen[run] = append(kept, s), s.source
		}
	}
	for _, elsewhere := range []bool{false, true} {
		for _, s := range skips {
			if s.inOtherShard() == elsewhere && len(kept) < g.size {
				kept = append(kept, s)
			}
		}
	}
	return kept
}

// specsOf lists a suite's specs and whatever else made it fail.
func specsOf(source, name string, suite ginkgoSuite) []*Spec {
	var specs []*Spec
	explained := false
	for _, g := range suite.SpecReports {
		if s := newSpec(source, name, suite, g); g.LeafNodeType == "It" || s.Status == Failed {
			specs = append(specs, s)
			explained = explained || s.Status == Failed
		}
	}
	if reasons := strings.Join(suite.SpecialSuiteFailureReasons, "\n"); !*suite.SuiteSucceeded && (reasons != "" || !explained) {
		specs = append(specs, newSpec(source, name, suite, ginkgoSpec{
			LeafNodeType: "Suite", State: string(Failed),
			Failure: &ginkgoFailure{Message: cmp.Or(reasons, "The suite failed, and Ginkgo gave no reason.")},
		}))
	}
	return specs
}

// suiteName is the suite's description, since its path differs between machines.
// Suites that share one in a report get as much of their paths as sets them apart.
func suiteName(suite ginkgoSuite, all []ginkgoSuite) string {
	dir := slashed(suite.SuitePath)
	shared := -1
	for _, other := range all {
		if other.SuiteDescription == suite.SuiteDescription && other.SuitePath != suite.SuitePath {
			shared = max(shared, commonTail(dir, slashed(other.SuitePath)))
		}
	}
	switch {
	case suite.SuiteDescription == "": // It did not compile.
		return printable(tail(dir, max(shared, 0)+1))
	case shared >= 0:
		return printable(fmt.Sprintf("%s (%s)", suite.SuiteDescription, tail(dir, shared+1)))
	}
	return printable(suite.SuiteDescription)
}

// tail gives the last n elements of a path with forward slashes.
func tail(p string, n int) string {
	parts := strings.Split(p, "/")
	return path.Join(parts[max(0, len(parts)-n):]...)
}

// commonTail counts the last elements that two such paths share.
func commonTail(a, b string) int {
	x, y, n := strings.Split(a, "/"), strings.Split(b, "/"), 0
	for n < min(len(x), len(y)) && x[len(x)-1-n] == y[len(y)-1-n] {
		n++
	}
	return n
}

func digest(content []byte) string {
	sum := sha256.Sum256(content)
	return fmt.Sprintf("%x", sum[:16])
}
