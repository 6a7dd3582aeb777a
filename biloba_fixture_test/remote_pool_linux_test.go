package biloba_fixture_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/chromedp/cdproto"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/cdproto/target"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
	"github.com/onsi/biloba/internal/endpoint"
	"github.com/onsi/biloba/internal/session"
	"github.com/onsi/biloba/internal/testrunner"
	"github.com/onsi/biloba/internal/wire"
)

// seatedPool stands before an island, and lets only a few connections in at once.
type seatedPool struct {
	gateway
	address string
	seats   chan struct{}
	// lag delays what clients send, in nanoseconds.
	lag atomic.Int64
}

type laggingSocket struct {
	io.ReadWriteCloser
	lag *atomic.Int64
}

func (s laggingSocket) Write(p []byte) (int, error) {
	time.Sleep(time.Duration(s.lag.Load()))
	return s.ReadWriteCloser.Write(p)
}

// pool becomes the spec's remote browser. When it is full it queues a connection, or else answers 429.
func (i *island) pool(seats int, queues bool) *seatedPool {
	p := &seatedPool{seats: make(chan struct{}, seats)}
	proxy := &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.Out.URL, r.Out.Host = &url.URL{Scheme: "http", Host: i.address, Path: i.path}, "127.0.0.1:9222"
	}, ModifyResponse: func(r *http.Response) error {
		if socket, upgraded := r.Body.(io.ReadWriteCloser); upgraded {
			r.Body = laggingSocket{socket, &p.lag}
			p.mu.Lock()
			defer p.mu.Unlock()
			p.sockets = append(p.sockets, socket)
		}
		return nil
	}}
	p.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !queues && len(p.seats) == seats {
			w.WriteHeader(http.StatusTooManyRequests)
			return
		}
		select {
		case p.seats <- struct{}{}:
			defer func() { <-p.seats }()
			proxy.ServeHTTP(w, r)
		case <-r.Context().Done():
		}
	}))
	DeferCleanup(p.Close)
	p.address = fmt.Sprintf("ws://%s/?token=%s", p.Listener.Addr(), remoteToken)
	GinkgoT().Setenv("BILOBA_CHROME_URL", p.address)
	return p
}

// resumeEveryPage is a client that resumes each new page at once, as Puppeteer does inside a pool.
func (i *island) resumeEveryPage(ctx SpecContext) {
	GinkgoHelper()
	transport, err := endpoint.Dial(ctx, "ws://"+i.address+i.path, nil, nil)
	Expect(err).NotTo(HaveOccurred())
	var conn atomic.Pointer[wire.Conn]
	conn.Store(wire.NewConn(transport, func(e wire.Event) {
		if e.Method == cdproto.EventTargetAttachedToTarget {
			id := wire.Decode[target.EventAttachedToTarget](e).SessionID
			conn.Load().Session(id, func(wire.Event) {}).Send(runtime.CommandRunIfWaitingForDebugger, nil)
		}
	}))
	DeferCleanup(conn.Load().Close)
	Expect(wire.Send(conn.Load().Root(), target.SetAutoAttach, target.SetAutoAttachParams{
		AutoAttach: true, WaitForDebuggerOnStart: true, Flatten: wire.Ptr(true), Filter: target.Filter{{Type: "page"}},
	}).Wait(ctx, nil)).To(Succeed())
}

var _ = Describe("A browser pool", Ordered, ContinueOnFailure, func() {
	var far *island
	BeforeAll(func() { far = startIsland() })

	It("gets a new connection between specs before its session limit, on the same seat", func() {
		pool := far.pool(1, false)
		GinkgoT().Setenv("BILOBA_CHROME_SESSION_LIMIT", "1ms")
		tab := connect()
		before := pool.connections()
		tab.Navigate(fixture("dom.html"))
		Expect(pool.connections()).To(Equal(before))
		tab.Prepare()
		Expect(tab.Navigate(fixture("dom.html")).Title()).To(Equal("DOM"))
		Expect(pool.connections()).To(Equal(before + 1))
	})

	It("is named when it cuts a spec, and its limit is learnt", func() {
		pool := far.pool(1, true)
		tab := connect()
		cutting := serve(func(_ http.ResponseWriter, r *http.Request) {
			time.Sleep(time.Second) // The shortest limit that is believed.
			pool.cut()
			<-r.Context().Done()
		})
		failures := failuresOf(func() { tab.Navigate(cutting) })
		Expect(failures).To(HaveEach(WithTransform(func(f failure) string { return fmt.Sprint(f) },
			And(mention("Chrome is gone", "ended after", "session limit", "set BILOBA_CHROME_SESSION_LIMIT"), Not(mention(remoteToken))))))
		Eventually(func() int { tab.Prepare(); return pool.connections() }).WithTimeout(waitTimeout).WithPolling(100 * time.Millisecond).Should(Equal(3))
	})

	It("cannot let a popup's first request escape by resuming the popup", func(ctx SpecContext) {
		pool := far.pool(1, true)
		far.resumeEveryPage(ctx)
		tab := connect()
		var served atomic.Int32
		counted := serve(func(w http.ResponseWriter, r *http.Request) {
			served.Add(1)
			respond(200, "<title>Real</title>")(w, r)
		})
		tab.Navigate(fixture("dom.html"))
		opens := func(address, title string) {
			GinkgoHelper()
			pool.lag.Store(int64(40 * time.Millisecond))
			tab.Run(fmt.Sprintf("void open(%q)", address))
			defer pool.lag.Store(0)
			Eventually(tab).WithTimeout(waitTimeout).Should(tab.HaveSpawnedTab(tab.TabWithTitle(title)))
		}
		opens(counted, "Real")
		Expect(served.Load()).To(BeEquivalentTo(1))
		tab.StubRequest(counted, biloba.StubResponse{Body: "<title>Stub</title>", Headers: map[string]string{"Content-Type": "text/html"}})
		opens(counted, "Stub")
		Expect(served.Load()).To(BeEquivalentTo(1))
		tab.Route("http://app.test/popup", respond(200, "<title>Routed</title>"))
		opens("http://app.test/popup", "Routed")
	})

	DescribeTable("serves more parallel tests than it has seats", func(queues bool) {
		pool := far.pool(2, queues)
		output := childSuite{Package: "plain", Args: []string{"-test.run=GoodInParallel/[012]", "-test.v", "-test.parallel=3"},
			Env: []string{"BILOBA_CHROME_URL=" + pool.address}}.run(0).output()
		Expect(distinct(`--- PASS: \w+/(\d)`, output)).To(HaveLen(3))
		Expect(pool.connections()).To(Equal(2), "the third test is handed a connection")
	}, Entry("with a queue", true), Entry("with none", false))

	It("gets back the seat of a connection that no test uses", func() {
		pool := far.pool(1, true)
		var tabs session.Pool
		tabs.Begin(func() error { return nil })
		DeferCleanup(tabs.End)
		s, err := tabs.Get(testrunner.Plain(GinkgoTB()), &session.Config{})
		Expect(err).NotTo(HaveOccurred())
		Expect(pool.seats).To(HaveLen(1))
		tabs.Put(s)
		Eventually(pool.seats).WithTimeout(waitTimeout).Should(BeEmpty())
	})
})
