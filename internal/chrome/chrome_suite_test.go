//go:build linux

package chrome_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/remote"
	"github.com/onsi/biloba/internal/chrome"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"
	"github.com/onsi/gomega/gexec"
)

const childRole = "BILOBA_TEST_CHILD"

func TestMain(m *testing.M) {
	if role := os.Getenv(childRole); role != "" {
		child(role)
		return
	}
	os.Exit(m.Run())
}

func TestChrome(t *testing.T) {
	RegisterFailHandler(Fail)
	SetDefaultEventuallyTimeout(30 * time.Second)
	RunSpecs(t, "Chrome Suite")
}

// child is another process of the run. It prints one line of JSON.
func child(role string) {
	must := func(err error) {
		if err != nil {
			panic(err)
		}
	}
	report := func(value any) { must(json.NewEncoder(os.Stdout).Encode(value)) }
	switch role {
	case "owner":
		i, err := chrome.Start([]chromedp.ExecAllocatorOption{
			chromedp.WindowSize(640, 480),
			chromedp.ModifyCmdFunc(func(cmd *exec.Cmd) { cmd.Args = append(cmd.Args, "--user-agent=modified") }),
		}, nil)
		must(err)
		must(i.Publish("run"))
		report(i.Endpoint())
		if ending, _ := io.ReadAll(os.Stdin); string(ending) == "panic" {
			panic("as asked")
		}
		i.Stop()
	case "reviver":
		var dead chrome.Endpoint
		must(json.NewDecoder(os.Stdin).Decode(&dead))
		next, release, err := chrome.Restart(context.Background(), dead)
		must(err)
		report(next)
		release()
	case "fetcher":
		binary, err := chrome.Fetch(context.Background(), os.Stderr)
		must(err)
		report(binary)
	}
}

func spawn(role string) (*gexec.Session, io.WriteCloser) {
	GinkgoHelper()
	self, err := os.Executable()
	Expect(err).NotTo(HaveOccurred())
	cmd := exec.Command(self)
	cmd.Env = append(os.Environ(), childRole+"="+role)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	stdin, err := cmd.StdinPipe()
	Expect(err).NotTo(HaveOccurred())
	session, err := gexec.Start(cmd, GinkgoWriter, GinkgoWriter)
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(func() { Eventually(session.Kill()).Should(gexec.Exit()) })
	return session, stdin
}

func reportOf[T any](session *gexec.Session) (report T) {
	GinkgoHelper()
	Eventually(session.Out).Should(gbytes.Say("\n"))
	Expect(json.Unmarshal(session.Out.Contents(), &report)).To(Succeed())
	return report
}

// temp is the TMPDIR of the running spec, and files is a folder for its own files.
var temp, files string

var _ = BeforeEach(func() {
	root, err := os.MkdirTemp("", "spec")
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(os.RemoveAll, root)
	temp, files = filepath.Join(root, "t"), filepath.Join(root, "f")
	Expect(os.Mkdir(temp, 0o700)).To(Succeed())
	Expect(os.Mkdir(files, 0o700)).To(Succeed())
	setenv("TMPDIR", temp)
	setenv("BILOBA_NO_DOWNLOAD", "true")
	setenv("BILOBA_INTERACTIVE", "")
})

func setenv(name, value string) { GinkgoT().Setenv(name, value) }

// script writes an executable file below files.
func script(name, body string) string {
	GinkgoHelper()
	path := filepath.Join(files, name)
	Expect(os.MkdirAll(filepath.Dir(path), 0o755)).To(Succeed())
	Expect(os.WriteFile(path, []byte("#!/bin/sh\n"+body+"\n"), 0o755)).To(Succeed())
	return path
}

// bareMachine hides every browser that the search would find through the environment.
func bareMachine() {
	setenv("PATH", filepath.Join(files, "bin"))
	setenv("HOME", files)
	for _, name := range []string{"BILOBA_CHROME", "XDG_CACHE_HOME", "PLAYWRIGHT_BROWSERS_PATH", "PUPPETEER_CACHE_DIR"} {
		setenv(name, "")
	}
	original := *chrome.StandardLocations
	*chrome.StandardLocations = func(string) []string { return []string{filepath.Join(files, "opt/chrome")} }
	DeferCleanup(func() { *chrome.StandardLocations = original })
}

func browser(headed bool) string {
	GinkgoHelper()
	binary, err := chrome.Find("", headed)
	Expect(err).NotTo(HaveOccurred())
	return binary.Path
}

func mustStart(opts ...chromedp.ExecAllocatorOption) *chrome.Instance {
	GinkgoHelper()
	i, err := chrome.Start(opts, nil)
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(i.Stop)
	return i
}

func openTab(e chrome.Endpoint) context.Context {
	GinkgoHelper()
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	DeferCleanup(cancel)
	ctx, cancel = remote.NewAllocator(ctx, e.URL, remote.NoModifyURL)
	DeferCleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx, chromedp.WithErrorf(GinkgoWriter.Printf))
	DeferCleanup(cancel)
	Expect(chromedp.Do(ctx)).To(Succeed())
	return ctx
}

func evaluate(e chrome.Endpoint, expression string) any {
	GinkgoHelper()
	value, err := chromedp.Run(openTab(e), chromedp.Evaluate[any](expression))
	Expect(err).NotTo(HaveOccurred())
	return value
}

type proc struct {
	pid, parent, group int
	args               string
}

// running lists this machine's processes, without the zombies.
func running() (all []proc) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		read := func(name string) string {
			data, _ := os.ReadFile(filepath.Join("/proc", entry.Name(), name))
			return string(data)
		}
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		p, stat, state := proc{pid: pid}, read("stat"), ""
		if _, err := fmt.Sscan(stat[strings.LastIndex(stat, ")")+1:], &state, &p.parent, &p.group); err == nil && state != "Z" {
			p.args = read("cmdline")
			all = append(all, p)
		}
	}
	return all
}

// groupOf gives the process group of the Chrome whose scratch folder is e.Dir.
func groupOf(e chrome.Endpoint) int {
	GinkgoHelper()
	all := running()
	n := slices.IndexFunc(all, func(p proc) bool { return strings.Contains(p.args, "--user-data-dir="+filepath.Dir(e.Dir)) })
	Expect(n).NotTo(Equal(-1), "no Chrome is running")
	return all[n].group
}

func members(group int) []proc {
	return slices.DeleteFunc(running(), func(p proc) bool { return p.group != group })
}

func leftovers() ([]os.DirEntry, error) { return os.ReadDir(temp) }
