package engine

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/onsi/biloba/internal/wire"
)

// withElement runs a command that finds an element, and then a protocol method on that element.
func (d *Document) withElement(ctx context.Context, c Command, method string, params wire.Params, result any) (Outcome, error) {
	c.Handle = true
	found, err := d.run(ctx, c)
	if errors.Is(err, ErrInterrupted) {
		err = ErrStale // Nothing has been done yet.
	}
	if err != nil {
		return Outcome{}, err
	}
	if found.Exception != nil || found.Result.ObjectID == "" {
		return found.outcome()
	}
	defer d.release(found.Result.ObjectID)
	params["objectId"] = found.Result.ObjectID
	err = d.target.Call(ctx, method, params, result)
	if current, _ := d.page.frames.get(d.frameID); errors.Is(err, wire.ErrDetached) || wire.Refused(err) != "" && current != d {
		err = ErrStale
	}
	return Outcome{}, err
}

// SetFiles gives files on Chrome's own disk to the input that the command finds.
func (d *Document) SetFiles(ctx context.Context, c Command, paths []string) (Outcome, error) {
	return d.withElement(ctx, c, "DOM.setFileInputFiles", wire.Params{"files": paths}, nil)
}

// betweenDocuments is how long a frame may be without a document before it is looked up again:
// it may have been removed.
const betweenDocuments = 100 * time.Millisecond

// Child gives the document of the frame that the command finds, or the command's problem.
func (d *Document) Child(ctx context.Context, c Command) (*Document, Outcome, error) {
	var described struct {
		Node struct {
			FrameID string `json:"frameId"`
		} `json:"node"`
	}
	outcome, err := d.withElement(ctx, c, "DOM.describeNode", wire.Params{}, &described)
	if err != nil || outcome.Problem != "" {
		return nil, outcome, err
	}
	if described.Node.FrameID == "" {
		return nil, Outcome{Problem: "emptyFrame"}, nil
	}
	brief, cancel := context.WithTimeoutCause(ctx, betweenDocuments, ErrStale)
	defer cancel()
	var child *Document
	err = d.page.await(brief, func() bool { child, _ = d.page.frames.get(described.Node.FrameID); return child != nil })
	return child, Outcome{}, err
}

// NavigateFrame loads url, or the same again if url is empty, in the document's frame.
func (d *Document) NavigateFrame(ctx context.Context, url string) (Arrival, error) {
	p := d.page
	var nav navigation
	var err error
	if url == "" {
		_, err = d.Do(ctx, Command{Op: "reload", Acts: true})
	} else {
		downloads := len(p.Downloads())
		err = d.target.Call(ctx, "Page.navigate", wire.Params{"url": url, "frameId": d.frameID}, &nav)
		switch {
		case errors.Is(err, wire.ErrDetached): // The frame has moved to another process.
			err = nil
		case err == nil && (nav.IsDownload || nav.ErrorText == "net::ERR_ABORTED"):
			return p.stayed(ctx, url, nav, downloads)
		case err == nil && nav.LoaderID == "":
			return Arrival{url, http.StatusOK}, nil
		}
	}
	for old := d; err == nil; {
		var next *Document
		if err = p.await(ctx, func() bool { next, _ = p.frames.get(d.frameID); return next != nil && next != old }); err != nil {
			break
		}
		if _, err = next.Do(ctx, Command{Op: "loaded", Awaits: true}); !errors.Is(err, ErrStale) && !errors.Is(err, ErrInterrupted) {
			break
		}
		old, err = next, nil
	}
	if err != nil {
		return Arrival{}, awaiting(stillLoading, err)
	}
	request := p.realm.requests.latestDocument(d.frameID)
	switch {
	case request.Status < http.StatusBadRequest && nav.ErrorText != "":
		return Arrival{}, errors.New(nav.ErrorText)
	case request.Status == 0, request.Status == http.StatusNotModified:
		return Arrival{url, http.StatusOK}, nil
	}
	return Arrival{request.URL, request.Status}, nil
}
