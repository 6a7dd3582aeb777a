package hunt

import "slices"

// Shrink finds a subset of ids for which fails is true, and stops being true if any one id is removed. It
// reports false if not even all ids fail. It never calls fails with the empty set, nor twice with one set.
//
// Most races need one disturbance, so each is tried alone before delta debugging begins.
func Shrink(ids []string, fails func([]string) bool) ([]string, bool) {
	var passed [][]string
	try := func(set []string) bool {
		if len(set) == 0 || slices.ContainsFunc(passed, func(p []string) bool { return slices.Equal(p, set) }) {
			return false
		}
		if fails(set) {
			return true
		}
		passed = append(passed, set)
		return false
	}
	for _, id := range ids {
		if try([]string{id}) {
			return []string{id}, true
		}
	}
	if !try(ids) {
		return nil, false
	}
	for parts := 2; len(ids) > 2; {
		smaller := false
		for i := 0; i < parts && !smaller; i++ {
			rest := slices.Concat(ids[:i*len(ids)/parts], ids[(i+1)*len(ids)/parts:])
			if smaller = try(rest); smaller {
				ids, parts = rest, max(parts-1, 2)
			}
		}
		if !smaller {
			if parts == len(ids) {
				break
			}
			parts = min(2*parts, len(ids))
		}
	}
	return ids, true
}
