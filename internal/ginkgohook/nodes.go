package ginkgohook

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"

	"github.com/onsi/biloba/internal/lists"
)

// Ginkgo signals a timeout or an interruption only through the context that it gives to a node, and
// Biloba's methods take no context. So Biloba wraps each node of the suite with AroundNode. The
// wrapper also lets it gather a failure's evidence before an AfterEach changes the page, and skip
// the specs of other shards.
func init() {
	const wrapped = types.NodeTypeIt | types.NodeTypeBeforeEach | types.NodeTypeJustBeforeEach | types.NodeTypeAfterEach |
		types.NodeTypeJustAfterEach | types.NodeTypeBeforeAll | types.NodeTypeAfterAll | types.NodeTypeBeforeSuite |
		types.NodeTypeSynchronizedBeforeSuite
	ginkgo.AddTreeConstructionNodeArgsTransformer(func(kind types.NodeType, _ ginkgo.Offset, text string, args []any) (string, []any, []error) {
		if kind == types.NodeTypeContainer && slices.ContainsFunc(args, func(arg any) bool { return arg == any(ginkgo.Ordered) }) {
			orderedContainers.Store(text, true)
		}
		if kind.Is(wrapped) {
			args = append(args, ginkgo.AroundNode((&wrapper{isIt: kind == types.NodeTypeIt}).around))
		}
		return text, args, nil
	})
}

// Node describes a Ginkgo node that is about to run.
type Node struct {
	// SpecFailed says that an earlier node of the spec has failed.
	SpecFailed bool
	// FirstOfOrderedSpec marks the first node of each spec in an Ordered container.
	FirstOfOrderedSpec bool
	// OrderedIt marks the It of such a spec.
	OrderedIt bool
}

// Listener hears of each node of the suite, on the node's goroutine.
type Listener interface {
	BeforeNode(Node)
	// AfterNode is not called if the node fails or panics.
	AfterNode()
}

// Listeners are told of each node for as long as they are in this list.
var Listeners lists.Synced[Listener]

var runningNode atomic.Pointer[context.Context]

// NodeContext ends when Ginkgo gives up on the running node, after a timeout or an interruption. It
// does not end when the node returns, since a goroutine that the node started may go on using a tab.
// Outside Ginkgo it never ends.
func NodeContext() context.Context {
	if ctx := runningNode.Load(); ctx != nil {
		return *ctx
	}
	return context.Background()
}

// wrapper runs around one node. Ginkgo also runs it around each DeferCleanup that the node registers.
type wrapper struct {
	isIt bool
	// lastAttempt is the attempt in which the wrapper last ran. Running twice in one means a DeferCleanup.
	lastAttempt specAttempt
}

// specAttempt identifies one attempt at one spec.
type specAttempt struct {
	started time.Time
	number  int
}

// latestAttempt is that of the node that ran last. Ginkgo runs one node at a time.
var latestAttempt atomic.Pointer[specAttempt]

func (w *wrapper) around(ginkgoCtx context.Context, body func(context.Context)) {
	skipOtherShards()
	ctx, cancel := context.WithCancelCause(context.Background()) //nolint:govet // NodeContext says why it outlives the node.
	stop := context.AfterFunc(ginkgoCtx, func() { cancel(fmt.Errorf("stopped by Ginkgo: %w", context.Cause(ginkgoCtx))) })
	defer stop()
	runningNode.Store(&ctx)
	defer runningNode.CompareAndSwap(&ctx, nil)

	if listeners := Listeners.All(); len(listeners) > 0 {
		node := w.describe()
		for _, l := range listeners {
			l.BeforeNode(node)
		}
	}
	body(ginkgoCtx)
	for _, l := range Listeners.All() {
		l.AfterNode()
	}
}

func (w *wrapper) describe() Node {
	report := ginkgo.CurrentSpecReport()
	attempt := specAttempt{report.StartTime, report.NumAttempts}
	previous := latestAttempt.Swap(&attempt)
	firstOfSpec, isCleanup := previous == nil || *previous != attempt, w.lastAttempt == attempt
	w.lastAttempt = attempt
	return Node{
		SpecFailed:         report.Failed(),
		FirstOfOrderedSpec: report.IsInOrderedContainer && firstOfSpec,
		OrderedIt:          report.IsInOrderedContainer && w.isIt && !isCleanup,
	}
}

// AfterSpec is Ginkgo's own DeferCleanup, for a Listener. That of a GinkgoTInterface which the user
// supplied may do something else.
func AfterSpec(cleanup func()) { ginkgo.DeferCleanup(cleanup) }

// InCleanup reports whether the running node is a DeferCleanup or a DeferOnFailure. Calling
// DeferCleanup from one of those ends the process.
func InCleanup() bool {
	deferred := types.NodeTypeCleanupAfterEach | types.NodeTypeCleanupAfterAll | types.NodeTypeCleanupAfterSuite |
		types.NodeTypesForOnFailure
	for _, event := range slices.Backward(ginkgo.CurrentSpecReport().SpecEvents) {
		if event.SpecEventType.Is(types.SpecEventNodeStart | types.SpecEventNodeEnd) {
			return event.SpecEventType == types.SpecEventNodeStart && event.NodeType.Is(deferred)
		}
	}
	return false
}
