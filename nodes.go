package biloba

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
)

// Ginkgo tells only a node's own context that it timed out or was interrupted, and Biloba's
// methods take no context. So Biloba wraps each node, which also lets it take a failure's evidence
// before an AfterEach changes the page, and skip the specs of other shards.
func init() {
	const wrapped = types.NodeTypeIt | types.NodeTypeBeforeEach | types.NodeTypeJustBeforeEach | types.NodeTypeAfterEach |
		types.NodeTypeJustAfterEach | types.NodeTypeBeforeAll | types.NodeTypeAfterAll | types.NodeTypeBeforeSuite |
		types.NodeTypeSynchronizedBeforeSuite
	ginkgo.AddTreeConstructionNodeArgsTransformer(func(kind types.NodeType, _ ginkgo.Offset, text string, args []any) (string, []any, []error) {
		if kind == types.NodeTypeContainer && slices.ContainsFunc(args, func(arg any) bool { return arg == any(ginkgo.Ordered) }) {
			orderedContainers.Store(text, true)
		}
		if kind.Is(wrapped) {
			args = append(args, ginkgo.AroundNode((&node{isSpec: kind == types.NodeTypeIt}).around))
		}
		return text, args, nil
	})
}

// node wraps a Ginkgo node, and the clean-up nodes that it registers.
type node struct {
	isSpec bool
	run    specRun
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
	skipOtherShards()
	ctx, cancel := context.WithCancelCause(context.Background()) //nolint:govet // See nodeContext.
	stop := context.AfterFunc(ginkgoCtx, func() { cancel(fmt.Errorf("stopped by Ginkgo: %w", context.Cause(ginkgoCtx))) })
	defer stop()
	runningNode.Store(&ctx)
	defer runningNode.CompareAndSwap(&ctx, nil)

	if connected := clients.all(); len(connected) > 0 {
		n.before(connected)
	}
	body(ginkgoCtx)
	for _, c := range clients.all() {
		c.alarms.sound()
	}
}

// specRun identifies one attempt at one spec.
type specRun struct {
	started time.Time
	attempt int
}

// latestRun is the one of the node that ran last. Ginkgo runs one node at a time.
var latestRun atomic.Pointer[specRun]

func (n *node) before(connected []*client) {
	report := ginkgo.CurrentSpecReport()
	run := specRun{report.StartTime, report.NumAttempts}
	previous := latestRun.Swap(&run)
	firstNode, firstTime := previous == nil || *previous != run, n.run != run
	n.run = run
	for _, c := range connected {
		if report.Failed() {
			c.onFailure()
		} else if firstNode && report.IsInOrderedContainer && c.spec.running() {
			c.startRecord()
		}
	}
	if n.isSpec && firstTime && report.IsInOrderedContainer { // Prepare's clean-up comes only after the last spec.
		for _, c := range connected {
			ginkgo.DeferCleanup(c.leaveEvidence)
			ginkgo.DeferCleanup(c.lastAlarms)
		}
	}
}

// inCleanUp reports whether the caller runs in a DeferCleanup, where adding another ends the process.
func inCleanUp() bool {
	var pcs [64]uintptr
	for frames := runtime.CallersFrames(pcs[:runtime.Callers(2, pcs[:])]); ; {
		frame, more := frames.Next()
		if found := strings.Contains(frame.Function, "/ginkgo/v2/internal.newDeferredNode"); found || !more {
			return found
		}
	}
}
