package ginkgohook

import (
	"fmt"
	"os"
	"sync"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
)

var warned sync.Map

// WarnOnce shows a warning even if the running spec passes, unless this process has shown it before.
// Outside a Ginkgo node it goes to standard error.
func WarnOnce(warning string) {
	if _, before := warned.LoadOrStore(warning, true); before {
		return
	}
	if ginkgo.CurrentSpecReport().LeafNodeType == types.NodeTypeInvalid {
		fmt.Fprintln(os.Stderr, "Biloba warning: "+warning)
		return
	}
	ginkgo.AddReportEntry("Biloba warning", warning)
}
