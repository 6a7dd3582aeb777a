package biloba

import (
	"fmt"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine/input"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/trusted"
	"github.com/onsi/biloba/internal/upload"
)

// File is a file in memory, which SetUpload takes in place of a path.
type File struct {
	// Name is the file's name. With slashes, as in "photos/a.png", it puts the file in a folder.
	Name string
	// Type is the MIME type. If it is empty, the file has the one that Chrome gives to its name.
	Type    string
	Content []byte
}

// String gives the file's name and size, for messages and traces.
func (f File) String() string { return fmt.Sprintf("File(%q, %d bytes)", f.Name, len(f.Content)) }

// SetUpload gives files to a file input, hidden or not, to its label, to a drop zone, or to the file
// chooser that a click on the element opens: SetUpload(selector, files...). Each is a File, or the path
// of a file or a folder, or a slice of either. With only one such argument it gives the matcher.
// Relative paths start at the working directory, and an empty slice clears an input.
func (b *Biloba) SetUpload(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual("SetUpload", args, func(a arguments) (step.Step, error) {
		sources, err := uploadSources(a.params)
		click := step.ActAsync("SetUpload", "click", input.Gesture{Clicks: 1}).WhenRealistic(trusted.Click(input.Gesture{Clicks: 1}))
		u := upload.Upload{Sources: sources, Remote: func() bool { return b.session().Remote() }, Click: click.Run, Drop: trusted.DropFiles}
		return step.Step{Name: "SetUpload", Run: u.Run}, err
	})
}

func uploadSources(args []any) (sources []upload.Source, err error) {
	for _, arg := range args {
		var more []upload.Source
		switch arg := arg.(type) {
		case string:
			more = append(more, upload.Path(arg))
		case File:
			more = append(more, upload.File(arg))
		case []string:
			for _, path := range arg {
				more = append(more, upload.Path(path))
			}
		case []File:
			for _, file := range arg {
				more = append(more, upload.File(file))
			}
		case []any:
			if more, err = uploadSources(arg); err != nil {
				return nil, err
			}
		default:
			return nil, fmt.Errorf("a file must be a path (a string), a biloba.File, or a slice such as a []string, not %s", match.DescribeArgument(arg))
		}
		sources = append(sources, more...)
	}
	return sources, nil
}
