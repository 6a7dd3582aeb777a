package biloba_fixture_test

import (
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"
	"github.com/onsi/gomega/gexec"

	"github.com/onsi/biloba/internal/chrome"
)

const remoteToken = "s3cret-t0ken"

// island is a Chrome with none of Biloba's flags, which shares neither /tmp nor loopback with the specs.
type island struct{ address, path string }

func startIsland() *island {
	GinkgoHelper()
	browser, err := chrome.Find("", false)
	Expect(err).NotTo(HaveOccurred())
	if strings.HasPrefix(browser.Path, "/tmp/") {
		Skip("the browser is in /tmp, which the island replaces")
	}
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(listener.Close)
	inherited, err := listener.File()
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(inherited.Close)

	cmd := exec.Command(buildOnce("island", "./testdata/island", "build", "-ldflags=-w"), browser.Path)
	cmd.ExtraFiles = []*os.File{inherited}
	cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNS | syscall.CLONE_NEWNET | syscall.CLONE_NEWPID}
	if os.Geteuid() != 0 {
		cmd.SysProcAttr.Cloneflags |= syscall.CLONE_NEWUSER
		cmd.SysProcAttr.UidMappings = []syscall.SysProcIDMap{{HostID: os.Geteuid(), Size: 1}}
		cmd.SysProcAttr.GidMappings = []syscall.SysProcIDMap{{HostID: os.Getegid(), Size: 1}}
	}
	_, err = cmd.StdinPipe() // The island ends with this process, however that does.
	Expect(err).NotTo(HaveOccurred())
	session, err := gexec.Start(cmd, GinkgoWriter, GinkgoWriter)
	if err != nil {
		Skip("this process may not make namespaces: " + err.Error())
	}
	DeferCleanup(func() { session.Kill().Wait(waitTimeout) })
	Eventually(session.Out).WithTimeout(childTimeout).Should(gbytes.Say(`.+\n`))
	verdict, detail, _ := strings.Cut(strings.TrimSpace(string(session.Out.Contents())), ": ")
	if verdict != "ready" {
		Skip("this process may not set up its namespaces: " + detail)
	}
	return &island{listener.Addr().String(), detail}
}

// gateway stands before an island as a browser pool does, and wants remoteToken.
type gateway struct {
	*httptest.Server
	mu      sync.Mutex
	sockets []io.Closer
}

func (i *island) gateway(start func(http.Handler) *httptest.Server) *gateway {
	g := &gateway{}
	proxy := &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.SetURL(&url.URL{Scheme: "http", Host: i.address})
		r.Out.URL.RawQuery, r.Out.Host = "", "127.0.0.1:9222" // So the browser names an address that is of no use here.
	}, ModifyResponse: func(r *http.Response) error {
		if socket, upgraded := r.Body.(io.ReadWriteCloser); upgraded {
			g.mu.Lock()
			defer g.mu.Unlock()
			g.sockets = append(g.sockets, socket)
		}
		return nil
	}}
	g.Server = start(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if _, password, _ := r.BasicAuth(); password != remoteToken && r.URL.Query().Get("token") != remoteToken && r.Header.Get("X-Token") != remoteToken {
			http.Error(w, "no entry for "+r.RequestURI, http.StatusUnauthorized)
			return
		}
		proxy.ServeHTTP(w, r)
	}))
	DeferCleanup(g.Close)
	return g
}

func (g *gateway) connections() int {
	g.mu.Lock()
	defer g.mu.Unlock()
	return len(g.sockets)
}

func (g *gateway) cut() {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, socket := range g.sockets {
		_ = socket.Close()
	}
}
