//go:build linux

package chrome_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/onsi/biloba/internal/chrome"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gexec"
)

// hang leaves a renderer in an endless loop.
func hang(e chrome.Endpoint) {
	GinkgoHelper()
	looping := make(chan struct{}, 1)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/looping" {
			looping <- struct{}{}
		}
	}))
	DeferCleanup(server.Close)
	tab := openTab(e)
	Expect(chromedp.Do(tab, chromedp.Navigate(server.URL))).To(Succeed())
	go func() {
		_, _ = chromedp.Run(tab, chromedp.Evaluate[any](`const r = new XMLHttpRequest(); r.open("GET", "/looping", false); r.send(); for (;;);`))
	}()
	Eventually(looping).Should(Receive())
}

func kill(e chrome.Endpoint) {
	GinkgoHelper()
	group := groupOf(e)
	Expect(syscall.Kill(-group, syscall.SIGKILL)).To(Succeed())
	Eventually(members).WithArguments(group).Should(BeEmpty())
}

func mustRevive(dead chrome.Endpoint) (chrome.Endpoint, func()) {
	GinkgoHelper()
	next, release, err := chrome.Restart(context.Background(), dead)
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(release)
	return next, release
}

func reviveError(ctx context.Context, dead chrome.Endpoint) error {
	_, release, err := chrome.Restart(ctx, dead)
	release()
	return err
}

var _ = Describe("the end of the owner", func() {
	type ending func(owner int, stdin io.WriteCloser, group int) error
	signal := func(s syscall.Signal) ending {
		return func(owner int, _ io.WriteCloser, _ int) error { return syscall.Kill(-owner, s) }
	}

	DescribeTable("leaves no process and no file, with a wrapper script and a stuck renderer", func(full bool, end ending) {
		setenv("BILOBA_CHROME", script("wrapper", fmt.Sprintf(`%q "$@"; exit`, browser(full))))
		owner, stdin := spawn("owner")
		e := reportOf[chrome.Endpoint](owner)
		hang(e)
		group := groupOf(e)
		Expect(group).NotTo(Equal(owner.Command.Process.Pid), "^C would reach Chrome")
		Expect(len(members(group))).To(BeNumerically(">", 2))

		Expect(end(owner.Command.Process.Pid, stdin, group)).To(Succeed())
		Eventually(owner).Should(gexec.Exit()) // which also waits for all holders of its output
		Eventually(members, 3*time.Second).WithArguments(group).Should(BeEmpty())
		Eventually(leftovers).Should(BeEmpty())
	},
		Entry("when it stops Chrome", false, ending(func(_ int, stdin io.WriteCloser, _ int) error { return stdin.Close() })),
		Entry("when it panics", false, ending(func(_ int, stdin io.WriteCloser, _ int) error {
			Expect(io.WriteString(stdin, "panic")).To(Equal(5))
			return stdin.Close()
		})),
		Entry("when it is interrupted", false, signal(syscall.SIGINT)),
		Entry("when it is killed", false, signal(syscall.SIGKILL)),
		Entry("when it is killed, with a full browser", true, signal(syscall.SIGKILL)),
		Entry("when it is killed while Chrome is frozen", false, ending(func(owner int, _ io.WriteCloser, group int) error {
			Expect(syscall.Kill(-group, syscall.SIGSTOP)).To(Succeed())
			return syscall.Kill(owner, syscall.SIGKILL)
		})),
	)

	It("leaves the files to the next run if the guard is killed too, which spares live runs and strangers", func() {
		live := mustStart().Endpoint()
		stranger := script("../t/biloba-notes/scratch/file", "")
		owner, _ := spawn("owner")
		dead := reportOf[chrome.Endpoint](owner)
		var guard proc
		Expect(running()).To(ContainElement(Satisfy(func(p proc) bool {
			return p.parent == owner.Command.Process.Pid && strings.Contains(p.args, "biloba-guard")
		}), &guard))
		Expect(syscall.Kill(guard.pid, syscall.SIGKILL)).To(Succeed())
		kill(dead)
		Eventually(owner.Kill()).Should(gexec.Exit())
		Expect(dead.Dir).To(BeADirectory())
		Expect(chrome.Lookup("run")).Error().To(HaveOccurred())

		mustStart()
		Expect(filepath.Dir(dead.Dir)).NotTo(BeAnExistingFile())
		Expect(live.Dir).To(BeADirectory())
		Expect(stranger).To(BeARegularFile())
	})
})

var _ = Describe("the hand-over", func() {
	It("reaches another process, and keeps runs apart", func() {
		owner, _ := spawn("owner")
		theirs, ours := reportOf[chrome.Endpoint](owner), mustStart()
		Expect(ours.Publish("../another run")).To(Succeed())
		Expect(chrome.Lookup("run")).To(And(Equal(theirs), HaveField("Width", 640), HaveField("Height", 480)))
		Expect(chrome.Lookup("../another run")).To(Equal(ours.Endpoint()))
		described, ok := chrome.LookupURL(theirs.URL)
		Expect(ok).To(BeTrue())
		Expect(described).To(Equal(theirs))

		Expect(ours.Publish("run")).To(Succeed())
		Expect(chrome.Lookup("run")).To(Equal(ours.Endpoint()), "the later one wins")
		ours.Stop()
		Expect(chrome.Lookup("../another run")).Error().To(MatchError("no running Chrome has been handed over to this run (looked in " + temp + ")"))
		Expect(ours.Publish("run")).To(MatchError("the shared Chrome has been stopped"))
		_, ok = chrome.LookupURL(ours.Endpoint().URL)
		Expect(ok).To(BeFalse())
	})

	It("is not trusted if others can enter its folder, or own it", func() {
		i := mustStart()
		Expect(i.Publish("run")).To(Succeed())
		Expect(os.Stat(i.RunDir())).To(HaveField("Mode()", os.ModeDir|0o700))
		Expect(os.Chmod(i.RunDir(), 0o770)).To(Succeed())
		Expect(chrome.Lookup("run")).Error().To(HaveOccurred())
		Expect(os.Chmod(i.RunDir(), 0o700)).To(Succeed())
		Expect(chrome.Lookup("run")).To(Equal(i.Endpoint()))
		if os.Geteuid() == 0 {
			Expect(os.Chown(i.RunDir(), 12345, -1)).To(Succeed())
			Expect(chrome.Lookup("run")).Error().To(HaveOccurred())
		}
	})
})

