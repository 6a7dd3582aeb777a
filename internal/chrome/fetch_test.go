//go:build linux

package chrome_test

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/onsi/biloba/internal/chrome"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"
)

type zipEntry struct {
	name string
	mode fs.FileMode
	body string
}

func zipped(entries ...zipEntry) []byte {
	var archive bytes.Buffer
	z := zip.NewWriter(&archive)
	for _, entry := range entries {
		header := &zip.FileHeader{Name: entry.name}
		header.SetMode(entry.mode)
		w, err := z.CreateHeader(header)
		Expect(err).NotTo(HaveOccurred())
		Expect(w.Write([]byte(entry.body))).To(Equal(len(entry.body)))
	}
	Expect(z.Close()).To(Succeed())
	return archive.Bytes()
}

func serve(body []byte) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", strconv.Itoa(len(body)))
		_, _ = w.Write(body)
	}
}

var _ = Describe("Fetch", func() {
	platform := chrome.Platforms["linux/"+runtime.GOARCH]
	folder := "chrome-headless-shell-" + platform
	archivePath := "/cft/140.0.1.2/" + platform + "/" + folder + ".zip"
	var (
		routes        *http.ServeMux
		mirror, cache string
		program       zipEntry
		requests      atomic.Int32
	)
	stable := func() { routes.Handle("/cft/LATEST_RELEASE_STABLE", serve([]byte("140.0.1.2\n"))) }
	fetch := func() (chrome.Binary, error) { return chrome.Fetch(context.Background(), nil) }

	BeforeEach(func() {
		program = zipEntry{folder + "/chrome-headless-shell", 0o644, fmt.Sprintf("#!/bin/sh\nPATH=%q\nexec %q \"$@\"\n", os.Getenv("PATH"), browser(false))}
		routes = http.NewServeMux()
		requests.Store(0)
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			requests.Add(1)
			routes.ServeHTTP(w, r)
		}))
		DeferCleanup(server.Close)
		mirror, cache = server.URL, filepath.Join(files, ".cache/biloba/chrome-headless-shell")
		bareMachine()
		setenv("BILOBA_CHROME_MIRROR", mirror+"/cft/")
		setenv("BILOBA_NO_DOWNLOAD", "")
	})

	It("gives Start a browser, with progress, and is not needed again", func() {
		stable()
		routes.Handle(archivePath, serve(zipped(program, zipEntry{folder + "/lib/", fs.ModeDir | 0o755, ""}, zipEntry{folder + "/lib/helper", 0o755, "x"})))
		progress := gbytes.NewBuffer()
		i, err := chrome.Start(nil, progress)
		Expect(err).NotTo(HaveOccurred())
		DeferCleanup(i.Stop)
		Expect(evaluate(i.Endpoint(), "6*7")).To(BeEquivalentTo(42))
		Expect(i.Binary().Path).To(Equal(filepath.Join(cache, "140.0.1.2", program.name)))
		Expect(progress).To(gbytes.Say(`(?s)downloading the Chrome headless shell 140.0.1.2 from http.*100% of 0.0 MB\nInstalled `))
		Expect(exec.LookPath(filepath.Join(cache, "140.0.1.2", folder, "lib/helper"))).NotTo(BeEmpty())

		requests.Store(0)
		Expect(mustStart().Binary().Path).To(Equal(i.Binary().Path))
		Expect(requests.Load()).To(BeZero())
	})

	It("reads the version from JSON when the mirror has no text file", func() {
		routes.Handle("/cft/last-known-good-versions.json", serve([]byte(`{"channels":{"Stable":{"version":"140.0.1.2"}}}`)))
		routes.Handle(archivePath, serve(zipped(program)))
		Expect(fetch()).To(HaveField("Path", BeARegularFile()))
	})

	It("downloads once for two processes, and shows nothing to Find meanwhile", func() {
		stable()
		var downloads atomic.Int32
		archive, proceed := zipped(program), make(chan struct{})
		routes.HandleFunc(archivePath, func(w http.ResponseWriter, r *http.Request) {
			downloads.Add(1)
			select {
			case <-proceed:
				serve(archive)(w, r)
			case <-r.Context().Done():
			}
		})
		first, _ := spawn("fetcher")
		Eventually(downloads.Load).Should(BeEquivalentTo(1))
		second, _ := spawn("fetcher")
		Eventually(second.Err).Should(gbytes.Say("waiting for another process"))
		Expect(chrome.Find("", false)).Error().To(HaveOccurred())
		close(proceed)
		Expect(reportOf[chrome.Binary](first)).To(Equal(reportOf[chrome.Binary](second)))
		Expect(downloads.Load()).To(BeEquivalentTo(1))
	})

	It("clears away a download that was killed", func() {
		stable()
		script(".cache/biloba/chrome-headless-shell/.partial/unpacked/"+program.name, "half")
		routes.Handle(archivePath, serve(zipped(program)))
		Expect(chrome.Find("", false)).Error().To(HaveOccurred())
		Expect(fetch()).To(HaveField("Path", BeARegularFile()))
		Expect(filepath.Join(cache, ".partial")).NotTo(BeAnExistingFile())
	})

	with := func(extra zipEntry) func() http.HandlerFunc {
		return func() http.HandlerFunc { return serve(zipped(program, extra)) }
	}
	DescribeTable("installs nothing from", func(handler func() http.HandlerFunc, message string) {
		stable()
		routes.Handle(archivePath, handler())
		Expect(chrome.Start(nil, nil)).Error().To(MatchError(And(
			HavePrefix("found no Chrome. Tried:"), ContainSubstring("Fetching one failed: "), ContainSubstring(mirror+archivePath), ContainSubstring(message),
		)))
		Expect(os.ReadDir(cache)).To(ConsistOf(HaveField("Name()", ".lock")))
	},
		Entry("a path that climbs out", with(zipEntry{"a/../../../out", 0o644, "x"}), `the path "a/../../../out" leaves the folder`),
		Entry("a Windows path that climbs out", with(zipEntry{`..\..\out`, 0o644, "x"}), "leaves the folder"),
		Entry("an absolute path", func() http.HandlerFunc { return serve(zipped(zipEntry{cache + "/out", 0o644, "x"})) }, "leaves the folder"),
		Entry("a link", with(zipEntry{"link", fs.ModeSymlink | 0o777, "../.."}), `"link" is a link or a device`),
		Entry("an archive without the program", func() http.HandlerFunc { return serve(zipped(zipEntry{"README", 0o644, "x"})) }, "does not contain "+folder),
		Entry("something that is no archive", func() http.HandlerFunc { return serve([]byte("<html>")) }, "not a valid zip file"),
		Entry("a missing archive", func() http.HandlerFunc { return http.NotFound }, "the server answered 404 Not Found"),
		Entry("a download that breaks off", func() http.HandlerFunc {
			return func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Length", "1000") }
		}, "unexpected EOF"),
	)

	It("gives up on a silent server", func() {
		DeferCleanup(func(d time.Duration) { *chrome.StallAfter = d }, *chrome.StallAfter)
		*chrome.StallAfter = 50 * time.Millisecond
		routes.HandleFunc("/", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
		Expect(fetch()).Error().To(MatchError(HaveSuffix("LATEST_RELEASE_STABLE: the server sent nothing for 50ms")))
	})

	It("refuses a version that is not one", func() {
		routes.Handle("/cft/LATEST_RELEASE_STABLE", serve([]byte("../1.2")))
		Expect(fetch()).Error().To(MatchError(HaveSuffix(`does not name a version: "../1.2"`)))
	})

	It("keeps the mirror's password out of messages", func() {
		setenv("BILOBA_CHROME_MIRROR", strings.Replace(mirror, "//", "//ci:sesame@", 1))
		Expect(fetch()).Error().To(MatchError(And(ContainSubstring("404"), Not(ContainSubstring("sesame")))))
	})

	DescribeTable("sends no request", func(name, value, message string) {
		setenv(name, value)
		Expect(chrome.Start(nil, nil)).Error().To(MatchError(ContainSubstring(message)))
		Expect(requests.Load()).To(BeZero())
	},
		Entry("when forbidden", "BILOBA_NO_DOWNLOAD", "Yes", "BILOBA_NO_DOWNLOAD forbids"),
		Entry("when the switch is garbled", "BILOBA_NO_DOWNLOAD", "never", `BILOBA_NO_DOWNLOAD="never" is not a boolean`),
		Entry("when the mirror is no URL", "BILOBA_CHROME_MIRROR", "/mirror", `BILOBA_CHROME_MIRROR="/mirror" is not an http or https URL`),
		Entry("when a window is needed", "BILOBA_INTERACTIVE", "on", "a visible window needs a full Chrome"),
	)
})
