package biloba_fixture_test

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/chrome"
)

// agedConn rewrites the version that a browser reports. The length stays, so WebSocket frames remain whole.
type agedConn struct{ net.Conn }

var reportedVersion = regexp.MustCompile(`Chrome/\d{3}\.`)

func (c agedConn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	copy(p, reportedVersion.ReplaceAll(p[:n], []byte("Chrome/120.")))
	return n, err
}

// agedChrome starts a browser, and gives the address of a relay at which it claims to be version 120.
func agedChrome() string {
	GinkgoHelper()
	instance, err := chrome.Start(nil, GinkgoWriter)
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(instance.Stop)
	address, err := url.Parse(instance.Endpoint().URL)
	Expect(err).NotTo(HaveOccurred())
	proxy := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: address.Host})
	proxy.Transport = &http.Transport{DialContext: func(ctx context.Context, network, host string) (net.Conn, error) {
		conn, err := new(net.Dialer).DialContext(ctx, network, host)
		return agedConn{conn}, err
	}}
	relay := httptest.NewServer(proxy)
	DeferCleanup(relay.Close)
	return "ws://" + relay.Listener.Addr().String() + address.Path
}

var _ = DescribeTable("A browser that is too old is used with a warning, and is a problem to doctor", func(variable func() string, fix string) {
	const tooOld = "version 120 is too old: Biloba needs Chrome 131 or later"
	setting := variable()
	output := childSuite{Labels: "passing", Env: []string{setting}}.run(0).output()
	Expect(strings.Count(output, "Biloba: the browser's "+tooOld+". Correct specs may fail on it.")).To(Equal(1), output)

	doctor := exec.Command(buildOnce("biloba", "github.com/onsi/biloba/cmd/biloba", "build", "-buildvcs=false", "-ldflags=-s -w"), "doctor")
	doctor.Env = append(os.Environ(), setting)
	report, err := doctor.CombinedOutput()
	Expect(err).To(MatchError("exit status 1"), string(report))
	Expect(string(report)).To(mention("PROBLEM", tooOld, fix))
},
	Entry("when it is remote", func() string { return "BILOBA_CHROME_URL=" + agedChrome() }, "Update the remote browser."),
	Entry("when it is named", func() string {
		if runtime.GOOS == "windows" {
			Skip("the old browser is a shell script")
		}
		path := tempFile("chrome", fmt.Sprintf("#!/bin/sh\necho 'DevTools listening on %s' >&2\nexec sleep 300\n", agedChrome()))
		Expect(os.Chmod(path, 0o700)).To(Succeed())
		return "BILOBA_CHROME=" + path
	}, `run "biloba install"`),
)
