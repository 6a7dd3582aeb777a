package rod_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/input"
	"github.com/go-rod/rod/lib/launcher"
	"github.com/go-rod/rod/lib/utils"
	"github.com/onsi/biloba/bench/scenario"
	"github.com/onsi/biloba/bench/shell"
)

func TestScenarios(t *testing.T) {
	base, scenarios, err := scenario.FromRunner()
	must(t, err)
	browser := launch(t)
	for _, s := range scenarios {
		t.Run(s.Name, func(t *testing.T) {
			t.Parallel()
			r := run{t: t, root: browser, base: base}
			r.newTab()
			for _, step := range s.Steps {
				r.perform(step)
			}
		})
	}
}

// launch starts the shell with rod's default flags. It avoids Launcher.Launch, which either unpacks
// and runs a helper program or, with that turned off, looks for a browser that is already listening.
func launch(t *testing.T) *rod.Browser {
	path, err := shell.Path()
	must(t, err)
	cmd := exec.Command(path, launcher.New().UserDataDir(t.TempDir()).NoSandbox(true).FormatArgs()...)
	parser := launcher.NewURLParser().Context(t.Context())
	cmd.Stderr = parser
	must(t, cmd.Start())
	var url string
	select {
	case url = <-parser.URL:
	case <-time.After(30 * time.Second):
		t.Fatal(parser.Err())
	}
	// rod's default is to wait 100 ms before it looks again for a missing element. Use the other suites' interval.
	sleeper := func() utils.Sleeper { return utils.BackoffSleeper(scenario.Interval, scenario.Interval, nil) }
	browser := rod.New().ControlURL(launcher.MustResolveURL(url)).NoDefaultDevice().Sleeper(sleeper).MustConnect()
	t.Cleanup(func() {
		_ = browser.Close() // The browser may exit before it answers.
		_ = cmd.Wait()
	})
	return browser
}

type run struct {
	t    *testing.T
	base string
	root *rod.Browser
	page *rod.Page
}

func (r *run) newTab() {
	incognito := r.root.MustIncognito()
	r.t.Cleanup(incognito.MustClose)
	r.page = incognito.MustPage().Timeout(30 * time.Second)
}

var (
	keys = map[string]input.Key{"Enter": input.Enter, "Backspace": input.Backspace}
	tags = map[string]string{"button": "button", "link": "a"}
)

func (r *run) perform(s scenario.Step) {
	page := r.page
	switch s.Verb {
	case "goto":
		page.MustNavigate(r.base + s.A).MustWaitLoad()
	case "reload":
		page.MustReload().MustWaitLoad()
	case "click", "check":
		page.MustElement(s.A).MustClick()
	case "dblclick":
		page.MustElement(s.A).MustDoubleClick()
	case "button", "link":
		page.MustElementR(tags[s.Verb], "^"+regexp.QuoteMeta(s.A)+"$").MustClick()
	case "label":
		page.MustElementX(fmt.Sprintf("//label[normalize-space()=%q]/input", s.A)).MustInput(s.B)
	case "fill":
		page.MustElement(s.A).MustInput(s.B)
	case "select":
		page.MustElement(s.A).MustSelect(s.B)
	case "type":
		page.MustElement(s.A).MustType([]input.Key(s.B)...)
	case "press":
		page.Keyboard.MustType(keys[s.A])
	case "stub":
		router := page.HijackRequests().MustAdd(r.base+s.A, func(h *rod.Hijack) { h.Response.SetBody(s.B) })
		go router.Run()
		r.t.Cleanup(router.MustStop)
	case "confirm":
		wait, handle := page.MustHandleDialog()
		message := make(chan string, 1)
		go func() {
			dialog := wait()
			handle(true, "")
			message <- dialog.Message
		}()
		page.MustElement(s.A).MustClick()
		r.equal(<-message, s.B)
	case "download":
		dir := r.t.TempDir()
		wait := page.Browser().WaitDownload(dir)
		page.MustElement(s.A).MustClick()
		download := wait()
		content, err := os.ReadFile(filepath.Join(dir, download.GUID))
		must(r.t, err)
		r.equal(download.SuggestedFilename, s.B)
		r.equal(string(content), s.C)
	case "popup":
		wait := page.MustWaitOpen()
		page.MustElement(s.A).MustClick()
		r.page = wait()
		r.perform(scenario.Step{Verb: "url", A: s.B})
	case "newtab":
		r.newTab()
	default:
		must(r.t, s.Assert(func(expression string) (string, error) {
			result, err := page.Eval("() => " + expression)
			if err != nil {
				return "", err
			}
			return result.Value.Str(), nil
		}))
	}
}

func (r *run) equal(got, want string) {
	if got != want {
		r.t.Fatalf("got %q, want %q", got, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
