package explain

// The problems of a paste that nothing took.
func init() {
	defineProblems(map[string]problemKind{
		"pasteNowhere": {true, func(p *Problem) string {
			return p.Element + " has the focus. It is not editable, and no paste listener took the text. Click or Focus a field first"
		}},
		"pasteReadOnly": {true, func(p *Problem) string { return p.Element + " is read-only, so it takes no text" }},
		"pasteRefused": {false, func(p *Problem) string {
			return p.Element + " took none of the text: it may be at its maxlength, or of a type that does not accept such text"
		}},
	})
}
