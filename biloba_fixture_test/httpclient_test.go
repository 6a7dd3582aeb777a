package biloba_fixture_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// clientGets gives "status body" of a GET, or else the error.
func clientGets(client *http.Client, url string) string {
	response, err := client.Get(url)
	if err != nil {
		return err.Error()
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(response.StatusCode, " ", string(body))
}

var _ = Describe("HTTPClient", func() {
	echoCookies := func(w http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(w, r.Header.Get("Cookie")) }
	setting := func(next string, cookies ...string) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			w.Header()["Set-Cookie"] = cookies
			http.Redirect(w, r, next, http.StatusFound)
		}
	}

	It("shares cookies both ways with a real server", func() {
		echo := serve(echoCookies)
		Expect(clientGets(b.HTTPClient(), serve(setting(echo, `json={"a":"é, b"}; Path=/; HttpOnly`)))).To(Equal(`200 json={"a":"é, b"}`))
		visit("")
		Expect(fetched(b, echo)).To(Equal(`200 json={"a":"é, b"}`))
		Expect(b.Run("document.cookie")).To(BeEmpty())
		b.Run(`document.cookie = 'page="x y"; path=/'`)
		Expect(clientGets(b.HTTPClient(), serve(setting(echo, "json=; Path=/; Max-Age=0")))).To(Equal(`200 page="x y"`))
		Expect(fetched(b, echo)).To(Equal(`200 page="x y"`))
	})

	It("keeps to Chrome's rules for cookies on made-up hosts", func() {
		b.Route(ContainSubstring(".test/"), http.HandlerFunc(echoCookies))
		b.Route("/set", setting("/", "__Host-a=1; Secure; Path=/", "wide=1; Domain=app.test", "deep=1; Path=/deep", "part=1; Secure; Partitioned",
			"foreign=1; Domain=other.test", "suffix=1; Domain=test", "lax=1; SameSite=None", "old=1; Expires=Thu, 01-Jan-70 00:00:01 GMT"))
		Expect(clientGets(b.HTTPClient(), "https://app.test/set")).To(HavePrefix("200"))
		for url, expected := range map[string]string{
			"https://app.test/deep/er": "deep=1; __Host-a=1; wide=1; part=1", "https://app.test/deeper": "__Host-a=1; wide=1; part=1",
			"http://app.test/": "wide=1", "https://sub.app.test/": "wide=1", "https://other.test/": "",
		} {
			Expect(strings.Split(clientGets(b.HTTPClient(), url)[4:], "; ")).To(ConsistOf(strings.Split(expected, "; ")), url)
		}
		b.Navigate("https://app.test/deep/er")
		Expect(strings.Split(b.Run("document.cookie").(string), "; ")).To(ConsistOf("deep=1", "__Host-a=1", "wide=1", "part=1"))
	})

	It("goes through every kind of route", func() {
		url := serve(echoRequest)
		b.AbortRequest(url).Times(1)
		b.ModifyRequest(url).WithHeader("X-Note", "n").Times(1)
		stub := stubBody(url, "stub").Times(1)
		b.Route(url, passingOn())
		for _, expected := range []string{"200 stub", "200 GET|n|", "broke the connection", "200 GET||"} {
			Expect(clientGets(b.HTTPClient(), url)).To(ContainSubstring(expected))
		}
		Expect(stub.Count()).To(Equal(1))
		start := serve(redirectTo(url, 302))
		b.ModifyResponse(start).WithStatus(201)
		Expect(clientGets(b.HTTPClient(), start)).To(Equal("201 GET||"))
	})

	It("resolves relative URLs, and sends bodies and the tab's headers", func() {
		client := b.HTTPClient()
		Expect(clientGets(client, "/echo")).To(mention("relative URL", "BilobaConfigBaseURL"))
		Expect(clientGets(client, "localhost:1/echo")).To(mention("must begin with http://"))
		mux := visitRoutedApp("")
		mux.HandleFunc("/echo", echoRequest)
		mux.Handle("/old", redirectTo("echo", 307))
		b.SetExtraHeaders(map[string]string{"X-Note": "n"})
		Expect(client.Post("/old", "text/plain", strings.NewReader("sent"))).To(HaveHTTPBody("POST|n|sent"))
	})

	It("follows the root tab across Prepare, which ends its streams", func() {
		client, ended := b.HTTPClient(), make(chan struct{})
		mux := visitRoutedApp("")
		mux.Handle("/stream", openStream(ended))
		stream, err := client.Get("/stream")
		Expect(err).NotTo(HaveOccurred())
		visit("") // A second origin, so that the browser context is replaced.
		b.Prepare()
		Eventually(ended).Should(BeClosed())
		_, err = io.ReadAll(stream.Body)
		Expect(err).To(HaveOccurred())
		stubBody("/x", "later")
		Expect(clientGets(client, routedApp+"/x")).To(Equal("200 later"))
	})

	It("works in the handler of a main document", func() {
		b.Route("https://api.test/login", setting("/me", "s=1"))
		b.Route("https://api.test/me", http.HandlerFunc(echoCookies))
		b.Route(routedApp+"/", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			_, _ = io.WriteString(w, "<p>"+clientGets(b.HTTPClient(), "https://api.test/login"))
		}))
		b.Navigate(routedApp + "/")
		Expect("p").To(b.HaveText("200 s=1"))
	})

	It("does not loop in a handler that requests its own URL", func() {
		visit("")
		url := serve(respond(200, "real"))
		b.Route(url, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			request, _ := http.NewRequestWithContext(r.Context(), "GET", url, nil)
			if response, err := b.HTTPClient().Do(request); err == nil {
				_, _ = io.Copy(w, response.Body)
			}
		}))
		Expect(fetched(b, url)).To(Equal("200 real"))
		b.Route(url, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			_, _ = io.WriteString(w, strings.TrimPrefix(clientGets(b.HTTPClient(), url), "200 "))
		}))
		Expect(fetched(b, url)).To(ContainSubstring("Use biloba.PassOn"))
	})

	It("has a deadline", func() {
		Expect(b.HTTPClient().Timeout).To(BeNumerically(">", 0))
		b.Route("/stream", openStream(make(chan struct{})))
		// An http.Client ends a request in two ways at once, and reports whichever is first.
		Expect(clientGets(b.WithTimeout(100*time.Millisecond).HTTPClient(), routedApp+"/stream")).To(MatchRegexp(`deadline exceeded|Client\.Timeout`))
	})

	It("fails the spec for a handler's panic, and gets a 500", func() {
		b.Route("/x", http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic("boom") }))
		var got string
		Expect(failureOf(func() { got = clientGets(b.HTTPClient(), routedApp+"/x"); b.Run("1") })).To(mention("GET https://app.test/x", "boom"))
		Expect(got).To(HavePrefix("500"))
	})

	It("checks certificates", func() {
		secure := httptest.NewTLSServer(respond(200, "real"))
		DeferCleanup(secure.Close)
		Expect(clientGets(b.HTTPClient(), secure.URL)).To(mention("certificate", "chromedp.IgnoreCertErrors"))
	})
})
