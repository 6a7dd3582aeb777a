package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/chromedp/cdproto/cdp"
	cdppage "github.com/chromedp/cdproto/page"

	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/wire"
)

// NavigationResult is how a navigation ended.
type NavigationResult struct {
	URL    string
	Status int
}

// navigateResult is the answer to Page.navigate.
type navigateResult struct {
	LoaderID  cdp.LoaderID `json:"loaderId"`
	ErrorText string       `json:"errorText"`
	// IsDownload is nil if this Chrome does not say.
	IsDownload *bool `json:"isDownload"`
}

func (n navigateResult) isDownload() bool { return n.IsDownload != nil && *n.IsDownload }

// keptDocument reports whether the navigation has left the old document in place.
func (n navigateResult) keptDocument() bool {
	return n.isDownload() || n.ErrorText == "net::ERR_ABORTED"
}

// Until says how much of a navigation is waited for.
type Until int

const (
	// UntilLoaded waits for the final document, after redirects by server or script, to load.
	UntilLoaded Until = iota
	// UntilArrived waits until the first document has replaced the old one, and its status is known.
	UntilArrived
)

const (
	stillLoading = "the page did not finish loading"
	notArrived   = "the document did not arrive"
)

// Navigate goes to url and waits for the final document, after redirects by server or script, to load.
func (p *Page) Navigate(ctx context.Context, url string) (NavigationResult, error) {
	return p.NavigateUntil(ctx, url, UntilLoaded)
}

// NavigateUntil is Navigate with a choice of how long to wait.
func (p *Page) NavigateUntil(ctx context.Context, url string, until Until) (NavigationResult, error) {
	if err := beforeNavigating(ctx, p); err != nil {
		return NavigationResult{}, err
	}
	before, downloads := p.loading.snapshot(), len(p.Downloads())
	p.expectNavigation(p.frameID(), toNewDocument)
	var nav navigateResult
	if err := wire.Send(p.main, cdppage.Navigate, cdppage.NavigateParams{URL: url}).Wait(ctx, &nav); err != nil {
		return NavigationResult{}, err
	}
	if nav.keptDocument() {
		return resultWithoutDocument(ctx, p, url, nav, downloads)
	}
	if nav.LoaderID == "" { // Only the fragment changed.
		if err := p.main.Ping().Wait(ctx, nil); err != nil {
			return NavigationResult{}, err
		}
		result, _ := presentResult(p)
		return result, nil
	}
	if until == UntilArrived && nav.ErrorText == "" { // Chrome's error page loads at once.
		return awaitArrival(ctx, p, nav, before)
	}
	err := p.await(ctx, func() bool {
		s := p.loading.snapshot()
		return s.commits > before.commits && s.settled()
	})
	if err != nil {
		return NavigationResult{}, awaiting(stillLoading, err)
	}
	p.context.coverage.AwaitScripts(ctx)
	result, err := presentResult(p)
	if err != nil && nav.ErrorText != "" || err == nil && result.Status < http.StatusBadRequest && nav.ErrorText != "" {
		err = errors.New(failureOf(p, url, nav))
	}
	return result, err
}

// awaitArrival waits for the document of a navigation to commit, and for its response, which Chrome may
// report later. The result is that document's, even if its script has already replaced it.
func awaitArrival(ctx context.Context, p *Page, nav navigateResult, before loadState) (NavigationResult, error) {
	var s loadState
	var request network.Request
	err := p.await(ctx, func() bool {
		var sent bool
		s = p.loading.snapshot()
		request, sent = p.context.traffic.DocumentRequest(nav.LoaderID)
		return s.commits > before.commits && s.pendingLoader != nav.LoaderID && (!sent || answered(request) || s.settled())
	})
	if err != nil {
		return NavigationResult{}, awaiting(notArrived, err)
	}
	result := NavigationResult{s.url, request.Status}
	if s.loaderID != nav.LoaderID {
		result.URL = cmp.Or(request.URL, s.url)
	}
	if result.Status == 0 || result.Status == http.StatusNotModified {
		result.Status = http.StatusOK
	}
	return result, nil
}

func answered(request network.Request) bool { return request.Status != 0 || !request.Pending() }

