package record

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/chromedp/cdproto"
	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	cdptarget "github.com/chromedp/cdproto/target"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/wire"
)

// tab is the first tab, a popup, or a tab that the person opened.
type tab struct {
	// name is its variable in the spec.
	name    string
	page    *engine.Page
	session *wire.Session
	// parent is the tab whose step opened it, if there is one.
	parent *tab
	// url is its present address. opening is the one by which the spec finds a popup: its last before the person used it.
	url, opening string
	// rivals counts the older popups that were open at that address.
	rivals int
	// used is set once a step is in it.
	used bool
	// own marks a tab that the person opened, and closing one that has called window.close.
	own, closing bool
	// requested is the URL that a page last asked for, and started the navigation under way.
	requested string
	started   *cdppage.EventFrameStartedNavigating
	// traversal is who moved through the history, if the document has said: "page" or "person".
	traversal string
	// ahead counts the entries of its history that Forward would reach.
	ahead     int
	dialog    cdppage.EventJavascriptDialogOpening
	downloads int
	// hasStayed is set once a beforeunload dialog has been dismissed.
	hasStayed bool
}

// root gives the variable of the tab that lists a popup among its spawned tabs: the first, or one that the person opened.
func (t *tab) root() string {
	switch {
	case t.own:
		return t.name
	case t.parent == nil:
		return "b"
	}
	return t.parent.root()
}

// patience is how long after an action something still counts as its effect.
const patience = 10 * time.Second

// cause gives the last step if it can have caused what happens at a time, or else a step that is not recorded.
func (r *Recording) cause(at time.Time) *step {
	if last := r.last(); last.kind != "check" && last.kind != "tab" && at.Sub(last.at) < patience {
		return last
	}
	return &step{}
}

// browserBars is about the height of what a window has above its page.
const browserBars = 96

func (r *recorder) onTab(e event) {
	ctx, cancel := context.WithTimeout(context.Background(), askTimeout)
	defer cancel()
	t := &tab{name: "b", page: e.page, session: e.session}
	if len(r.tabs) > 0 {
		t.name = "popup"
		if len(r.tabs) > 1 {
			t.name += fmt.Sprint(len(r.tabs))
		}
		cause := r.cause(e.at)
		// A link that is opened with a key held, or with the middle button, has no opener either.
		if target, err := wire.Call(ctx, e.session, cdptarget.GetTargetInfo, cdptarget.GetTargetInfoParams{TargetID: cdptarget.ID(e.page.ID())}); err == nil {
			t.own = wire.OrZero(target.TargetInfo).OpenerID == "" && cause.Button != 1 && len(cause.Modifiers) == 0
		}
		t.parent, cause.popups = cause.tab, append(cause.popups, t)
	}
	r.tabs = append(r.tabs, t)
	context.AfterFunc(e.page.Life(), func() { r.inbox.put(event{page: e.page, Event: wire.Event{Method: tabEnded}}) })

	// The page has the size that a replay will have, and the window has to show all of it.
	window, err := wire.Call(ctx, e.session, cdpbrowser.GetWindowForTarget, cdpbrowser.GetWindowForTargetParams{TargetID: cdptarget.ID(e.page.ID())})
	if err != nil {
		return
	}
	size := e.page.Screen().Viewport().Metrics
	wire.Send(e.session, cdpbrowser.SetWindowBounds, cdpbrowser.SetWindowBoundsParams{WindowID: window.WindowID, Bounds: &cdpbrowser.Bounds{Width: size.Width, Height: size.Height + browserBars}})
	if len(r.tabs) > 1 {
		return
	}
	// On a low screen the bottom of the page is cut off, so the toolbar starts at the top.
	var screen runtime.EvaluateResult
	if e.session.Call(ctx, runtime.CommandEvaluate, map[string]any{"expression": "screen.availHeight"}, &screen) == nil {
		height, _ := strconv.ParseInt(string(wire.OrZero(screen.Result).Value), 10, 64)
		r.atTop = height < size.Height+browserBars
	}
}

