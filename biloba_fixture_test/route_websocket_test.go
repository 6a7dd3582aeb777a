package biloba_fixture_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"golang.org/x/net/websocket"

	"github.com/onsi/biloba"
)

// socketSays gives the first message of a new WebSocket, or "closed". The socket stays open.
func socketSays(tab *biloba.Biloba, url string) any {
	GinkgoHelper()
	return tab.RunAsync(fmt.Sprintf(`new Promise(done => {
		window.socket = new WebSocket(%q)
		socket.onmessage = e => done(e.data)
		socket.onclose = () => done("closed")
	})`, url))
}

// greeter is a WebSocket server that sends a greeting, and then echoes.
func greeter(greeting string) http.HandlerFunc {
	return websocket.Handler(func(conn *websocket.Conn) {
		_, _ = io.WriteString(conn, greeting)
		_, _ = io.Copy(conn, conn)
	}).ServeHTTP
}

func socketURL(url string) string { return "ws" + strings.TrimPrefix(url, "http") }

var _ = Describe("A WebSocket", func() {
	BeforeEach(func() { visit("") })

	DescribeTable("reaches a route's handler", func(url any, socket string) {
		route := b.Route(url, greeter("routed"))
		Expect(socketSays(b, socket)).To(Equal("routed"))
		Expect(b.RunAsync(`new Promise(done => { socket.onmessage = e => done(e.data); socket.send("echo") })`)).To(Equal("echo"))
		Expect(route.Count()).To(Equal(1))
	},
		Entry("by its path", "/ws", "wss://shop.test/ws?room=1"),
		Entry("by its https URL", HavePrefix("https://shop.test/"), "wss://shop.test/ws"),
		Entry("by its own URL", "ws://shop.test:8080/ws", "ws://shop.test:8080/ws"),
		Entry("on loopback", "/ws", "ws://localhost:59999/ws"),
		Entry("on loopback, with TLS", "/ws", "wss://127.0.0.1:59999/ws"),
	)

	It("reaches it from a worker", func() {
		b.Route("/ws", greeter("routed"))
		worker := serve(respond(http.StatusOK, `new WebSocket("wss://shop.test/ws").onmessage = e => postMessage(e.data)`, "Content-Type", "text/javascript"))
		Expect(b.RunAsync(fmt.Sprintf(`new Promise(done => { new Worker(%q).onmessage = e => done(e.data) })`, worker))).To(Equal("routed"))
	})

	It("ends with Prepare", func() {
		ended := make(chan struct{})
		b.Route("/ws", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			defer close(ended)
			greeter("routed")(w, r)
		}))
		Expect(socketSays(b, "wss://shop.test/ws")).To(Equal("routed"))
		b.Prepare()
		Expect(ended).To(BeClosed())
		visit("")
		Expect(socketSays(b, "wss://shop.test/ws")).To(Equal("closed"))
	})

	It("fails the spec if its handler panics", func() {
		b.Route("/ws", http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic("no sockets") }))
		Expect(failureOf(func() { socketSays(b, "ws://shop.test/ws") })).To(mention("no sockets", "shop.test/ws"))
	})

	Describe("to a real server", func() {
		var url string
		BeforeEach(func() { url = serve(greeter("real")) })

		It("passes stubs, and handlers that take it for an ordinary request", func() {
			Expect(socketSays(b, socketURL(url))).To(Equal("real"))
			for _, add := range []func() *biloba.Route{
				func() *biloba.Route { return b.AbortRequest(ContainSubstring("/")) },
				func() *biloba.Route { return b.AbortRequest(Not(HavePrefix(server.URL))) },
				func() *biloba.Route { return stubBody(url, "stub") },
				func() *biloba.Route { return b.Route(HavePrefix(server.URL), respond(http.StatusOK, "page")) },
				func() *biloba.Route { return b.Route(url, openStream(make(chan struct{}))) },
			} {
				route := add()
				Expect(socketSays(b, socketURL(url))).To(Equal("real"), route.GomegaString())
				Expect(route.Count()).To(BeZero())
			}
		})

		It("gives way to a handler that takes it, refuses it or passes it on", func() {
			b.Route(url, biloba.PassOn)
			Expect(socketSays(b, socketURL(url))).To(Equal("real"))
			b.Route(url, greeter("routed"))
			Expect(socketSays(b, socketURL(url))).To(Equal("routed"))
			b.Route(url, respond(http.StatusForbidden, ""))
			Expect(socketSays(b, socketURL(url))).To(Equal("closed"))
		})

		It("is broken by a route that names its ws URL", func() {
			b.AbortRequest(HavePrefix("ws://")).Times(1)
			Expect(socketSays(b, socketURL(url))).To(Equal("closed"))
			Expect(socketSays(b, socketURL(url))).To(Equal("real"))
		})

		It("still has its certificate checked", func() {
			secure := socketURL(listen(greeter("real"), true).URL)
			b.Route("/routed", respond(http.StatusOK, ""))
			Expect([]any{socketSays(b, secure+"/plain"), socketSays(b, secure+"/routed")}).To(HaveEach("closed"))
		})
	})
})
