package biloba_fixture_test

import (
	"context"
	"encoding/json"
	"fmt"
	"go/format"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"
	"github.com/onsi/gomega/gexec"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/target"

	"github.com/onsi/biloba/internal/endpoint"
	"github.com/onsi/biloba/internal/wire"
)

// recordingModule makes a module that uses this checkout, with these files in it.
func recordingModule(files ...string) string {
	GinkgoHelper()
	dir := GinkgoT().TempDir()
	root, err := filepath.Abs("..")
	Expect(err).NotTo(HaveOccurred())
	goMod := strings.Replace(fileText(filepath.Join(root, "go.mod")), "module github.com/onsi/biloba", "module app", 1) +
		fmt.Sprintf("\nrequire github.com/onsi/biloba v0.0.0\nreplace github.com/onsi/biloba => %q\n", root)
	for pair := range slices.Chunk(append(files, "go.mod", goMod, "go.sum", fileText(filepath.Join(root, "go.sum"))), 2) {
		Expect(os.WriteFile(filepath.Join(dir, pair[0]), []byte(pair[1]), 0o644)).To(Succeed())
	}
	return dir
}

func fileText(path string) string {
	GinkgoHelper()
	content, err := os.ReadFile(path)
	Expect(err).NotTo(HaveOccurred())
	return string(content)
}

func bilobaCommand(dir string, args ...string) *exec.Cmd {
	GinkgoHelper()
	cmd := exec.Command(buildOnce("biloba", "../cmd/biloba", "build", "-ldflags=-w"), args...)
	cmd.Dir = dir
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return notInherited.MatchString(v) && !inherited.MatchString(v) })
	return cmd
}

// person uses the window of "biloba record" through the X server. A DevTools connection serves only as their eyes.
type person struct {
	*gexec.Session
	dir, display string
	conn         *wire.Conn
	// tab is the one that they look at, and left and top are where its page starts on the screen.
	tab       *wire.Session
	left, top float64
	// asked is set while a dialog shows.
	asked atomic.Bool
}

// startRecording runs "biloba record" in dir, on a screen of its own, and looks at its first tab.
func startRecording(dir string, args ...string) *person {
	GinkgoHelper()
	if _, err := exec.LookPath("xdotool"); err != nil {
		skipOutsideCI("xdotool is not installed")
	}
	p := &person{dir: dir, display: startXvfb()}
	temp := GinkgoT().TempDir()
	cmd := bilobaCommand(dir, append([]string{"record"}, args...)...)
	cmd.Env = append(cmd.Env, "DISPLAY="+p.display, "WAYLAND_DISPLAY=", "TMPDIR="+temp)
	var err error
	p.Session, err = gexec.Start(cmd, GinkgoWriter, GinkgoWriter)
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(func() { p.Terminate().Wait(childTimeout) })
	Eventually(p.Session, childTimeout).Should(gbytes.Say("Recording into"))

	ports, _ := filepath.Glob(filepath.Join(temp, "*.run", "*", "DevToolsActivePort"))
	Expect(ports).To(HaveLen(1))
	transport, err := endpoint.Dial(context.Background(), "ws://127.0.0.1:"+strings.Join(strings.Fields(fileText(ports[0])), ""), nil, nil)
	Expect(err).NotTo(HaveOccurred())
	p.conn = wire.NewConn(transport, func(wire.Event) {})
	DeferCleanup(p.conn.Close)
	p.lookAt("http")
	return p
}

func (p *person) xdotool(args ...any) string {
	GinkgoHelper()
	cmd := exec.Command("xdotool")
	for _, arg := range args {
		cmd.Args = append(cmd.Args, fmt.Sprint(arg))
	}
	cmd.Env = append(os.Environ(), "DISPLAY="+p.display, "LC_ALL=C.UTF-8")
	out, _ := cmd.Output() // A search that finds nothing fails.
	return strings.TrimSpace(string(out))
}

func askChrome(session *wire.Session, method string, params, result any) error {
	ctx, cancel := context.WithTimeout(context.Background(), waitTimeout)
	defer cancel()
	return session.Call(ctx, method, params, result)
}