// enter makes sure that the spec has a variable for a tab in which the person acts.
func (r *recorder) enter(t *tab) {
	declared := t == r.tabs[0]
	for _, s := range r.steps {
		for _, popup := range s.popups {
			declared = declared || popup == t
		}
	}
	if !declared {
		r.push(&step{kind: "tab", popups: []*tab{t}})
	}
	if t.own && !t.used {
		r.warn("%s is a tab that you opened. In the spec it is a NewTab, which shares no cookies with the first.", t.name)
	}
	t.used = true
}

func (r *recorder) onTabEnded(t *tab, at time.Time) {
	action := should(join(t.name, ".Close"), call(use("gomega.Succeed")))
	if t.closing && !t.own && t.rivals == 0 { // Closing it from the spec could cut short what it does first.
		action = call(join(eventually(join(t.root())), ".ShouldNot"), call("b.HaveSpawnedTab", call("b.TabWithURL", urlMatcher(cmp.Or(t.url, "about:blank")))))
	}
	if t.used {
		r.enter(t)
		r.push(&step{kind: "close", place: place{tab: r.tabs[0]}, at: at, action: action})
	}
}

// onNavigation follows a tab's main frame. A navigation is the person's unless a page has asked for it.
func (r *recorder) onNavigation(e event) {
	switch e.Method {
	case cdproto.EventPageFrameRequestedNavigation:
		// It comes from the page that asks, which need not be the one that moves.
		event := wire.Decode[cdppage.EventFrameRequestedNavigation](e.Event)
		if t := r.tabWith(event.FrameID); t != nil && event.Disposition == cdppage.ClientNavigationDispositionCurrentTab {
			t.requested = event.URL
		}
	case cdproto.EventPageFrameStartedNavigating:
		event := wire.Decode[cdppage.EventFrameStartedNavigating](e.Event)
		if t := r.tabWith(event.FrameID); t != nil {
			t.started = &event
		}
	case cdproto.EventPageFrameNavigated:
		frame := wire.OrZero(wire.Decode[cdppage.EventFrameNavigated](e.Event).Frame)
		if t := r.tabWith(frame.ID); t != nil {
			if t.started != nil && t.started.LoaderID != frame.LoaderID && !isTraversal(t.started) {
				t.started = nil
			}
			r.onMoved(t, frame.URL+frame.URLFragment, e.at)
			if frame.UnreachableURL != "" {
				r.warn("%s could not be loaded.", withoutLogin(frame.UnreachableURL))
			}
		}
	case cdproto.EventPageNavigatedWithinDocument:
		event := wire.Decode[cdppage.EventNavigatedWithinDocument](e.Event)
		if t := r.tabWith(event.FrameID); t != nil {
			pending := t.started
			if pending != nil && !strings.HasSuffix(strings.ToLower(string(pending.NavigationType)), "samedocument") {
				requested := t.requested
				defer func() { t.started, t.requested = pending, requested }() // The document moves while it is being left.
				t.started = nil
			}
			r.onMoved(t, event.URL, e.at)
		}
	}
}

func (r *recorder) tabWith(mainFrame cdp.FrameID) *tab {
	for _, t := range r.tabs {
		if t.page.ID() == string(mainFrame) {
			return t
		}
	}
	return nil
}

func isTraversal(n *cdppage.EventFrameStartedNavigating) bool {
	return strings.HasPrefix(string(n.NavigationType), "history")
}

var webURL = regexp.MustCompile(`^(https?|file):`)

// reaction is the least time in which a person turns from the page to the browser's Back button.
const reaction = 500 * time.Millisecond