// failureOf gives the error of a navigation, as Chrome would have without the proxy.
func failureOf(p *Page, url string, nav navigateResult) string {
	request, _ := p.context.traffic.DocumentRequest(nav.LoaderID)
	return p.context.router.Failure(cmp.Or(request.URL, url), nav.ErrorText)
}

func beforeNavigating(ctx context.Context, p *Page) error {
	p.context.traffic.AwaitRescues(probeDeadline)
	if err := p.Usable(); err != nil {
		return err
	}
	p.context.router.Reopen() // An AfterSuite may navigate after EndRoutes, with no Recycle between.
	if err := awaitStaysHeard(ctx, p); err != nil {
		return err
	}
	return p.downloadLimiter.Wait(ctx)
}

// awaitStaysHeard waits until the page has passed on the answer to its latest dismissed beforeunload
// dialog. Chrome would take that late answer for one about the next navigation, and cancel it with no
// dialog and no event.
func awaitStaysHeard(ctx context.Context, p *Page) error {
	stays := p.stays.Load()
	if stays == p.staysHeard.Load() {
		return nil
	}
	var pings []*wire.Pending
	for _, t := range p.browser.attachmentsWhere(func(t *attachment) bool { return t.page == p && t.HasDocuments() }) {
		pings = append(pings, t.Ping())
	}
	brief, cancel := context.WithTimeout(ctx, probeDeadline) // A navigation that is under way holds a ping back.
	defer cancel()
	_ = wire.WaitAll(brief, pings...)
	p.staysHeard.Store(stays)
	return context.Cause(ctx)
}

// resultWithoutDocument waits for the end of a navigation that left the old document in place, as a
// download or a 204 does. downloads is how many the page had before.
func resultWithoutDocument(ctx context.Context, p *Page, url string, nav navigateResult, downloads int) (NavigationResult, error) {
	p.loading.abort(nav.LoaderID)
	begun := func() bool { return len(p.Downloads()) > downloads }
	var request network.Request
	err := p.await(ctx, func() bool {
		var sent bool
		request, sent = p.context.traffic.DocumentRequest(nav.LoaderID)
		return (!sent || !request.Pending()) && (!nav.isDownload() || begun())
	})
	if err == nil && nav.IsDownload == nil && mayBeDownload(url, request.Status) {
		brief, cancel := context.WithTimeout(ctx, probeDeadline) // Another navigation may have cancelled it instead.
		defer cancel()
		nav.IsDownload = wire.Ptr(p.await(brief, begun) == nil)
	}
	switch {
	case err != nil:
		return NavigationResult{}, awaiting("the download did not start", err)
	case request.Status != 0:
		return NavigationResult{request.URL, request.Status}, nil
	case nav.isDownload():
		return NavigationResult{url, http.StatusOK}, nil
	}
	return NavigationResult{}, errors.New("the navigation was cancelled (net::ERR_ABORTED), as by a dismissed beforeunload dialog or by another navigation")
}

// mayBeDownload judges an aborted navigation by its status, which is 0 if no server has answered.
func mayBeDownload(url string, status int) bool {
	if status == 0 {
		return !strings.HasPrefix(url, "http")
	}
	return status != http.StatusNoContent && status != http.StatusResetContent
}

// presentResult describes the present document. One that no server sent, such as about:blank, counts as 200.
func presentResult(p *Page) (NavigationResult, error) {
	s := p.loading.snapshot()
	request, _ := p.context.traffic.DocumentRequest(s.loaderID)
	switch {
	case s.failed && request.Status < http.StatusBadRequest:
		if request.Failure == "" {
			request.Failure = "Chrome shows an error page"
		}
		return NavigationResult{}, fmt.Errorf("%s at %s", request.Failure, s.url)
	case request.Status == 0, request.Status == http.StatusNotModified:
		return NavigationResult{p.URL(), http.StatusOK}, nil
	}
	return NavigationResult{p.URL(), request.Status}, nil
}

