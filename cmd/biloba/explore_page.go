package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/drive"
	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/engine/wait"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/explore"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/secret"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/view"
)

const (
	// answerTimeout bounds the wait for the server's first answer, and for each of the page's.
	answerTimeout = 20 * time.Second
	// quietTime is how long a page must stay the same to count as drawn.
	quietTime    = 500 * time.Millisecond
	listingPause = 100 * time.Millisecond
)

type exploreJob struct {
	address, stateFile, pictureFile, waitFor string
	wait                                     time.Duration
	secrets                                  secret.Vault
	page                                     *engine.Page
}

// run may give both what it found and an error.
func (j *exploreJob) run(ctx context.Context, progress io.Writer) (*exploration, error) {
	if j.pictureFile != "" {
		if err := checkWritable(filepath.Dir(j.pictureFile)); err != nil {
			return nil, fmt.Errorf("%s cannot be written: %w", j.pictureFile, err)
		}
	}
	tab, err := drive.Open(ctx, drive.Options{StateFile: j.stateFile, Progress: progress})
	if err != nil {
		return nil, err
	}
	defer tab.Close()
	j.page = tab.Page
	j.secrets.Scan(j.address)
	j.learnSecrets(ctx)

	// The load event is not awaited: one image that never comes would hide the whole page.
	arriving, cancel := engine.WithDeadline(ctx, answerTimeout)
	defer cancel()
	arrival, err := j.page.NavigateUntil(arriving, j.address, engine.UntilArrived)
	if err != nil {
		return nil, fmt.Errorf("could not load %s: %w%s", j.shownURL(j.address), j.page.DiagnoseError(err), explain.CertificateHint(err.Error()))
	}
	if j.page.URL() == "about:blank" {
		return nil, fmt.Errorf("%s is a download or has no content, so there is no page to list", j.shownURL(j.address))
	}
	reading, cancel := engine.WithDeadline(ctx, j.wait+answerTimeout)
	defer cancel()
	found, err := j.read(reading, arrival)
	if err != nil {
		return nil, fmt.Errorf("could not read %s: %w", j.shownURL(j.address), j.page.DiagnoseError(err))
	}
	if j.pictureFile != "" {
		if err := j.savePicture(ctx, found); err != nil {
			return found, fmt.Errorf("%s could not be written: %w", j.pictureFile, err)
		}
	}
	if !j.hasAwaited(found.Listing) {
		return found, fmt.Errorf("nothing with %q in its name came within %s", j.waitFor, j.wait)
	}
	return found, nil
}

func (j *exploreJob) read(ctx context.Context, arrival engine.NavigationResult) (*exploration, error) {
	unfinished, err := j.settle(ctx, j.wait)
	if err == nil && j.pictureFile != "" {
		err = j.unfold(ctx)
	}
	if err != nil {
		return nil, err
	}
	j.learnSecrets(ctx)
	found := &exploration{}
	if found.Listing, err = j.list(ctx); err != nil {
		return nil, err
	}
	facts, err := j.facts(ctx)
	if err != nil {
		return nil, err
	}
	if facts.isErrorPage() {
		found.Listing, facts = explore.Listing{Items: []explore.Item{}}, pageFacts{URL: arrival.URL, Status: arrival.Status}
		for _, request := range j.page.Network().Requests() {
			if request.Kind != cdpnetwork.ResourceTypeDocument {
				continue
			}
			if facts.URL, facts.Status = request.URL, request.Status; request.Status < http.StatusBadRequest && request.Failure != "" && !request.Cancelled {
				return nil, fmt.Errorf("it went on to %s: %s", j.shownURL(request.URL), request.Failure)
			}
		}
	}
	found.URL, found.Status, found.Title = j.shownURL(facts.URL), cmp.Or(facts.Status, arrival.Status), text.Clip(j.secrets.Text(facts.Title), 200)
	if !sameAddress(j.address, facts.URL) {
		found.note("Redirected to %s", found.URL)
		if slices.ContainsFunc(found.Items, func(item explore.Item) bool { return slices.Contains(item.States, "password") }) {
			if j.stateFile == "" {
				found.note("It asks for a password. To start logged in, give --state a saved state.")
			} else {
				found.note("It asks for a password. The login in %s may have expired, or be for another host.", j.stateFile)
			}
		}
	}
	if found.Status >= http.StatusBadRequest {
		found.note("The server answered %s.", strings.TrimSpace(fmt.Sprint(found.Status, " ", http.StatusText(found.Status))))
	}
	if len(found.Items) == 0 {
		found.note("The page has nothing to act on or check.")
	}
	if unfinished != "" && j.wait > 0 {
		found.note("After %s %s. --wait gives it longer.", j.wait, unfinished)
	}
	return found, nil
}

func (j *exploreJob) list(ctx context.Context) (explore.Listing, error) {
	return explore.Tab(ctx, j.page, explore.Options{Redact: j.secrets.Text, RedactAll: true})
}

