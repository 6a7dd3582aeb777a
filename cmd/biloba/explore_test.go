package main_test

import (
	"encoding/json"
	"fmt"
	"image"
	"image/png"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gexec"
)

var _ = Describe("biloba explore", func() {
	const session = "k9Qz7Lm2Xv8Rt4Wn6Bp1"
	var dir string
	var mux *http.ServeMux
	var server *httptest.Server
	page := func(path, html string) string {
		mux.HandleFunc(path, func(w http.ResponseWriter, _ *http.Request) {
			_, _ = io.WriteString(w, "<!doctype html><meta charset=utf-8>"+html)
		})
		return server.URL + path
	}
	BeforeEach(func() {
		dir, mux = GinkgoT().TempDir(), http.NewServeMux()
		server = httptest.NewServer(mux)
		DeferCleanup(server.Close)
	})

	It("waits for an app that draws late, and writes no file", func() {
		address := page("/late", `<p>Loading…</p><script>setTimeout(() => document.body.innerHTML = "<button>Pay</button>", 900)</script>`)
		Expect(cli(dir, "explore", strings.TrimPrefix(address, "http://"))).To(Equal(outcome{Stdout: `1 button "Pay"  b.ByRole("button").WithName("Pay")` + "\n"}))
		Expect(os.ReadDir(dir)).To(BeEmpty())
	})

	It("lists a page that never finishes, and fails if the awaited text is missing", func() {
		mux.HandleFunc("/never", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
		result := cli(dir, "explore", page("/", `<h1>Cart</h1><img src=/never>`), "--wait", "500ms", "--wait-for", "Total")
		Expect(result).To(exits(1, `heading "Cart"`, "still waiting for "+server.URL+"/never"))
		Expect(result.Stderr).To(ContainSubstring(`nothing with "Total" in its name came within 500ms`))
	})

	Context("behind a login", func() {
		BeforeEach(func() {
			page("/login", `<label>Password <input type=password value=hunter2hunter2></label>`)
			mux.HandleFunc("/account", func(w http.ResponseWriter, r *http.Request) {
				if c, err := r.Cookie("session"); err != nil || c.Value != session {
					http.Redirect(w, r, "/login?token="+session, http.StatusFound)
					return
				}
				w.Header().Set("Content-Type", "text/html; charset=utf-8")
				w.WriteHeader(http.StatusTeapot)
				_, _ = fmt.Fprintf(w, "<title>\u009b2J</title><button>Go\x1b[2J\u009b\u202e</button><p>Key %s</p>", session)
			})
		})

		It("says where it ended up", func() {
			result := cli(dir, "explore", server.URL+"/account")
			Expect(result).To(exits(0, "[password]", "Redirected to "+server.URL+"/login?token="))
			Expect(result.Stderr).To(ContainSubstring("--state"))
			Expect(result.Stdout + result.Stderr).NotTo(Or(ContainSubstring(session), ContainSubstring("hunter2")))
		})

		It("restores a state, tells of a bad status, and prints JSON without secrets or control codes", func() {
			put(dir, "login.json", `{"version":1,"cookies":[{"name":"session","value":"`+session+`","domain":"127.0.0.1","path":"/"}],"localStorage":{}}`)
			result := cli(dir, "explore", "--json", server.URL+"/account", "--state", "login.json")
			Expect(result).To(exits(0, `"status":418`, "The server answered 418"))
			Expect(result.Stdout).NotTo(Or(ContainSubstring(session), MatchRegexp(`[\x1b\x{9b}\x{202e}]`)))
			var found struct {
				URL   string
				Items []struct{ Name string }
			}
			Expect(json.Unmarshal([]byte(result.Stdout), &found)).To(Succeed())
			Expect(found.URL).To(Equal(server.URL + "/account"))
			Expect(found.Items).To(HaveExactElements(HaveField("Name", "Go\x1b[2J\u009b\u202e"), HaveField("Name", HavePrefix("Key "))))
		})
	})

	DescribeTable("numbers the whole page, frames too, but not what is scrolled out of a frame", func(layout string) {
		frame := page("/frame", `<body style="margin:0"><button style="position:absolute;left:50px;top:30px">Pay</button><button style="position:absolute;left:50px;top:130px">Below</button>`)
		address := page("/", `<body style="margin:0"><div style="position:relative;`+layout+`"><div style="height:1700px"></div>
			<iframe title=Checkout style="position:absolute;left:100px;top:1500px;height:100px;border:0" src="`+strings.Replace(frame, "127.0.0.1", "localhost", 1)+`"></iframe></div>`)
		Expect(cli(dir, "explore", address, "--screenshot", "out/page.png")).To(exits(0, `2 button "Pay" in b.Frame(`, "1 of 3 lines"))
		picture, err := png.Decode(strings.NewReader(contentOf(dir, "out", "page.png")))
		Expect(err).NotTo(HaveOccurred())
		Expect(picture.Bounds().Dy()).To(BeNumerically(">", 1600))
		coloured := func(at image.Point) bool {
			r, g, b, _ := picture.At(at.X, at.Y).RGBA()
			return r != g || g != b
		}
		Expect(image.Pt(140, 1530)).To(Satisfy(coloured), "the label, left of the button")
		Expect(image.Pt(140, 1630)).NotTo(Satisfy(coloured))
	},
		Entry("if the document scrolls", ""),
		Entry("if a box in it scrolls", "height:100vh;overflow:auto"),
	)

	It("names a refused connection, without the URL's password", func() {
		server.Close()
		result := cli(dir, "explore", "--json", strings.Replace(server.URL, "//", "//ann:hunter2hunter2@", 1))
		Expect(result).To(And(exits(1, "", "ERR_CONNECTION_REFUSED"), HaveField("Stdout", ""), HaveField("Stderr", Not(ContainSubstring("hunter2")))))
	})

	It("fails on a download", func() {
		mux.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Disposition", "attachment; filename=a.csv")
			_, _ = io.WriteString(w, "a,b")
		})
		Expect(cli(dir, "explore", server.URL)).To(exits(1, "", "is a download"))
		Expect(os.ReadDir(dir)).To(BeEmpty())
	})

	It("ends Chrome on ^C", func() {
		if runtime.GOOS == "windows" {
			Skip("Windows cannot send an interrupt")
		}
		asked, hungUp := make(chan bool, 8), make(chan bool, 8)
		mux.HandleFunc("/slow", func(_ http.ResponseWriter, r *http.Request) {
			asked <- true
			<-r.Context().Done()
			hungUp <- true
		})
		running, err := gexec.Start(exec.Command(binary, "explore", server.URL+"/slow"), GinkgoWriter, GinkgoWriter)
		Expect(err).NotTo(HaveOccurred())
		DeferCleanup(func() { running.Kill() })
		Eventually(asked, "30s").Should(Receive())
		Eventually(running.Interrupt(), "15s").Should(gexec.Exit(1))
		Expect(string(running.Err.Contents())).To(HaveSuffix("biloba explore: interrupted\n"))
		Eventually(hungUp, "5s").Should(Receive())
	})

	DescribeTable("refuses, before it starts Chrome,", func(code int, message string, args ...string) {
		put(dir, "bad.json", "{")
		Expect(execute(dir, []string{"BILOBA_CHROME=" + filepath.Join(dir, "no-chrome")}, binary, append([]string{"explore"}, args...)...)).
			To(And(exits(code, "", message), HaveField("Stdout", "")))
	},
		Entry("no URL", 2, "name one URL"),
		Entry("what is no URL", 2, "is not an http, https or file URL", "javascript:go()"),
		Entry("a picture that is no PNG", 2, "ends in .png", "--screenshot", "bad.json", "localhost"),
		Entry("a folder that cannot be made", 1, "cannot be written", "--screenshot", "bad.json/a.png", "localhost"),
		Entry("a state that is missing", 1, "the saved state cannot be read", "--state", "login.json", "localhost"),
		Entry("a state that is damaged", 1, "bad.json", "--state", "bad.json", "localhost"),
	)
})
