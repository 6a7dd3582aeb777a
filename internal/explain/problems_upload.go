package explain

import "fmt"

const uploadTargets = "SetUpload takes a file input, its label, a drop zone, or something that opens a file chooser"

// The problems with uploads. Detail names what was to take the files, if that is not the element itself.
func init() {
	taker := func(p *Problem) string {
		if p.Detail == "" {
			return p.subject()
		}
		return fmt.Sprintf("the %s of %s", p.Detail, p.Query)
	}
	defineProblems(map[string]problemKind{
		"notFileInput": {true, func(p *Problem) string {
			return p.subject() + " is not a file input, did not take a drop of files, and cannot open a file chooser. " + uploadTargets
		}},
		"noChooser": {false, func(p *Problem) string {
			return fmt.Sprintf("%s is not a file input or a drop zone. It was clicked, but opened no file chooser in %s. %s", p.subject(), p.Detail, uploadTargets)
		}},
		"chooserLost": {false, func(p *Problem) string {
			return fmt.Sprintf("%s was clicked, but the page or its file input went away before a file chooser could be answered", p.Query)
		}},
		"dropRefused": {true, func(p *Problem) string {
			return p.subject() + " refused the files: it set dropEffect to none while they were dragged over it"
		}},
		"oneFile": {false, func(p *Problem) string {
			return fmt.Sprintf("%s takes one file, not %s: it is not set to take multiple", taker(p), p.List[0])
		}},
		"noFolder": {false, func(p *Problem) string {
			return fmt.Sprintf("%s takes files, and %q is a directory. Only a drop zone, an input with webkitdirectory and showDirectoryPicker take one", taker(p), p.List[0])
		}},
		"oneFolder": {false, func(p *Problem) string { return taker(p) + " takes one directory, and nothing beside it" }},
		"emptyFolder": {false, func(p *Problem) string {
			return fmt.Sprintf("%s would get nothing: the directory %q holds no file", taker(p), p.List[0])
		}},
		"nothingToUpload": {false, func(p *Problem) string {
			return p.subject() + " is not a file input, so an empty list of files has nothing to clear"
		}},
	})
}