// lookAt turns to the tab whose URL has this part, and finds where it is by moving the pointer over it.
func (p *person) lookAt(part string) {
	GinkgoHelper()
	var id target.ID
	Eventually(func() target.ID {
		var all target.GetTargetsResult
		_ = askChrome(p.conn.Root(), target.CommandGetTargets, nil, &all)
		for _, info := range all.TargetInfos {
			if info.Type == "page" && strings.Contains(info.URL, part) {
				id = info.TargetID
			}
		}
		return id
	}).ShouldNot(BeEmpty())
	var attached target.AttachToTargetResult
	Expect(askChrome(p.conn.Root(), target.CommandAttachToTarget, map[string]any{"targetId": id, "flatten": true}, &attached)).To(Succeed())
	p.tab = p.conn.Session(attached.SessionID, func(e wire.Event) {
		if strings.HasPrefix(e.Method, "Page.javascriptDialog") {
			p.asked.Store(e.Method == "Page.javascriptDialogOpening")
		}
	})
	p.tab.Send("Page.enable", nil)
	p.seesToolbar("Recording")
	y := 500.0
	Eventually(func() bool {
		p.read(`void addEventListener("pointermove", (e) => { window.pointer = [e.clientX, e.clientY, e.screenY] }, {once: true})`, nil)
		y++
		p.xdotool("mousemove", 950, y)
		var at []float64
		if p.read(`new Promise((done) => setTimeout(() => { done(window.pointer); delete window.pointer }, 50))`, &at); len(at) == 0 {
			return false
		}
		left, top := p.left, p.top
		p.left, p.top = 950-at[0], y-at[1]
		return left == p.left && top == p.top
	}).Should(BeTrue(), "the pointer reaches the page")
}

func (p *person) read(script string, into any) {
	var reply struct {
		Result struct {
			Value any `json:"value"`
		} `json:"result"`
	}
	if askChrome(p.tab, "Runtime.evaluate", map[string]any{"expression": script, "returnByValue": true, "awaitPromise": true}, &reply) == nil && into != nil {
		encoded, _ := json.Marshal(reply.Result.Value)
		_ = json.Unmarshal(encoded, into)
	}
}

// sees waits until a script gives a true value.
func (p *person) sees(script string) {
	GinkgoHelper()
	Eventually(func() (holds bool) { p.read("!!("+script+")", &holds); return holds }).Should(BeTrue(), script)
}

// pointAt moves the pointer to an element that has come to rest: its centre, or else an offset from its corner.
func (p *person) pointAt(css string, offset ...float64) {
	GinkgoHelper()
	var box, before []float64
	Eventually(func() bool {
		before, box = box, nil
		p.read(fmt.Sprintf(`new Promise(requestAnimationFrame).then(() => { const r = document.querySelector(%q).getBoundingClientRect(); return r.width ? [r.x, r.y, r.width, r.height] : null })`, css), &box)
		return box != nil && slices.Equal(box, before)
	}).Should(BeTrue(), css)
	offset = append(offset, box[2]/2, box[3]/2)
	p.xdotool("mousemove", int(p.left+box[0]+offset[0]), int(p.top+box[1]+offset[1]))
}

func (p *person) click(css string, offset ...float64) {
	GinkgoHelper()
	p.pointAt(css, offset...)
	p.xdotool("click", 1)
}

// drags moves the pointer down with the button held, a step at a time until the page is ready for the drop.
func (p *person) drags(css, ready string) {
	GinkgoHelper()
	p.pointAt(css)
	p.xdotool("mousedown", 1)
	Eventually(func() (isReady bool) {
		p.xdotool("mousemove_relative", 0, 8)
		p.read("new Promise((done) => setTimeout(() => done(!!("+ready+")), 50))", &isReady)
		return isReady
	}).Should(BeTrue(), ready)
	p.xdotool("mouseup", 1)
}

func (p *person) types(text string)   { p.xdotool("type", "--", text) }
func (p *person) presses(keys ...any) { p.xdotool(append([]any{"key"}, keys...)...) }

