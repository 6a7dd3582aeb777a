package testrunner

import "strings"

// PlainName is the name of an ordinary Go test. It is empty for Ginkgo, where one T serves every spec.
func PlainName(t T) string {
	if plain, ok := t.(*plainT); ok {
		return plain.Name()
	}
	return ""
}

// Unrelated reports whether two results of PlainName are different tests, neither a subtest of the other.
func Unrelated(a, b string) bool {
	return a != "" && b != "" && !strings.HasPrefix(a+"/", b+"/") && !strings.HasPrefix(b+"/", a+"/")
}
