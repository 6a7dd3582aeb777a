package biloba_fixture_test

import (
	"compress/gzip"
	"fmt"
	"net/http"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
	"github.com/onsi/biloba/openapi"
)

const petsAPI = `
openapi: 3.1.0
servers: [{url: "https://pets.example/api"}]
paths:
  /pets/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
    get:
      operationId: getPet
      responses:
        200: &pet
          content:
            application/json:
              schema: &schema {required: [name], properties: {name: {type: string, examples: [Rex]}, age: {type: integer}}}
        302: {description: Moved}
    put:
      requestBody: {required: true, content: {application/json: {schema: *schema}, multipart/form-data: {schema: *schema}}}
      responses: {200: *pet}
  /me:
    get: {security: [{token: []}], responses: {200: *pet}}
components: {securitySchemes: {token: {type: http, scheme: bearer}}}
`

var _ = Describe("An OpenAPI description", func() {
	const (
		goodPet = `{"name": "Tom"}`
		badPet  = `{"name": 7}`
		drifted = "response body at $.name is 7, but must be of type string"
	)
	var api *openapi.API
	answer := func(body string, headers ...string) http.HandlerFunc {
		return respond(200, body, append([]string{"Content-Type", "application/json", "Access-Control-Allow-Origin", "*"}, headers...)...)
	}
	putting := func(body string) string {
		return fmt.Sprintf(`{method: "PUT", headers: {"Content-Type": "application/json"}, body: %q}`, body)
	}
	// reported gives the failures of f, with those that only the end of the spec finds.
	reported := func(f func()) string {
		var messages []string
		for _, failure := range failuresOf(func() { f(); b.Prepare() }) {
			messages = append(messages, failure.Message)
		}
		return strings.Join(messages, "\n")
	}

	BeforeEach(func() {
		var err error
		api, err = openapi.Load(tempFile("pets.yaml", petsAPI))
		Expect(err).NotTo(HaveOccurred())
		api.Check(b)
		visit("<p>Pets")
	})

	It("passes right calls on any host, their preflights, and all that is outside it", func() {
		b.Route(HavePrefix("https://other.test/"), api.Stub())
		serveAt("/api/pets/1", answer(goodPet))
		serveAt("/api/logo", respond(200, "<p>Not a call"))
		Expect(reported(func() {
			Expect(fetched(b, "/api/pets/1")).To(Equal("200 " + goodPet))
			Expect(fetched(b, "https://other.test/api/pets/1", putting(goodPet))).To(Equal(`200 {"age":1,"name":"Rex"}`))
			Expect(fetched(b, "https://other.test/api/me")).To(HavePrefix("200"))
			Expect(fetched(b, "/apiary")).To(HavePrefix("404"))
			b.Navigate(server.URL + "/api/logo")
		})).To(BeEmpty())
	})

	It("fails during the spec, naming the operation, the path in the JSON and the stub's line", func() {
		route, next := stubBody("/api/pets/1", badPet), types.NewCodeLocation(0)
		b.StubRequest("/api/pets/2", biloba.StubResponse{Status: 500})
		Expect(failureOf(func() {
			b.Run(`void setTimeout(() => fetch("/api/pets/1?key=secret"))`)
			Eventually(gt.recorded).ShouldNot(BeEmpty())
		})).To(MatchRegexp(`openapi: GET [\d.:]+/api/pets/1 breaks GET /pets/\{id\} \(getPet\) in \S+pets.yaml\n  %s\n  taken by StubRequest\("/api/pets/1"\) at \S+_test.go:\d+`, `response body at \$\.name is 7, but must be of type string`))
		Expect(route.Count()).To(Equal(1))
		Expect(reported(func() { fetched(b, "/api/pets/2") })).To(mention(
			"response status is 500, but must be 200 or 302", fmt.Sprintf("%s:%d", next.FileName, next.LineNumber+1)))
	})

	It("names the route that a request was passed on to, and one that changed an answer", func() {
		b.Route("/api/pets/1", answer(badPet))
		b.Route(ContainSubstring("/pets/"), biloba.PassOn)
		serveAt("/api/me", answer(goodPet))
		b.ModifyResponse("/api/me").WithBody(badPet)
		Expect(reported(func() {
			fetched(b, "/api/pets/1")
			fetched(b, "/api/me", `{headers: {Authorization: "Bearer t"}}`)
		})).To(And(mention(`taken by Route("/api/pets/1") at`, `taken by ModifyResponse("/api/me") at`), Not(mention("lacks"))))
	})

	DescribeTable("checks a server's answer to a call",
		func(call func(url string)) {
			url := serveAt("/api/pets/1", answer(badPet))
			Expect(reported(func() { call(url) })).To(mention(drifted))
		},
		Entry("that has only just begun", func(url string) { b.Run(fmt.Sprintf("void fetch(%q)", url)) }),
		Entry("by XHR", func(url string) {
			b.Run(fmt.Sprintf(`{ const x = new XMLHttpRequest(); x.open("GET", %q); x.send() }`, url))
		}),
		Entry("just before a navigation", func(url string) {
			next := crossSite(servePage("<p>Next"))
			b.Run(fmt.Sprintf("void fetch(%q).then(r => r.json()).then(() => location.assign(%q))", url, next))
			Eventually(b.Location).Should(Or(Equal(next), BeEmpty()))
		}),
		Entry("from a frame of another site", func(url string) {
			visit(`<iframe src="` + crossSite(servePage("<p>Frame")) + `"></iframe>`)
			fetched(b.Frame("iframe"), url)
		}),
		Entry("from a worker", func(url string) {
			worker := serve(respond(200, fmt.Sprintf("fetch(%q).then(r => r.text()).then(postMessage)", url), "Content-Type", "text/javascript"))
			b.RunAsync(fmt.Sprintf("new Promise(done => { const w = new Worker(%q); w.onmessage = () => { w.terminate(); done() } })", worker))
		}),
		Entry("from a shared worker", func(url string) {
			worker := serve(respond(200, fmt.Sprintf("onconnect = e => fetch(%q).then(r => r.text()).then(t => e.ports[0].postMessage(t))", url), "Content-Type", "text/javascript"))
			b.RunAsync(fmt.Sprintf("new Promise(done => new SharedWorker(%q).port.onmessage = () => done())", worker))
		}),
		Entry("from a service worker", func(url string) {
			worker := serve(respond(200, fmt.Sprintf("onmessage = e => e.waitUntil(fetch(%q).then(r => r.text()).then(t => e.source.postMessage(t)))", url), "Content-Type", "text/javascript"))
			b.RunAsync(fmt.Sprintf(`new Promise(done => {
				const { serviceWorker } = navigator
				serviceWorker.onmessage = () => done()
				serviceWorker.register(%q).then(() => serviceWorker.ready).then(r => r.active.postMessage(0))
			})`, worker))
		}),
		Entry("from a popup", func(url string) { fetched(spawn(b, servePage("<p>Popup")), url) }),
		Entry("from a new tab that is then closed", func(url string) {
			tab := b.NewTab().Navigate(servePage("<p>Tab"))
			fetched(tab, url)
			_ = tab.Close()
		}),
		Entry("after a redirect", func(url string) { fetched(b, serveAt("/api/pets/2", redirectTo(url, 302))) }),
	)

	DescribeTable("checks each call once, however its body came",
		func(handler func() http.HandlerFunc) {
			url := serveAt("/api/pets/1", handler())
			api.Check(b)
			Expect(strings.Count(reported(func() {
				b.Run(fmt.Sprintf("window.both = fetch(%q).then(r => r.text()).then(() => fetch(%[1]q)).then(r => r.text()), 0", url))
				b.RunAsync("both")
			}), drifted)).To(Equal(2))
		},
		Entry("from the cache", func() http.HandlerFunc { return answer(badPet, "Cache-Control", "max-age=60") }),
		Entry("after a 304", func() http.HandlerFunc {
			return func(w http.ResponseWriter, r *http.Request) {
				w.Header().Set("Etag", `"1"`)
				w.Header().Set("Cache-Control", "no-cache")
				http.ServeContent(w, r, "pet.json", time.Time{}, strings.NewReader(badPet))
			}
		}),
		Entry("compressed", func() http.HandlerFunc {
			var zipped strings.Builder
			w := gzip.NewWriter(&zipped)
			_, _ = w.Write([]byte(badPet))
			_ = w.Close()
			return answer(zipped.String(), "Content-Encoding", "gzip")
		}),
	)

	It("does not take a body that the page left halfway for broken JSON", func() {
		url := serveAt("/api/pets/1", func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			flushText(w, `{"name":`)
			<-r.Context().Done()
		})
		Expect(reported(func() {
			b.RunAsync(fmt.Sprintf("fetch(%q).then(r => r.body.getReader().read()).then(() => 0)", url))
			visit("<p>Next")
		})).To(BeEmpty())
	})

	It("checks an answer that is slow, or that the page never reads", func() {
		serveAt("/api/pets/1", func(w http.ResponseWriter, r *http.Request) {
			time.Sleep(150 * time.Millisecond)
			answer(badPet)(w, r)
		})
		serveAt("/api/pets/2", answer(badPet, "Cache-Control", "no-store"))
		Expect(strings.Count(reported(func() { b.Run(`fetch("/api/pets/1"), fetch("/api/pets/2"), 0`) }), drifted)).To(Equal(2))
	})

	It("checks only the request of a call that is aborted or held", func() {
		b.AbortRequest("/api/pets/1")
		serveAt("/api/pets/2", answer(badPet))
		hold := b.HoldResponse("/api/pets/2")
		message := reported(func() {
			fetched(b, "/api/pets/1")
			fetched(b, "/api/pets/1", putting(`{"name": "Tom", "age": "old"}`))
			b.Run(`void fetch("/api/pets/2", ` + putting("{}") + `)`)
			Eventually(hold.Count).Should(Equal(1))
		})
		Expect(message).To(mention(`request body at $.age is "old"`, "request body at $.name is required, but missing"))
		Expect(message).NotTo(Or(mention("response "), mention("openapi: GET")))
		Expect(gt.output()).To(mention("/api/pets/2 has had no answer, so only its request is checked"))
	})

	It("checks the request of a long poll, and does not wait for one that IgnorePending names", func() {
		serveAt("/api/pets/x", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
		b.IgnorePending("/api/pets/x")
		Expect(reported(func() { b.Run(`void fetch("/api/pets/x")`) })).To(mention(`path parameter id is "x"`))
		Expect(gt.output()).NotTo(mention("has had no answer"))
	})

	It("checks a form with a file", func() {
		serveAt("/api/pets/1", answer(goodPet))
		visit(`<form><input type="file" name="name"><input name="age" value="old"></form>`)
		b.SetUpload("[type=file]", tempFile("tom.png", "\x89PNG"))
		Expect(reported(func() {
			fetched(b, "/api/pets/1", `{method: "PUT", body: new FormData(document.forms[0])}`)
		})).To(And(mention(`request body at $.age is "old"`), Not(mention("$.name")), Not(mention("could not"))))
	})

	It("fails on a body that it cannot have", Serial, func() {
		serveAt("/api/pets/1", answer(`{"name": "`+strings.Repeat("x", 21_000_000)+`"}`))
		Expect(reported(func() { b.RunAsync(`fetch("/api/pets/1").then(r => r.text()).then(() => 0)`) })).To(
			mention("response body could not be checked: it is too large"))
	})

	It("fails on an unknown operation, a wrong parameter and a missing token, and keeps the page's text inert", func() {
		serveAt("/api/me", answer(`{"name": "Tom", "age": "\u001b[2J{{red}}"}`))
		message := reported(func() {
			fetched(b, "/api/pet/1")
			fetched(b, "/api/pets/1", `{method: "DELETE"}`)
			fetched(b, "/api/pets/a%2Fb")
			fetched(b, "/api/me")
		})
		Expect(message).To(mention("/api/pet/1 is not an operation of", "the nearest is GET /pets/{id}", `Excuse(b, "GET /api/pet/1")`,
			"that path has only GET, PUT", `path parameter id is "a/b"`, "request lacks a Bearer token", `\x1b[2J`))
		Expect(message).NotTo(Or(mention("\x1b"), mention("{{red}}")))
	})

	DescribeTable("excuses only the calls that a spec names",
		func(call any) {
			stubBody(ContainSubstring("/api/"), badPet)
			api.Excuse(b, call)
			api.Excuse(b, "/api/legacy")
			Expect(reported(func() {
				fetched(b, "/api/pets/1")
				fetched(b, "/api/legacy")
				fetched(b, "/api/pets/1", putting(goodPet))
			})).To(And(mention("openapi: PUT"), Not(mention("openapi: GET"))))
		},
		Entry(nil, "getPet"), Entry(nil, "GET /pets/{id}"), Entry(nil, "get /pets/1"), Entry("a matcher", HavePrefix("GET /api/pets/")),
	)

	It("refuses an excuse that names nothing, and a nil API", func() {
		Expect(failureOf(func() { api.Excuse(b, "getCat") })).To(mention(`"getCat" is neither an operationId`))
		Expect(failureOf(func() { api.Excuse(b, 7) })).To(mention("a string or a matcher"))
		Expect(failureOf(func() { (*openapi.API)(nil).Check(b) })).To(mention("the *API is nil"))
	})

	It("ends at Prepare, and so do its excuses", func() {
		url := serveAt("/api/pets/1", answer(badPet))
		api.Excuse(b, "getPet")
		b.Prepare()
		visit("<p>Unchecked")
		Expect(reported(func() { fetched(b, url) })).To(BeEmpty())
		visit("<p>Checked")
		api.Check(b)
		Expect(reported(func() { fetched(b, url) })).To(mention(drifted))
	})
})

var _ = It("An OpenAPI description fails the Ginkgo spec or the Go test whose last call breaks it, and no other", func() {
	output := childSuite{Package: "contract", Args: []string{"-test.v"}, Env: []string{"PETS=" + tempFile("pets.yaml", petsAPI)}}.run(1).output()
	Expect(output).To(mention("--- FAIL: TestPlain/drifted", "--- PASS: TestPlain/right", "--- PASS: TestPlain/unchecked", "3 Passed | 3 Failed",
		"] drifted\n", "] is not excused\n", "call it after Prepare", "contract_test.go:"))
})