// toolbar gives the toolbar's elements that have text, by that text.
func (p *person) toolbar() map[string]*cdp.Node {
	var document dom.GetDocumentResult
	_ = askChrome(p.tab, dom.CommandGetDocument, map[string]any{"depth": -1, "pierce": true}, &document)
	texts := map[string]*cdp.Node{}
	var visit func(node *cdp.Node, inside bool)
	visit = func(node *cdp.Node, inside bool) {
		for _, child := range slices.Concat(node.Children, node.ShadowRoots) {
			if inside && child.NodeValue != "" {
				texts[child.NodeValue] = node
			}
			visit(child, inside || child.LocalName == "biloba-overlay")
		}
	}
	visit(wire.OrZero(document.Root), false)
	return texts
}

func (p *person) seesToolbar(part string) {
	GinkgoHelper()
	Eventually(func() (texts []string) {
		for text := range p.toolbar() {
			texts = append(texts, text)
		}
		return texts
	}).Should(ContainElement(ContainSubstring(part)))
}

func (p *person) pressButton(name string) {
	GinkgoHelper()
	p.seesToolbar(name)
	var box dom.GetBoxModelResult
	Expect(askChrome(p.tab, dom.CommandGetBoxModel, map[string]any{"backendNodeId": p.toolbar()[name].BackendNodeID}, &box)).To(Succeed())
	p.xdotool("mousemove", int(p.left+box.Model.Content[0]+10), int(p.top+box.Model.Content[1]+10), "click", 1)
}

func (p *person) checks(kind, css string, offset ...float64) {
	GinkgoHelper()
	p.pressButton("Check " + kind)
	p.seesToolbar("Esc cancels")
	p.click(css, offset...)
	Eventually(p.toolbar).ShouldNot(HaveKey(ContainSubstring("Esc cancels")))
}

// windows lists the windows that show.
func (p *person) windows() []string {
	return strings.Fields(p.xdotool("search", "--onlyvisible", "--maxdepth", 1, "--name", ""))
}

// opens does what opens a window, such as a dialog or a menu, and waits for that window.
func (p *person) opens(act func()) (window string) {
	GinkgoHelper()
	before := p.windows()
	act()
	Eventually(func() string {
		for _, id := range p.windows() {
			if !slices.Contains(before, id) {
				window = id
			}
		}
		return window
	}).ShouldNot(BeEmpty(), "a window opens")
	return window
}

// closes presses a key until a window has closed.
func (p *person) closes(window, key string) {
	GinkgoHelper()
	Eventually(func(g Gomega) {
		p.presses(key)
		g.Eventually(p.windows, "2s").ShouldNot(ContainElement(window))
	}).Should(Succeed())
}

// accepts waits for a dialog, and answers it. Chrome ignores input to one that has only just opened.
func (p *person) accepts(text string) {
	GinkgoHelper()
	Eventually(p.asked.Load).Should(BeTrue(), "a dialog opens")
	Eventually(func(g Gomega) {
		if text != "" {
			p.presses("ctrl+a")
		}
		p.types(text + "\n")
		g.Eventually(p.asked.Load, "1s").Should(BeFalse())
	}).Should(Succeed())
}

func (p *person) output() string { return string(p.Out.Contents()) + string(p.Err.Contents()) }

// wrote waits for the command to end, and gives a file that it wrote, which has to be gofmt-ed.
func (p *person) wrote(name string, exitCode int) string {
	GinkgoHelper()
	Eventually(p.Session, 5*childTimeout).Should(gexec.Exit())
	source := fileText(filepath.Join(p.dir, name))
	GinkgoWriter.Println(source)
	Expect(p.ExitCode()).To(Equal(exitCode), p.output())
	Expect(format.Source([]byte(source))).To(BeEquivalentTo(source))
	return source
}

// stepsIn gives the lines of a recording that follow its first Navigate.
func stepsIn(source string) string {
	_, steps, _ := strings.Cut(source, "b.Navigate")
	_, steps, _ = strings.Cut(steps, "\n")
	return unindented(steps[:strings.LastIndex(steps, "\n}")+1])
}

func unindented(lines string) string {
	return strings.TrimSpace(regexp.MustCompile(`(?m)^\t+| +( // suggested)$`).ReplaceAllString(lines, "$1"))
}

func expectVetToPass(dir string) {
	GinkgoHelper()
	out, err := bilobaCommand(dir, "vet").CombinedOutput()
	Expect(err).NotTo(HaveOccurred(), "%s", out)
}