var _ = Describe("Restart", func() {
	It("leaves a working Chrome alone, even with a stuck page", func() {
		i := mustStart()
		e := i.Endpoint()
		hang(e)
		next, _ := mustRevive(e)
		Expect(next).To(Equal(e))
		i.Stop()
	})

	It("restarts a dead Chrome once for all processes, with the same options", func() {
		i := mustStart(chromedp.UserAgent("same"))
		Expect(i.Publish("run")).To(Succeed())
		dead := i.Endpoint()
		kill(dead)
		var others []*gexec.Session
		for range 3 {
			other, stdin := spawn("reviver")
			Expect(json.NewEncoder(stdin).Encode(dead)).To(Succeed())
			others = append(others, other)
		}
		next, release := mustRevive(dead)
		release()
		for _, other := range others {
			Expect(reportOf[chrome.Endpoint](other)).To(Equal(next))
		}
		Expect(next.URL).NotTo(Equal(dead.URL))
		Expect(evaluate(next, "navigator.userAgent")).To(Equal("same"))
		Expect(i.Endpoint()).To(Equal(next))
		Expect(chrome.Lookup("run")).To(Equal(next))
		successor, _ := chrome.LookupURL(dead.URL)
		Expect(successor).To(Equal(next))
		Expect(filepath.Glob(i.RunDir() + "/profile-*")).To(HaveLen(1))
	})

	It("replaces a frozen Chrome, and waits no longer than the context", func() {
		frozen := mustStart().Endpoint()
		group := groupOf(frozen)
		Expect(syscall.Kill(-group, syscall.SIGSTOP)).To(Succeed())
		ctx, cancel := context.WithTimeout(context.Background(), 50*time.Millisecond)
		defer cancel()
		Expect(reviveError(ctx, frozen)).To(MatchError("gave up waiting for Chrome to restart: context deadline exceeded"))
		next, _ := mustRevive(frozen)
		Expect(evaluate(next, "6*7")).To(BeEquivalentTo(42))
		Eventually(members).WithArguments(group).Should(BeEmpty())
	})

	It("reports a failed restart, and tries again when asked", func() {
		working := fmt.Sprintf(`exec %q "$@"`, browser(false))
		dead := mustStart(chromedp.ExecPath(script("chrome", working))).Endpoint()
		kill(dead)
		script("chrome", "echo out of order; exit 1")
		Expect(reviveError(context.Background(), dead)).To(MatchError(ContainSubstring("Chrome's output:\n  out of order")))
		script("chrome", working)
		next, _ := mustRevive(dead)
		Expect(evaluate(next, "6*7")).To(BeEquivalentTo(42))
	})

	It("starts a private Chrome when the owner is dead, which lasts until the last release", func() {
		owner, _ := spawn("owner")
		dead := reportOf[chrome.Endpoint](owner)
		Eventually(owner.Kill()).Should(gexec.Exit())
		private, releaseFirst := mustRevive(dead)
		shared, releaseSecond := mustRevive(dead)
		Expect(shared).To(And(Equal(private), HaveField("Width", 640)))

		kill(private)
		again, releaseLast := mustRevive(private)
		releaseFirst()
		releaseFirst()
		releaseSecond()
		Expect(evaluate(again, "navigator.userAgent")).To(Equal("modified"))
		group := groupOf(again)
		releaseLast()
		Eventually(members, 3*time.Second).WithArguments(group).Should(BeEmpty())
		Eventually(leftovers).Should(BeEmpty())
	})

	It("starts nothing after Stop", func() {
		i := mustStart()
		i.Stop()
		Expect(reviveError(context.Background(), i.Endpoint())).To(MatchError("the shared Chrome has been stopped"))
		Expect(leftovers()).To(BeEmpty())
	})

	It("only checks on a Chrome that Biloba did not start", func() {
		i := mustStart()
		foreign := chrome.Endpoint{URL: i.Endpoint().URL}
		next, _ := mustRevive(foreign)
		Expect(next).To(Equal(foreign))
		i.Stop()
		Expect(reviveError(context.Background(), foreign)).To(MatchError(HaveSuffix("is gone, and Biloba restarts only a Chrome that it started")))
	})

	It("tells nothing to a caller without the secret", func() {
		i := mustStart()
		address, secret := i.Control()
		conn, err := net.Dial("tcp", address)
		Expect(err).NotTo(HaveOccurred())
		DeferCleanup(conn.Close)
		Expect(io.WriteString(conn, strings.Repeat("x", len(secret)))).To(BeNumerically(">", 16))
		Expect(io.ReadAll(conn)).To(BeEmpty())
	})
})
