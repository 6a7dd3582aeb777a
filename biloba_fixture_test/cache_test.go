package biloba_fixture_test

import (
	"github.com/onsi/biloba"
)

const iconFont = "monaco-editor/esm/vs/base/browser/ui/codicons/codicon/codicon.ttf"

// keptFiles lists the paths of what the page has got without its body crossing into the renderer.
func keptFiles(tab *biloba.Biloba) (paths []string) {
	tab.Run(`performance.getEntriesByType("resource").filter(e => e.responseStatus == 200 && e.transferSize == 300).map(e => new URL(e.name).pathname)`, &paths)
	return paths
}
