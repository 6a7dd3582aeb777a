package wire_test

import (
	"context"
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto"
	"github.com/chromedp/cdproto/runtime"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/wire"
)

func TestWire(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Wire")
}

// socket takes as many commands as written has room for, and gives the replies that are put in.
type socket struct {
	written, replies chan *cdproto.Message
	closed           chan struct{}
	once             sync.Once
}

func connect(room int, options ...wire.Option) (*wire.Conn, *socket) {
	s := &socket{written: make(chan *cdproto.Message, room), replies: make(chan *cdproto.Message, room), closed: make(chan struct{})}
	conn := wire.NewConn(s, func(wire.Event) {}, options...)
	DeferCleanup(conn.Close)
	return conn, s
}

func (s *socket) Read(_ context.Context, msg *cdproto.Message) error {
	select {
	case reply := <-s.replies:
		*msg = *reply
		return nil
	case <-s.closed:
		return io.EOF
	}
}

func (s *socket) Write(_ context.Context, msg *cdproto.Message) error {
	select {
	case s.written <- msg:
		return nil
	case <-s.closed:
		return io.EOF
	}
}

func (s *socket) Close() error {
	s.once.Do(func() { close(s.closed) })
	return nil
}

var _ = Describe("A connection", func() {
	It("writes commands in the order in which they were sent, short and long, from any goroutine", func(ctx SpecContext) {
		const senders, each = 3, 500
		conn, chrome := connect(senders * each)
		var wg sync.WaitGroup
		for range senders {
			wg.Go(func() {
				defer GinkgoRecover()
				for i := range each {
					Expect(conn.Root().Call(ctx, "Any.thing", map[string]string{"text": strings.Repeat("x", i%3*4000)}, nil)).To(Succeed())
				}
			})
		}
		for id := range int64(senders * each) {
			command := <-chrome.written
			Expect(command.ID).To(Equal(id + 1))
			chrome.replies <- &cdproto.Message{ID: command.ID}
		}
		wg.Wait()
	})

	It("blocks no sender while the socket is full, and fails their commands when it is lost", func() {
		conn, chrome := connect(1)
		sent := make(chan *wire.Pending, 100)
		go func() {
			for range cap(sent) {
				sent <- conn.Root().Send("Any.thing", nil)
			}
		}()
		Eventually(sent, "15s").Should(HaveLen(cap(sent)))
		Expect(chrome.Close()).To(Succeed())
		for range cap(sent) {
			Expect((<-sent).Wait(context.Background(), nil)).To(MatchError(wire.ErrLost))
		}
	})
})

var _ = Describe("A message that cannot be decoded", func() {
	var conn *wire.Conn
	var chrome *socket
	var reported chan error

	BeforeEach(func() {
		reported = make(chan error, 1)
		conn, chrome = connect(1, wire.OnDecodeError(func(err error) { reported <- err }))
	})

	answered := func(result string) *wire.Pending {
		pending := conn.Root().Send(runtime.CommandGetIsolateID, nil)
		chrome.replies <- &cdproto.Message{ID: (<-chrome.written).ID, Result: []byte(result)}
		return pending
	}

	It("is reported if it is an event, whose handler gets the fields before the bad one", func() {
		decoded := make(chan runtime.EventBindingCalled, 1)
		conn.Session("tab", func(e wire.Event) { decoded <- wire.Decode[runtime.EventBindingCalled](e) })
		chrome.replies <- &cdproto.Message{SessionID: "tab", Method: cdproto.EventRuntimeBindingCalled, Params: []byte(`{"name":"signal","payload":7}`)}
		Expect(<-decoded).To(Equal(runtime.EventBindingCalled{Name: "signal"}))
		Expect(reported).To(Receive(MatchError(ContainSubstring("Runtime.bindingCalled"))))
	})

	It("is returned, and not reported, if it is a reply whose caller takes an error", func(ctx SpecContext) {
		Expect(answered(`{"id":7}`).Wait(ctx, new(runtime.GetIsolateIDResult))).NotTo(Succeed())
		Expect(reported).NotTo(Receive())
	})

	It("is reported if it is a reply whose caller takes no error", func(ctx SpecContext) {
		Expect(answered(`{"id":7}`).Succeeds(ctx, new(runtime.GetIsolateIDResult))).To(BeFalse())
		Expect(reported).To(Receive(MatchError(ContainSubstring("Runtime.getIsolateId"))))
	})
})
