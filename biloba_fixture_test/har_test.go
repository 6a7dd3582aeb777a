package biloba_fixture_test

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding/unicode"

	"github.com/onsi/biloba"
)

// harEntry is an entry as JSON. request and response are further members of each, and headers are name, value, ….
func harEntry(method, url, request string, status int, response string, headers ...string) string {
	list := []map[string]string{}
	for i := 0; i < len(headers); i += 2 {
		list = append(list, map[string]string{"name": headers[i], "value": headers[i+1]})
	}
	encoded, _ := json.Marshal(list)
	members := func(more string) string { return strings.TrimSuffix(","+more, ",") }
	return fmt.Sprintf(`{"request":{"method":%q,"url":%q%s},"response":{"status":%d,"headers":%s%s}}`, method, url, members(request), status, encoded, members(response))
}

func harText(text string) string { return fmt.Sprintf(`"content":{"text":%q}`, text) }

func harOf(entries ...string) string {
	return `{"log":{"version":"1.2","entries":[` + "\n" + strings.Join(entries, ",\n") + "]}}"
}

var _ = Describe("SaveHAR", func() {
	type pair struct{ Name, Value string }
	type savedEntry struct {
		Request struct {
			URL                  string
			QueryString, Cookies []pair
		}
		Response struct {
			Cookies []map[string]any
			Content map[string]any
		}
	}
	saved := func() []savedEntry {
		path := filepath.Join(GinkgoT().TempDir(), "out.har")
		b.SaveHAR(path)
		var archive struct {
			Log struct{ Entries []savedEntry }
		}
		data, _ := os.ReadFile(path)
		Expect(json.Unmarshal(data, &archive)).To(Succeed())
		return archive.Log.Entries
	}

	It("keeps every query parameter and cookie, in order", func() {
		visit(`<script>for (const c of ['z={"a":1}', 'bare', 'empty=', 'q="é b"', 'a[0]=x=y']) document.cookie = c</script>`)
		readAll(serve(respond(200, "ok", "Set-Cookie", `json={"b":[1, 2]}; Path=/; HttpOnly`)) + "?z=a;b&bad=%zz%&flag&z=2&j={%22a%22:1}&sp=a+b%20c&raw=%ff&=v&u=a?b")
		entry := saved()[1]
		Expect(entry.Request.QueryString).To(Equal([]pair{
			{"z", "a;b"}, {"bad", "%zz%"}, {"flag", ""}, {"z", "2"}, {"j", `{"a":1}`}, {"sp", "a b c"}, {"raw", "%ff"}, {"", "v"}, {"u", "a?b"},
		}))
		Expect(entry.Request.Cookies).To(HaveExactElements(pair{"z", `{"a":1}`}, pair{"", "bare"}, pair{"empty", ""}, HaveField("Name", "q"), pair{"a[0]", "x=y"}))
		Expect(entry.Response.Cookies).To(Equal([]map[string]any{{"name": "json", "value": `{"b":[1, 2]}`, "path": "/", "httpOnly": true}}))
	})

	It("has the bodies of earlier pages, and says why one is missing", func() {
		b.Navigate(serve(redirectTo(servePage("first"), http.StatusFound)))
		b.Navigate(crossSite(servePage("second")))
		Expect(saved()).To(HaveExactElements(
			HaveField("Response.Content", And(Not(HaveKey("text")), HaveKeyWithValue("comment", mention("redirect")))),
			HaveField("Response.Content", HaveKeyWithValue("text", "<!doctype html>first")),
			HaveField("Response.Content", HaveKeyWithValue("text", "<!doctype html>second")),
		))
	})
})

