package shake

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/onsi/biloba/internal/text"
)

var (
	// stackFrame matches a frame in a script that has a URL. Biloba's own scripts have only a name.
	stackFrame = regexp.MustCompile(`(?m)^\s+at (?:.* \(|async )?[a-z][a-z+-]*://[^/\s]*(/[^\s?#]*)\S*:(\d+):(\d+)\)?$`)
	// libraryPath matches the usual places and names of other people's scripts.
	libraryPath = regexp.MustCompile(`/(node_modules|bower_components|npm|vendors?|third[_-]party)/|[/.~-]vendors?[.~-]|[.-]min\.js$|@\d+\.\d+`)
)

// Caller gives the script and line of the innermost frame of a JavaScript stack that is the app's own or,
// failing that, a library's. It adds the column on a line as long as a minifier's, and is empty if no frame has a URL.
func Caller(stack string) string {
	library := ""
	for _, frame := range stackFrame.FindAllStringSubmatch(stack, -1) {
		path := strings.TrimPrefix(frame[1], "/./")
		place := text.Clip(path, 200) + ":" + frame[2]
		if len(frame[3]) > len("999") {
			place += ":" + frame[3]
		}
		if !libraryPath.MatchString("/" + path) {
			return place
		}
		library = cmp.Or(library, place)
	}
	return library
}
