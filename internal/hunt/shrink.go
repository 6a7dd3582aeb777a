package hunt

import "slices"

// fewIDs is how many ids are worth trying one by one.
const fewIDs = 8

// Shrink finds a subset of ids for which fails is true, and stops being true if any one id is removed. It
// reports false if not even all ids fail. It never calls fails with the empty set, nor twice with one set.
//
// Most races need one disturbance, so each is tried alone before delta debugging begins. Many ids are
// halved first, for as long as a half fails, and only the first few of them are tried alone.
func Shrink(ids []string, fails func([]string) bool) ([]string, bool) {
	var passed [][]string
	failed := false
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
	for len(ids) > fewIDs {
		if half := len(ids) / 2; try(ids[:half]) {
			ids, failed = ids[:half], true
		} else if try(ids[half:]) {
			ids, failed = ids[half:], true
		} else {
			break
		}
	}
	for _, id := range ids[:min(len(ids), fewIDs)] {
		if try([]string{id}) {
			return []string{id}, true
		}
	}
	if !failed && !try(ids) {
		return nil, false
	}
	for parts := 2; len(ids) > 1; {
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
