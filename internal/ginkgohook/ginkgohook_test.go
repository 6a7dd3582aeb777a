package ginkgohook

import (
	"context"
	"runtime"
	"slices"
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestGinkgoHook(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Ginkgo and Gomega hooks")
	if InCleanup() {
		t.Error("InCleanup is true after the suite has ended: Ginkgo has changed the events of its spec reports")
	}
}

// siteMatcher records the CallSite of each attempt, and matches from attempt number passesAt on.
type siteMatcher struct {
	sites    []CallSite
	passesAt int
}

func (m *siteMatcher) Match(any) (bool, error) {
	m.sites = append(m.sites, Here())
	return len(m.sites) >= m.passesAt, nil
}
func (m *siteMatcher) FailureMessage(any) string        { return "no match" }
func (m *siteMatcher) NegatedFailureMessage(any) string { return "a match" }

func repeats(sites []CallSite) (all []bool) {
	for _, site := range sites {
		all = append(all, site.Repeat)
	}
	return all
}

func thisLine() int {
	_, _, line, _ := runtime.Caller(1)
	return line
}

var _ = Describe("Here", func() {
	const changed = "Gomega no longer makes a poll's first and later attempts from different places in one function: see pollPlaces"

	It("tells a matcher's first attempt from its later ones, in each poll afresh", func() {
		m := &siteMatcher{passesAt: 3}
		Eventually(0).WithPolling(time.Microsecond).Should(m)
		Eventually(0).WithPolling(time.Microsecond).MustPassRepeatedly(2).Should(And(m))
		Expect(repeats(m.sites)).To(Equal([]bool{false, true, true, false, true}), changed)
	})

	It("tells them apart in a polled function", func(ctx SpecContext) {
		var sites []CallSite
		Eventually(ctx, func(g Gomega, _ context.Context) {
			sites = append(sites, Here())
			g.Expect(sites).To(HaveLen(3))
		}).WithPolling(time.Microsecond).Should(Succeed())
		Expect(repeats(sites)).To(Equal([]bool{false, true, true}), changed)
	})

	It("tells them apart under Consistently", func() {
		var sites []CallSite
		Consistently(func() error {
			if sites = append(sites, Here()); len(sites) == 2 {
				return StopTrying("enough").Successfully()
			}
			return nil
		}, time.Minute, time.Microsecond).Should(Succeed())
		Expect(repeats(sites)).To(Equal([]bool{false, true}), changed)
	})

	It("gives the line of the call and that of the poll", func() {
		var site CallSite
		first := thisLine()
		call := func() bool { site = Here(); return true }
		Eventually(call).Should(BeTrue())
		Expect(site.Line).To(And(HaveField("File", HaveSuffix("ginkgohook_test.go")), HaveField("Number", first+1)))
		Expect(site.Poll).To(HaveField("Number", first+2), changed)
	})

	It("sees no poll under Expect", func() {
		m := &siteMatcher{}
		Expect(0).To(m)
		Expect(m.sites).To(ConsistOf(And(HaveField("Poll", BeNil()), HaveField("Repeat", false))))
	})

	// Biloba's own matchers are library code, so no user's frame lies between them and Gomega.
	DescribeTable("knows each of Gomega's negations by name", func(assert func(OmegaMatcher), kinds ...frameKind) {
		var found []frameKind
		assert(Satisfy(func(any) bool {
			var pcs [maxFrames]uintptr
			for _, pc := range pcs[:runtime.Callers(1, pcs[:])] {
				if kind := lineAt(pc).kind; kind == shouldNotFrame || kind == notMatcherFrame {
					found = append(found, kind)
				}
			}
			return len(kinds) == 0
		}))
		Expect(slices.Compact(found)).To(HaveExactElements(kinds), "Gomega has renamed a method or type: see kindInGomega")
	},
		Entry("none", func(m OmegaMatcher) { Expect(0).To(m) }),
		Entry("ShouldNot", func(m OmegaMatcher) { Ω(0).ShouldNot(m) }, shouldNotFrame),
		Entry("NotTo", func(m OmegaMatcher) { Expect(0).NotTo(m) }, shouldNotFrame),
		Entry("ToNot", func(m OmegaMatcher) { Expect(0).ToNot(m) }, shouldNotFrame),
		Entry("a poll's ShouldNot", func(m OmegaMatcher) { Eventually(0).ShouldNot(m) }, shouldNotFrame),
		Entry("a poll's ToNot", func(m OmegaMatcher) { Eventually(0).ToNot(m) }, shouldNotFrame),
		Entry("Not", func(m OmegaMatcher) { Expect(0).To(And(Not(m))) }, notMatcherFrame),
	)
})

var _ = Describe("pollPlaces", func() {
	at := func(function string, line int) runtime.Frame { return runtime.Frame{Function: function, Line: line} }

	It("finds the polling function whatever its name and layout", func() {
		places := pollPlaces{}
		places.add([]runtime.Frame{at("call", 7), at("loop", 900), at("Should", 3)}, []runtime.Frame{at("call", 7), at("loop", 12), at("Should", 3)})
		Expect(places.kindOf(at("loop", 900))).To(Equal(firstAttemptFrame))
		Expect(places.kindOf(at("loop", 12))).To(Equal(laterAttemptFrame))
		Expect(places.kindOf(at("call", 7))).To(Equal(libraryFrame))
	})

	It("takes no attempt for a repeat if all come from one place", func() {
		places, stack := pollPlaces{}, []runtime.Frame{at("loop", 12), at("Should", 3)}
		places.add(stack, stack)
		Expect(places.kindOf(at("loop", 12))).To(Equal(libraryFrame))
	})
})

var _ = Describe("InCleanup", func() {
	const changed = "Ginkgo has changed the events of its spec reports: see InCleanup"

	AfterEach(func() { Expect(InCleanup()).To(BeFalse(), changed) })

	It("is true only in a DeferCleanup, on any goroutine and after a By", func() {
		Expect(InCleanup()).To(BeFalse(), changed)
		DeferCleanup(func() {
			By("adding an event of another kind")
			Expect(InCleanup()).To(BeTrue(), changed)
			elsewhere := make(chan bool)
			go func() { elsewhere <- InCleanup() }()
			Expect(<-elsewhere).To(BeTrue(), changed)
		})
	})
})

var _ = BeforeSuite(func() {
	Expect(InCleanup()).To(BeFalse())
	DeferCleanup(func() { Expect(InCleanup()).To(BeTrue(), "the clean-up of a suite has no events in its report") })
})

type nodeLog struct{ before []Node }

func (l *nodeLog) BeforeNode(node Node) { l.before = append(l.before, node) }
func (l *nodeLog) AfterNode()           {}

var _ = Describe("An Ordered container", Ordered, func() {
	log := &nodeLog{}

	BeforeAll(func() {
		Listeners.Add(log)
		DeferCleanup(func() { Listeners.Remove(log) })
	})
	BeforeEach(func() {})

	It("is named as what must be run again", func() {
		name, found := OrderedContainer()
		Expect(found).To(BeTrue())
		Expect(name).To(Equal("An Ordered container"))
		DeferCleanup(func() {})
	})

	It("has each node announced, clean-ups too", func() {
		beforeEach, it, cleanup := Node{FirstOfOrderedSpec: true}, Node{OrderedIt: true}, Node{}
		Expect(log.before).To(Equal([]Node{beforeEach, it, cleanup, beforeEach, it}),
			"Ginkgo no longer runs an AroundNode around each node and the clean-ups that it registers")
	})
})

var _ = Describe("NodeContext", func() {
	var earlier context.Context
	BeforeEach(func() { earlier = NodeContext() })

	It("can be cancelled, and outlasts a node that returns", func() {
		Expect(earlier.Done()).NotTo(BeNil(), "Ginkgo has not applied the node transformer")
		Expect(earlier.Err()).NotTo(HaveOccurred())
		Expect(NodeContext()).NotTo(BeIdenticalTo(earlier))
	})
})
