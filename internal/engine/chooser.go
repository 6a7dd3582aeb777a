package engine

import (
	"context"
	"encoding/json"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/dom"
	cdppage "github.com/chromedp/cdproto/page"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// FileChooser is a file input's request for files, which Chrome has reported in place of showing a dialog.
type FileChooser struct {
	// Document holds the input, or made it.
	Document *Document
	input    cdp.BackendNodeID
}

func (t *attachment) onFileChooser(event cdppage.EventFileChooserOpened) {
	if d := t.page.frames.in(t, event.FrameID); d != nil && event.BackendNodeID != 0 {
		t.page.chooser.Store(&FileChooser{d, event.BackendNodeID})
	}
}

// InterceptFileChoosers has the page's frames report their file choosers to FileChooser, until stop is called.
func (p *Page) InterceptFileChoosers(ctx context.Context) (stop func()) {
	sessions := map[*wire.Session]bool{}
	for _, d := range p.frames.all() {
		sessions[d.Session()] = true
	}
	intercept := func(enabled bool) (commands []*wire.Pending) {
		p.chooser.Store(nil)
		for session := range sessions {
			commands = append(commands, wire.Send(session, cdppage.SetInterceptFileChooserDialog, cdppage.SetInterceptFileChooserDialogParams{Enabled: enabled}))
		}
		return commands
	}
	target.AwaitBriefly(ctx, intercept(true))
	return func() { intercept(false) }
}

// FileChooser gives the chooser that has been intercepted, or nil.
func (p *Page) FileChooser() *FileChooser { return p.chooser.Load() }

// Pass runs a read of an on-demand module, with the chooser's input as the command's source.
func (f *FileChooser) Pass(ctx context.Context, c Command) (Outcome, error) {
	d := f.Document
	resolved, err := wire.Call(ctx, d.target, dom.ResolveNode, dom.ResolveNodeParams{BackendNodeID: f.input, ExecutionContextID: d.id})
	if wire.Refused(err) != "" {
		return Outcome{Problem: "chooserLost"}, nil
	}
	if err != nil {
		return Outcome{}, err
	}
	id := wire.OrZero(resolved.Object).ObjectID
	defer d.release(id)
	request, err := json.Marshal(c)
	if err != nil {
		return Outcome{}, err
	}
	result, err := d.send(ctx, script{
		Function:  "(_bilobaCommand,_bilobaInput)=>{'use strict';_biloba.load(" + c.Module + ");return _biloba.run(_bilobaCommand,()=>_bilobaInput)}",
		Arguments: []argument{{Value: string(request)}, {ObjectID: id}},
	})
	if err != nil {
		return Outcome{}, err
	}
	return result.outcome()
}
