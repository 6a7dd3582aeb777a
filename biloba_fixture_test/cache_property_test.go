package biloba_fixture_test

import (
	"compress/gzip"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

const iconFont = "monaco-editor/esm/vs/base/browser/ui/codicons/codicon/codicon.ttf"

// changingPage uses each file of a changingSite. OTHER stands for a second origin. look() tells what it got.
const changingPage = `<!doctype html><script>window.got = {}</script>
	<link rel=preload as=script href=/preloaded.js><link rel=modulepreload href=/imported.js>
	<link rel=stylesheet href=/plain.css><link rel=stylesheet href=/font.css><link rel=stylesheet href=/importing.css><link rel=stylesheet href=/picture.css>
	<link rel=stylesheet crossorigin href=OTHER/cors.css><link rel=stylesheet href=OTHER/foreign.css>
	<script src=/classic.js></script><script src=/preloaded.js></script>
	<script src=OTHER/foreign.js></script><script crossorigin src=OTHER/cors.js></script>
	<img src=/image.svg><iframe src=/frame.html></iframe><svg><use href=/sprite.svg#s /></svg><p id=picture></p>
	<script>
	const or = promise => promise.catch(() => "failed"), text = (...args) => or(fetch(...args).then(r => r.text()));
	window.look = async () => ({
		module: await or(import("/module.js").then(m => m.default)),
		json: await or(import("/data.json", {with: {type: "json"}}).then(m => m.default)),
		api: await text("/api.txt"), forced: await text("/forced.txt", {cache: "force-cache"}),
		preflighted: await text("OTHER/put.txt", {method: "PUT"}),
		fonts: await Promise.all(["own", "foreign"].map(name => or(document.fonts.load("1px " + name).then(fonts => fonts.length)))),
		styles: ["--plain", "--imported", "--cors", "--foreign"].map(name => getComputedStyle(document.body).getPropertyValue(name)),
		picture: picture.offsetWidth, image: document.images[0].naturalWidth, sprite: document.querySelector("use").getBBox().width,
		frame: [frames[0].document.title, frames[0].got?.framed ?? null], ...got,
	})</script><style>#picture { display: inline-block } @font-face { font-family: foreign; src: url(OTHER/foreign.ttf) }</style>`

// changingFiles have their version in place of VERSION.
var changingFiles = map[string]string{
	"/classic.js": `got.classic = "VERSION é"`, "/preloaded.js": "got.preloaded = VERSION", "/foreign.js": "got.foreign = VERSION", "/cors.js": "got.cors = VERSION",
	"/module.js": `import i from "/imported.js"; export default [VERSION, i]`, "/imported.js": "export default VERSION", "/data.json": "VERSION",
	"/frame.html": "<title>VERSION</title><script>got = {}</script><script src=/framed.js></script>", "/framed.js": "got.framed = VERSION",
	"/plain.css": "body { --plain: VERSION }", "/importing.css": `@import "/imported.css";`, "/imported.css": "body { --imported: VERSION }",
	"/cors.css": "body { --cors: VERSION }", "/foreign.css": "body { --foreign: VERSION }",
	"/font.css": "@font-face { font-family: own; src: url(/font.ttf) }", "/font.ttf": "", "/foreign.ttf": "",
	"/picture.css": "#picture::before { content: url(/picture.svg) }",
	"/picture.svg": `<svg xmlns="http://www.w3.org/2000/svg" width="VERSION" height="1"/>`,
	"/image.svg":   `<svg xmlns="http://www.w3.org/2000/svg" width="VERSION" height="1"/>`,
	"/sprite.svg":  `<svg xmlns="http://www.w3.org/2000/svg"><rect id="s" width="VERSION" height="1"/></svg>`,
	"/api.txt":     "VERSION", "/forced.txt": "VERSION", "/put.txt": "VERSION",
}

var (
	contentTypes = map[string]string{
		".js": "text/javascript; charset=utf-8", ".css": "text/css", ".json": "application/json", ".html": "text/html",
		".svg": "image/svg+xml", ".txt": "text/plain", ".ttf": "font/ttf",
	}
	// cacheHeaders all promise too much: none changes with the body.
	cacheHeaders = []http.Header{
		{},
		{"Cache-Control": {"max-age=31536000, immutable"}},
		{"Last-Modified": {"Mon, 01 Jan 2001 00:00:00 GMT"}},
		{"Etag": {`"same"`}, "Cache-Control": {"no-cache"}},
		{"Cache-Control": {"max-age=0, stale-while-revalidate=1000"}},
		{"Expires": {"Fri, 01 Jan 2100 00:00:00 GMT"}, "Vary": {"Cookie"}},
	}
	quirks = []string{"", "", "", "", "", "missing", "moved", "mistyped", "latin1", "private", "gzip"}
	rules  = []string{"", "", "", "", "route", "route", "abort", "modify", "header"}
)

// changingFile is how a file is served in one spec.
type changingFile struct {
	Version, Caching int
	Quirk, Rule      string
}

// changingSite is the state of every file in one spec.
type changingSite map[string]changingFile

func (s changingSite) changed(random *rand.Rand) changingSite {
	next := changingSite{}
	for _, path := range slices.Sorted(maps.Keys(changingFiles)) {
		file, known := s[path]
		for aspect := range 4 {
			if known && random.IntN(4) > 0 {
				continue
			}
			switch aspect {
			case 0:
				file.Version = 1 + random.IntN(3)
			case 1:
				file.Caching = random.IntN(len(cacheHeaders))
			case 2:
				file.Quirk = quirks[random.IntN(len(quirks))]
			default:
				file.Rule = rules[random.IntN(len(rules))]
			}
		}
		next[path] = file
	}
	return next
}

func randomSites(n int) []changingSite {
	random := rand.New(rand.NewPCG(uint64(GinkgoRandomSeed()), uint64(n)))
	sound := upsetSites()[0] // Loaded twice first, so that something is kept whatever the seed.
	sites, site := []changingSite{sound, sound}, changingSite{}
	for range n {
		site = site.changed(random)
		sites = append(sites, site)
	}
	return sites
}

// upsetSites has a sound site take turns with one in which every file that loads no other has changed.
func upsetSites() (sites []changingSite) {
	for _, upset := range []changingFile{{Version: 3}, {Rule: "abort"}, {Quirk: "hangup"}, {Quirk: "missing"}, {Quirk: "moved"}, {Quirk: "private"}, {Quirk: "mistyped"}} {
		sound, changed := changingSite{}, changingSite{}
		upset.Version, upset.Caching = max(upset.Version, 1), 1
		for path := range changingFiles {
			sound[path], changed[path] = changingFile{Version: 1, Caching: 1}, upset
		}
		for _, path := range []string{"/module.js", "/frame.html", "/importing.css", "/font.css", "/picture.css"} {
			changed[path] = sound[path]
		}
		sites = append(sites, sound, changed)
	}
	return append(sites, sites[0])
}

// handler serves the files, with an offset added to their versions.
func (s changingSite) handler(offset int, font []byte) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		file, header := s[r.URL.Path], w.Header()
		version := file.Version + offset
		maps.Copy(header, cacheHeaders[file.Caching].Clone())
		header.Set("Content-Type", contentTypes[filepath.Ext(r.URL.Path)])
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Access-Control-Allow-Origin", "*")
		if r.Method == http.MethodOptions {
			header.Set("Access-Control-Max-Age", "600")
			header.Set("Access-Control-Allow-Methods", []string{"PUT", "GET"}[version%2])
			return
		}
		if r.URL.RawQuery != "" {
			version += 100
		}
		body := strings.ReplaceAll(changingFiles[r.URL.Path], "VERSION", fmt.Sprint(version))
		if strings.HasSuffix(r.URL.Path, ".ttf") && version%3 != 0 {
			body = string(font)
		}
		switch {
		case file.Quirk == "hangup":
			panic(http.ErrAbortHandler)
		case file.Quirk == "missing":
			http.NotFound(w, r)
			return
		case file.Quirk == "moved" && r.URL.RawQuery == "":
			http.Redirect(w, r, r.URL.Path+"?moved", http.StatusMovedPermanently)
			return
		case r.Header.Get("If-None-Match") != "" || r.Header.Get("If-Modified-Since") != "":
			w.WriteHeader(http.StatusNotModified)
			return
		case file.Quirk == "mistyped" && r.URL.Path != "/frame.html":
			header.Set("Content-Type", "text/plain")
		case file.Quirk == "latin1":
			header.Set("Content-Type", strings.TrimSuffix(header.Get("Content-Type"), "; charset=utf-8")+"; charset=iso-8859-1")
		case file.Quirk == "private":
			header.Set("Access-Control-Allow-Origin", "http://nobody.test")
		case file.Quirk == "gzip":
			header.Set("Content-Encoding", "gzip")
			compressed := gzip.NewWriter(w)
			_, _ = io.WriteString(compressed, body)
			_ = compressed.Close()
			return
		}
		_, _ = io.WriteString(w, body)
	}
}

