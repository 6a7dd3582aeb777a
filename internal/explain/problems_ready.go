package explain

// The problem that makes a step wait for the page.
func init() {
	defineProblems(map[string]problemKind{
		"notReady": {true, func(*Problem) string { return "the page is still getting ready" }},
	})
}
