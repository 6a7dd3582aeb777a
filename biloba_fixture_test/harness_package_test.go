package biloba_fixture_test

import (
	"net/http"
	"os"
	"path/filepath"

	. "github.com/onsi/ginkgo/v2"
)

var (
	nodeModules = filepath.Join("..", "node_modules")
	npmFiles    = http.StripPrefix("/npm", http.FileServer(http.Dir(nodeModules)))
)

// npmFile is the URL of a file of an npm package, such as "htmx.org/dist/htmx.js". The files beside it are served too.
func npmFile(path string) string {
	GinkgoHelper()
	if _, err := os.Stat(filepath.Join(nodeModules, path)); err != nil {
		skipOutsideCI(path + " is not installed: run npm ci")
	}
	return server.URL + "/npm/" + path
}
