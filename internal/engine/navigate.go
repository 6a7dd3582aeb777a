package engine

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/onsi/biloba/internal/wire"
)

// Arrival is how a navigation ended.
type Arrival struct {
	URL    string
	Status int
}

type navigation struct {
	LoaderID   string `json:"loaderId"`
	ErrorText  string `json:"errorText"`
	IsDownload bool   `json:"isDownload"`
}

const stillLoading = "the page did not finish loading"

// Navigate goes to url and waits for the final document, after redirects by server or script, to load.
func (p *Page) Navigate(ctx context.Context, url string) (Arrival, error) {
	if err := p.beforeNavigating(ctx); err != nil {
		return Arrival{}, err
	}
	before, downloads := p.loading.snapshot(), len(p.Downloads())
	var nav navigation
	if err := p.main.Call(ctx, "Page.navigate", wire.Params{"url": url}, &nav); err != nil {
		return Arrival{}, err
	}
	if nav.IsDownload || nav.ErrorText == "net::ERR_ABORTED" {
		return p.stayed(ctx, url, nav, downloads)
	}
	if nav.LoaderID == "" { // Only the fragment changed.
		if err := p.main.ping().Wait(ctx, nil); err != nil {
			return Arrival{}, err
		}
		arrival, _ := p.arrival()
		return arrival, nil
	}
	err := p.await(ctx, func() bool {
		s := p.loading.snapshot()
		return s.commits > before.commits && s.settled()
	})
	if err != nil {
		return Arrival{}, awaiting(stillLoading, err)
	}
	arrival, err := p.arrival()
	if err != nil && nav.ErrorText != "" || err == nil && arrival.Status < http.StatusBadRequest && nav.ErrorText != "" {
		err = errors.New(nav.ErrorText)
	}
	return arrival, err
}

func (p *Page) beforeNavigating(ctx context.Context) error {
	if err := p.Usable(); err != nil {
		return err
	}
	p.realm.routing.reopen() // An AfterSuite may go on from where a spec's routes ended.
	return p.pacer.wait(ctx)
}

// stayed judges a navigation that left the old document in place.
func (p *Page) stayed(ctx context.Context, url string, nav navigation, downloads int) (Arrival, error) {
	p.loading.abort(nav.LoaderID)
	var request Request
	err := p.await(ctx, func() bool {
		var sent bool
		request, sent = p.realm.requests.find(nav.LoaderID)
		return (!sent || !request.Pending()) && (!nav.IsDownload || len(p.Downloads()) > downloads)
	})
	switch {
	case err != nil:
		return Arrival{}, awaiting("the download did not start", err)
	case request.Status != 0:
		return Arrival{request.URL, request.Status}, nil
	case nav.IsDownload:
		return Arrival{url, http.StatusOK}, nil
	}
	return Arrival{}, errors.New("the navigation was cancelled (net::ERR_ABORTED), as by a dismissed beforeunload dialog or by another navigation")
}

// arrival describes the present document. One that no server sent, such as about:blank, counts as 200.
func (p *Page) arrival() (Arrival, error) {
	s := p.loading.snapshot()
	request, _ := p.realm.requests.find(s.loaderID)
	switch {
	case s.failed && request.Status < http.StatusBadRequest:
		if request.Failure == "" {
			request.Failure = "Chrome shows an error page"
		}
		return Arrival{}, fmt.Errorf("%s at %s", request.Failure, s.url)
	case request.Status == 0, request.Status == http.StatusNotModified:
		return Arrival{p.URL(), http.StatusOK}, nil
	}
	return Arrival{p.URL(), request.Status}, nil
}

// Traverse moves by delta entries through the history and waits for the page to load.
func (p *Page) Traverse(ctx context.Context, delta int) error {
	if err := p.beforeNavigating(ctx); err != nil {
		return err
	}
	var history struct {
		Current int `json:"currentIndex"`
		Entries []struct {
			ID int `json:"id"`
		} `json:"entries"`
	}
	if err := p.callSettled(ctx, "Page.getNavigationHistory", nil, &history); err != nil {
		return err
	}
	index := history.Current + delta
	if index < 0 || index >= len(history.Entries) {
		return errors.New("the tab's history has no page in that direction")
	}
	return p.move(ctx, "Page.navigateToHistoryEntry", wire.Params{"entryId": history.Entries[index].ID})
}

// Reload loads the page again and waits for it.
func (p *Page) Reload(ctx context.Context) error {
	if err := p.beforeNavigating(ctx); err != nil {
		return err
	}
	return p.move(ctx, "Page.reload", nil)
}

// callSettled sends a command that Chrome refuses in the instant when it swaps documents.
func (p *Page) callSettled(ctx context.Context, method string, params, result any) error {
	for {
		err := p.main.Call(ctx, method, params, result)
		if wire.Refused(err) != "Not attached to an active page" {
			return err
		}
		if err := p.main.ping().Wait(ctx, nil); err != nil && wire.Refused(err) == "" {
			return err
		}
	}
}

func (p *Page) move(ctx context.Context, method string, params any) error {
	before, frameMoves := p.loading.snapshot(), p.realm.requests.frameCommits()
	if err := p.callSettled(ctx, method, params, nil); err != nil {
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
		return method != "Page.reload" && (s.moves > before.moves || p.realm.requests.frameCommits() > frameMoves)
	})
	if err != nil {
		return awaiting(stillLoading, err)
	}
	if s.commits > before.commits {
		_, err = p.arrival()
	}
	return err
}
