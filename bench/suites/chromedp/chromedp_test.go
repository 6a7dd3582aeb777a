package chromedp_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/target"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/onsi/biloba/bench/scenario"
	"github.com/onsi/biloba/bench/shell"
)

func TestScenarios(t *testing.T) {
	base, scenarios, err := scenario.FromRunner()
	must(t, err)
	path, err := shell.Path()
	must(t, err)
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]), chromedp.ExecPath(path))
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(release)
	root, _ := chromedp.NewContext(allocator)
	must(t, chromedp.Do(root))
	t.Cleanup(func() { _ = chromedp.Cancel(root) }) // Asks Chrome to exit. If a wrapper script started it, a kill would end only the script.

	for _, s := range scenarios {
		t.Run(s.Name, func(t *testing.T) {
			t.Parallel()
			r := run{t: t, root: root, base: base}
			r.open(root, chromedp.WithNewBrowserContext())
			for _, step := range s.Steps {
				r.perform(step)
			}
		})
	}
}

type run struct {
	t         *testing.T
	base      string
	root, tab context.Context
}

func (r *run) open(parent context.Context, option chromedp.ContextOption) {
	tab, cancel := chromedp.NewContext(parent, option)
	r.t.Cleanup(cancel)
	r.tab = tab
	r.do()
}

func (r *run) do(actions ...chromedp.Action[chromedp.Void]) {
	r.t.Helper()
	must(r.t, chromedp.Do(r.tab, actions...))
}

var (
	keys = map[string]string{"Enter": kb.Enter, "Backspace": kb.Backspace}
	tags = map[string]string{"button": "button", "link": "a"}
)

func (r *run) perform(s scenario.Step) {
	css := chromedp.CSS(s.A)
	switch s.Verb {
	case "goto":
		r.do(chromedp.Navigate(r.base + s.A))
	case "reload":
		r.do(chromedp.Reload())
	case "click", "check":
		r.do(chromedp.Click(css))
	case "dblclick":
		r.do(chromedp.DoubleClick(css))
	case "button", "link":
		r.do(chromedp.Click(fmt.Sprintf("//%s[normalize-space()=%q]", tags[s.Verb], s.A)))
	case "label":
		r.do(chromedp.SendKeys(fmt.Sprintf("//label[normalize-space()=%q]/input", s.A), s.B))
	case "fill", "type": // React does not notice SetValue on a text field.
		r.do(chromedp.SendKeys(css, s.B))
	case "select":
		r.do(chromedp.SetValue(css, s.B))
	case "press":
		r.do(chromedp.KeyEvent(keys[s.A]))
	case "stub":
		r.stub(r.base+s.A, s.B)
	case "confirm":
		r.confirm(css, s.B)
	case "download":
		r.download(css, s.B, s.C)
	case "popup":
		opened := chromedp.WaitNewTarget(r.tab, func(info *target.Info) bool { return info.URL == r.base+s.B })
		r.do(chromedp.Click(css))
		r.open(r.tab, chromedp.WithTargetID(<-opened))
	case "newtab":
		r.open(r.root, chromedp.WithNewBrowserContext())
	default:
		must(r.t, s.Assert(func(expression string) (string, error) {
			return chromedp.Run(r.tab, chromedp.Evaluate[string](expression))
		}))
	}
}

func (r *run) stub(url, body string) {
	tab := r.tab
	paused := chromedp.Events(tab, fetch.RequestPaused)
	go func() {
		for request, err := range paused {
			if err != nil {
				return
			}
			// A request that stays unanswered fails the scenario's next assertion.
			_, _ = chromedp.Call(tab, fetch.FulfillRequest, fetch.FulfillRequestParams{RequestID: request.RequestID, ResponseCode: 200, Body: []byte(body)})
		}
	}()
	_, err := chromedp.Call(tab, fetch.Enable, fetch.EnableParams{Patterns: []*fetch.RequestPattern{{URLPattern: url}}})
	must(r.t, err)
}

func (r *run) confirm(button chromedp.CSS, message string) {
	dialogs := chromedp.Events(r.tab, page.JavascriptDialogOpening)
	clicked := make(chan error, 1)
	go func() { clicked <- chromedp.Do(r.tab, chromedp.Click(button)) }()
	for dialog, err := range dialogs {
		must(r.t, err)
		r.equal(dialog.Message, message)
		break
	}
	_, err := chromedp.Call(r.tab, page.HandleJavaScriptDialog, page.HandleJavaScriptDialogParams{Accept: true})
	must(r.t, err)
	must(r.t, <-clicked)
}

func (r *run) download(link chromedp.CSS, name, content string) {
	dir, enabled := r.t.TempDir(), true
	begun, progress := chromedp.Events(r.tab, browser.DownloadWillBegin), chromedp.Events(r.tab, browser.DownloadProgress)
	_, err := chromedp.Call(r.tab, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior:         browser.SetDownloadBehaviorBehaviorAllowAndName,
		BrowserContextID: chromedp.FromContext(r.tab).BrowserContextID,
		DownloadPath:     dir,
		EventsEnabled:    &enabled,
	})
	must(r.t, err)
	r.do(chromedp.Click(link))
	for download, err := range begun {
		must(r.t, err)
		r.equal(download.SuggestedFilename, name)
		break
	}
	for download, err := range progress {
		must(r.t, err)
		if download.State == browser.DownloadProgressStateCompleted {
			data, err := os.ReadFile(filepath.Join(dir, download.GUID))
			must(r.t, err)
			r.equal(string(data), content)
			return
		}
	}
	r.t.Fatal("the download did not complete")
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