// Traverse moves by delta entries through the history and waits for the page to load.
func (p *Page) Traverse(ctx context.Context, delta int) error {
	if err := beforeNavigating(ctx, p); err != nil {
		return err
	}
	var history cdppage.GetNavigationHistoryResult
	if err := p.main.CallWhenActive(ctx, cdppage.CommandGetNavigationHistory, nil, &history); err != nil {
		return err
	}
	index := int(history.CurrentIndex) + delta
	if index < 0 || index >= len(history.Entries) {
		return errors.New("the tab's history has no page in that direction")
	}
	p.context.cache.BeforeTraversal()
	p.expectNavigation(p.frameID(), toHistoryEntry)
	return revisit(ctx, p, cdppage.CommandNavigateToHistoryEntry, cdppage.NavigateToHistoryEntryParams{EntryID: wire.OrZero(history.Entries[index]).ID})
}

// Reload loads the page again and waits for it.
func (p *Page) Reload(ctx context.Context) error {
	if err := beforeNavigating(ctx, p); err != nil {
		return err
	}
	p.expectNavigation(p.frameID(), toSameAgain)
	return revisit(ctx, p, cdppage.CommandReload, nil)
}

// revisit sends a reload or a move through the history. Chrome answers those at once, so only the
// events tell when they are over.
func revisit(ctx context.Context, p *Page, method string, params any) error {
	before, frameMoves := p.loading.snapshot(), p.context.traffic.FrameCommits()
	if err := p.main.CallWhenActive(ctx, method, params, nil); err != nil {
		return err
	}
	var s loadState
	err := p.await(ctx, func() bool {
		s = p.loading.snapshot()
		switch {
		case s.pendingLoader != "":
			return false
		case s.commits > before.commits:
			return s.settled()
		case s.aborts > before.aborts:
			return true
		}
		// A history entry may differ only in its fragment or in one of its frames.
		return method != cdppage.CommandReload && (s.moves > before.moves || p.context.traffic.FrameCommits() > frameMoves)
	})
	if err != nil {
		return awaiting(stillLoading, err)
	}
	if s.commits > before.commits {
		_, err = presentResult(p)
	}
	return err
}

// NavigateFrame loads url, or the same again if url is empty, in the document's frame.
func (d *Document) NavigateFrame(ctx context.Context, url string, until Until) (NavigationResult, error) {
	p := d.page
	var nav navigateResult
	err := awaitStaysHeard(ctx, p)
	if err != nil {
		return NavigationResult{}, err
	}
	if stays := p.stays.Load(); url == "" {
		// The frame asks its beforeunload question within the command.
		if _, err = d.Do(ctx, Command{Op: "reload", Acts: true}); err == nil && p.stays.Load() > stays {
			return NavigationResult{}, nil
		}
	} else {
		downloads := len(p.Downloads())
		err = wire.Send(d.target, cdppage.Navigate, cdppage.NavigateParams{URL: url, FrameID: d.frameID}).Wait(ctx, &nav)
		switch {
		case errors.Is(err, wire.ErrDetached): // The frame has moved to another process.
			err = nil
		case err == nil && (nav.keptDocument()):
			return resultWithoutDocument(ctx, p, url, nav, downloads)
		case err == nil && nav.LoaderID == "":
			return NavigationResult{url, http.StatusOK}, nil
		}
	}
	for old := d; err == nil; {
		var next *Document
		if err = p.await(ctx, func() bool { next, _ = p.frames.get(d.frameID); return next != nil && next != old }); err != nil {
			break
		}
		if until == UntilArrived && nav.ErrorText == "" {
			err = p.await(ctx, func() bool {
				request := p.context.traffic.LatestDocumentRequest(d.frameID)
				return request.URL == "" || answered(request)
			})
			break
		}
		if _, err = next.Do(ctx, Command{Op: "loaded", Awaits: true}); !errors.Is(err, ErrStale) && !errors.Is(err, ErrInterrupted) {
			break
		}
		old, err = next, nil
	}
	if err != nil && until == UntilArrived {
		return NavigationResult{}, awaiting(notArrived, err)
	} else if err != nil {
		return NavigationResult{}, awaiting(stillLoading, err)
	}
	request := p.context.traffic.LatestDocumentRequest(d.frameID)
	switch {
	case request.Status < http.StatusBadRequest && nav.ErrorText != "":
		return NavigationResult{}, errors.New(failureOf(p, url, nav))
	case request.Status == 0, request.Status == http.StatusNotModified:
		return NavigationResult{url, http.StatusOK}, nil
	}
	return NavigationResult{request.URL, request.Status}, nil
}
