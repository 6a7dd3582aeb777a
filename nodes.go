package biloba

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
)

// Ginkgo tells only a node's own context that it timed out or was interrupted, and Biloba's
// methods take no context. So Biloba wraps each node, which also lets it take a failure's evidence
// before an AfterEach changes the page.
func init() {
	const wrapped = types.NodeTypeIt | types.NodeTypeBeforeEach | types.NodeTypeJustBeforeEach | types.NodeTypeAfterEach |
		types.NodeTypeJustAfterEach | types.NodeTypeBeforeAll | types.NodeTypeAfterAll | types.NodeTypeBeforeSuite |
		types.NodeTypeSynchronizedBeforeSuite
	ginkgo.AddTreeConstructionNodeArgsTransformer(func(kind types.NodeType, _ ginkgo.Offset, text string, args []any) (string, []any, []error) {
		if kind.Is(wrapped) {
			args = append(args, ginkgo.AroundNode((&node{isSpec: kind == types.NodeTypeIt}).around))
		}
		return text, args, nil
	})
}

// node wraps a Ginkgo node, and the clean-up nodes that it registers.
type node struct {
	isSpec bool
	// started and attempt identify the run of the spec in which the node last ran.
	started time.Time
	attempt int
}

var runningNode atomic.Pointer[context.Context]

// nodeContext ends when Ginkgo gives up on the running node. It does not end when the node
// returns, since a goroutine that the node started may go on using a tab.
func nodeContext() context.Context {
	if ctx := runningNode.Load(); ctx != nil {
		return *ctx
	}
	return context.Background()
}

func (n *node) around(ginkgoCtx context.Context, body func(context.Context)) {
	ctx, cancel := context.WithCancelCause(context.Background()) //nolint:govet // See nodeContext.
	stop := context.AfterFunc(ginkgoCtx, func() { cancel(fmt.Errorf("stopped by Ginkgo: %w", context.Cause(ginkgoCtx))) })
	defer stop()
	runningNode.Store(&ctx)
	defer runningNode.CompareAndSwap(&ctx, nil)

	if connected := clients.all(); len(connected) > 0 {
		n.before(connected)
	}
	body(ginkgoCtx)
}

func (n *node) before(connected []*client) {
	report := ginkgo.CurrentSpecReport()
	fresh := !report.StartTime.Equal(n.started) || report.NumAttempts != n.attempt
	n.started, n.attempt = report.StartTime, report.NumAttempts
	switch {
	case report.Failed():
		for _, c := range connected {
			c.onFailure()
		}
	case n.isSpec && fresh && report.IsInOrderedContainer:
		for _, c := range connected {
			c.spec.continueOrdered()
		}
		ginkgo.DeferCleanup(func() {}) // Makes sure that a wrapped node follows the spec.
	}
}