// onMoved handles a tab's arrival at a new URL, or at the same again.
func (r *recorder) onMoved(t *tab, to string, at time.Time) {
	actions, isPopup := r.ownNavigation(t, to, at), t != r.tabs[0] && !t.used
	if isPopup && !t.own && (t.url == "" || t.url == "about:blank") {
		t.own, actions = strings.HasPrefix(to, "chrome"), nil
	}
	if isPopup && t.own && actions == nil && webURL.MatchString(to) {
		actions = []code{r.navigation(t, to, r.statuses[cdp.FrameID(t.page.ID())])}
	}
	t.started, t.requested, t.traversal, t.url = nil, "", "", to
	if r.Empty() && !r.loaded {
		return
	}
	for _, action := range actions {
		r.enter(t)
		r.push(&step{kind: "navigate", place: place{tab: t}, at: at, action: action})
	}
	switch cause := r.cause(at); {
	case len(actions) > 0:
	case isPopup:
		t.opening, t.rivals = to, 0
		for _, other := range r.tabs[1:] {
			if other != t && !other.own && other.root() == t.root() && other.page.Err() == nil && steadyStart(other.url) == steadyStart(to) {
				t.rivals++
			}
		}
	case cause.tab == t && cause.action == nil:
		cause.moved, cause.url = true, nil
		if steady := steadyStart(to); webURL.MatchString(to) && to != cause.from && (steady == to || !strings.HasPrefix(cause.from, steady)) {
			cause.url = should(join(t.name), call("b.HaveURL", urlMatcher(to)))
		}
	}
}

// ownNavigation gives the lines for the navigation that has just ended, if the person made it with the browser's controls.
func (r *recorder) ownNavigation(t *tab, to string, at time.Time) []code {
	moved := t.readHistory(to)
	switch started, last := t.started, r.last(); {
	case started == nil || started.URL == t.requested:
	case isTraversal(started):
		// A document does not hear of a move to another origin.
		if t.traversal == "page" || t.traversal == "" && last.action == nil && at.Sub(last.at) < reaction {
			return nil
		}
		return append(slices.Repeat([]code{join(t.name, ".Back()")}, max(-moved, 0)), slices.Repeat([]code{join(t.name, ".Forward()")}, max(moved, 0))...)
	case strings.HasPrefix(string(started.NavigationType), "reload"):
		return []code{join(t.name, ".Reload()")}
	case webURL.MatchString(started.URL):
		return []code{r.navigation(t, started.URL, r.statuses[started.FrameID])}
	}
	return nil
}

// readHistory tells by how many entries a traversal to a URL has moved the tab.
func (t *tab) readHistory(to string) (moved int) {
	traverses := t.started != nil && isTraversal(t.started)
	if !traverses && t.ahead == 0 {
		return 0
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	ahead := t.ahead
	for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) { // The page tells of a move before the browser has entered it.
		var history cdppage.GetNavigationHistoryResult
		if t.session.Call(ctx, cdppage.CommandGetNavigationHistory, nil, &history) != nil || int(history.CurrentIndex) >= len(history.Entries) {
			continue
		}
		ahead = len(history.Entries) - 1 - int(history.CurrentIndex)
		if history.Entries[history.CurrentIndex].URL == to && (!traverses || ahead != t.ahead) {
			break
		}
	}
	moved, t.ahead = t.ahead-ahead, ahead
	return moved
}

func (r *recorder) navigation(t *tab, to string, status int) code {
	if u, err := url.Parse(to); err == nil {
		password, _ := u.User.Password()
		r.addSecret(password)
	}
	if status == 0 || status == 200 || status == 304 {
		return call(t.name+".Navigate", urlOf(to))
	}
	return call(t.name+".NavigateWithStatus", urlOf(to), join(fmt.Sprint(status)))
}

func withoutLogin(address string) string {
	if u, err := url.Parse(address); err == nil {
		u.User = nil
		return u.String()
	}
	return address
}

// unsteady matches the start of a query, or a part of a path that looks like an id.
var unsteady = regexp.MustCompile(`\?|[/#=](\d+|[\w-]*\d[\w-]*\d[\w-]*\d[\w-]*|[\w-]{20,})([/#?&]|$)`)

// steadyStart cuts a URL before the first part that may differ on the next run.
func steadyStart(address string) string {
	_, rest, _ := strings.Cut(address, "://")
	if path := strings.IndexByte(rest, '/'); path >= 0 {
		start := len(address) - len(rest) + path
		if found := unsteady.FindStringIndex(address[start:]); found != nil {
			return address[:start+found[0]+1]
		}
	}
	if strings.HasPrefix(address, "blob:") {
		return "blob:"
	}
	return address
}

