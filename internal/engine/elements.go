package engine

import (
	"context"
	"errors"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/runtime"

	"github.com/onsi/biloba/internal/wire"
)

// withElement runs a command that finds an element, and then calls use with Chrome's id of it.
func (d *Document) withElement(ctx context.Context, c Command, use func(runtime.RemoteObjectID) error) (Outcome, error) {
	c.Handle = true
	found, err := d.run(ctx, c)
	if errors.Is(err, ErrInterrupted) {
		err = ErrStale // Nothing has been done yet.
	}
	if err != nil {
		return Outcome{}, err
	}
	if found.ExceptionDetails != nil || found.Result.ObjectID == "" {
		return found.outcome()
	}
	defer d.release(found.Result.ObjectID)
	err = use(found.Result.ObjectID)
	if current, _ := d.page.frames.get(d.frameID); errors.Is(err, wire.ErrDetached) || wire.Refused(err) != "" && current != d {
		err = ErrStale
	}
	return Outcome{}, err
}

// SetFiles gives files on Chrome's own disk to the input that the command finds.
func (d *Document) SetFiles(ctx context.Context, c Command, paths []string) (Outcome, error) {
	return d.withElement(ctx, c, func(id runtime.RemoteObjectID) error {
		return wire.Send(d.target, dom.SetFileInputFiles, dom.SetFileInputFilesParams{ObjectID: id, Files: paths}).Wait(ctx, nil)
	})
}

// betweenDocuments is how long a frame may be without a document before it is looked up again:
// it may have been removed.
const betweenDocuments = 100 * time.Millisecond

// Child gives the document of the frame that the command finds, or the command's problem.
func (d *Document) Child(ctx context.Context, c Command) (*Document, Outcome, error) {
	var frameID cdp.FrameID
	outcome, err := d.withElement(ctx, c, func(id runtime.RemoteObjectID) error {
		described, err := wire.Call(ctx, d.target, dom.DescribeNode, dom.DescribeNodeParams{ObjectID: id})
		frameID = wire.OrZero(described.Node).FrameID
		return err
	})
	if err != nil || outcome.Problem != "" {
		return nil, outcome, err
	}
	if frameID == "" {
		return nil, Outcome{Problem: "emptyFrame"}, nil
	}
	brief, cancel := context.WithTimeoutCause(ctx, betweenDocuments, ErrStale)
	defer cancel()
	var child *Document
	err = d.page.await(brief, func() bool { child, _ = d.page.frames.get(frameID); return child != nil })
	return child, Outcome{}, err
}

// PressLanded reports whether a trusted press reached the element that it was aimed at in d. When
// the page aims, it guards that element: it listens for the press, and sends token if it arrives.
// PressLanded also removes the guards in the documents of the frame's parents.
func (d *Document) PressLanded(ctx context.Context, token string, parents []*Document) (bool, error) {
	unguard := func(d *Document) *wire.Pending {
		return d.post(`_biloba.run('{"op":"unguard"}')`, false)
	}
	for _, parent := range parents {
		unguard(parent)
	}
	happened := func() bool { return d.page.actions.Happened(token) }
	if happened() {
		return true, nil
	}
	// The token may still be on its way, so the page is asked. If the press has started a navigation,
	// Chrome holds the question back, so the wait also ends when the token comes.
	question := unguard(d)
	go func() { <-question.Done(); d.page.context.changed.Notify() }()
	if err := d.page.await(ctx, func() bool { return happened() || question.IsDone() }); err != nil || happened() {
		return happened(), err
	}
	var answer evaluation
	if !question.Succeeds(ctx, &answer) {
		return false, nil // The document went away with no press.
	}
	outcome, err := answer.outcome()
	return string(outcome.Value) != "true", err
}