var _ = Describe("ReplayHAR", func() {
	const site = "https://shop.test"
	replay := func(entries ...string) *biloba.Route {
		GinkgoHelper()
		route := b.ReplayHAR(tempFile("site.har", harOf(append(entries, harEntry("GET", site, "", 200, harText("<p>home"), "content-type", "text/html"))...)))
		b.Navigate(site)
		return route
	}
	post := func(url, body string) any { return fetched(b, url, `{method: "POST", body: `+body+`}`) }

	It("replays a whole visit with the server off", func() {
		var count atomic.Int64
		app := http.NewServeMux()
		app.Handle("/{$}", respond(200, `<form method=post action=/login><input name=user value="ada l"><button>Go</button></form>`))
		app.Handle("/app.js", respond(200, gzipOf(`window.loaded = "é"`), "Content-Type", "text/javascript; charset=utf-8", "Content-Encoding", "gzip", "Cache-Control", "max-age=100"))
		app.Handle("/home", respond(200, "<script src=/app.js></script><p>caf\xe9", "Content-Type", "text/html; charset=iso-8859-1"))
		app.Handle("/bytes", respond(200, "\xff\x00", "Content-Type", "application/octet-stream"))
		app.HandleFunc("/count", func(w http.ResponseWriter, _ *http.Request) { _, _ = fmt.Fprint(w, count.Add(1)) })
		app.HandleFunc("/upload", func(w http.ResponseWriter, r *http.Request) { _, _ = fmt.Fprint(w, r.FormValue("a")) })
		app.HandleFunc("POST /login", func(w http.ResponseWriter, r *http.Request) {
			w.Header()["Set-Cookie"] = []string{"a=1", "b=2"}
			http.Redirect(w, r, "/home", http.StatusSeeOther)
		})
		live := httptest.NewServer(app)
		DeferCleanup(live.Close)
		tour := func() {
			GinkgoHelper()
			b.Navigate(live.URL)
			b.Click("button")
			Eventually("p").Should(b.HaveText("café"))
			Expect([]any{fetched(b, "/count"), fetched(b, "/count")}).To(HaveExactElements("200 1", "200 2"))
			for _, value := range []string{"x", "y"} {
				Expect(post("/upload", `(f => (f.append("a", "`+value+`"), f.append("f", new Blob(["file"])), f))(new FormData)`)).To(Equal("200 " + value))
			}
			b.Navigate(live.URL + "/home")
			Expect(b.RunAsync(`fetch("/bytes").then(r => r.bytes()).then(b => [...b, loaded, document.cookie].join())`)).To(Equal("255,0,é,a=1; b=2"))
		}
		tour()
		path := filepath.Join(GinkgoT().TempDir(), "visit.har")
		b.SaveHAR(path)
		b.Prepare()
		live.Close()
		b.ReplayHAR(path)
		tour()
	})

	It("goes by method, URL and body, and lets the rest go on", func() {
		b.Route(HavePrefix(site), http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			_, _ = fmt.Fprintf(w, "before %s", body)
		}))
		network := serve(respond(200, "network", "Access-Control-Allow-Origin", "*"))
		replay(
			harEntry("GET", site+"/a?q=é 1#part", "", 200, harText("got")),
			harEntry("POST", site+":443/a", `"postData":{"text":"{\"x\": 1, \"y\": 2}"}`, 201, harText("json")),
			harEntry("POST", site+"/a", `"postData":{"text":"plain"}`, 201, harText("plain")),
			harEntry("POST", site+"/a", `"postData":{"params":[{"name":"k","value":"v w"}]}`, 201, harText("form")),
			harEntry("POST", site+"/blob", `"bodySize":4`, 201, harText("any")),
			harEntry("GET", site+"/unsaved", "", 200, `"content":{"size":9}`),
			harEntry("PUT", network, "", 200, harText("recorded")),
		)
		Expect([]any{
			fetched(b, "/a?q=é 1"), post("/a", `'{"y":2,"x":1}'`), post("/a", `"plain"`), post("/a", `new URLSearchParams({k: "v w"})`), post("/blob", `"blob"`),
			post("/a", `"other"`), fetched(b, "/a"), fetched(b, "/a?q=2"), fetched(b, "/unsaved"), fetched(b, network), fetched(b, network+"?other"),
		}).To(HaveExactElements(
			"200 got", "201 json", "201 plain", "201 form", "201 any",
			"200 before other", "200 before ", "200 before ", "200 before ", "200 network", "200 network",
		))
	})

	It("gives a repeated request the recorded answers in order, and then the last", func() {
		route := replay(
			harEntry("GET", site+"/job", "", 202, harText("queued")),
			harEntry("GET", site+"/job", "", 0, `"_error":"net::ERR_ABORTED"`),
			harEntry("GET", site+"/job", "", 0, `"_error":"net::ERR_CONNECTION_RESET"`),
			harEntry("GET", site+"/job", "", 200, harText("done")),
			harEntry("GET", site+"/job", "", 304, `"content":{"size":4}`),
		)
		var got []any
		for range 5 {
			got = append(got, fetched(b, "/job"))
		}
		Expect(got).To(HaveExactElements("202 queued", "TypeError", "200 done", "200 done", "200 done"))
		Expect(route.Count()).To(Equal(6))
		Expect(route.GomegaString()).To(MatchRegexp(`^ReplayHAR\(".*site.har"\)$`))
	})

	It("takes entries as browsers and Playwright write them", func() {
		encoded := func(body string) string {
			return fmt.Sprintf(`"content":{"encoding":"base64","text":%q}`, base64.StdEncoding.EncodeToString([]byte(body)))
		}
		replay(
			harEntry("GET", site+"/decoded", `"headers":[{"name":":method","value":"GET"}]`, 200, harText("decoded"), ":status", "200", "content-encoding", "br", "content-length", "3", "transfer-encoding", "chunked"),
			harEntry("GET", site+"/packed", "", 200, encoded(gzipOf("packed")), "Content-Encoding", "gzip"),
			harEntry("GET", site+"/base64", "", 200, encoded("é")),
			harEntry("GET", site+"/moved", "", 302, `"redirectURL":"/base64","content":{"size":40}`, "set-cookie", "a=1\nb=2", "Set-Cookie", "c=3"),
			harEntry("GET", site+"/validated", "", 304, harText("cached")),
			harEntry("GET", site+"/blocked", "", -1, `"_failureText":"net::ERR_FAILED","content":{"size":-1,"mimeType":"x-unknown"}`),
			harEntry("GET", site+"/latin", "", 200, `"content":{"mimeType":"text/html; charset=windows-1252","text":"<p>café"}`),
			harEntry("GET", "https://api.test/cors", `"headers":[{"name":"origin","value":"http://localhost:3000"}]`, 200, harText("cors"), "access-control-allow-origin", "http://localhost:3000"),
			harEntry("GET", "wss://shop.test/socket", "", 101, ""), harEntry("GET", "data:text/plain,x", "", 200, ""),
		)
		var got []any
		for _, url := range []string{"/decoded", "/packed", "/base64", "/moved", "/validated", "/blocked", "https://api.test/cors"} {
			got = append(got, fetched(b, url))
		}
		Expect(got).To(HaveExactElements("200 decoded", "200 packed", "200 é", "200 é", "200 cached", "TypeError", "200 cors"))
		Expect(b.Run("document.cookie")).To(Equal("a=1; b=2; c=3"))
		b.Navigate(site + "/latin")
		Expect("p").To(b.HaveText("café"))
	})

	It("reads files with a byte-order mark, in UTF-16, with bodies beside them, and zipped", func() {
		plain := harOf(harEntry("GET", site+"/x", "", 200, harText("é")))
		attached := harOf(harEntry("GET", site+"/x", "", 200, `"content":{"_file":"body.txt"}`))
		paths := []string{tempFile("bom.har", "\ufeff"+strings.ReplaceAll(plain, "\n", "\r\n")), tempFile("attached.har", attached)}
		Expect(os.WriteFile(filepath.Join(filepath.Dir(paths[1]), "body.txt"), []byte("é"), 0o600)).To(Succeed())
		for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
			for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
				wide, _ := unicode.UTF16(order, mark).NewEncoder().String(plain)
				paths = append(paths, tempFile("wide.har", wide))
			}
		}
		var packed bytes.Buffer
		z := zip.NewWriter(&packed)
		for name, content := range map[string]string{"har.har": attached, "body.txt": "é"} {
			w, _ := z.Create(name)
			_, _ = io.WriteString(w, content)
		}
		Expect(z.Close()).To(Succeed())
		replay()
		for _, path := range append(paths, tempFile("site.zip", packed.String())) {
			route := b.ReplayHAR(path)
			Expect(fetched(b, "/x")).To(Equal("200 é"), path)
			route.Remove()
		}
	})

	It("reads a page in a file beside the archive, whether or not it is still in its charset", func() {
		path := tempFile("latin.har", harOf(harEntry("GET", site+"/latin", "", 200, `"content":{"mimeType":"text/html; charset=iso-8859-1","_file":"page.html"}`)))
		for _, saved := range []string{"<p>café", "<p>caf\xe9"} {
			Expect(os.WriteFile(filepath.Join(filepath.Dir(path), "page.html"), []byte(saved), 0o600)).To(Succeed())
			b.ReplayHAR(path)
			b.Navigate(site + "/latin")
			Expect("p").To(b.HaveText("café"))
		}
	})

	It("says what is wrong with a file", func() {
		good := harEntry("GET", site, "", 200, "")
		for path, cause := range map[string]string{
			filepath.Join(GinkgoT().TempDir(), "gone.har"):                    "gone.har",
			GinkgoT().TempDir():                                               "is a directory",
			tempFile("a.har", " \n"):                                          "the file is empty",
			tempFile("a.har", "<html>"):                                       `not JSON, as a HAR file is: it begins with "<html>"`,
			tempFile("a.har", harOf(good, good)[:150]):                        "broken at line 3",
			tempFile("a.har", `{"entries":[]}`):                               "no log.entries",
			tempFile("a.har", `[]`):                                           "no log.entries",
			tempFile("a.har", harOf(good, "{}")):                              "log.entries[1] has no request",
			tempFile("a.har", harOf(strings.Replace(good, "200", `"OK"`, 1))): "line 2: log.entries.response.status cannot be a JSON string",
			tempFile("a.har", harOf(harEntry("GET", "/x", "", 200, ""))):      "must be a whole URL",
			tempFile("a.har", harOf(harEntry("GET", site, "", 200, `"content":{"encoding":"base64","text":"*"}`))): "log.entries[0]: response.content: its text is not base64",
			tempFile("a.har", harOf(harEntry("GET", site, "", 200, `"content":{"_file":"../a.har"}`))):             "its _file, ../a.har, cannot be read",
		} {
			Expect(failureOf(func() { b.ReplayHAR(path) })).To(mention("ReplayHAR", path, cause))
		}
	})
})