func urlMatcher(address string) code {
	if steady := steadyStart(address); steady != address {
		return call(use("gomega.HavePrefix"), urlOf(steady))
	}
	return urlOf(address)
}

// opener writes the lines that wait for a popup, and give it its variable if the spec uses it.
func (t *tab) opener(used bool) []code {
	opening := t.opening
	switch {
	case t.own && used:
		return []code{join(t.name, " := b.NewTab()")}
	case t.own, !used && !webURL.MatchString(opening): // A download opens a tab that never shows a page.
		return nil
	case opening == "":
		opening = "about:blank"
	}
	filter := call("b.TabWithURL", urlMatcher(opening))
	wait, find := should(join(t.root()), call("b.HaveSpawnedTab", filter)), call(t.root()+".AllSpawnedTabs().Find", filter)
	if t.rivals > 0 {
		all := call(t.root()+".AllSpawnedTabs().Filter", filter)
		wait = should(join("func() int { return len(", all, ") }"), call(use("gomega.Equal"), join(fmt.Sprint(t.rivals+1))))
		find = join(all, fmt.Sprintf("[%d]", t.rivals))
	}
	if !used {
		return []code{wait}
	}
	return []code{wait, join(t.name, " := ", find)}
}

var asksForSecret = regexp.MustCompile(`(?i)passw(or)?d|passphrase|passcode|\bpin\b|secret|token`)

// onDialogClosed gives the step that opened a dialog a handler that answers as the person did.
func (r *recorder) onDialogClosed(t *tab, answer cdppage.EventJavascriptDialogClosed, at time.Time) {
	d, last := t.dialog, r.last()
	accepts := join(fmt.Sprintf(".WithResponse(%t)", answer.Result))
	var handler code
	switch d.Type {
	case cdppage.DialogTypeBeforeunload:
		if answer.Result && !t.hasStayed || !answer.Result && at.Sub(last.at) > patience {
			return
		}
		t.hasStayed, handler = true, join(t.name, ".HandleBeforeUnloadDialogs()", accepts)
	case cdppage.DialogTypeAlert:
		handler = call(t.name+".HandleAlertDialogs().MatchingMessage", str(d.Message))
	case cdppage.DialogTypeConfirm:
		handler = join(call(t.name+".HandleConfirmDialogs().MatchingMessage", str(d.Message)), accepts)
	default:
		if handler = join(call(t.name+".HandlePromptDialogs().MatchingMessage", str(d.Message)), accepts); answer.Result {
			handler = call(join(handler, ".WithText"), str(answer.UserInput))
		}
		if answer.Result && asksForSecret.MatchString(d.Message) {
			r.addSecret(answer.UserInput)
		}
	}
	if t != r.tabs[0] && !t.used {
		r.warn("%s showed a dialog as it opened, before a spec can give it a handler. It gets the default answer.", t.name)
		return
	}
	last.before = append(last.before, handler)
	if !last.at.IsZero() {
		last.at = at // Its effect comes only now.
	}
	if d.Type == cdppage.DialogTypeBeforeunload && !answer.Result { // Without the wait, a later handler could get this dialog.
		last.dialog = should(join(t.name, ".Dialogs"), call(use("gomega.ContainElement"), call(use("gomega.HaveField"), join(`"Type"`), use("biloba.DialogTypeBeforeunload"))))
	} else if d.Type != cdppage.DialogTypeBeforeunload {
		last.dialog = should(join(t.name, ".Dialogs"), call(use("gomega.ContainElement"), call(use("gomega.HaveField"), join(`"Message"`), str(d.Message))))
	}
}

// noteDownloads suggests a check of each download that has begun since it was last called.
func (r *recorder) noteDownloads(at time.Time) {
	for _, t := range r.tabs {
		all := t.page.Downloads()
		if cause := r.cause(at); len(all) > t.downloads && cause.tab == t {
			cause.download = should(join(t.name), call("b.HaveCompleteDownload", call("b.DownloadWithFilename", str(all[len(all)-1].Filename))))
		}
		t.downloads = len(all)
	}
}