func (s changingSite) addRules(tab *biloba.Biloba, font []byte) {
	for path, file := range s {
		url := HaveSuffix(path)
		switch {
		case file.Rule == "route":
			tab.Route(url, s.handler(file.Version%2*10, font)) // Some routes answer just as the server does.
		case file.Rule == "abort" && path != "/frame.html":
			tab.AbortRequest(url)
		case file.Rule == "modify":
			tab.ModifyResponse(url).WithHeader("Cache-Control", "max-age=1000")
		case file.Rule == "header":
			tab.ModifyRequest(url).WithHeader("Accept-Language", "fr")
		}
	}
}

// Any process that clears its cache empties the memory caches of all, so these specs run alone.
var _ = Describe("With BilobaConfigKeepCache, a site that changes", Serial, func() {
	DescribeTable("looks in each spec as it does without", func(sitesOf func() []changingSite, options ...biloba.BilobaConfigOption) {
		npmFile(iconFont)
		font, err := os.ReadFile(filepath.Join(nodeModules, iconFont))
		Expect(err).NotTo(HaveOccurred())
		var current atomic.Pointer[changingSite]
		files := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { current.Load().handler(0, font)(w, r) })
		other, mux := httptest.NewServer(files), http.NewServeMux()
		mux.Handle("/", files)
		mux.Handle("/{$}", respond(200, strings.ReplaceAll(changingPage, "OTHER", other.URL), "Cache-Control", "max-age=1000"))
		app := httptest.NewServer(mux)
		DeferCleanup(other.Close)
		DeferCleanup(app.Close)

		sites, reused := sitesOf(), 0
		play := func(tab *biloba.Biloba, round int) []any {
			tab.Prepare()
			current.Store(&sites[round])
			sites[round].addRules(tab, font)
			tab.Navigate(app.URL)
			seen := tab.RunAsync("return await look()")
			reused += len(keptFiles(tab))
			var record []string
			// Only a script's first request is compared. A module of the wrong type is asked for twice, and
			// the second answer comes from what this same spec has cached.
			requested := map[string]bool{}
			for _, r := range tab.AllRequests() {
				if r.Method != http.MethodGet || requested[r.URL] {
					continue
				}
				requested[r.URL] = true
				if r.Failure == "" && r.Duration > 0 && strings.HasSuffix(r.URL, ".js") {
					record = append(record, fmt.Sprint(r.URL, r.Status, r.ResponseHeaders["Etag"], r.ResponseHeaders["Cache-Control"], r.Headers["If-None-Match"], r.Headers["Pragma"]))
				}
			}
			slices.Sort(record)
			return []any{seen, record}
		}
		want, plain := map[string][]any{}, connect()
		for round, site := range sites {
			if key := fmt.Sprint(site); want[key] == nil {
				want[key] = play(plain, round)
			}
		}
		plain.Prepare()
		reused = 0
		keeping := connect(append(options, biloba.BilobaConfigKeepCache())...)
		for round, site := range sites {
			Expect(play(keeping, round)).To(BeComparableTo(want[fmt.Sprint(site)]), "round %d: %+v", round, site)
		}
		Expect(reused).To(BeNumerically(">", 0), "nothing was kept, so nothing was tested")
	},
		Entry("at random", func() []changingSite { return randomSites(6) }),
		Entry("at random, with BilobaConfigKeepState", func() []changingSite { return randomSites(3) }, biloba.BilobaConfigKeepState()),
		Entry("in each way, just after all was kept", upsetSites),
	)
})
