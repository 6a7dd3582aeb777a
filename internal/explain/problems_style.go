package explain

// The problems with reading a style.
func init() {
	defineProblems(map[string]problemKind{
		"unknownStyle": {false, func(p *Problem) string {
			return "Chrome knows no CSS property " + p.quoted() + ". Check its spelling; a custom property begins with --"
		}},
	})
}