// settle waits until the page has finished drawing. If the time runs out first, it says what is unfinished.
func (j *exploreJob) settle(ctx context.Context, limit time.Duration) (unfinished string, err error) {
	var before []string
	for start, changed := time.Now(), time.Now(); ; {
		began := time.Now()
		listing, err := explore.Tab(ctx, j.page, explore.Options{})
		if err != nil {
			return "", err
		}
		facts, err := j.facts(ctx)
		if err != nil || facts.isErrorPage() {
			return "", err
		}
		// Locators leave out what ticks, such as a clock.
		now := []string{facts.URL}
		for _, item := range listing.Items {
			now = append(now, item.Locator)
		}
		pending := slices.DeleteFunc(j.page.Network().InFlight(), isStream)
		switch {
		case len(pending) > 0:
			unfinished = "the page was still waiting for " + j.shownURL(pending[0].URL)
		case !j.hasAwaited(listing):
			unfinished = "the page had stopped changing"
		case facts.Scripted && len(listing.Items) == 0:
			unfinished = "the page was still empty"
		case facts.Scripted && j.waitFor == "" && (facts.Busy || slices.ContainsFunc(listing.Items, isPlaceholder)):
			unfinished = "the page still said that it was loading"
		case !slices.Equal(before, now):
			unfinished = "the page was still changing"
		case !facts.Scripted || began.Sub(changed) >= quietTime:
			return "", nil
		default:
			unfinished = ""
		}
		if before = now; unfinished != "" {
			changed = time.Now()
		}
		if time.Since(start) >= limit {
			return unfinished, nil
		}
		if err := wait.Sleep(ctx, listingPause); err != nil {
			return "", err
		}
	}
}

func (j *exploreJob) hasAwaited(listing explore.Listing) bool {
	return j.waitFor == "" || slices.ContainsFunc(listing.Items, func(item explore.Item) bool {
		return strings.Contains(strings.ToLower(item.Name), strings.ToLower(j.waitFor))
	})
}

func isStream(r network.Request) bool {
	return r.Kind == cdpnetwork.ResourceTypeEventSource || r.Kind == cdpnetwork.ResourceTypeMedia ||
		strings.Contains(r.ResponseHeader().Get("Content-Type"), "event-stream")
}

var loadingWords = regexp.MustCompile(`(?i)^(loading|please wait)(\b.{0,30}(…|\.\.\.)|\.?)$`)

func isPlaceholder(item explore.Item) bool {
	return loadingWords.MatchString(item.Name) || item.Role == "progressbar" && item.Value == ""
}

// pageFacts describe the main document.
type pageFacts struct {
	URL, Title string
	Status     int
	// Scripted is false if nothing is there that could draw later.
	Scripted, Busy bool
	// Left and Top place the document in the viewport.
	Left, Top, Width, Height float64
}

func (f pageFacts) isErrorPage() bool { return strings.HasPrefix(f.URL, "chrome-error:") }

const factsScript = `(() => {
  const has = (css) => [...Document.prototype.querySelectorAll.call(document, css)], root = document.scrollingElement ?? document.documentElement;
  const width = Math.max(root?.scrollWidth ?? 0, innerWidth), rightToLeft = root && getComputedStyle(document.body ?? root).direction === "rtl";
  return {
    url: location.href, title: String(document.title), status: performance.getEntriesByType("navigation")[0]?.responseStatus ?? 0,
    scripted: document.readyState !== "complete" || has("script, iframe, frame, [onload], meta[http-equiv=refresh i]").length > 0,
    busy: has("[aria-busy=true]").some((e) => e.checkVisibility()),
    left: (rightToLeft ? innerWidth - width : 0) - scrollX, top: -scrollY, width, height: Math.max(root?.scrollHeight ?? 0, innerHeight),
  };
})()`

func (j *exploreJob) facts(ctx context.Context) (facts pageFacts, err error) {
	for {
		var outcome engine.Outcome
		d, err := j.page.Document(ctx)
		if err == nil {
			outcome, err = d.Evaluate(ctx, factsScript)
		}
		switch {
		case view.DocumentGone(err) && ctx.Err() == nil:
			continue
		case err != nil:
			return facts, err
		case outcome.Problem != "":
			return facts, fmt.Errorf("a script failed in the page: %s", outcome.Detail)
		}
		err = json.Unmarshal(outcome.Value, &facts)
		return facts, err
	}
}

// learnSecrets reads the cookies, and the storage and secret fields of each document. One that does not answer is passed over.
func (j *exploreJob) learnSecrets(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, answerTimeout/4)
	defer cancel()
	j.secrets.Scan(j.page.URL())
	cookies, _ := j.page.CookieJar().All(ctx)
	for _, cookie := range cookies {
		j.secrets.Cookie(cookie.Name, cookie.Value)
	}
	for _, d := range j.page.Documents() {
		areas, _ := view.Ask[[][][2]string](ctx, d, nil, engine.Command{Op: "secrets", Module: pagescript.Diagnose()})
		for _, item := range slices.Concat(areas...) {
			j.secrets.Named(item[0], item[1])
		}
	}
}

func (j *exploreJob) shownURL(address string) string {
	j.secrets.Scan(address)
	if u, err := url.Parse(address); err == nil && u.User != nil {
		u.User = nil
		address = u.String()
	}
	return text.Clip(j.secrets.Text(address), 300)
}

// sameAddress disregards how Chrome respells a URL.
func sameAddress(a, b string) bool {
	plain := func(address string) string {
		u, err := url.Parse(address)
		if err != nil {
			return address
		}
		host := strings.TrimSuffix(strings.ToLower(u.Host), map[string]string{"http": ":80", "https": ":443"}[u.Scheme])
		return u.Scheme + "://" + host + cmp.Or(u.Path, "/") + "?" + u.Query().Encode() + "#" + u.Fragment
	}
	return plain(a) == plain(b)
}
