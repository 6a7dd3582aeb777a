package biloba_fixture_test

import (
	"compress/gzip"
	"crypto/sha256"
	"encoding/pem"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

func zipped(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Encoding", "gzip")
	w.Header().Set("Content-Type", "text/plain")
	writer := gzip.NewWriter(w)
	_, _ = io.WriteString(writer, "unzipped")
	_ = writer.Close()
}

func digestUpload(w http.ResponseWriter, r *http.Request) {
	file, header, err := r.FormFile("file")
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	content, _ := io.ReadAll(file)
	_, _ = fmt.Fprintf(w, "<title>%s %x</title>", header.Filename, sha256.Sum256(content))
}

var _ = Describe("A remote browser", Ordered, ContinueOnFailure, func() {
	var far *island
	var door *gateway
	var tab *biloba.Biloba
	binary := strings.Repeat("\x00\xff\r\nbytes", 30_000)

	BeforeAll(func() {
		far = startIsland()
		door = far.gateway(httptest.NewServer)
		GinkgoT().Setenv("BILOBA_CHROME_URL", door.URL+"?token="+remoteToken)
		tab = biloba.ConnectToChrome(gt)
	})
	BeforeEach(func() { tab.Prepare() })

	It("answers challenges, edits responses and shares its cookies with HTTPClient", func() {
		guarded := serve(func(w http.ResponseWriter, r *http.Request) {
			if _, password, _ := r.BasicAuth(); password != "open sesame" {
				respond(401, "", "WWW-Authenticate", `Basic realm="shop"`)(w, r)
				return
			}
			respond(200, "cookies: "+r.Header.Get("Cookie"), "Set-Cookie", "a=1")(w, r)
		})
		tab.SetHTTPCredentials("ada", "open sesame")
		tab.Navigate(guarded)
		Expect(clientGets(tab.HTTPClient(), guarded)).To(Equal("200 cookies: a=1"))
		tab.ModifyResponse(guarded).Using(func(r *http.Response) error { r.Body = shouting{r.Body}; return nil })
		tab.Route(guarded, passingOn())
		Expect(fetched(tab, guarded)).To(Equal("200 COOKIES: A=1"))
	})

	It("does not share the tests' loopback by itself", func() {
		GinkgoT().Setenv("BILOBA_CHROME_LOCALHOST", "browser")
		own := connect()
		Expect(failureOf(func() { own.Navigate(fixture("dom.html")) })).To(mention("ERR_CONNECTION_REFUSED"))
	})

	It("reaches the tests' servers, with redirects, cookies, encodings and CORS as they are", func() {
		page := serve(func(w http.ResponseWriter, r *http.Request) {
			_, _ = fmt.Fprintf(w, "<title>%s</title>", r.Header.Get("Cookie"))
		})
		tab.Navigate(serve(func(w http.ResponseWriter, r *http.Request) {
			w.Header()["Set-Cookie"] = []string{"a=1; Path=/; HttpOnly", "b=2; Path=/"}
			http.Redirect(w, r, page, http.StatusFound)
		}))
		Expect(tab.Location()).To(Equal(page))
		Expect(tab.Title()).To(Equal("a=1; b=2"))
		Expect(fetched(tab, serve(zipped))).To(Equal("200 unzipped"))
		Expect(fetched(tab, serve(echoRequest), `{method: "PUT", body: "sent"}`)).To(And(mention("PUT"), HaveSuffix("sent")))
		Expect(fetched(tab, crossSite(page))).To(Equal("TypeError"))
		Expect(fetched(tab, crossSite(serve(respond(200, "open", "Access-Control-Allow-Origin", "*"))))).To(Equal("200 open"))
		tab.SetExtraHeaders(map[string]string{"X-Note": "extra"})
		Expect(fetched(tab, serve(echoRequest))).To(mention("extra"))

		tab.Navigate(fixture("dom.html")).Back()
		Expect(tab.Title()).To(Equal("a=1; b=2"))
		secure := httptest.NewTLSServer(respond(200, "<title>Secure</title>"))
		Expect(tab.Navigate(secure.URL).Title()).To(Equal("Secure"))
		secure.Close()
		Expect(failureOf(func() { tab.Navigate(secure.URL) })).To(mention("ERR_CONNECTION_REFUSED"))
	})

	It("reaches them from new tabs, popups and workers", func() {
		other := tab.NewTab().Navigate(fixture("dom.html"))
		Expect(spawn(other, servePage("<title>Popup</title>")).Title()).To(Equal("Popup"))
		script := serve(respond(200, fmt.Sprintf("fetch(%q).then(r => r.text()).then(postMessage)", serve(zipped)), "Content-Type", "text/javascript"))
		Expect(other.RunAsync(fmt.Sprintf("new Promise(done => new Worker(%q).onmessage = e => done(e.data))", script))).To(Equal("unzipped"))
		worker := serve(respond(200, "", "Content-Type", "text/javascript"))
		Expect(other.RunAsync(fmt.Sprintf("navigator.serviceWorker.register(%q).then(() => true)", worker))).To(BeTrue())
	})

	It("modifies and holds what it forwards", func() {
		tab.Navigate(fixture("dom.html"))
		echo, moved, held := serve(echoRequest), serve(redirectTo(serve(zipped), http.StatusFound)), serve(respond(200, "late"))
		tab.ModifyRequest("http://app.test/api").WithURL(serve(respond(200, "rerouted", "Access-Control-Allow-Origin", "*")))
		Expect(fetched(tab, "http://app.test/api")).To(Equal("200 rerouted"))
		tab.ModifyRequest(echo).WithMethod("POST").WithHeader("X-Note", "noted").WithBody("changed")
		Expect(fetched(tab, echo)).To(mention("POST", "noted", "changed"))
		tab.ModifyResponse(moved).WithStatus(http.StatusTeapot)
		Expect(fetched(tab, moved)).To(Equal("418 unzipped"))
		hold := tab.HoldResponse(held)
		tab.Run("window.result = null; fetch(`" + held + "`).then(r => r.text()).then(text => result = text); 0")
		hold.Await()
		Expect(tab.Run("result")).To(BeNil())
		hold.Release()
		Eventually("result").Should(tab.EvaluateTo("late"))
	})

	It("forwards nothing while it is offline", func() {
		tab.SetOffline(true)
		Expect(failureOf(func() { tab.Navigate(fixture("dom.html")) })).To(mention("ERR_INTERNET_DISCONNECTED"))
		tab.Prepare()
		Expect(tab.Navigate(fixture("dom.html")).Title()).To(Equal("DOM"))
	})

	It("leaves the next spec nothing", func() {
		for range 3 {
			tab.Navigate(fixture("dom.html"))
			Expect(tab.Run(`[document.cookie, localStorage.length, sessionStorage.length, name, history.length].join()`)).To(Equal(",0,0,,2"))
			tab.Run(`onpagehide = () => { localStorage.a = sessionStorage.a = name = "x"; document.cookie = "a=1" }; onpagehide()`)
			tab.StubRequest(fixture("dom.html"), biloba.StubResponse{Status: http.StatusGone})
			tab.Prepare()
		}
	})

	It("delivers a route's flushed or compressed response whole", func() {
		tab.Route("/flushed", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { flushText(w, "one"); flushText(w, "two") }))
		tab.Route("/zipped", http.HandlerFunc(zipped))
		tab.Navigate(fixture("dom.html"))
		Expect(fetched(tab, "/flushed")).To(Equal("200 onetwo"))
		Expect(fetched(tab, "/zipped")).To(Equal("200 unzipped"))
	})

	It("fails with the reason for what cannot be carried", func() {
		tab.Navigate(fixture("dom.html"))
		routed, served := make(chan struct{}), make(chan struct{})
		tab.Route("/events", openStream(routed))
		for _, url := range []string{"/events", serve(openStream(served))} {
			Expect(failureOf(func() { fetched(tab, url) })).To(mention(url, "cannot work in a remote browser", "is a stream"))
		}
		Eventually(routed).Should(BeClosed())
		Eventually(served).Should(BeClosed())
		Expect(failureOf(func() { fetched(tab, serve(respond(200, "?", "Content-Encoding", "br"))) })).To(mention(`"br"`, "only gzip and deflate"))
		Expect(failureOf(func() {
			tab.RunAsync(`new Promise(done => new WebSocket("ws://" + location.host).onclose = () => done())`)
		})).To(mention("the WebSocket to ws://127.0.0.1", "BILOBA_CHROME_LOCALHOST=browser"))
	})

	It("uploads files that it cannot see, to a server and to a route", func() {
		file, want := tempFile("data.bin", binary), fmt.Sprintf("data.bin %x", sha256.Sum256([]byte(binary)))
		form := `<form method=post enctype=multipart/form-data action="%s"><input type=file name=file><button>Send</button></form>`
		tab.Navigate(servePage(fmt.Sprintf(form, serve(digestUpload))))
		tab.Realistic().SetUpload("input", file)
		tab.Click("button")
		Eventually(tab).Should(tab.HaveTitle(want))

		tab.Route("/routed", http.HandlerFunc(digestUpload))
		tab.Navigate(servePage(fmt.Sprintf(form, "")))
		tab.SetUpload("input", file)
		Expect(fetched(tab, "/routed", `{method: "POST", body: new FormData(document.forms[0])}`)).To(mention(want))

		Expect(os.Truncate(file, 65<<20)).To(Succeed())
		Expect(failureOf(func() { tab.SetUpload("input", file) })).To(mention("remote browser", "at most 64 MiB"))
	})

	It("uploads through a chooser and onto a drop zone, and a folder", func() {
		tab.Navigate(servePage(uploadLog + uploadZone + `<button onclick="input({webkitdirectory: true}).click()">Import</button>`))
		for _, view := range []*biloba.Biloba{tab, tab.Realistic()} {
			view.SetUpload("button", tempFolder())
			view.SetUpload("#zone", tempFile("c.webm", "C"))
			expectUploaded(tab, "docs/a.txt:A", "docs/sub/b.txt:B", "c.webm:C")
		}
		tab.Run(`note = files => type = files[0].type`)
		tab.SetUpload("#zone", biloba.File{Name: "a.webm"})
		Expect(tab.Run("type")).To(Equal("video/webm"))
	})

	It("hands over its downloads", func() {
		for name, content := range map[string]string{"data.bin": strings.Repeat(binary, 16), "empty.txt": "", "text.txt": "é\xff\n"} {
			tab.Navigate(servePage(fmt.Sprintf(`<a download=%s href="%s">Get</a>`, name, serve(respond(200, content)))))
			tab.Click("a")
			Eventually(tab).Should(tab.HaveCompleteDownload(tab.DownloadWithFilename(name)))
			got := tab.AllDownloads().Find(tab.DownloadWithFilename(name)).Content()
			Expect(sha256.Sum256(got)).To(Equal(sha256.Sum256([]byte(content))), name)
		}
		Expect(tab.AllTabs()).To(HaveLen(1))
	})

	It("fails the spec when the connection is cut, and connects again", func() {
		hanging := serve(func(_ http.ResponseWriter, r *http.Request) { door.cut(); <-r.Context().Done() })
		Expect(failuresOf(func() { tab.Navigate(hanging) })).To(ContainElement(WithTransform(func(f failure) string { return fmt.Sprint(f) }, mention("Chrome is gone"))))
		tab.Prepare()
		Expect(tab.Navigate(fixture("dom.html")).Title()).To(Equal("DOM"))
	})

	It("takes credentials in a bare ws:// address, and says when a token is refused", func() {
		GinkgoT().Setenv("BILOBA_CHROME_URL", strings.Replace(door.URL, "http://", "ws://user:"+remoteToken+"@", 1))
		Expect(connect().Navigate(fixture("dom.html")).Title()).To(Equal("DOM"))
		for _, scheme := range []string{"http", "ws"} {
			GinkgoT().Setenv("BILOBA_CHROME_URL", strings.Replace(door.URL, "http://", scheme+"://user:wrong1@", 1)+"/wrong2?token=wrong3")
			Expect(failureOf(func() { biloba.ConnectToChrome(gt) })).To(And(mention("status 401", door.Listener.Addr().String()), Not(mention("wrong"))))
		}
	})

	It("serves ordinary Go tests, shaken", func() {
		output := childSuite{Package: "plain", Args: []string{"-test.run=Good", "-test.v", "-test.parallel=2"}, Env: []string{
			"BILOBA_CHROME=/no/such/chrome", "BILOBA_CHROME_URL=" + door.URL + "?token=" + remoteToken, "BILOBA_SHAKE=1", "BILOBA_SHAKE_BUDGET=20ms",
		}}.run(0).output()
		Expect(output).To(And(mention("--- PASS: TestGoodInParallel", "--- PASS: TestGoodWithoutGomega"), Not(mention(remoteToken))))
	})

	It("runs a parallel suite over several addresses, shows no token, and leaves other tabs alone", func() {
		tab.Navigate(fixture("dom.html"))
		first, second := far.gateway(httptest.NewTLSServer), far.gateway(httptest.NewTLSServer)
		authority := tempFile("ca.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: first.Certificate().Raw})))
		run := childSuite{Package: "remote", Procs: 2, Env: []string{
			"BILOBA_CHROME=/no/such/chrome", "SSL_CERT_FILE=" + authority, "BILOBA_CHROME_HEADERS=X-Token: " + remoteToken,
			"BILOBA_ARTIFACTS_DIR=" + filepath.Join(filepath.Dir(authority), "artifacts"),
			fmt.Sprintf("BILOBA_CHROME_URL=wss://%s%s?key=%s, %s", first.Listener.Addr(), far.path, remoteToken, second.URL),
		}}.run(1)
		Expect(run.spec("passes").Failed()).To(BeFalse())
		Expect(run.spec("fails").Failure.Message).To(mention("to be zero-valued"))
		Expect([]int{first.connections(), second.connections()}).To(HaveEach(1))
		Expect(run.output()).NotTo(ContainSubstring(remoteToken))
		artifacts := os.DirFS(filepath.Join(filepath.Dir(authority), "artifacts"))
		Expect(fs.WalkDir(artifacts, ".", func(path string, _ fs.DirEntry, err error) error {
			content, _ := fs.ReadFile(artifacts, path)
			Expect(string(content)).NotTo(ContainSubstring(remoteToken), path)
			return err
		})).To(Succeed())
		Expect(tab.Title()).To(Equal("DOM"))
	})
})
